export { LinearisedMarcher } from './adjoint/linearised-marcher.js';
export { type Readings, readingsAt } from './adjoint/reading.js';
export type { Mode } from './elastic/records.js';
export { type ErrorEstimate, type EstimateErrorOptions, estimateError } from './estimate/estimator.js';
export { type FirstArrivalsOptions, firstArrivals, restoreTable } from './first-arrivals.js';
export type { Method, SourceFactor } from './method.js';
export * from './multivalued/arrivals.js';
export type { MarchingDirection } from './multivalued/frame.js';
export type { LiouvilleScheme } from './multivalued/liouville/method.js';
export {
  DEFAULT_APERTURE_DEGREES,
  isParaxial,
  PARAXIAL_OPTIONS,
  type ParaxialMethod,
  type ParaxialOptions,
  takesOption,
} from './multivalued/plan.js';
export { SOLVER_OPTIONS, type SolverOptions } from './settings.js';
export type { Source, TimedPoint } from './sources/timed-point.js';
export type { StencilName } from './stiffness/stencils.js';
export type { TraveltimeTable } from './table/table.js';
export { parseTableStore, type TableStore, type TableStoreOptions } from './table/table-store.js';
