// Derivatives of traveltime misfits along a bump, against integrals along exact rays.
import {
  allArrivalGradient,
  depthMarchingGradient,
  type Picks,
  traveltimeProblem,
} from '../../../../inverse/index.js';
import { distance, dot, Grid, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import type { Case } from '../../../case.js';
import { numbersScore, onNodes, type Values } from '../scores.js';
import { allPairs, boxGrid, bump, edgePoints, mediumOf } from './box.js';
import { weightedSurvey } from './paraxial-rays.js';

interface PickDerivative {
  readonly medium: IsotropicMedium;
  readonly picks: Picks;
  /** Of the slowness. */
  readonly change: Float64Array;
}

async function byAdjointState({ medium, picks, change }: PickDerivative): Promise<number[]> {
  const problem = traveltimeProblem(medium, picks, { threads: 1 });
  const { gradient } = await problem.misfit(problem.slowness);
  await problem.close();
  return [dot(gradient, change)];
}

/** E = ½ ∮ (T − T*)², and the speed changes by the bump. */
export function edgeMisfit(cells: number): PickDerivative {
  const grid = boxGrid(cells + 1);
  const picks = allPairs([[0, 0.1]], edgePoints(grid), (from, to) => distance(from, to) / 1.1);
  return {
    medium: isotropic({ grid, velocity: 1 }),
    picks: { ...picks, errors: grid.spacing[0] ** -0.5 },
    change: onNodes(grid, (x, z) => -bump(x, z)),
  };
}

export const EDGE_GRADIENT: Case<PickDerivative, Values> = {
  name: 'edge-gradient',
  family: 'inverse',
  title:
    'The derivative of a misfit of first arrivals on the edges of a uniform square, along a bump in the speed.',
  truth: 'Integrals of the bump along straight rays.',
  measure: 'relative error',
  sizeName: 'cells a side',
  pose: edgeMisfit,
  score: (_, answer) => numbersScore(answer, [-0.1185711]),
  solvers: [
    {
      name: 'adjoint state',
      paper: 'leung-2006',
      levels: [
        { size: 64, limit: 1.6e-4 },
        { size: 128, limit: 4e-5 },
        { size: 256, limit: 1e-5 },
      ],
      quick: 2,
      leastOrder: 1.8,
      solve: byAdjointState,
    },
  ],
};

export const DEEP_RECEIVERS = Array.from({ length: 17 }, (_, nth) => [0.1 * (nth - 8), 3]);
/** Along the bump at a depth of 2, where the speed is 1 and the data are 1% early. */
const DEEP_DERIVATIVE = 0.1287087;

/** Sei and Symes's section, from a depth down to 3. `ratio` is Δx/Δz. */
export function sectionGrid(cells: number, ratio = 2, top = 1): Grid {
  return new Grid({
    shape: [2 * cells + 1, (3 - top) * ratio * cells + 1],
    spacing: [1 / cells, 1 / (ratio * cells)],
    origin: [-1, top],
  });
}

interface Section {
  readonly cells: number;
  readonly picks: Picks;
}

function sectionBelow(top: number, { cells, picks }: Section): PickDerivative {
  const grid = sectionGrid(cells, 2, top);
  return { medium: isotropic({ grid, velocity: 1 }), picks, change: onNodes(grid, (x, z) => bump(x, z, 2)) };
}

export const DEPTH_GRADIENT: Case<Section, Values> = {
  name: 'depth-gradient',
  family: 'inverse',
  title: 'The derivative of a misfit at 17 receivers far below a source, along a bump in the slowness.',
  truth: 'Integrals of the bump along straight rays.',
  measure: 'relative error',
  sizeName: 'cells in a unit of x',
  pose: (cells) => ({
    cells,
    picks: allPairs([[0, 0]], DEEP_RECEIVERS, (from, to) => 0.99 * distance(from, to)),
  }),
  score: (_, answer) => numbersScore(answer, [DEEP_DERIVATIVE]),
  solvers: [
    {
      name: 'depth marching',
      paper: 'sei',
      levels: [
        { size: 20, limit: 0.014 },
        { size: 40, limit: 0.0075 },
        { size: 80, limit: 0.004 },
      ],
      quick: 2,
      leastOrder: 0.8,
      solve(section) {
        // It cannot start at a point, so it takes the exact times at a depth of 1.
        const { medium, picks, change } = sectionBelow(1, section);
        const survey = { top: Math.hypot, receivers: DEEP_RECEIVERS, times: picks.times };
        return [depthMarchingGradient(medium, survey).derivative(change)];
      },
    },
    {
      name: 'adjoint state',
      paper: 'leung-2006',
      levels: [
        { size: 20, limit: 0.0038 },
        { size: 40, limit: 0.001 },
        { size: 80, limit: 0.00022 },
      ],
      quick: 0,
      leastOrder: 1.8,
      solve: (section) => byAdjointState(sectionBelow(0, section)),
    },
  ],
};

/** The misfit of c = 3 to the weighted survey, and its derivative along the bump in log c. */
export const WEIGHTED_TRUTH = [0.008061052, 0.03746125];

export function weightedMisfit(medium: IsotropicMedium): number[] {
  const { misfit, gradient } = allArrivalGradient(medium, { survey: weightedSurvey, beta: 1 });
  return [misfit, dot(gradient, onNodes(medium.grid, bump))];
}

export const ALL_ARRIVAL_GRADIENT: Case<IsotropicMedium, Values> = {
  name: 'all-arrival-gradient',
  family: 'inverse',
  title:
    "A uniform medium's misfit to the rays of two lenses in phase space, and its derivative along a bump.",
  truth: 'Quadrature over rays that are traced back to their sources.',
  measure: 'larger relative error',
  sizeName: 'cells along x, z and the angle',
  pose: (cells) => mediumOf(cells + 1, () => 3),
  score: (_, answer) => numbersScore(answer, WEIGHTED_TRUTH),
  solvers: [
    {
      name: 'Liouville adjoint',
      paper: 'leung-2007',
      levels: [
        { size: 32, limit: 0.006 },
        { size: 64, limit: 0.0011 },
      ],
      quick: 0,
      leastOrder: 2,
      solve: weightedMisfit,
    },
  ],
};
