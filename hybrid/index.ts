export type { ScattererBox } from './box.js';
export type { BeamWaveOptions } from './plan.js';
export { propagate } from './propagate.js';
export type { BeamWaveField } from './run.js';
export { type BeamSteadyField, type BeamSteadyOptions, steadyField } from './steady-field.js';
