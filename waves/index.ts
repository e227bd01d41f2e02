export type { Boundary } from './axis.js';
export { BACKENDS, type Backend, type BackendOptions, type Provenance } from './backends/open.js';
export type { DispersionOptions } from './dispersion.js';
export type { Boundaries } from './domain.js';
export { type Equation, equations } from './nonstandard/equations.js';
export { type Evolution, type EvolveOptions, evolve } from './nonstandard/evolve.js';
export type { InitialField, Snapshot, TimeOptions, WaveField, WaveMethod, WaveOptions } from './options.js';
export { propagate, type ReversalOptions, reverseTime } from './propagate.js';
export { delayed, ricker, type SampledSignal, type Signal, toneBurst } from './signals.js';
export type { PointSource, SourceKind, SurfaceSource, VolumeSource, WaveSource } from './sources.js';
export type { SteadyField, SteadyMethod, SteadyOptions, SteadySource } from './steady/problem.js';
export { steadyField } from './steady/steady-field.js';
export {
  type DiscOptions,
  disc,
  type RectangleOptions,
  rectangle,
  type ShapeOptions,
  type SphereOptions,
  sphere,
} from './surfaces/shapes.js';
export { Surface, type SurfaceOptions } from './surfaces/surface.js';
export type { TransducerMethod, TransducerOptions } from './transducers/beam.js';
export type { TransducerField } from './transducers/collector.js';
export type { TransducerElement } from './transducers/elements.js';
export { type ImpulseResponseOptions, spatialImpulseResponse } from './transducers/integrals.js';
export { transducerField } from './transducers/transducer-field.js';
