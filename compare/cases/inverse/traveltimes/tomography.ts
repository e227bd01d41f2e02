// Speeds from traveltimes in Leung and Qian's media. The data come from rays, or from a far finer grid.

import { firstArrivals } from '../../../../eikonal/index.js';
import {
  type AllArrivalData,
  type AllArrivalInversion,
  type ArrivalPick,
  invertAllArrivals,
  invertTraveltimes,
  type Picks,
  type TraveltimeInversion,
} from '../../../../inverse/index.js';
import type { IsotropicMedium } from '../../../../src/index.js';
import type { Case } from '../../../case.js';
import { once } from '../sampling.js';
import { speedScore, type Values } from '../scores.js';
import {
  boxGrid,
  edgePoints,
  GAUSSIANS,
  mediumOf,
  PAPER_SOURCES,
  paperStart,
  picksOf,
  twoLenses,
  WAVEGUIDE,
  waveguide,
} from './box.js';
import { fanPicks, surveyOf } from './paraxial-rays.js';

interface Tomography<Data> {
  readonly truth: IsotropicMedium;
  readonly start: IsotropicMedium;
  readonly data: Data;
}

function posed<Data>(cells: number, speed: (x: number, z: number) => number, data: Data): Tomography<Data> {
  const truth = mediumOf(cells + 1, speed);
  return { truth, start: paperStart(truth), data };
}

const SPEED_CASE = {
  family: 'inverse',
  measure: 'RMS relative error of the speed',
  sizeName: 'cells a side',
  score: ({ truth }: Tomography<unknown>, answer: Values) => speedScore(truth, answer),
} as const;

/** As in both papers: ν = 1, and the edges are held. */
const PAPER = { smoothing: 1, edges: 'zero', threads: 1 } as const;

/** With the paper's β = ν = 1. */
export function byLiouville(
  start: IsotropicMedium,
  data: AllArrivalData,
  iterations: number,
): Promise<AllArrivalInversion> {
  return invertAllArrivals(start, { ...data, beta: 1, smoothing: 1, iterations });
}

/** Takes each pick from z = 0 to z = 2 for a first arrival. */
export function byFirstArrivals(
  start: IsotropicMedium,
  picks: readonly ArrivalPick[],
  iterations: number,
): Promise<TraveltimeInversion> {
  const rays = picks.map(({ source, receiver, time }) => ({ from: [source, 0], to: [receiver, 2], time }));
  return invertTraveltimes(start, picksOf(rays), { ...PAPER, iterations });
}

/** From the paper's ten sources to the edges, in the two lenses. */
const lensPicks = once((): Picks => {
  const [medium, edges] = [mediumOf(193, twoLenses), edgePoints(boxGrid(33))];
  return picksOf(
    PAPER_SOURCES.flatMap((source) => {
      const table = firstArrivals(medium, { source });
      return edges.map((to) => ({ from: source, to, time: table.at(to) }));
    }),
  );
});

const adjointState =
  (order: 1 | 2) =>
  async ({ start, data }: Tomography<Picks>): Promise<Values> =>
    (await invertTraveltimes(start, data, { ...PAPER, order, iterations: 50 })).medium.velocity;

export const LENSES_FROM_EDGES: Case<Tomography<Picks>, Values> = {
  ...SPEED_CASE,
  name: 'lenses-from-edges',
  title: 'Two slow lenses, from the first arrivals of ten sources on the edges of the model.',
  truth: "The lenses' formula. The picks are from tables on 192² cells.",
  pose: (cells) => posed(cells, twoLenses, lensPicks()),
  solvers: [
    {
      name: 'adjoint state, order 1',
      paper: 'leung-2006',
      levels: [
        { size: 16, limit: 0.06 },
        { size: 32, limit: 0.032 },
      ],
      quick: 0,
      leastOrder: 0.7,
      solve: adjointState(1),
    },
    {
      name: 'adjoint state, order 2',
      paper: 'leung-2006',
      levels: [
        { size: 16, limit: 0.021 },
        { size: 32, limit: 0.0099 },
      ],
      leastOrder: 0.8,
      quick: 0,
      solve: adjointState(2),
    },
  ],
};

/** Fans in the two lenses, of which most rays arrive late, and the first arrivals between the same stations. */
const lensFans = once((): Record<'all' | 'first', ArrivalPick[]> => {
  const [medium, all] = [mediumOf(193, twoLenses), fanPicks(GAUSSIANS)];
  const first = [...new Set(all.map(({ source }) => source))].flatMap((source) => {
    const table = firstArrivals(medium, { source: [source, 0] });
    const fan = all.filter((pick) => pick.source === source);
    return fan.map(({ receiver }) => ({ source, receiver, time: table.at([receiver, 2]) }));
  });
  return { all, first };
});

export const LENSES_FROM_FANS: Case<Tomography<ReturnType<typeof lensFans>>, Values> = {
  ...SPEED_CASE,
  name: 'lenses-from-fans',
  title: 'Two slow lenses, from the times and the angles of 213 rays that cross them from top to bottom.',
  truth:
    "The lenses' formula. The picks are from Runge-Kutta rays in it, and first arrivals from tables on 192² cells.",
  pose: (cells) => posed(cells, twoLenses, lensFans()),
  solvers: [
    {
      name: 'Liouville',
      paper: 'leung-2007',
      levels: [
        { size: 16, limit: 0.025 },
        { size: 32, limit: 0.026 },
      ],
      solve: async ({ start, data }) => (await byLiouville(start, { picks: data.all }, 50)).medium.velocity,
    },
    {
      name: 'adjoint state, first arrivals alone',
      paper: 'leung-2006',
      levels: [
        { size: 16, limit: 0.029 },
        { size: 32, limit: 0.021 },
      ],
      quick: 0,
      solve: async ({ start, data }) => (await byFirstArrivals(start, data.first, 50)).medium.velocity,
    },
  ],
};

export const WAVEGUIDE_FROM_ALL_RAYS: Case<Tomography<AllArrivalData>, Values> = {
  ...SPEED_CASE,
  name: 'waveguide-from-all-rays',
  title:
    'A waveguide that folds its fronts, from the origin and the time of every ray on the faces of phase space.',
  truth: "The waveguide's formula. The data are from Runge-Kutta rays in it.",
  pose: (cells) => posed(cells, waveguide, { survey: surveyOf(WAVEGUIDE), allFaces: true }),
  solvers: [
    {
      name: 'Liouville',
      paper: 'leung-2007',
      levels: [
        { size: 24, limit: 0.0125 },
        { size: 48, limit: 0.007 },
      ],
      quick: 0,
      leastOrder: 1,
      solve: async ({ start, data }) => (await byLiouville(start, data, 50)).medium.velocity,
    },
  ],
};
