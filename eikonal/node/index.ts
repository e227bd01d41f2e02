export { firstArrivalTables, type ReceiverTimesOptions, receiverTimes } from './many-sources.js';
export { controlJob, workRootOf } from './nonlinloc.js';
export { openTableStore, type TableStoreFile } from './open-store.js';
export {
  multivaluedTables,
  type ParaxialReceiversOptions,
  type ParaxialSurveyOptions,
  prepareLists,
  prepareTables,
  receiverArrivals,
} from './paraxial.js';
export { checkSmallerTables, type SmallerTablesOptions } from './smaller-tables.js';
export type { SurveyOptions } from './survey.js';
export { type SurveyReport, surveyJob, type WriteTablesOptions, writeTables } from './write-tables.js';
