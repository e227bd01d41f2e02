export {
  dotTest,
  type LeastSquares,
  type LeastSquaresMethod,
  type LeastSquaresOptions,
  type LinearOperator,
  leastSquares,
  type SparseRow,
  sparseOperator,
} from '../inverse/index.js';
