// The Hamilton-Green solver beside PSTD, on one thread each.

import { Grid, type IsotropicMedium, isotropic, propagate } from 'raybeam';
import { hamiltonGreenOperator, type SensorLayout } from 'raybeam/inverse';
import { centred, lens } from '../test/support/hamilton-green.js';
import { gaussianAt, ringOf } from '../test/support/photoacoustics.js';
import { onNodes } from '../test/support/wave-truths.js';
import { relativeError } from '../test/support/waves.js';
import { cpuTimed } from './clock.js';
import { percent, printHead, printRow } from './tables.js';

type Places = number[][];

const rounded = (value: number): number => Number(value.toPrecision(3));

function pulsesOn(grid: Grid, centres: Places, sigma: number): Float64Array {
  const bells = centres.map((centre) => gaussianAt(centre, sigma));
  return Float64Array.from(
    onNodes(grid, (...place: number[]) => bells.reduce((sum, bell) => sum + bell(...place), 0)),
  );
}

/** A first product, which plans and traces, and a second, which has the fans. */
async function timeRays(medium: IsotropicMedium, initial: Float64Array, layout: SensorLayout) {
  const [[operator, traces], first] = await cpuTimed(async () => {
    const made = hamiltonGreenOperator(medium, { ...layout, threads: 1 });
    return [made, await made.forward(initial)] as const;
  });
  const [, later] = await cpuTimed(async () => operator.forward(initial));
  await operator.close();
  return { traces, first, later };
}

/** PSTD takes its own step, and the rays are sampled at that step. Its cost hardly depends on the count of sensors. */
async function race(
  name: string,
  medium: IsotropicMedium,
  initial: Float64Array,
  sensors: Places,
  time: number,
): Promise<void> {
  const [wave, seconds] = await cpuTimed(() =>
    propagate(medium, { initial, receivers: sensors, time, threads: 1 }),
  );
  const sampling = { timeStep: wave.timeStep, steps: wave.traces[0].length };
  const one = await timeRays(medium, initial, { ...sampling, sensors: sensors.slice(0, 1) });
  const all = await timeRays(medium, initial, { ...sampling, sensors });
  const evenAt = (product: 'first' | 'later'): number =>
    Math.ceil(1 + ((seconds - one[product]) * (sensors.length - 1)) / (all[product] - one[product]));
  printRow(
    name,
    rounded(seconds),
    rounded(one.first),
    rounded(seconds / one.first),
    percent(relativeError(one.traces, wave.traces[0])),
    evenAt('first'),
    evenAt('later'),
  );
}

/** Section 5.1 of Rullan and Betcke (2018), the same with a lens, and a cube. Lengths are mm and times µs. */
export async function benchHamiltonGreen(): Promise<void> {
  printHead(
    'Case',
    'PSTD, s',
    'One sensor by rays, s',
    'Ratio',
    'Gap',
    'Sensors at which PSTD wins',
    'With the fans kept',
  );
  const plane = new Grid({ shape: [512, 1024], spacing: 0.025 });
  const balls = pulsesOn(
    plane,
    [10.25, 15.35, 20.48].map((z) => [6.35, z]),
    0.4,
  );
  const line = Array.from({ length: 33 }, (_, nth) => [(6.35 + 0.38 * nth) % 12.54, 0]);
  for (const [name, velocity] of [
    ['uniform', 1.5],
    ['a lens of 5%', lens([7.35, 5], 3, 0.05)],
  ] as const)
    await race(`512 × 1024, ${name}`, isotropic({ grid: plane, velocity }), balls, line, 15);

  const cube = centred([64, 64, 64], 0.1);
  const ball = pulsesOn(cube, [[0, 0, 1.5]], 0.4);
  const face = [[0, 0], ...ringOf(8, 1.5), ...ringOf(8, 3)].map((place) => [...place, cube.origin[2]]);
  for (const [name, velocity] of [
    ['uniform', 1.5],
    ['a lens of 3%', lens([0.5, 0, -0.5], 2, 0.03)],
  ] as const)
    await race(`64³, ${name}`, isotropic({ grid: cube, velocity }), ball, face, 6);
}
