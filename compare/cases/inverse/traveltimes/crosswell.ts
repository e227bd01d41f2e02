// The resolution of straight rays between two wells, after Berryman and Fomel (2000).
import {
  type LeastSquaresMethod,
  type LinearOperator,
  leastSquares,
  sparseOperator,
} from '../../../../inverse/index.js';
import { Grid } from '../../../../src/index.js';
import type { Case, Solver } from '../../../case.js';
import { fieldScore, largest, NO_ANSWER, onNodes, type Values } from '../scores.js';

/** A ray from each depth to each, through unit cells that are numbered by rows. */
export function crosswell(width: number, depth: number): ReturnType<typeof sparseOperator> {
  const rows = Array.from({ length: depth * depth }, (_, ray) => {
    const [from, to] = [Math.floor(ray / depth) + 0.5, (ray % depth) + 0.5];
    const crossings = Array.from({ length: depth }, (_, z) => (z - from) / (to - from)).filter(
      (share) => share > 0 && share < 1,
    );
    const cuts = [...Array.from({ length: width + 1 }, (_, x) => x / width), ...crossings].sort(
      (a, b) => a - b,
    );
    const pieces = cuts
      .slice(1)
      .map((end, nth) => [(end + cuts[nth]) / 2, end - cuts[nth]])
      .filter(([, share]) => share > 1e-12);
    return {
      columns: pieces.map(
        ([middle]) => width * Math.floor(from + middle * (to - from)) + Math.floor(middle * width),
      ),
      values: pieces.map(([, share]) => share * Math.hypot(width, to - from)),
    };
  });
  return sparseOperator(rows, width * depth);
}

/** Of 4 × 4 cells, by rows. */
export const crosswellSlowness = (): Float64Array => new Float64Array(16).fill(1).with(5, 1.2).with(11, 0.9);

interface Crosswell {
  readonly operator: LinearOperator;
  readonly times: Values;
}

const solverOf = (name: string, method: LeastSquaresMethod): Solver<Crosswell, Values> => ({
  name,
  paper: 'berryman',
  levels: [{ size: 4, limit: 1e-8 }],
  quick: method === 'lsqr' ? 1 : 0,
  solve: async ({ operator, times }) => (await leastSquares(operator, times, { method })).modelResolution,
});

export const CROSSWELL_RESOLUTION: Case<Crosswell, Values> = {
  name: 'crosswell-resolution',
  family: 'inverse',
  title:
    'How well 16 straight rays between two wells resolve each of 16 cells, from the steps of an iteration alone.',
  truth:
    "The diagonal of the projector on the rays' row space: 0.7 in the top and bottom rows, and 0.8 between.",
  measure: 'largest error',
  sizeName: 'cells a side',
  async pose() {
    const operator = crosswell(4, 4);
    return { operator, times: await operator.forward(crosswellSlowness()) };
  },
  score(_, answer) {
    const grid = new Grid({ shape: [4, 4], spacing: 1, origin: 0.5 });
    if (answer.length !== grid.size) return NO_ANSWER;
    const byColumns = onNodes(grid, (x, z) => answer[4 * Math.floor(z) + Math.floor(x)]);
    const truth = onNodes(grid, (_x, z) => (z < 1 || z > 3 ? 0.7 : 0.8));
    return fieldScore(grid, byColumns, truth, largest);
  },
  solvers: [
    solverOf('LSQR', 'lsqr'),
    solverOf('conjugate gradients', 'conjugate-gradients'),
    solverOf('conjugate directions', 'conjugate-directions'),
  ],
};
