export {
  type FirstArrivalsOptions,
  firstArrivals,
  type RayAngles,
  type SolverOptions,
  type Source,
  type TimedPoint,
  type TraveltimeTable,
} from './eikonal/index.js';
export {
  type ErrorCode,
  type FloatArray,
  Grid,
  type GridOptions,
  type IsotropicMedium,
  type IsotropicOptions,
  isotropic,
  type Medium,
  type Point,
  type Precision,
  type Property,
  RaybeamError,
  type Sampling,
} from './src/index.js';
