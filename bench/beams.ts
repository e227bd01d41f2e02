// Gaussian beams and the hybrid beside our own PSTD, and transmission loss beside Bellhop.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Grid, type IsotropicMedium, isotropic, propagate, toneBurst } from 'raybeam';
import { extrapolated, joined, withCylinder } from '../test/support/beams.js';
import { onNodes } from '../test/support/wave-truths.js';
import { relativeError } from '../test/support/waves.js';
import { timed } from './clock.js';

const NODES_IN_WAVELENGTH = 5.12;

const percent = (error: number): string => `${(100 * error).toPrecision(2)}%`;

function row(...cells: (string | number)[]): void {
  console.log(
    `| ${cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(3)) : cell)).join(' | ')} |`,
  );
}

function smoothMedium(count: number): IsotropicMedium {
  const grid = new Grid({ shape: [count, count], spacing: 1 / count });
  return isotropic({
    grid,
    velocity: onNodes(
      grid,
      (x, z) => 1 + 0.1 * z - 0.1 * Math.exp(-((x - 0.45) ** 2 + (z - 0.5) ** 2) / 0.04),
    ),
  });
}

/** Each method runs with its defaults. The truth is PSTD's limit from a half and a quarter of its step. */
export async function benchBeams(): Promise<void> {
  console.log(
    '\n| Wavelengths across | Grid | Wave | PSTD (s) | Its error | Beams (s) | Their error | Times as fast |\n|---|---|---|---|---|---|---|---|',
  );
  for (const count of [128, 256, 512, 1024]) {
    const [medium, cycles] = [smoothMedium(count), count / NODES_IN_WAVELENGTH];
    const packet = onNodes(
      medium.grid,
      (x, z) =>
        Math.cos(2 * Math.PI * cycles * x) *
        Math.exp(-((((x - 0.2) * cycles) / 2) ** 2) - ((z - 0.5) / 0.15) ** 2),
    );
    const waves = {
      'flat pulse': { initial: packet },
      'point source': { sources: [{ position: [0.4, 0.45], signal: toneBurst(cycles, 6) }] },
    };
    for (const [name, wave] of Object.entries(waves)) {
      const options = { ...wave, time: 0.5 };
      const [plain, gridSeconds] = await timed(() => propagate(medium, options));
      const [beams, seconds] = await timed(() => propagate(medium, { ...options, method: 'beams' }));
      const truth = await extrapolated(
        (timeStep: number) => propagate(medium, { ...options, timeStep }),
        plain.timeStep / 2,
      );
      const [gridError, error] = [plain, beams].map(({ pressure }) =>
        percent(relativeError(pressure, truth.pressure)),
      );
      row(cycles, `${count}²`, name, gridSeconds, gridError, seconds, error, gridSeconds / seconds);
    }
  }
}

export async function benchHybrid(): Promise<void> {
  const grid = new Grid({ shape: [1024, 1024], spacing: 1 / 8, origin: [-106, -64] });
  const medium = withCylinder(grid, (_: number, z: number) => 1 + 0.002 * z, 2, 1.3);
  const options = {
    sources: [{ position: [-100, 0], signal: toneBurst(1, 6) }],
    receivers: [
      [20, 0],
      [15, 15],
      [0, 22],
      [-12, 10],
      [5, 3],
    ],
    time: 130,
  };
  const [plain, gridSeconds] = await timed(() => propagate(medium, options));
  const [hybrid, seconds] = await timed(() =>
    propagate(medium, { ...options, method: 'hybrid', box: { from: [-3, -3], to: [3, 3] } }),
  );
  const [halved, halvedSeconds] = await timed(() =>
    propagate(medium, { ...options, timeStep: plain.timeStep / 2 }),
  );
  const truth = await extrapolated(
    (timeStep: number) => (timeStep === plain.timeStep ? plain : halved),
    plain.timeStep,
  );
  const errorOf = (traces: readonly ArrayLike<number>[]): string =>
    percent(relativeError(joined(traces), joined(truth.traces)));
  console.log('\n| Method | Seconds | Error of the traces | The hybrid is faster by |\n|---|---|---|---|');
  row('Hybrid', seconds, errorOf(hybrid.traces), '');
  row('PSTD', gridSeconds, errorOf(plain.traces), gridSeconds / seconds);
  row(
    'PSTD at half its step',
    halvedSeconds,
    errorOf(halved.traces.map((trace) => trace.filter((_, step) => step % 2 === 0))),
    halvedSeconds / seconds,
  );
}

function lossesIn(path: string): number[] {
  const bytes = readFileSync(path);
  const size = 4 * bytes.readInt32LE(0);
  const [depths, ranges] = [20, 24].map((offset) => bytes.readInt32LE(2 * size + offset));
  return Array.from({ length: depths * ranges }, (_, nth) => {
    const at = (10 + Math.floor(nth / ranges)) * size + 8 * (nth % ranges);
    return -20 * Math.log10(Math.hypot(bytes.readFloatLE(at), bytes.readFloatLE(at + 4)));
  });
}

/** RAYBEAM_BELLHOP names the peer's program. */
export async function benchLoss(folder: string): Promise<void> {
  console.log(
    "\n| Run | Bellhop's beams | Bellhop (s) | raybeam (s) | Median gap (dB) |\n|---|---|---|---|---|",
  );
  const profile = Array.from({ length: 26 }, (_, nth) => {
    const scaled = (200 * nth - 1300) / 650;
    return `${200 * nth} ${1500 * (1 + 0.00737 * (scaled - 1 + Math.exp(-scaled)))} /\n`;
  }).join('');
  for (const run of ['CG', 'CB', 'IG']) {
    writeFileSync(
      join(folder, 'munk.env'),
      `'Munk'\n50\n1\n'SVW'\n0 0 5000\n${profile}'A' 0\n5000 1600 0 1.8 0.8 /\n1\n1000 /\n501\n0 5000 /\n1001\n0 100 /\n'${run}'\n0\n-20.3 20.3 /\n50 5500 101\n`,
    );
    const [{ status }, peerSeconds] = await timed(() =>
      spawnSync(process.env.RAYBEAM_BELLHOP ?? 'bellhop.exe', ['munk'], { cwd: folder }),
    );
    const [, seconds] = await timed(() =>
      spawnSync(process.execPath, [resolve('dist/cli/main.js'), 'wave', 'munk.env', '--out', 'ours.shd'], {
        cwd: folder,
      }),
    );
    const ours = lossesIn(join(folder, 'ours.shd'));
    // Where Bellhop has no sound there is nothing to compare.
    const gaps = (status === 0 ? lossesIn(join(folder, 'munk.shd')) : [])
      .flatMap((loss, nth) => (loss < 120 ? [Math.abs(loss - ours[nth])] : []))
      .sort((a, b) => a - b);
    row(
      run[0] === 'C' ? 'coherent' : 'incoherent',
      run[1] === 'G' ? 'hat' : 'Gaussian',
      status === 0 ? peerSeconds : 'not installed',
      seconds,
      gaps[gaps.length >> 1] ?? '',
    );
  }
}
