export type { RayRecord } from './records.js';
export type { ClosedCurve } from './shapes.js';
export { type RayRecordOptions, type RayRecords, recordRays } from './survey.js';
export { invertPhaseSpace, type PhaseSpaceModel, type PhaseSpaceOptions } from './tomography.js';
