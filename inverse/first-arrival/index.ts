export type { Stage } from './discrepancy.js';
export * from './fit.js';
export {
  invertTraveltimes,
  type SpeedBounds,
  type TraveltimeInversion,
  type TraveltimeInversionOptions,
} from './invert.js';
export type { FitState } from './ladder.js';
export type { Picks } from './picks.js';
export {
  type TraveltimeMisfit,
  type TraveltimeProblem,
  type TraveltimeProblemOptions,
  traveltimeProblem,
} from './problem.js';
export * from './rays.js';
export * from './start.js';
