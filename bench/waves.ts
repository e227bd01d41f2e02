// The FFT and PSTD beside SciPy, FFTW and NumPy, and what a step asks of a GPU.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Grid, type IsotropicMedium, isotropic, propagate } from 'raybeam';
import { fft, realFft, type WaveOptions } from 'raybeam/waves';
import { Computation, forward } from '../dist/waves/backends/computation.js';
import { loadOnThisThread } from '../dist/waves/backends/cpu/device.js';
import { compile } from '../dist/waves/backends/webgpu/compile.js';
import { fluidOf } from '../dist/waves/fluid.js';
import { PstdRun } from '../dist/waves/pstd/run.js';

/** With their layers. */
const SHAPES = [
  [1024, 1024],
  [128, 128, 128],
];
const ROUNDS = 6;
const [LAYER, TIME_STEP, REFERENCE] = [12, 0.2, 1];
/** Steps are timed in batches, of which the best counts. */
const [BATCH, BATCHES] = [8, 3];
/** What WebGPU promises of every device. */
const LEAST_LIMITS = {
  maxBufferSize: 2 ** 28,
  maxStorageBufferBindingSize: 2 ** 27,
  maxStorageBuffersPerShaderStage: 8,
  maxComputeWorkgroupStorageSize: 16384,
};

const nameOf = (shape: readonly number[]): string => `${shape[0]}${shape.length === 2 ? '²' : '³'}`;
const inMs = (seconds: number): string =>
  Number.isNaN(seconds) ? 'not installed' : (1000 * seconds).toPrecision(3);

function bestOf(action: () => unknown, rounds = 15): number {
  return Math.min(
    ...Array.from({ length: rounds }, () => {
      const started = performance.now();
      action();
      return (performance.now() - started) / 1000;
    }),
  );
}

function byPython(job: object): Record<string, number> {
  const { status, stdout } = spawnSync(
    process.env.RAYBEAM_PYTHON ?? 'python3',
    ['bench/time-numpy-waves.py'],
    { input: JSON.stringify(job), encoding: 'utf8' },
  );
  return status === 0 ? JSON.parse(stdout) : {};
}

export function benchFft(): void {
  console.log(
    '\n| Transform | In a solver (ms) | From arrays (ms) | scipy.fft (ms) | FFTW (ms) | Those two over SciPy |\n|---|---|---|---|---|---|',
  );
  for (const shape of SHAPES)
    for (const kind of ['real', 'complex']) {
      const values = new Float32Array(shape.reduce((a, b) => a * b)).map(Math.random);
      const computation = new Computation('float32');
      const spectrum = computation.complexArray(kind === 'real' ? shape.with(-1, shape[0] / 2 + 1) : shape);
      const input = computation.array(shape, () => values);
      computation.program([forward(spectrum, kind === 'real' ? input : undefined)]);
      const device = loadOnThisThread(computation);
      const timers = [
        () => bestOf(() => device.run(0)),
        () =>
          bestOf(() =>
            kind === 'real' ? realFft(values, { shape }) : fft({ re: values, im: values }, { shape }),
          ),
        () => byPython({ shape })[kind] ?? Number.NaN,
      ];
      const rounds = Array.from({ length: ROUNDS }, () => timers.map((timer) => timer()));
      const [resident, copied, sciPy] = timers.map((_, nth) =>
        Math.min(...rounds.map((round) => round[nth])),
      );
      const ratios = [resident, copied].map((seconds) => (seconds / sciPy).toFixed(2)).join(' and ');
      console.log(
        `| ${nameOf(shape)}, ${kind} | ${[resident, copied, sciPy, byPython({ shape, fftw: true })[kind] ?? Number.NaN].map(inMs).join(' | ')} | ${ratios} |`,
      );
    }
}

function lumpyCase(padded: readonly number[]): {
  medium: IsotropicMedium;
  fields: Record<string, Float32Array>;
  options: WaveOptions;
} {
  const grid = new Grid({ shape: padded.map((count) => count - 2 * LAYER), spacing: 1 });
  const sampled = (rule: (point: number[]) => number): Float32Array =>
    new Float32Array(grid.size).map((_, node) => rule(grid.position(node)));
  const lumps = (point: number[]): number =>
    point.reduce((product, value) => product * Math.sin(value / 9), 1);
  const fields = {
    speed: sampled((point) => 1 + 0.2 * lumps(point)),
    density: sampled((point) => 1 - 0.1 * lumps(point)),
    initial: sampled((point) => Math.exp(-point.reduce((total, value) => total + (value - 50) ** 2, 0) / 20)),
  };
  const options = {
    initial: fields.initial,
    layer: LAYER,
    timeStep: TIME_STEP,
    referenceVelocity: REFERENCE,
    steps: BATCH * BATCHES + 1,
  };
  return { medium: isotropic({ grid, velocity: fields.speed, density: fields.density }), fields, options };
}

/** The best time for a step in any batch, which includes the check for growth, and the last field. */
async function stepped(
  medium: IsotropicMedium,
  options: WaveOptions,
): Promise<{ seconds: number; pressure: ArrayLike<number>; device: string }> {
  const marks: number[][] = [];
  const { pressure, device } = await propagate(medium, {
    ...options,
    onProgress: ({ done }) => marks.push([done, performance.now() / 1000]),
  });
  return {
    seconds: Math.min(
      ...marks.slice(1).map(([done, time], nth) => (time - marks[nth][1]) / (done - marks[nth][0])),
    ),
    pressure,
    device,
  };
}

function largestGap(values: ArrayLike<number>, others: ArrayLike<number>): string {
  return Array.from(values)
    .reduce((most, value, node) => Math.max(most, Math.abs(value - others[node])), 0)
    .toPrecision(1);
}

export async function benchPstd(folder: string): Promise<void> {
  console.log(
    '\n| Grid | NumPy (ms a step) | One thread (ms) | Times as fast | Two threads (ms) | Times as fast as one | Largest gap from NumPy |\n|---|---|---|---|---|---|---|',
  );
  for (const shape of SHAPES) {
    const { medium, fields, options } = lumpyCase(shape);
    const paths = Object.fromEntries(
      [...Object.keys(fields), 'result'].map((name) => [name, join(folder, name)]),
    );
    for (const [name, values] of Object.entries(fields)) writeFileSync(paths[name], values);
    const best = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    let gap = '';
    for (let round = 0; round < ROUNDS; round++) {
      const { seconds = Number.NaN } = byPython({
        shape,
        ...paths,
        layer: LAYER,
        timeStep: TIME_STEP,
        reference: REFERENCE,
        batch: BATCH,
        rounds: BATCHES,
      });
      const [one, two] = [
        await stepped(medium, { ...options, threads: 1 }),
        await stepped(medium, { ...options, threads: 2 }),
      ];
      for (const [nth, time] of [seconds, one.seconds, two.seconds].entries())
        best[nth] = Math.min(best[nth], time);
      if (!Number.isNaN(seconds))
        gap = largestGap(one.pressure, new Float32Array(new Uint8Array(readFileSync(paths.result)).buffer));
    }
    const [numPy, one, two] = best;
    console.log(
      `| ${nameOf(shape)} | ${inMs(numPy)} | ${inMs(one)} | ${(numPy / one).toFixed(1)} | ${inMs(two)} | ${(one / two).toFixed(2)} | ${gap} |`,
    );
  }
}

export function benchGpuWork(): void {
  console.log('\n| Grid | Dispatches a step | MB moved a step | MB held |\n|---|---|---|---|');
  for (const shape of SHAPES) {
    const { medium, options } = lumpyCase(shape);
    const { computation, step } = new PstdRun(fluidOf('bench', medium), options);
    const { programs, bufferBytes } = compile(computation, LEAST_LIMITS);
    const [moved, held] = [programs[step].map(({ bytes }) => bytes), bufferBytes].map((sizes) =>
      (sizes.reduce((a, b) => a + b) / 1e6).toFixed(0),
    );
    console.log(`| ${nameOf(shape)} | ${programs[step].length} | ${moved} | ${held} |`);
  }
}

/** For owners of a GPU. A software renderer's times say nothing of one. */
export async function benchGpu(): Promise<void> {
  console.log(
    '\n| Grid | Device | ms a step | CPU (ms) | Times as fast | Largest gap |\n|---|---|---|---|---|---|',
  );
  for (const shape of SHAPES) {
    const { medium, options } = lumpyCase(shape);
    const [cpu, gpu] = [
      await stepped(medium, options),
      await stepped(medium, { ...options, backend: 'webgpu' }),
    ];
    const cells = [
      nameOf(shape),
      gpu.device,
      inMs(gpu.seconds),
      inMs(cpu.seconds),
      (cpu.seconds / gpu.seconds).toPrecision(2),
      largestGap(gpu.pressure, cpu.pressure),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}
