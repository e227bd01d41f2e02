// All-arrival tomography on the cases of Leung and Qian (2007), and beside first-arrival tomography on their waveguide.
import { Grid, type IsotropicMedium, isotropic } from 'raybeam';
import {
  type AllArrivalData,
  type ArrivalPick,
  invertAllArrivals,
  invertTraveltimes,
  type PhaseSurvey,
  screenedExtension,
} from 'raybeam/inverse';
import { randomStream } from '../test/support/checks.js';
import {
  errorsOf,
  fanPicks,
  GAUSSIANS,
  mediumOf,
  type Speed,
  surveyOf,
  twoPointPicks,
  WAVEGUIDE,
  withoutAngles,
} from './paraxial-rays.js';

interface Outcome {
  readonly medium: IsotropicMedium;
  readonly history: readonly number[];
}

const ITERATIONS = 100;
const WIDE_APERTURE = (9 * Math.PI) / 20;

const evenly = (count: number, reach: number): number[] =>
  Array.from({ length: count }, (_, nth) => (count > 1 ? reach * ((2 * nth) / (count - 1) - 1) : 0));
const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

function printHead(...names: string[]): void {
  console.log(`\n| ${names.join(' | ')} |\n|${'---|'.repeat(names.length)}`);
}

/** The paper's start (36), with ν = 1. */
function startFrom({ grid, velocity }: IsotropicMedium): IsotropicMedium {
  return isotropic({ grid, velocity: screenedExtension(grid, 1, velocity) });
}

async function timed(run: () => Promise<Outcome>): Promise<Outcome & { cost: (string | number)[] }> {
  const started = process.cpuUsage();
  const outcome = await run();
  return {
    ...outcome,
    cost: [outcome.history.length - 1, (process.cpuUsage(started).user / 1e6).toFixed(0)],
  };
}

function byLiouville(start: IsotropicMedium, data: AllArrivalData): Promise<Outcome> {
  return invertAllArrivals(start, { ...data, beta: 1, smoothing: 1, iterations: ITERATIONS });
}

function byFirstArrivals(start: IsotropicMedium, picks: readonly ArrivalPick[]): Promise<Outcome> {
  const [sources, receivers] = (['source', 'receiver'] as const).map((role) => [
    ...new Set(picks.map((pick) => pick[role])),
  ]);
  const data = {
    stations: [...sources.map((x) => [x, 0]), ...receivers.map((x) => [x, 2])],
    sources: picks.map(({ source }) => sources.indexOf(source)),
    receivers: picks.map(({ receiver }) => sources.length + receivers.indexOf(receiver)),
    times: picks.map(({ time }) => time),
  };
  return invertTraveltimes(start, data, { smoothing: 1, edges: 'zero', iterations: ITERATIONS, threads: 1 });
}

/** Each number is off by up to 5% of itself, evenly. */
function noisy(survey: PhaseSurvey): PhaseSurvey {
  const random = randomStream(2007);
  const jitter = (value: number): number => value * (0.95 + 0.1 * random());
  return (x, z, angle) => {
    const origin = survey(x, z, angle);
    return origin && { source: jitter(origin.source), time: jitter(origin.time) };
  };
}

export async function benchAllArrivals(): Promise<void> {
  const straight: PhaseSurvey = (x, z, angle) => ({
    source: x - z * Math.tan(angle),
    time: z / Math.cos(angle),
  });
  const cases: [string, Speed, AllArrivalData][] = [
    ['c = 1, all faces', () => [1, 0, 0], { survey: straight, allFaces: true, aperture: WIDE_APERTURE }],
    ['Waveguide, all faces', WAVEGUIDE, { survey: surveyOf(WAVEGUIDE), allFaces: true }],
    ['Gaussians, all faces', GAUSSIANS, { survey: surveyOf(GAUSSIANS), allFaces: true }],
    ['The same, 5% noise', GAUSSIANS, { survey: noisy(surveyOf(GAUSSIANS)), allFaces: true }],
    ['Waveguide, fans of picks', WAVEGUIDE, { picks: fanPicks(WAVEGUIDE) }],
    ['Gaussians, fans of picks', GAUSSIANS, { picks: fanPicks(GAUSSIANS) }],
  ];
  printHead('Case', 'Start, RMS', 'RMS', 'Largest', 'Misfit left', 'Iterations', 'Seconds');
  for (const [name, speed, data] of cases) {
    const start = startFrom(mediumOf(129, (x, z) => speed(x, z)[0]));
    const { medium, history, cost } = await timed(() => byLiouville(start, data));
    const { rms, most } = errorsOf(medium, speed);
    const left = history[history.length - 1] / history[0];
    printRow(name, ...[errorsOf(start, speed).rms, rms, most].map(percent), left.toExponential(0), ...cost);
  }
}

/** The first arrivals turn as far out as |x| = 1.3 and at up to 75°, so the model and the aperture are wider than the paper's. */
export async function benchAllAgainstFirst(): Promise<void> {
  const grid = new Grid({ shape: [97, 65], spacing: 1 / 32, origin: [-1.5, 0] });
  const truth = isotropic({ grid, velocity: (x, z) => WAVEGUIDE(x, z)[0] });
  const start = startFrom(truth);
  const scores = (medium: IsotropicMedium): string[] => {
    const [whole, core] = [1, 0.3].map((reach) => errorsOf(medium, WAVEGUIDE, reach));
    return [whole.rms, whole.most, core.rms].map(percent);
  };
  const phaseSpace = { aperture: WIDE_APERTURE, angles: 129 };
  for (const [sources, receivers] of [
    [evenly(1, 0), evenly(5, 0.2)],
    [evenly(7, 0.6), evenly(25, 0.6)],
  ]) {
    const lists = twoPointPicks(truth, sources, receivers);
    if (lists.some(({ length }) => length === 0)) throw new Error('A first arrival leaves the model.');
    const [all, first] = [lists.flat(), lists.map(([pick]) => pick)];
    const rows: [string, ArrivalPick[], boolean][] = [
      ['First-arrival tomography', first, false],
      ['Liouville, first arrivals with angles', first, true],
      ['Liouville, all arrivals with angles', all, true],
      ['Liouville, all arrivals, angles from slopes', withoutAngles(all), true],
    ];
    const title = `${sources.length} × ${receivers.length} stations`;
    printHead(title, 'Picks', 'RMS', 'Largest', 'RMS in the core', 'Iterations', 'Seconds');
    printRow('The start', '', ...scores(start), '', '');
    for (const [name, picks, isLiouville] of rows) {
      const { medium, cost } = await timed(() =>
        isLiouville ? byLiouville(start, { picks, ...phaseSpace }) : byFirstArrivals(start, picks),
      );
      printRow(name, picks.length, ...scores(medium), ...cost);
    }
  }
}
