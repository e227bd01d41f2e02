export {
  type FirstArrivalsOptions,
  firstArrivals,
  type SolverOptions,
  type Source,
  type TimedPoint,
  type TraveltimeTable,
} from '../eikonal/index.js';
export type { RayAngles } from '../src/index.js';
