// The cost of a curvelet transform, and curvelet reconstruction on the vessel case of Pan et al. (2021).

import { Grid, isotropic } from 'raybeam';
import {
  type CurveletOptions,
  type CurveletReconstructionOptions,
  curveletReconstruction,
  curveletTransform,
  type Reconstruction,
  timeReversal,
} from 'raybeam/inverse';
import { fft, realFft } from '../src/numerics/fft/index.js';
import { randomStream } from '../test/support/checks.js';
import { vesselCase, vesselScore } from '../test/support/curvelets.js';
import { printHead, printRow } from './tables.js';

type Options = Partial<CurveletReconstructionOptions>;

const SIZES: [number[], CurveletOptions][] = [
  [[158, 645], { scales: 4, angles: 128 }],
  [[591, 172], { scales: 4, angles: 152 }],
  [[40, 48, 36], {}],
  [[512, 512], {}],
  [[64, 64, 64], {}],
];
const MOST_FFTS = 10;
/** With its inner steps, these take as many products as FISTA's 100. */
const ADMM_ITERATIONS = 25;
const [ROUNDS, REPEATS] = [15, 4];

/** The least milliseconds of each. They take turns, so that a busy machine slows them alike. */
function leastTimes(jobs: (() => unknown)[]): number[] {
  const least = jobs.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < ROUNDS; round++)
    for (const [nth, job] of jobs.entries())
      for (let repeat = 0; repeat < REPEATS; repeat++) {
        const started = performance.now();
        job();
        least[nth] = Math.min(least[nth], performance.now() - started);
      }
  return least;
}

/** All in float64, and each with the allocation of its result. */
export function benchCurveletTransform(): void {
  printHead(
    'Size',
    'Coefficients a value',
    'Forward, ms',
    'Adjoint, ms',
    'Complex FFTs',
    'Real FFTs',
    `At most ${MOST_FFTS}`,
  );
  for (const [shape, options] of SIZES) {
    const transform = curveletTransform(shape, options);
    const [re, im] = [1, 2].map((seed) => new Float64Array(transform.columns).map(randomStream(seed)));
    const coefficients = transform.forward(re);
    const [forward, adjoint, complex, real] = leastTimes([
      () => transform.forward(re),
      () => transform.adjoint(coefficients),
      () => fft({ re, im }, { shape }),
      () => realFft(re, { shape }),
    ]);
    const slower = Math.max(forward, adjoint);
    printRow(
      shape.join(' × '),
      ...[transform.rows / transform.columns, forward, adjoint, slower / complex, slower / real].map(
        (value) => value.toFixed(1),
      ),
      slower <= MOST_FFTS * complex ? 'yes' : 'no',
    );
  }
}

function printScore(name: string, image: Reconstruction, factor = 1): void {
  const { mse, psnr, ssim } = vesselScore(image, factor);
  printRow(name, image.grid.shape.join(' × '), mse.toFixed(4), psnr.toFixed(1), ssim.toFixed(2));
}

async function printVessels(image: Options, data: Options, noise?: number): Promise<void> {
  const { medium, all, some } = await vesselCase({ noise });
  printHead('Method', 'Grid', 'MSE', 'PSNR', 'SSIM');
  const completed = await curveletReconstruction(medium, { ...some, ...data, domain: 'data', threads: 1 });
  const { shape, spacing } = completed.grid;
  const fine = isotropic({ grid: new Grid({ shape, spacing }), velocity: medium.minVelocity });
  for (const [name, survey] of Object.entries({ 'all sensors': all, 'a quarter': some })) {
    const reversed = await timeReversal(fine, { ...survey, threads: 1 });
    printScore(`Time reversal, ${name}`, reversed);
    printScore('The same, doubled', reversed, 2);
  }
  printScore('Data domain, SALSA', completed);
  printScore('Image domain, FISTA', await curveletReconstruction(medium, { ...some, ...image }));
  printScore(
    'Image domain, ADMM',
    await curveletReconstruction(medium, {
      ...some,
      ...image,
      nonNegative: true,
      iterations: ADMM_ITERATIONS,
    }),
  );
}

/** With the defaults, on the medium's own grid. */
export const benchCurveletRidges = (noise?: number): Promise<void> => printVessels({}, {}, noise);

/** With the paper's scales and angles, on its upscaled grid. */
export const benchCurveletRidgesUpscaled = (): Promise<void> =>
  printVessels(
    { upscaling: 'match', scales: 4, angles: 128 },
    { upscaling: 'match', scales: 4, angles: 152 },
  );
