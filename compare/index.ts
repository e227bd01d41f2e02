export * from './agreement/index.js';
export type * from './case.js';
export { CASES } from './catalogue.js';
export { PAPERS, type PaperName } from './papers.js';
export * from './trial.js';
