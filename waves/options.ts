// What the methods in time take, and what they give.
import {
  badArgument,
  checkPositive,
  checkRange,
  checkWhole,
  type FloatArray,
  type Grid,
  type Point,
  type Property,
  show,
} from '../src/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import type { BackendOptions, Provenance } from './backends/open.js';
import type { DispersionOptions } from './dispersion.js';
import type { Boundaries } from './domain.js';
import type { WaveSource } from './sources.js';
import type { Surface } from './surfaces/surface.js';

export type WaveMethod = 'pstd' | 'born';

export interface InitialField {
  pressure?: Property;
  /** The particle velocity along each axis. */
  velocity?: readonly Property[];
}

export interface TimeOptions {
  /** The last time. Give this or `steps`. */
  time?: number;
  /** The number of times, from 0, and so of a trace's samples. */
  steps?: number;
  /** Default: 0.3 of a cell at the greatest speed, or less if stability needs it. */
  timeStep?: number;
}

export interface WaveOptions extends TimeOptions, DispersionOptions, BackendOptions {
  /** Default `'pstd'`. `'born'` sums steady fields. */
  method?: WaveMethod;
  /** A property alone is a pressure, at rest. */
  initial?: Property | InitialField;
  sources?: readonly WaveSource[];
  /** A surface records the mean over its area. */
  receivers?: readonly (Point | Surface)[];
  /** Default `'absorbing'`. */
  boundary?: Boundaries;
  /** Times at which to keep the pressure. Each is rounded to a step. */
  snapshots?: readonly number[];
  /** For PSTD: the least thickness of an absorbing layer, in cells. Default 20, or 12 in 3-D. */
  layer?: number;
  /** For PSTD: the speed for which time steps are exact. Default: the mean. */
  referenceVelocity?: number;
  /** For PSTD: the particle velocity at the receivers, and the greatest |p| at each node. */
  record?: readonly ('velocity' | 'peak')[];
  /** For PSTD: frequencies at which to keep ∫ p exp(iωt) dt at each node. */
  frequencies?: readonly number[];
}

export interface Snapshot {
  readonly time: number;
  readonly pressure: FloatArray;
}

export interface WaveField extends Snapshot, Provenance {
  readonly method: WaveMethod;
  readonly grid: Grid;
  readonly timeStep: number;
  readonly steps: number;
  /** The pressure at each receiver. Sample 0 is time 0. */
  readonly traces: readonly FloatArray[];
  /** If recorded: for each receiver, a trace for each axis. */
  readonly velocities?: readonly (readonly FloatArray[])[];
  readonly peak?: FloatArray;
  /** One for each of the frequencies. */
  readonly spectra: readonly ComplexArray[];
  readonly snapshots: readonly Snapshot[];
  /** The last pressure, between nodes too. */
  at(point: Point): number;
}

export interface Clock {
  readonly timeStep: number;
  readonly steps: number;
  readonly notes: readonly string[];
}

const MOST_STEPS = 1e8;
const COURANT = 0.3;

export function usualStep({ spacing }: Grid, fastest: number): number {
  return (COURANT * Math.min(...spacing)) / fastest;
}

/** Without a step of its own, the clock's is `largest` or a little less, so that it ends on the time. */
export function clockOf({ time, steps, timeStep }: TimeOptions, largest: number): Clock {
  if ((time === undefined) === (steps === undefined))
    throw badArgument('Give either the time at which to stop, or a number of steps.');
  const step = timeStep === undefined ? largest : checkPositive('timeStep', timeStep);
  if (time === undefined)
    return { timeStep: step, steps: checkWhole('steps', steps, 1, MOST_STEPS), notes: [] };
  const count = Math.max(0, Math.ceil(checkRange('time', time, 0, Number.MAX_VALUE) / step - 1e-6));
  if (count >= MOST_STEPS)
    throw badArgument(
      `The time ${show(time)} is ${count} steps of ${show(step)}, and the limit is ${MOST_STEPS}. Check its unit.`,
    );
  if (timeStep === undefined)
    return { timeStep: count === 0 ? step : time / count, steps: count + 1, notes: [] };
  const isWhole = count - time / step < 1e-6;
  return {
    timeStep,
    steps: count + 1,
    notes: isWhole ? [] : [`The time is no whole number of steps, so the run ends at ${show(count * step)}.`],
  };
}

export function checkArray<Item>(name: string, list: readonly Item[] | undefined): readonly Item[] {
  if (list === undefined || Array.isArray(list)) return list ?? [];
  throw badArgument(`${name} must be a list, but is ${show(list)}.`);
}

export function snapshotSteps(times: readonly number[] | undefined, { timeStep, steps }: Clock): number[] {
  return checkArray('snapshots', times).map((time) =>
    Math.round(checkRange("A snapshot's time", time, 0, (steps - 1 + 1e-6) * timeStep) / timeStep),
  );
}
