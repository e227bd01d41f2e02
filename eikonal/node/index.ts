export { firstArrivalTables, type ReceiverTimesOptions, receiverTimes } from './many-sources.js';
export { runControl } from './nonlinloc.js';
export type { SurveyOptions } from './survey.js';
export { type WriteTablesOptions, writeSurvey, writeTables } from './write-tables.js';
