export * from './quality.js';
export * from './reconstruction.js';
export {
  type SparseRecovery,
  type SparseRecoveryOptions,
  type SparseSolver,
  sparseRecovery,
} from './recovery.js';
