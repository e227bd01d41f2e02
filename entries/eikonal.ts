export {
  type ErrorEstimate,
  type EstimateErrorOptions,
  estimateError,
  type FirstArrivalsOptions,
  firstArrivals,
  type Method,
  type Mode,
  type SolverOptions,
  type Source,
  type SourceFactor,
  type StencilName,
  type TimedPoint,
  type TraveltimeTable,
} from '../eikonal/index.js';
export type { RayAngles } from '../src/index.js';
