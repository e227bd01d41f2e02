// First-arrival tomography: what a gradient costs, and the two large cases of Leung and Qian (2006).

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { firstArrivals, Grid, type IsotropicMedium, isotropic, type Point } from 'raybeam';
import { invertTraveltimes, type Picks, screenedExtension, traveltimeProblem } from 'raybeam/inverse';
import { secondsOf } from './clock.js';
import { runMeasured } from './command.js';

interface Survey {
  readonly name: string;
  readonly truth: IsotropicMedium;
  readonly sources: Point[];
  /** ν of the start and of the smoothing. */
  readonly startNu: number;
  readonly nu: number;
  readonly iterations: number;
}

const MARMOUSI = join(process.env.RAYBEAM_DATA ?? '../shared/data', 'marmousi/marmhard.dat');

function surveys(): Survey[] {
  const places = [-0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75];
  const lens = (x: number, y: number, z: number): number => Math.exp(-4 * (x * x + y * y + z * z));
  const cube: Survey = {
    name: '65³',
    truth: isotropic({
      grid: new Grid({ shape: [65, 65, 65], spacing: 1 / 32, origin: [-1, -1, 0] }),
      velocity: (x, y, z) => 3 - 0.5 * lens(x, y, z - 0.5) - lens(x, y, z - 1.25),
    }),
    sources: [0.1, 1.9].flatMap((z) => places.flatMap((x) => places.map((y) => [x, y, z]))),
    startNu: 1,
    nu: 1,
    iterations: 15,
  };
  if (!existsSync(MARMOUSI)) {
    console.log('The other case needs marmousi/marmhard.dat under RAYBEAM_DATA.');
    return [cube];
  }
  const velocity = readFileSync(MARMOUSI, 'utf8').trim().split(/\s+/).map(Number);
  const section: Survey = {
    name: 'Marmousi',
    truth: isotropic({ grid: new Grid({ shape: [384, 122], spacing: 24 }), velocity }),
    sources: [100, 2800].flatMap((z) => Array.from({ length: 10 }, (_, nth) => [1000 * nth || 200, z])),
    startNu: 1e16,
    nu: 1e4,
    iterations: 50,
  };
  return [section, cube];
}

/** From each source to each node on the model's faces, with the times of the tables. */
function picksOf({ truth, sources }: Survey): Picks & { times: Float64Array } {
  const { size, shape, strides } = truth.grid;
  const faces = Array.from({ length: size }, (_, node) => node).filter((node) =>
    shape.some((count, axis) => (Math.floor(node / strides[axis]) % count) % (count - 1) === 0),
  );
  const times = new Float64Array(sources.length * faces.length);
  sources.forEach((source, nth) => {
    const { values } = firstArrivals(truth, { source });
    times.set(
      faces.map((node) => values[node]),
      nth * faces.length,
    );
  });
  return {
    stations: [...sources, ...faces.map((node) => truth.grid.position(node))],
    sources: times.map((_, pick) => Math.floor(pick / faces.length)),
    receivers: times.map((_, pick) => sources.length + (pick % faces.length)),
    times,
  };
}

const memoryScript = (sources: number): string => `
  import { Grid, isotropic } from 'raybeam';
  import { traveltimeProblem } from 'raybeam/inverse';
  const medium = isotropic({ grid: new Grid({ shape: [65, 65, 65], spacing: 1 }), velocity: (x, y, z) => 1 + z / 64 });
  const shots = Array.from({ length: ${sources} }, (_, nth) => nth);
  const stations = [0, 64].flatMap((z) => shots.map((nth) => [nth % 64, nth >> 6, z]));
  const picks = { stations, sources: shots, receivers: shots.map((nth) => nth + ${sources}), times: shots.map(() => 40) };
  const problem = traveltimeProblem(medium, picks, { threads: 1 });
  await problem.misfit(problem.slowness);`;

export async function benchGradient(): Promise<void> {
  console.log('\n| Case | Picks | Tables (s) | Misfit and gradient (s) | Ratio |\n|---|---|---|---|---|');
  for (const whole of surveys()) {
    const survey = { ...whole, sources: whole.sources.slice(0, 20) };
    const picks = picksOf(survey);
    const problem = traveltimeProblem(survey.truth, picks, { threads: 1 });
    const slowness = problem.slowness.map((value) => 1.01 * value);
    let [tables, gradient] = [Infinity, Infinity];
    for (let round = 0; round < 5; round++) {
      const march = (): unknown =>
        survey.sources.map((source) => firstArrivals(survey.truth, { source }).grid);
      tables = Math.min(tables, await secondsOf(march));
      gradient = Math.min(gradient, await secondsOf(() => problem.misfit(slowness)));
    }
    await problem.close();
    const figures = [tables, gradient, gradient / tables].map((value) => value.toFixed(2));
    console.log(`| ${[survey.name, picks.times.length, ...figures].join(' | ')} |`);
  }
  console.log('\n| Sources on 65³ | Peak memory of a gradient (MB) |\n|---|---|');
  for (const sources of [16, 64, 256, 512]) {
    const { bytes } = runMeasured(['--input-type=module', '-e', memoryScript(sources)], '.');
    console.log(`| ${sources} | ${(bytes / 1e6).toFixed(0)} |`);
  }
}

export async function benchTomography(): Promise<void> {
  console.log(
    '\n| Case | Iterations | Seconds | Mean residual | RMS error of the speed |\n|---|---|---|---|---|',
  );
  for (const survey of surveys()) {
    const { name, truth, startNu, nu, iterations } = survey;
    const [{ grid }, picks] = [truth, picksOf(survey)];
    const start = isotropic({ grid, velocity: screenedExtension(grid, startNu, truth.velocity) });
    const options = { smoothing: Math.sqrt(nu), edges: 'zero' } as const;
    const first = await invertTraveltimes(start, picks, { ...options, iterations: 0 });
    let last = first;
    const seconds = await secondsOf(async () => {
      last = await invertTraveltimes(start, picks, { ...options, iterations });
    });
    const gaps = (own: ArrayLike<number>, exact: ArrayLike<number>): Float64Array =>
      Float64Array.from(own, (value, at) => Math.abs(value / exact[at] - 1));
    const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;
    const change = (score: (result: typeof first) => number): string =>
      [first, last].map((result) => `${(100 * score(result)).toPrecision(2)}%`).join(' to ');
    const residual = change(({ times }) => mean(gaps(times, picks.times)));
    const error = change(({ medium }) =>
      Math.sqrt(mean(gaps(medium.velocity, truth.velocity).map((gap) => gap ** 2))),
    );
    console.log(`| ${name} | ${last.history.length - 1} | ${seconds.toFixed(0)} | ${residual} | ${error} |`);
  }
}
