// The Neumann series: its errors against the exact series and on the paper's disc, and its cost.

import { isotropic } from 'raybeam';
import { type NeumannSeriesOptions, neumannSeries, timeReversal } from 'raybeam/inverse';
import { randomStream } from '../test/support/checks.js';
import {
  centred,
  DISC_ERRORS,
  discPulse,
  errorOf,
  phantomInDisc,
  recorded,
  sheppLogan,
} from '../test/support/neumann.js';
import { ringOf } from '../test/support/photoacoustics.js';
import { cpuTimed } from './clock.js';
import { printHead, printRow } from './tables.js';

type Options = Partial<NeumannSeriesOptions>;

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

/** A Gaussian in the unit disc, and then the phantom of Example 1. */
export async function benchNeumannErrors(): Promise<void> {
  const uniform = isotropic({ grid: centred(203, 0.01), velocity: 1 });
  const forms: [string, Options][] = [
    ['grid', {}],
    ['mesh', { form: 'mesh', meshSize: 0.08 }],
  ];
  printHead('T', 'Form', '1 term', '2', '3', '4');
  for (const [time, exact] of DISC_ERRORS) {
    const { survey, truth } = discPulse(time);
    printRow(time, 'exact', ...exact.map(percent));
    for (const [name, options] of forms) {
      const errors: number[] = [];
      for (const iterations of [1, 2, 3, 4])
        errors.push(
          errorOf(await neumannSeries(uniform, { ...survey, ...options, iterations, tolerance: 0 }), truth),
        );
      printRow(time, name, ...errors.map(percent));
    }
  }

  const { medium, survey, truth } = await phantomInDisc();
  const random = randomStream(5);
  const power = survey.data.reduce(
    (total: number, trace: Float32Array) => trace.reduce((sum, value) => sum + value ** 2, total),
    0,
  );
  const reach = 0.02 * Math.sqrt((12 * power) / (survey.data.length * survey.data[0].length));
  const some = (isKept: (nth: number) => boolean): Options => ({
    sensors: survey.sensors.filter((_: unknown, nth: number) => isKept(nth)),
    data: survey.data.filter((_: unknown, nth: number) => isKept(nth)),
  });
  const cases: [string, Options][] = [
    ['grid', {}],
    ['mesh', { form: 'mesh' }],
    [
      'grid, 2% noise',
      {
        data: survey.data.map((trace: Float32Array) =>
          trace.map((value) => value + reach * (random() - 0.5)),
        ),
      },
    ],
    ['grid, 64 sensors', some((nth) => nth % 4 === 0)],
    ['grid, three quarters of the ring', some((nth) => nth <= 192)],
  ];
  printHead('Phantom', '1 term', '2');
  for (const [name, options] of cases) {
    const errors: number[] = [];
    for (const iterations of [1, 2])
      errors.push(errorOf(await neumannSeries(medium, { ...survey, ...options, iterations }), truth));
    printRow(name, ...errors.map(percent));
  }
}

/** With its defaults, against one time reversal. The phantom is blurred by a cell, and the recording is 1.1 T1. */
export async function benchNeumannCost(): Promise<void> {
  printHead('Grid', 'Sensors', 'Terms', 'Error', 'Seconds', "Time reversal's error", 'Times its cost');
  for (const [count, sensors] of [
    [128, 256],
    [400, 512],
  ]) {
    const spacing = 2.2 / (count - 1);
    const [medium, truth] = [
      isotropic({ grid: centred(count, spacing), velocity: 1 }),
      sheppLogan(0.8, spacing),
    ];
    const sampling = { count: 1.25 * count, time: 2.2, timeStep: 0.4 * spacing, stride: 1 };
    const survey = await recorded({ velocity: 1 }, truth, ringOf(sensors, 1), sampling);
    const [series, seconds] = await cpuTimed(() => neumannSeries(medium, survey));
    const [{ grid, pressure }, unit] = await cpuTimed(() => timeReversal(medium, survey));
    const inside = pressure.map((value, node) => (Math.hypot(...grid.position(node)) < 1 ? value : 0));
    printRow(
      `${count}²`,
      sensors,
      series.residuals.length,
      percent(errorOf(series, truth)),
      seconds.toFixed(0),
      percent(errorOf({ grid, pressure: inside }, truth)),
      (seconds / unit).toFixed(1),
    );
  }
}
