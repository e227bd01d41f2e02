export { type BornIterationFit, invertByBornIteration } from './born-iterative/invert.js';
export type { BornIterationOptions } from './born-iterative/settings.js';
export * from './born-series/index.js';
export type { InversionState, IterateOptions, WaveformFit, WaveformIterate } from './iterates.js';
export { type WaveformStart, type WaveformStartOptions, waveformStart } from './start/index.js';
export type { SteadySurvey } from './steady-survey.js';
export {
  invertWaveforms,
  prepareInversion,
  type WaveformInversion,
  type WaveformInversionOptions,
  type WaveformStage,
} from './time-domain/invert.js';
export { type WaveformMisfitOptions, type WaveformProblem, waveformProblem } from './time-domain/problem.js';
export type { ShotOptions as WaveformProblemOptions } from './time-domain/shots.js';
export type { WaveformSurvey } from './time-domain/survey.js';
export type { WaveformProperty } from './time-domain/unknowns.js';
