// Cylinders from their scattered fields, by the two inversions of Born's equation. Lengths are in shortest wavelengths.
import {
  type BornSeriesInversionOptions,
  invertByBornIteration,
  invertByBornSeries,
  type SteadySurvey,
} from '../../../../inverse/index.js';
import { type Grid, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import type { Case } from '../../../case.js';
import { centred, ringOf } from '../sampling.js';
import { fieldScore, insist, largest, NO_ANSWER, type Values } from '../scores.js';
import { contrastsOf, type Disc, discOfIndex, meanWithin, sharesOf, surveyOf } from './disc-surveys.js';

interface Scattered {
  readonly start: IsotropicMedium;
  readonly survey: SteadySurvey;
}

const inWater = (grid: Grid, survey: SteadySurvey): Scattered => ({
  start: isotropic({ grid, velocity: 1 }),
  survey,
});

/** The refractive index, where edge cells mix the compressibilities by area. */
function indicesOf(grid: Grid, { radius, first }: Disc): Float64Array {
  return sharesOf(grid, radius).map((share) => Math.sqrt(1 + share * first[0]));
}

const indicesIn = ({ velocity }: IsotropicMedium): Float64Array =>
  Float64Array.from(velocity, (speed) => 1 / speed);

const INDEX_CASE = {
  family: 'inverse',
  truth: 'The cylinder. The data are its series of Bessel functions.',
  measure: 'RMS error of the refractive index',
  sizeName: 'cells a wavelength',
} as const;

const bySeries =
  (options: BornSeriesInversionOptions, mostMisfit: number) =>
  async ({ start, survey }: Scattered): Promise<Values> => {
    const { medium, misfits, notes } = await invertByBornSeries(start, survey, { ...options, threads: 1 });
    const [misfit, doubts] = [
      misfits[misfits.length - 1],
      notes.filter((note) => !note.includes('still falling')),
    ];
    insist(misfit < mostMisfit, `The misfit is ${misfit}, and the limit ${mostMisfit}.`);
    insist(doubts.length === 0, doubts.join(' '));
    return indicesIn(medium);
  };

const WEAK = discOfIndex(0.8, 1.1);

export const WEAK_CYLINDER: Case<Scattered, Values> = {
  ...INDEX_CASE,
  name: 'weak-cylinder',
  title: 'A cylinder that delays a wave by 1 radian, from 16 plane waves of one frequency at 32 receivers.',
  pose: (cells) =>
    inWater(
      centred(2.5 * cells + 1, 1 / cells),
      surveyOf(WEAK, { frequencies: [1], planeWaves: ringOf(16, 1), receivers: ringOf(32, 2.5) }),
    ),
  score: ({ start: { grid } }, answer) => fieldScore(grid, answer, indicesOf(grid, WEAK)),
  solvers: [
    {
      name: 'Born iteration',
      paper: 'mojabi',
      levels: [{ size: 6, limit: 0.011 }],
      solve: async ({ start, survey }) =>
        indicesIn(
          (await invertByBornIteration(start, survey, { holdDensity: true, iterations: 6, threads: 1 }))
            .medium,
        ),
    },
    {
      name: 'convergent Born series',
      paper: 'lee',
      levels: [{ size: 6, limit: 0.0011 }],
      solve: bySeries({ iterations: 15, subset: 4 }, 0.1),
    },
  ],
};

const STRONG = discOfIndex(2, 1.2);

export const STRONG_CYLINDER: Case<Scattered, Values> = {
  ...INDEX_CASE,
  name: 'strong-cylinder',
  title: 'A cylinder that delays a wave by 5 radians, from 32 plane waves of one frequency at 64 receivers.',
  pose: (cells) =>
    inWater(
      centred(5 * cells + 1, 1 / cells),
      surveyOf(STRONG, { frequencies: [1], planeWaves: ringOf(32, 1), receivers: ringOf(64, 3.5) }),
    ),
  score: ({ start: { grid } }, answer) => fieldScore(grid, answer, indicesOf(grid, STRONG)),
  solvers: [
    {
      name: 'convergent Born series',
      paper: 'lee',
      reported: "a squared error a tenth of Rytov's, for beads in light",
      levels: [{ size: 8, limit: 0.0061 }],
      quick: 0,
      async solve(scattered) {
        const indices = Float64Array.from(await bySeries({ iterations: 30 }, 0.03)(scattered));
        const mean = meanWithin(scattered.start.grid, indices, 0.75 * STRONG.radius);
        insist(
          Math.abs(mean - 1.2) < 0.004,
          `The mean index in the core is ${mean}, and must be 1.2 ± 0.004.`,
        );
        return indices;
      },
    },
    {
      name: "Rytov's approximation",
      levels: [{ size: 8, limit: 0.086 }],
      quick: 0,
      solve: async ({ start, survey }) =>
        indicesIn((await invertByBornSeries(start, survey, { iterations: 0, threads: 1 })).medium),
    },
  ],
};

/** The first contrasts of Mojabi and LoVetri. The unit of length is the wavelength at 270 kHz. */
export const LOSSY_DISC: Disc = { radius: 1, first: [0.15, 0.08], second: 0.1 };
export const WIDE_BAND = [30, 70, 150, 270];

export function ringSurvey(kilohertz: readonly number[], noise = 0.03): SteadySurvey {
  const [frequencies, stations] = [kilohertz.map((value) => value / 270), ringOf(32, 4)];
  return surveyOf(LOSSY_DISC, { frequencies, sources: stations, receivers: stations }, noise);
}

/** Its answer is Re χ₁, Im χ₁ and χ₂ on the nodes, one after another. */
export const THREE_CONTRASTS: Case<Scattered, Values> = {
  ...INDEX_CASE,
  name: 'three-contrasts',
  title:
    "A cylinder's compressibility, loss and density, from 32 transceivers at 30 to 270 kHz, with 3% noise.",
  measure: "largest error of a contrast's mean in the core",
  pose: (cells) => inWater(centred(Math.round(3.2 * cells), 1 / cells), ringSurvey(WIDE_BAND)),
  score({ start: { grid } }, answer) {
    if (answer.length !== 3 * grid.size) return NO_ANSWER;
    const { radius, first, second } = LOSSY_DISC;
    const shares = sharesOf(grid, radius);
    const gaps = [...first, second].map((contrast, part) =>
      shares.map((share, node) => answer[part * grid.size + node] - share * contrast),
    );
    return {
      error: largest(Float64Array.from(gaps, (own) => meanWithin(grid, own, 0.7 * radius))),
      map: { grid, values: shares.map((_, node) => Math.max(...gaps.map((own) => Math.abs(own[node])))) },
    };
  },
  solvers: [
    {
      name: 'Born iteration',
      paper: 'mojabi',
      levels: [{ size: 10, limit: 0.01 }],
      quick: 0,
      async solve({ start, survey }) {
        const fit = await invertByBornIteration(start, survey, { threads: 1 });
        const [fits, misfit] = [
          fit.misfits.length - 1,
          Math.max(fit.misfits[fit.misfits.length - 1], fit.mediumMisfit),
        ];
        insist(fits === 6, `It made ${fits} fits, and should meet the noise after 6.`);
        insist(misfit < 0.025, `The misfit is ${misfit}, and the limit 0.025.`);
        insist(fit.notes.length === 0, fit.notes.join(' '));
        return contrastsOf(fit).flatMap((values) => Array.from(values));
      },
    },
  ],
};
