export * from './depth-marching/index.js';
export * from './first-arrival/index.js';
export * from './linear/least-squares.js';
export { dotTest, type LinearOperator, type SparseRow, sparseOperator } from './linear/operator.js';
export * from './liouville/index.js';
export * from './optimise/lbfgs.js';
export type { Evaluation } from './optimise/line-search.js';
export * from './optimise/sobolev.js';
export * from './phase-space/index.js';
