export { parseTableStore, type TableStore, type TableStoreOptions } from '../eikonal/index.js';
export {
  type Bytes,
  type FileOptions,
  type Model,
  type ModelFiles,
  type ObstacleOptions,
  parseModel,
  type ReadModelOptions,
} from '../src/datasets/index.js';
export type { LengthUnit, VelocityUnit } from '../src/index.js';
