export {
  type FirstArrivalsOptions,
  firstArrivals,
  type RayAngles,
  type SolverOptions,
  type Source,
  type TimedPoint,
  type TraveltimeTable,
} from '../eikonal/index.js';
