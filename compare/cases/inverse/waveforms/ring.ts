// A speed from whole traces on a tiny ring, and from their first breaks alone. The speed outside is 1.
import {
  invertWaveforms,
  type WaveformStartOptions,
  type WaveformSurvey,
  waveformStart,
} from '../../../../inverse/index.js';
import { type IsotropicMedium, isotropic } from '../../../../src/index.js';
import { propagate, toneBurst } from '../../../../waves/index.js';
import type { Case } from '../../../case.js';
import { gaussianAt } from '../photoacoustics/pulses.js';
import { centred, ringOf } from '../sampling.js';
import { speedScore, type Values } from '../scores.js';

const SIDE = 24;
const [BODY, LESION] = [gaussianAt([-1, 0], 5), gaussianAt([2.5, 1.5], 2)];

const phantomOn = (cells: number): IsotropicMedium =>
  isotropic({
    grid: centred(cells + 1, SIDE / cells),
    velocity: (x, z) => 1 - 0.04 * BODY(x, z) + 0.08 * LESION(x, z),
  });

interface Ring {
  readonly truth: IsotropicMedium;
  readonly start: IsotropicMedium;
  readonly survey: WaveformSurvey;
}

async function pose(cells: number): Promise<Ring> {
  const [truth, fine, pulse] = [phantomOn(cells), phantomOn(1.5 * cells), toneBurst(0.18, 2)];
  const [receivers, timeStep, steps] = [ringOf(24, 10.5), (0.4 * SIDE) / cells, Math.round(3.75 * cells)];
  const [sources, data] = [receivers.filter((_, nth) => nth % 3 === 0), [] as number[]];
  for (const position of sources) {
    const { traces } = await propagate(fine, {
      sources: [{ position, signal: pulse }],
      receivers,
      timeStep: timeStep / 2,
      steps: 2 * steps,
      layer: 8,
      threads: 1,
    });
    data.push(...traces.flatMap((trace) => Array.from(trace.filter((_, step) => step % 2 === 0))));
  }
  const start = isotropic({ grid: truth.grid, velocity: 1 });
  return { truth, start, survey: { sources, receivers, pulse, timeStep, steps, data } };
}

const byFirstBreaks =
  (method: WaveformStartOptions['method']) =>
  async ({ start, survey }: Ring): Promise<Values> =>
    (await waveformStart(start, survey, { method, threads: 1 })).medium.velocity;

export const LESION_IN_A_RING: Case<Ring, Values> = {
  name: 'lesion-in-a-ring',
  family: 'inverse',
  title:
    'A fast lesion, smaller than a wavelength, in a slow body, from the traces of 8 sources at 24 receivers.',
  truth: "The speed's formula. The data are from PSTD on a grid that is half as fine again.",
  measure: 'RMS relative error of the speed',
  sizeName: 'cells a side',
  pose,
  score: ({ truth }, answer) => speedScore(truth, answer),
  solvers: [
    {
      name: 'waveform inversion',
      paper: 'perez-liva',
      reported: "0.51% at worst in a tissue's mean speed, with 200 transducers",
      levels: [{ size: 24, limit: 0.0019 }],
      solve: async ({ start, survey }) =>
        (await invertWaveforms(start, survey, { layer: 7, subset: 2, sweeps: 2, threads: 1 })).medium
          .velocity,
    },
    {
      name: 'first breaks, tomography',
      levels: [{ size: 24, limit: 0.0082 }],
      quick: 0,
      solve: byFirstBreaks('tomography'),
    },
    {
      name: 'first breaks, back-projection',
      levels: [{ size: 24, limit: 0.0076 }],
      quick: 0,
      solve: byFirstBreaks('back-projection'),
    },
  ],
};
