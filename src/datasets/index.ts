export * from '../formats/arrivals-archive.js';
export * from '../formats/bellhop/environment.js';
export * from '../formats/bellhop/results.js';
export * from '../formats/bellhop/shade.js';
export { npyHeader } from '../formats/binary/npy.js';
export { type Bytes, beside, bytesOf, extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
export {
  type EarthLayers,
  type EarthModel,
  type EarthRow,
  type Layer,
  layersBetween,
  logRatio,
  type Profile,
  speedIn,
} from '../formats/earth/profile.js';
export { angleGrid } from '../formats/nonlinloc/angles.js';
export { type Control, type ModelJob, readControl, type TimeJob } from '../formats/nonlinloc/control.js';
export {
  MODEL_TYPES,
  type NonLinLocHeader,
  nonLinLocHeaderText,
  parseNonLinLocHeader,
} from '../formats/nonlinloc/grid.js';
export { inFewestAxes, type PickList } from '../formats/picks/list.js';
export { parsePicks } from '../formats/picks/open.js';
export { mapsSidecarText, sidecarText, type WaveDescription, waveSidecarText } from '../formats/sidecar.js';
export { STORE_EXTENSION, type StoreFormat, storeHead, storeTail } from '../formats/store/file.js';
export { RecordCodec, type RecordFacts, type StoredPoint } from '../formats/store/record.js';
export type { Metadata, NamedPoint, StoredSource } from '../formats/stored-array.js';
export * from '../formats/survey.js';
export { csvText } from '../formats/text/csv.js';
export { type JsonObject, jsonLines, parseJsonObject } from '../formats/text/json.js';
export {
  isGeographicList,
  type ListedPoint,
  type PointList,
  parsePoints,
  statedLengthUnit,
} from '../formats/text/points.js';
export * from './dataset.js';
export * from './earth.js';
export * from './grid-part.js';
export * from './layouts.js';
export * from './model.js';
export { isContainerPath } from './open.js';
export * from './options.js';
export { type ModelFiles, parseModel, type ReadModelOptions } from './parse.js';
export { openRayModel, type RayModel, type RayModelOptions } from './ray-model.js';
export * from './reshape.js';
export * from './store.js';
export { openSurveyData } from './survey-data.js';
export { openTraces } from './traces.js';
export * from './wave-inputs.js';
