// Several arrivals at each receiver, in the media of the two Eulerian methods' papers.
import { RADIANS_PER_DEGREE } from '../../../src/index.js';
import { type ArrivalCase, arrivalSolver, samplesOnly, scoreTimes, TIME_MEASURE } from './arrival-case.js';
import { APERTURES, ARRIVAL_CASES, caseOn, type FrontName } from './folded-fronts.js';

function foldedCase(front: FrontName, parts: Pick<ArrivalCase, 'name' | 'title' | 'solvers'>): ArrivalCase {
  return {
    ...parts,
    family: 'arrivals',
    truth: 'Times to 0.001 ms and counts of caustics come from a dense Runge-Kutta fan in the formula.',
    measure: TIME_MEASURE,
    sizeName: 'cells along x',
    pose(cells) {
      const { medium, ends } = caseOn(front, cells);
      return { medium: samplesOnly(medium), ...ends };
    },
    score: (_, answer) =>
      scoreTimes(
        ARRIVAL_CASES[front].arrivals.map(([, ...list]) => list),
        answer,
      ),
  };
}

const WIDE = { method: 'liouville', aperture: APERTURES.L1 * RADIANS_PER_DEGREE } as const;

export const MULTIVALUED_CASES = [
  foldedCase('S1', {
    name: 'sinusoid-arrivals',
    title: 'Up to five arrivals at seven receivers on z = 2, where c = 1 + 0.2 sin(πz/2) sin(3πx).',
    solvers: [
      arrivalSolver('rays', {}, { 42: 0.045, 84: 0.0031 }, { leastOrder: 3 }),
      arrivalSolver('wavefront', { method: 'wavefront' }, { 42: 0.044, 84: 0.0067 }, { leastOrder: 1.8 }),
      arrivalSolver(
        'slowness matching',
        { method: 'slowness-matching', stripThickness: 0.25 },
        { 42: 0.13, 84: 0.02 },
        {
          paper: 'symes',
          reported: 'up to five arrivals, at about second order, on these grids',
          leastOrder: 1.8,
        },
      ),
      arrivalSolver(
        'liouville',
        { method: 'liouville' },
        { 42: 0.045, 84: 0.0023 },
        { paper: 'leung-2007', leastOrder: 3 },
      ),
    ],
  }),
  foldedCase('L1', {
    name: 'waveguide-arrivals',
    title: 'Up to three arrivals at six receivers on z = 2, in the waveguide c = 3 − 2.5 exp(−x²/2).',
    solvers: [
      arrivalSolver('rays', {}, { 20: 0.021, 40: 0.0021 }, { quick: 0, leastOrder: 3 }),
      arrivalSolver('wavefront', { method: 'wavefront' }, { 40: 0.31 }, { quick: 0 }),
      arrivalSolver(
        'slowness matching',
        { method: 'slowness-matching', aperture: WIDE.aperture },
        { 40: 0.14 },
        { paper: 'symes', quick: 0 },
      ),
      arrivalSolver(
        'liouville',
        WIDE,
        { 20: 0.49, 40: 0.032 },
        { paper: 'leung-2007', quick: 0, leastOrder: 3 },
      ),
      arrivalSolver(
        'liouville, unpolished level sets',
        (cells) => ({ ...WIDE, scheme: 'weno' as const, angleCount: cells + 1, polish: false }),
        { 80: 47, 160: 40 },
        { paper: 'leung-2007', reported: 'three arrivals at most receivers', leastOrder: 0.6 },
      ),
    ],
  }),
];
