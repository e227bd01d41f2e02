export {
  firstArrivalTables,
  type ReceiverTimesOptions,
  receiverTimes,
  type SurveyOptions,
  type WriteTablesOptions,
  writeTables,
} from '../eikonal/node/index.js';
export type {
  FileOptions,
  ListedPoint,
  Model,
  NamedPoint,
  ObstacleOptions,
  PointList,
} from '../src/datasets/index.js';
export type { LengthUnit, VelocityUnit } from '../src/index.js';
export {
  type PoolOptions,
  type Progress,
  type ReadModelOptions,
  readModel,
  readPoints,
} from '../src/node/index.js';
