// Examples of Chung, Qian, Uhlmann and Zhao (2011), with fewer rays than the paper's.
import {
  invertPhaseSpace,
  invertTraveltimes,
  type PhaseSpaceOptions,
  type RayRecord,
} from '../../../../inverse/index.js';
import { Grid, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import type { Case, Score } from '../../../case.js';
import { once } from '../sampling.js';
import { imageScore, insist, onNodes, type Values } from '../scores.js';
import { picksOf } from './box.js';
import { circle, type Example, exactRays, roomOf } from './broken-rays.js';

const { PI, sin, cos, hypot } = Math;

export const UNIT_SQUARE = { low: 0, side: 1, start: 0.8 };

export const MIRROR: Example = {
  ...UNIT_SQUARE,
  speed: (x, z) => 1 + 0.2 * sin(2 * PI * x) * sin(PI * z),
  obstacles: [circle(0.5, 0.5, 0.3)],
};

export const DISC: Example = {
  ...UNIT_SQUARE,
  start: 0.6,
  speed: (x, z) => 1 + 0.3 * cos(hypot(x - 0.5, z - 0.5)),
  rim: circle(0.5, 0.5, 0.4),
};

export function gridOf({ low, side }: Example, nodes: number): Grid {
  return new Grid({ shape: [nodes, nodes], spacing: side / (nodes - 1), origin: low });
}

export function startOf(example: Example, nodes: number): IsotropicMedium {
  return isotropic({ grid: gridOf(example, nodes), velocity: example.start });
}

/** The relative L² error over the nodes between the rim and the obstacles, or over those of them that `counts`. */
export function roomScore(
  example: Example,
  grid: Grid,
  velocity: Values,
  counts = (_node: number) => true,
): Score {
  const levels = roomOf(example);
  const isSeen = onNodes(grid, (x, z) => Number(levels.every((level) => level(x, z) >= -1e-9)));
  const seen = (values: Values): Float64Array =>
    Float64Array.from(values, (value, node) => value * Number(isSeen[node] && counts(node)));
  return imageScore(grid, seen(velocity), seen(onNodes(grid, example.speed)));
}

interface Records {
  readonly start: IsotropicMedium;
  readonly rays: readonly RayRecord[];
  readonly obstacles: PhaseSpaceOptions['obstacles'];
}

function surveyed(
  example: Example,
  sources: number,
  directions: number,
): Omit<Case<Records, Values>, 'name' | 'title' | 'solvers'> {
  const rays = once(() => exactRays(example, sources, directions));
  return {
    family: 'inverse',
    truth: "The speed's formula. The data are from a separate ray tracer on it.",
    measure: 'relative L² error of the speed',
    sizeName: 'cells a side',
    pose: (cells) => ({
      start: startOf(example, cells + 1),
      rays: rays(),
      obstacles: (example.obstacles ?? []).map(({ curve }) => curve),
    }),
    score: ({ start }, answer) => roomScore(example, start.grid, answer),
  };
}

const adaptively =
  (options: Partial<PhaseSpaceOptions> = {}) =>
  async ({ start, ...survey }: Records): Promise<Values> => {
    const { medium, converged, notes } = await invertPhaseSpace(start, { ...survey, ...options });
    insist(converged, notes.join(' '));
    return medium.velocity;
  };

async function byTimesAlone({ start, rays }: Records): Promise<Values> {
  const ends = rays.map(({ entry, exit, time }) => ({ from: entry.slice(0, 2), to: exit.slice(0, 2), time }));
  return (await invertTraveltimes(start, picksOf(ends), { iterations: 40, threads: 1 })).medium.velocity;
}

export const SINES_FROM_RAYS: Case<Records, Values> = {
  ...surveyed({ ...MIRROR, obstacles: [] }, 24, 16),
  name: 'sines-from-rays',
  title: 'A speed that varies by 20% in a square, from where, when and in which direction 384 rays leave it.',
  solvers: [
    {
      name: 'phase space, every ray',
      paper: 'chung-2011',
      levels: [
        { size: 6, limit: 0.01 },
        { size: 12, limit: 7.5e-5 },
      ],
      quick: 0,
      leastOrder: 4,
      solve: async ({ start, rays }) =>
        (await invertPhaseSpace(start, { rays, adaptive: false, tolerance: 1e-6 })).medium.velocity,
    },
    {
      name: 'adjoint state, times alone',
      paper: 'leung-2006',
      levels: [
        { size: 12, limit: 0.012 },
        { size: 24, limit: 0.0067 },
      ],
      quick: 0,
      solve: byTimesAlone,
    },
  ],
};

export const ROUND_A_MIRROR: Case<Records, Values> = {
  ...surveyed(MIRROR, 32, 24),
  name: 'round-a-mirror',
  title: 'A speed that varies by 20% round a circular mirror, from 768 direct and reflected rays.',
  solvers: [
    {
      name: 'adaptive phase space',
      paper: 'chung-2011',
      reported: '0.094% on 20² nodes, with 100 directions and 5% noise',
      levels: [{ size: 19, limit: 0.005 }],
      quick: 0,
      solve: adaptively(),
    },
  ],
};

export const DISC_FROM_RAYS: Case<Records, Values> = {
  ...surveyed(DISC, 20, 11),
  name: 'disc-from-rays',
  title: 'The speed in a disc, from 220 rays and a start of less than half that speed.',
  solvers: [
    {
      name: 'adaptive phase space',
      paper: 'chung-2011',
      reported: '0.01% on 40² nodes, with 3030 rays',
      levels: [{ size: 19, limit: 0.001 }],
      solve: adaptively({ matchEnds: false }),
    },
    {
      name: 'adjoint state, times alone',
      paper: 'leung-2006',
      levels: [{ size: 19, limit: 0.0018 }],
      quick: 0,
      solve: byTimesAlone,
    },
  ],
};
