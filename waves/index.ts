export type { Boundary } from './axis.js';
// For the folders above, which hand fields to and from these solvers.
export { WALL_SIGNS } from './axis.js';
export {
  BACKEND_OPTIONS,
  BACKENDS,
  type Backend,
  type BackendOptions,
  type Provenance,
  pacer,
} from './backends/open.js';
export type { DispersionOptions } from './dispersion.js';
export { Dispersion, dispersionOf } from './dispersion.js';
export type { Boundaries } from './domain.js';
export { Domain, outerOf, sidesOf } from './domain.js';
export { boundaryIn, combined, type Field, type Fluid, fieldAt, fluidOf, spreadOf } from './fluid.js';
export { polynomialTaps, readerOf, sincTaps } from './interpolation.js';
export { imposeTraces } from './listening/imposing.js';
export { Listener } from './listening/listener.js';
export { LISTENING_OPTIONS, type ListeningOptions } from './listening/plan.js';
export { type Equation, equations } from './nonstandard/equations.js';
export { type Evolution, type EvolveOptions, evolve } from './nonstandard/evolve.js';
export type { InitialField, Snapshot, TimeOptions, WaveField, WaveMethod, WaveOptions } from './options.js';
export { type Clock, checkArray, clockOf, snapshotSteps, usualStep } from './options.js';
export { propagate, type ReversalOptions, reverseTime } from './propagate.js';
export { checkedBand, type Initial, initialOf } from './pstd/plan.js';
export { PstdRun } from './pstd/run.js';
export { checkTraceSize } from './receivers.js';
export { bandLimit, checkResolved, showLimit, showRounded, spatialBandOf } from './resolution.js';
export { Convolution } from './scattering/convolution.js';
export { Green } from './scattering/green.js';
export { type Acquisition, longestShotStep, type ModelLimits, shotPlan } from './shots/plan.js';
export { ShotRunner } from './shots/runner.js';
export type { NodeModel, Tangent } from './shots/variable-scheme.js';
export {
  bandOf,
  delayed,
  ricker,
  type SampledSignal,
  type Signal,
  toneBurst,
  type Waveform,
  waveformOf,
} from './signals.js';
export type { PointSource, SourceKind, SurfaceSource, VolumeSource, WaveSource } from './sources.js';
export { checkSurface, sourceTerms, valuesOn } from './sources.js';
export { steadyByBorn } from './steady/born.js';
export { grazingLayer, type OpenSide, openSidesOf } from './steady/grazing.js';
export type { SteadyField, SteadyMethod, SteadyOptions, SteadySource } from './steady/problem.js';
export { checkLinear, emitterOf, onEdges, problemOf, wavenumbersOf } from './steady/problem.js';
export { type Radiate, type SeriesLoader, withScatteringSeries } from './steady/scattering-series.js';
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
