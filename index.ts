export * from './entries/eikonal.js';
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
