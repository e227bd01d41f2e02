// Initial pressures from sensors' traces, by each method that can take the array.
import { type ReconstructOptions, reconstruct, type SensorData } from '../../../../inverse/index.js';
import { distance, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import type { Case } from '../../../case.js';
import { centred, ringOf } from '../sampling.js';
import { fieldScore, imageScore, insist, onNodes, rootMeanSquare, type Values } from '../scores.js';
import { gaussianAt, gaussianTrace } from './pulses.js';
import { inDisc, recorded, sheppLogan, wavy } from './shepp-logan.js';
import { vesselCase, vesselsOn } from './vessels.js';

interface Imaging {
  readonly medium: IsotropicMedium;
  readonly survey: SensorData;
  readonly truth: Float64Array;
}

type WithoutData<Options> = Options extends unknown ? Omit<Options, keyof SensorData> : never;

const by =
  (options: WithoutData<ReconstructOptions>) =>
  async ({ medium, survey }: Imaging): Promise<Float64Array> =>
    (await reconstruct(medium, { ...survey, ...options, threads: 1 } as ReconstructOptions)).pressure;

const IMAGE_CASE = {
  family: 'inverse',
  measure: 'relative L² error of the image',
  sizeName: 'cells a side',
  score: ({ medium, truth }: Imaging, answer: Values) => imageScore(medium.grid, answer, truth),
} as const;

const PULSES = [
  { centre: [-0.35, 0.2], sigma: 0.16 },
  { centre: [0.3, -0.25], sigma: 0.22 },
];

export const PULSES_IN_A_RING: Case<Imaging, Values> = {
  ...IMAGE_CASE,
  name: 'pulses-in-a-ring',
  title:
    'Two Gaussians in a uniform medium, from a ring of 48 sensors that listen while a wave crosses it once.',
  truth: 'The Gaussians. The data are their Hankel transforms.',
  pose(cells) {
    const [grid, sensors] = [centred(cells + 1, 2.2 / cells), ringOf(48, 1)];
    const sampling = { dimensions: 2, speed: 1, timeStep: 1 / cells, steps: 2 * cells + 1 };
    const data = sensors.map((sensor) =>
      PULSES.map(({ centre, sigma }) =>
        gaussianTrace({ ...sampling, sigma, distance: distance(sensor, centre) }),
      ).reduce((total, trace) => total.map((value, step) => value + trace[step])),
    );
    const bells = PULSES.map(({ centre, sigma }) => gaussianAt(centre, sigma));
    return {
      medium: isotropic({ grid, velocity: 1 }),
      survey: { sensors, timeStep: sampling.timeStep, data },
      truth: onNodes(grid, (x, z) => bells.reduce((total, bell) => total + bell(x, z), 0)),
    };
  },
  solvers: [
    {
      name: 'time reversal',
      levels: [{ size: 24, limit: 0.17 }],
      solve: by({ method: 'time-reversal' }),
    },
    {
      name: 'Neumann series',
      paper: 'chung-neumann',
      levels: [
        { size: 24, limit: 0.0075 },
        { size: 48, limit: 0.0013 },
      ],
      leastOrder: 2,
      solve: by({ method: 'neumann', iterations: 4 }),
    },
    {
      name: 'Neumann series on a mesh',
      paper: 'chung-neumann',
      levels: [{ size: 24, limit: 0.0054 }],
      quick: 0,
      solve: by({ method: 'neumann', form: 'mesh', iterations: 4 }),
    },
    {
      name: 'Hamilton-Green',
      paper: 'rullan',
      levels: [{ size: 24, limit: 0.03 }],
      solve: by({ method: 'hamilton-green' }),
    },
    {
      name: 'curvelets, FISTA',
      paper: 'pan',
      levels: [{ size: 24, limit: 0.06 }],
      solve: by({ method: 'curvelet', iterations: 20 }),
    },
  ],
};

export const SHEPP_LOGAN: Case<Imaging, Values> = {
  ...IMAGE_CASE,
  name: 'shepp-logan',
  title:
    "Shepp and Logan's phantom, blurred, in a disc whose speed varies by 30%, from a ring of 64 sensors.",
  truth: 'The phantom. The data are from PSTD on a grid that is half as fine again.',
  async pose(cells) {
    const [grid, velocity, phantom] = [centred(cells + 1, 2.2 / cells), inDisc(wavy), sheppLogan(0.8, 0.09)];
    const recording = { count: 1.5 * cells + 1, time: 4, timeStep: 0.55 / cells, stride: 1 };
    return {
      medium: isotropic({ grid, velocity }),
      survey: await recorded({ velocity }, phantom, ringOf(64, 1), recording),
      truth: onNodes(grid, phantom),
    };
  },
  solvers: [
    {
      name: 'time reversal',
      levels: [{ size: 32, limit: 0.22 }],
      quick: 0,
      solve: by({ method: 'time-reversal' }),
    },
    {
      name: 'Neumann series, 2 terms',
      paper: 'chung-neumann',
      reported: '2.14% with cells of 0.02, for a sharp phantom',
      levels: [{ size: 32, limit: 0.0068 }],
      solve: by({ method: 'neumann', iterations: 2 }),
    },
    {
      name: 'Neumann series on a mesh, 2 terms',
      paper: 'chung-neumann',
      reported: '2.14% with cells of 0.02, for a sharp phantom',
      levels: [{ size: 32, limit: 0.011 }],
      quick: 0,
      solve: by({ method: 'neumann', form: 'mesh', meshSize: 0.2, iterations: 2 }),
    },
    {
      name: 'Hamilton-Green',
      paper: 'rullan',
      levels: [{ size: 32, limit: 0.2 }],
      quick: 0,
      solve: by({ method: 'hamilton-green' }),
    },
    {
      name: 'curvelets, FISTA',
      paper: 'pan',
      levels: [{ size: 32, limit: 0.165 }],
      quick: 0,
      solve: by({ method: 'curvelet', iterations: 10 }),
    },
  ],
};

function byCurvelets(options: { iterations: number; nonNegative?: boolean; domain?: 'data' }) {
  return async (imaging: Imaging): Promise<Values> => {
    const image = await by({ method: 'curvelet', ...options })(imaging);
    // The score clips, and so cannot see this.
    const isClipped = image.every((value) => value >= 0);
    insist(
      isClipped === Boolean(options.nonNegative),
      'An image has no value below 0 if, and only if, that is asked for.',
    );
    return image;
  };
}

export const VESSELS: Case<Imaging, Values> = {
  family: 'inverse',
  name: 'vessels',
  title: 'Three ridges of height 1 under a flat array, from a random quarter of its sensors, with noise.',
  truth: 'The ridges. The data are from PSTD on a grid that is twice as fine.',
  measure: 'mean squared error, without the values below 0',
  sizeName: 'nodes along the array',
  async pose(columns) {
    const { medium, some } = await vesselCase({ columns });
    return { medium, survey: some, truth: vesselsOn(medium.grid) };
  },
  score({ medium, truth }, answer) {
    const clipped = Float64Array.from(answer, (value) => Math.max(0, value));
    return fieldScore(medium.grid, clipped, truth, (gaps) => rootMeanSquare(gaps) ** 2);
  },
  solvers: [
    {
      name: 'time reversal, doubled',
      reported: '0.0261 undoubled, for the phantom of Pan and others, on 172 nodes',
      levels: [{ size: 86, limit: 0.045 }],
      quick: 0,
      // A plane hears half of each wave.
      solve: async (imaging) => (await by({ method: 'time-reversal' })(imaging)).map((value) => 2 * value),
    },
    {
      name: 'curvelets, FISTA',
      paper: 'pan',
      reported: '0.0034 for its own phantom, on 172 nodes',
      levels: [{ size: 86, limit: 0.0133 }],
      quick: 0,
      solve: byCurvelets({ iterations: 40 }),
    },
    {
      name: 'curvelets, ADMM',
      paper: 'pan',
      reported: '0.0032 for its own phantom, on 172 nodes',
      levels: [{ size: 86, limit: 0.0095 }],
      quick: 0,
      solve: byCurvelets({ nonNegative: true, iterations: 10 }),
    },
    {
      name: 'curvelets, SALSA on the data',
      paper: 'pan',
      reported: '0.0107 for its own phantom, on 172 nodes',
      levels: [{ size: 86, limit: 0.0145 }],
      quick: 0,
      solve: byCurvelets({ domain: 'data', iterations: 30 }),
    },
    {
      name: 'Hamilton-Green',
      paper: 'rullan',
      levels: [{ size: 86, limit: 0.019 }],
      quick: 0,
      solve: by({ method: 'hamilton-green' }),
    },
  ],
};
