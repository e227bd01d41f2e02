// Inversion through the convergent Born series: what its thin layers cost and save, and full runs on a cylinder and a sphere.
import { type BornSeriesInversionOptions, invertByBornSeries } from 'raybeam/inverse';
import { cylinderSurvey, layerTrial, sphereSurvey } from '../test/support/born-series.js';
import { noise, relativeError } from '../test/support/waves.js';
import { percent, printHead, printRow } from './tables.js';

type Case = ReturnType<typeof cylinderSurvey>;

const LAYERS: [string, string, number][] = [
  ['Polynomial, as in `steadyField`', 'polynomial', 8],
  ['Polynomial', 'polynomial', 1.25],
  ['Ramp without shifts', 'unshifted', 1.25],
  ['Ramp', 'ramp', 1.25],
  ['Ramp', 'ramp', 3],
];

/** Errors are of the scattered field on the grid, against polynomial layers of 25 wavelengths. */
export async function benchThinLayers(): Promise<void> {
  printHead('Layer', 'Wavelengths', 'Nodes', 'Iterations', 'Error', 'Time');
  const { field: truth } = await layerTrial('polynomial', 25);
  let usual = 0;
  for (const [name, kind, thickness] of LAYERS) {
    const { field, shape, iterations, time } = await layerTrial(kind, thickness, 20);
    usual ||= time;
    printRow(
      name,
      thickness,
      shape.join(' × '),
      iterations,
      percent(relativeError(field, truth)),
      (time / usual).toPrecision(2),
    );
  }
}

function withNoise(body: Case, share: number): Case {
  const [re, im] = [body.survey.scattered.re, body.survey.scattered.im].map((part: number[], nth) => {
    const hiss = noise(part.length, 5 + nth);
    const level = (share * Math.hypot(...part)) / Math.hypot(...hiss);
    return part.map((value, at) => value + level * hiss[at]);
  });
  return { ...body, survey: { ...body.survey, scattered: { re, im } } };
}

export async function benchBornSeriesInversion(): Promise<void> {
  const cylinder = cylinderSurvey();
  const runs: [string, Case, BornSeriesInversionOptions][] = [
    ['Cylinder', cylinder, { iterations: 200 }],
    ['Cylinder, from traveltimes', cylinder, { iterations: 200, firstGuess: 'traveltime' }],
    ['Cylinder, 10% noise', withNoise(cylinder, 0.1), { iterations: 100 }],
    ['Sphere', sphereSurvey({ perWavelength: 6, shots: 24, count: 128 }), { iterations: 40 }],
  ];
  printHead('Case', 'Iterations', 'Mean index', 'Squared error', 'Of the first guess', 'Misfit', 'CPU, s');
  for (const [name, { start, survey, scoreOf }, options] of runs) {
    const guess = await invertByBornSeries(start, survey, { ...options, threads: 1, iterations: 0 });
    const started = process.cpuUsage();
    const fit = await invertByBornSeries(start, survey, { ...options, threads: 1 });
    printRow(
      name,
      fit.misfits.length - 1,
      scoreOf(fit).index.toFixed(4),
      ...[fit, guess].map((each) => scoreOf(each).squaredError.toExponential(1)),
      percent(fit.misfits[fit.misfits.length - 1]),
      (process.cpuUsage(started).user / 1e6).toFixed(0),
    );
  }
}
