export {
  type FirstArrivalsOptions,
  firstArrivals,
  restoreTable,
  type SolverOptions,
} from './first-arrivals.js';
export type { Source, TimedPoint } from './sources/timed-point.js';
export type { TraveltimeTable } from './table/table.js';
