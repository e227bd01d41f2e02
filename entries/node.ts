export {
  firstArrivalTables,
  multivaluedTables,
  openTableStore,
  type ParaxialReceiversOptions,
  type ParaxialSurveyOptions,
  type ReceiverTimesOptions,
  receiverArrivals,
  receiverTimes,
  type SurveyOptions,
  type TableStoreFile,
  type WriteTablesOptions,
  writeTables,
} from '../eikonal/node/index.js';
export {
  type PickFile,
  type ReadPicksOptions,
  type ReadSurveyOptions,
  readPicks,
  readSurvey,
  type SurveyFile,
} from '../inverse/node/index.js';
export type { BellhopRun } from '../rays/index.js';
export { readBellhop, readMultivaluedTables } from '../rays/node/index.js';
export type {
  FileOptions,
  ListedPoint,
  Model,
  NamedPoint,
  ObstacleOptions,
  PointList,
  RayModel,
  RayModelOptions,
} from '../src/datasets/index.js';
export type { LengthUnit, TimeUnit, VelocityUnit } from '../src/index.js';
export {
  type PoolOptions,
  type Progress,
  type ReadModelOptions,
  readEarthModel,
  readModel,
  readPoints,
  readRayModel,
  readWaveModel,
  type Shard,
} from '../src/node/index.js';
