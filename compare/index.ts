export * from './agreement/index.js';
export type * from './case.js';
export { CASES } from './catalogue.js';
export * from './foreign.js';
export { PAPERS, type PaperName } from './papers.js';
export { reportHtml } from './report/html.js';
export * from './results.js';
export * from './trial.js';
