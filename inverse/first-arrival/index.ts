export {
  invertTraveltimes,
  type SpeedBounds,
  type TraveltimeInversion,
  type TraveltimeInversionOptions,
} from './invert.js';
export type { Picks } from './picks.js';
export {
  type TraveltimeMisfit,
  type TraveltimeProblem,
  type TraveltimeProblemOptions,
  traveltimeProblem,
} from './problem.js';
export * from './rays.js';
