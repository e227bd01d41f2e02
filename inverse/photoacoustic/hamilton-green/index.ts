export {
  type HamiltonGreenOperator,
  type HamiltonGreenOperatorOptions,
  hamiltonGreenOperator,
} from './operator.js';
export * from './reconstruction.js';
