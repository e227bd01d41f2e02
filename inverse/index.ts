export * from './linear/least-squares.js';
export { dotTest, type LinearOperator, type SparseRow, sparseOperator } from './linear/operator.js';
