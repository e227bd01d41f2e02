export { type FirstArrivalsOptions, firstArrivals, type SolverOptions } from './first-arrivals.js';
export type { Source, TimedPoint } from './sources/timed-point.js';
export type { RayAngles, TraveltimeTable } from './table/table.js';
