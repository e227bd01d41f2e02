// The loss along first arrivals, in the media of Hu et al. Lengths are in km.
import { firstArrivals, multivaluedTable, type SolverOptions } from '../../../eikonal/index.js';
import { attenuating, Grid, isotropic } from '../../../src/index.js';
import type { Case, Solver, TableProblem } from '../../case.js';
import { complexSloth, RISING_Q } from './losses.js';
import { type Details, type Limits, levelsFrom, NO_ANSWER, scoreNodes } from './table-case.js';

interface LossyTimes {
  readonly time: ArrayLike<number>;
  readonly tStar: ArrayLike<number>;
}

type LossSolver = Solver<TableProblem, LossyTimes>;

function lossSolver(name: string, options: SolverOptions, limits: Limits, details: Details): LossSolver {
  return {
    name,
    levels: levelsFrom(limits),
    ...details,
    solve({ medium, source }) {
      const { values, tStar = [] } = firstArrivals(medium, { source, ...options });
      return { time: values, tStar };
    },
  };
}

const wavefronts = (limits: Limits): LossSolver => ({
  name: 'wavefront',
  levels: levelsFrom(limits),
  quick: 0,
  solve: ({ medium, source }) => multivaluedTable(medium, { source }).pick('first'),
});

const WENO = { method: 'weno', precision: 'float64' } as const;

const risingQ: Case<TableProblem, LossyTimes> = {
  name: 'rising-q',
  family: 'tables',
  title:
    't* where the speed is 1.5 + 0.5 z and Q is 50 + 16 z, in a square of 5 km, from the middle of its top.',
  truth: "The loss is integrated along each circular ray by Simpson's rule.",
  measure: 'largest error of t* (µs)',
  sizeName: 'cells a side',
  pose(cells) {
    const { velocity, q, gridOf, sourceIn } = RISING_Q;
    return { medium: isotropic({ grid: gridOf(cells + 1, 2), velocity, q }), source: sourceIn(2) };
  },
  score: ({ medium: { grid } }, { tStar }) =>
    tStar.length === grid.size
      ? scoreNodes(grid, 'largest', (point, node) => 1e6 * (tStar[node] - RISING_Q.tStar(point)))
      : NO_ANSWER,
  solvers: [
    lossSolver('marching', {}, { 50: 15, 100: 4.9 }, { leastOrder: 1.6 }),
    lossSolver(
      'weno',
      WENO,
      { 50: 0.2, 100: 0.031 },
      { paper: 'hu', reported: 'about 0.1 µs for one Q of 50, on 100 cells', leastOrder: 2.6 },
    ),
    wavefronts({ 50: 4.7 }),
  ],
};

const complexEikonal: Case<TableProblem, LossyTimes> = {
  name: 'complex-sloth',
  family: 'tables',
  title: 'The complex time T + i t*/2 where 1/c² = 1 + 0.1 i x, in 10 by 4 km, from a corner.',
  truth: 'The complex eikonal equation has a closed form here. Real rays miss it by 0.16% on any grid.',
  measure: 'largest error of either part (%)',
  sizeName: 'cells along x',
  pose(cells) {
    const { velocity, imaginaryVelocity } = complexSloth(0);
    const grid = new Grid({ shape: [cells + 1, Math.round(0.4 * cells) + 1], spacing: 10 / cells });
    return { medium: attenuating({ grid, velocity, imaginaryVelocity }), source: [0, 0] };
  },
  score({ medium: { grid } }, { time, tStar }) {
    if (time.length !== grid.size || tStar.length !== grid.size) return NO_ANSWER;
    const exact = complexSloth(0);
    return scoreNodes(grid, 'largest', (point, node) => {
      // The loss vanishes at x = 0, where a relative error means nothing.
      if (point[0] < 0.499) return 0;
      const [re, im] = exact.time(point);
      return 100 * Math.max(Math.abs(time[node] / re - 1), Math.abs(tStar[node] / 2 / im - 1));
    });
  },
  solvers: [
    lossSolver('marching', {}, { 100: 1.3 }, { quick: 0 }),
    lossSolver('weno', WENO, { 100: 0.2 }, { paper: 'hu', reported: 'under 0.2% on 200 cells' }),
    wavefronts({ 50: 2.4 }),
  ],
};

export const LOSS_CASES: readonly Case[] = [risingQ, complexEikonal];
