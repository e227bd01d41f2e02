// Takes a program through its steps in batches. Between them the host feeds it, reads it, and looks for growth.
import { type FloatArray, type PoolOptions, RaybeamError, show } from '../src/index.js';
import { type Computation, type Device, MOST_TICKS, type Norm, readSquares } from './backends/computation.js';
import type { DeviceArray } from './backends/expressions.js';
import { pacer } from './backends/open.js';
import type { Domain } from './domain.js';
import type { Clock } from './options.js';

/** A batch is about this many steps of a node, so that a signal is soon heard. */
const BATCH_WORK = 2 ** 24;
const LEAST_BATCH = 4;

export function batchLength({ size }: Domain): number {
  return Math.max(LEAST_BATCH, Math.min(Math.floor(BATCH_WORK / size), MOST_TICKS));
}

/** Values that change with the step, of which the device holds those of one batch. */
export interface Feed {
  readonly series: DeviceArray;
  readonly columns: readonly Float64Array[];
}

export function feedOf(computation: Computation, columns: readonly Float64Array[]): Feed {
  return { series: computation.array([MOST_TICKS, 1, columns.length]), columns };
}

export function writeFeed(device: Device, { series, columns }: Feed, firstStep: number): void {
  const values = new Float64Array(MOST_TICKS * columns.length);
  columns.forEach((samples, column) => {
    for (let tick = 0; tick < MOST_TICKS; tick++)
      values[tick * columns.length + column] = samples[firstStep + tick] ?? 0;
  });
  device.write(series, values);
}

export interface Stepping {
  readonly clock: Clock;
  readonly domain: Domain;
  /** Steps at which to keep the field. */
  readonly stops: readonly number[];
  /** Of that field. */
  readonly norm: Norm;
  /** Does the steps, and then finds the norm. */
  advance(firstStep: number, count: number): void | Promise<void>;
}

/** Returns the field at the last step, and then at each stop. */
export async function runBatches(
  device: Device,
  { clock, domain, stops, norm, advance }: Stepping,
  options: PoolOptions,
): Promise<{ time: number; values: FloatArray }[]> {
  const [last, pace, fields] = [clock.steps - 1, pacer(options), new Map<number, FloatArray>()];
  const longest = batchLength(domain);
  for (let step = 0; ; ) {
    if (step === last || stops.includes(step)) fields.set(step, domain.crop(await device.read(norm.field)));
    await pace(step, last);
    if (step === last)
      return [last, ...stops].map((stop) => ({
        time: stop * clock.timeStep,
        values: fields.get(stop) as FloatArray,
      }));
    const end = stops.reduce(
      (first, stop) => (stop > step && stop < first ? stop : first),
      Math.min(step + longest, last),
    );
    await advance(step, end - step);
    if (!Number.isFinite(await readSquares(device, norm)))
      throw new RaybeamError(
        'unstable',
        `The field grew beyond all numbers before the time ${show(end * clock.timeStep)}, so the run was stopped. Give a smaller time step or weaker sources; a nonlinear wave also needs loss or a finer grid.`,
      );
    step = end;
  }
}
