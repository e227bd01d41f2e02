// Rays beside SciPy's solve_ivp and bellhopcxx. Errors are the distance of a ray's end from a converged one.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type FanOptions, Grid, isotropic, type Medium, ocean, traceRays } from 'raybeam';

interface Run {
  readonly seconds: number;
  readonly ends: readonly (readonly number[])[];
}

/** Undefined if the peer is not installed. */
type Tracer = () => Run | undefined;

const ROUNDS = 3;

function raybeam(medium: Medium, options: FanOptions): Tracer {
  return () => {
    // Short fans are repeated, so that the clock and the compiler's warm-up do not count.
    const repeats = Math.ceil(2000 / (options.angles?.length ?? 1));
    const started = performance.now();
    const fans = Array.from({ length: repeats }, () =>
      traceRays(medium, options).rays.map(({ position }) => position),
    );
    return { seconds: (performance.now() - started) / 1000 / repeats, ends: fans[0] };
  };
}

/** The tracers take turns, and each keeps its best time. Ratios are to the first. */
function printRace(title: string, exact: Tracer, tracers: ReadonlyMap<string, Tracer>): void {
  const { ends: truth } = exact() as Run;
  const rounds = Array.from({ length: ROUNDS }, () => [...tracers.values()].map((tracer) => tracer()));
  const best = [...tracers.keys()].map((_, index) =>
    Math.min(...rounds.map((runs) => runs[index]?.seconds ?? Number.NaN)),
  );
  console.log(
    `\n${title}\n\n| Tracer | µs a ray | Times as fast as the first | Median error (m) | Largest error (m) |\n|---|---|---|---|---|`,
  );
  [...tracers.keys()].forEach((name, index) => {
    const errors = rounds[0][index]?.ends
      .map(([x, z], ray) => Math.hypot(x - truth[ray][0], z - truth[ray][1]))
      .sort((a, b) => a - b);
    const cells = errors && [
      (1e6 * best[index]) / truth.length,
      best[0] / best[index],
      errors[errors.length >> 1],
      errors[errors.length - 1],
    ];
    console.log(
      `| ${name} | ${cells?.map((cell, column) => Number(cell.toPrecision(column < 2 ? 3 : 2))).join(' | ') ?? 'not installed | | |'} |`,
    );
  });
}

function raceSciPy(): void {
  const [shape, spacing, source, time] = [[201, 201], 20, [2000, 2000], 0.8];
  const grid = new Grid({ shape, spacing });
  const { velocity } = isotropic({
    grid,
    velocity: (x, z) => 2000 * (1 + 0.1 * Math.sin(x / 200) * Math.sin(z / 300)),
  });
  const medium = isotropic({ grid, velocity });
  const angles = Array.from({ length: 50 }, (_, index) => (2 * Math.PI * (index + 0.5)) / 50);
  const options = { source, angles, maxTime: time, paths: false };
  const sciPy =
    (method: string, tolerance: number): Tracer =>
    () => {
      const input = JSON.stringify({
        shape,
        spacing,
        source,
        time,
        angles,
        method,
        tolerance,
        velocity: Array.from(velocity),
      });
      const { status, stdout } = spawnSync(
        process.env.RAYBEAM_PYTHON ?? 'python3',
        ['bench/time-solve-ivp.py'],
        { input, encoding: 'utf8' },
      );
      return status === 0 ? JSON.parse(stdout) : undefined;
    };
  printRace(
    'Dynamic rays of 1.6 km in the spline of a wavy 201² model:',
    raybeam(medium, { ...options, tolerance: 1e-13 }),
    new Map([
      ['solve_ivp, RK45, 1e-7', sciPy('RK45', 1e-7)],
      ['solve_ivp, DOP853, 1e-7', sciPy('DOP853', 1e-7)],
      ['raybeam, simd, 1e-7 (default)', raybeam(medium, options)],
      ['raybeam, dormand-prince, 1e-7', raybeam(medium, { ...options, integrator: 'dormand-prince' })],
      ['raybeam, odex, 1e-7', raybeam(medium, { ...options, integrator: 'odex' })],
    ]),
  );
}

function raceBellhop(folder: string): void {
  const count = 1000;
  const depths = Array.from({ length: 26 }, (_, index) => 200 * index);
  const values = depths
    .map((depth) => (depth - 1300) / 650)
    .map((scaled) => 1500 * (1 + 0.00737 * (scaled - 1 + Math.exp(-scaled))));
  const grid = new Grid({ shape: [101, 51], spacing: [1000, 100] });
  const medium = ocean({ grid, velocity: { depths, values, interpolation: 'pchip' } });
  const angles = Array.from(
    { length: count },
    (_, index) => ((110 - (40 * index) / (count - 1)) * Math.PI) / 180,
  );
  const options = { source: [0, 1000], angles, paths: false };
  const bellhop =
    (step: number): Tracer =>
    () => {
      const root = join(folder, 'munk');
      const profile = depths.map((depth, index) => `${depth} ${values[index]} /`);
      const lines = [
        "'Munk'",
        50,
        1,
        "'PVF'",
        '0 0 5000',
        ...profile,
        "'R' 0",
        1,
        '1000 /',
        1,
        '1000 /',
        1,
        '100 /',
        "'R'",
        count,
        '-20 20 /',
        `${step} 5500 100`,
      ];
      writeFileSync(`${root}.env`, `${lines.join('\n')}\n`);
      const { status, stdout } = spawnSync('bellhopcxx', ['--2D', '-1', root], { encoding: 'utf8' });
      if (status !== 0) return undefined;
      const rows = readFileSync(`${root}.ray`, 'utf8').split('\n');
      rmSync(`${root}.ray`);
      let row = 7;
      const ends = angles.map(() => {
        row += 2 + Number.parseInt(rows[row + 1], 10);
        return rows[row - 1].trim().split(/\s+/).map(Number);
      });
      // Its own clock, round the tracing alone.
      return { seconds: Number(/Run: ([\d.]+) ms/.exec(stdout)?.[1]) / 1000, ends };
    };
  printRace(
    'The Munk fan, ±20° to 100 km:',
    raybeam(medium, { ...options, tolerance: 1e-13 }),
    new Map([
      ['bellhopcxx, 500 m steps (default)', bellhop(0)],
      ['bellhopcxx, 100 m steps', bellhop(100)],
      ['raybeam, 1e-5', raybeam(medium, { ...options, tolerance: 1e-5 })],
      ['raybeam, 1e-5, with paths', raybeam(medium, { ...options, tolerance: 1e-5, paths: true })],
      ['raybeam, 1e-11 (default)', raybeam(medium, options)],
      ['raybeam, 1e-11, with paths', raybeam(medium, { ...options, paths: true })],
    ]),
  );
}

export function benchRays(folder: string): void {
  raceSciPy();
  raceBellhop(folder);
}
