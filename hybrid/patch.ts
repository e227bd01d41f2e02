// A run of PSTD for a part of the wave, which adds to the traces and the snapshots of the whole.
import { addScaled, type FloatArray, type Point, type PoolOptions, RaybeamError } from '../src/index.js';
import {
  combined,
  type Fluid,
  PstdRun,
  polynomialTaps,
  spreadOf,
  usualStep,
  type WaveOptions,
} from '../waves/index.js';
import { type Motion, weighted } from './branches.js';
import type { Sides } from './region.js';

/** What a run keeps. Steps are those of its clock. */
export interface Log {
  readonly timeStep: number;
  readonly receivers: readonly Point[];
  readonly traces: readonly Float32Array[];
  /** On the padded grid, by step. */
  readonly snapshots: ReadonlyMap<number, Float32Array>;
  readonly options: Pick<PoolOptions, 'threads' | 'signal'> & Pick<WaveOptions, 'referenceFrequency'>;
}

export interface Patch extends Pick<WaveOptions, 'initial' | 'sources'> {
  readonly fluid: Fluid;
  readonly sides: Sides;
  /** Its time 0 is the step `from`. It adds to the log after that, up to `to`. */
  readonly from: number;
  readonly to: number;
  /** Its steps may be this many of the log's. */
  readonly coarsening?: number;
  addToSnapshot(snapshot: Float32Array, pressure: FloatArray): void;
}

/** Steps of the polynomial that gives the wave between them. */
const TAPS = 7;
/** A derivative is a difference of that polynomial over twice this share of a step. */
const NUDGE = 1e-3;
const [MOST_TRIES, SHORTENING] = [12, 0.7];

export function usualStepOf(
  { fluid, coarsening = 1 }: Pick<Patch, 'fluid' | 'coarsening'>,
  log: Log,
): number {
  return Math.min(log.timeStep * coarsening, usualStep(fluid.grid, spreadOf(fluid.speed).max));
}

/** Returns the wave at the end, and the solver's notes. */
export async function runPatch(
  patch: Patch,
  log: Log,
): Promise<Required<Motion> & { notes: readonly string[] }> {
  let timeStep = usualStepOf(patch, log);
  for (let tries = 1; ; tries++, timeStep *= SHORTENING) {
    try {
      return await runWithStep(patch, log, timeStep);
    } catch (error) {
      // PSTD refuses a step that could be unstable before it starts.
      if (!(error instanceof RaybeamError && error.code === 'unstable') || tries === MOST_TRIES) throw error;
    }
  }
}

async function runWithStep(
  patch: Patch,
  log: Log,
  timeStep: number,
): Promise<Required<Motion> & { notes: readonly string[] }> {
  const { fluid, sides, from, to, initial, sources } = patch;
  const indexOf = (step: number): number => (step - from) * (log.timeStep / timeStep);
  const steps = Math.max(TAPS, Math.ceil(indexOf(to)) + (TAPS >> 1) + 1);
  const stops = [...log.snapshots.keys()].filter((step) => step > from && step <= to);
  const wanted = [
    ...new Set(
      [to, ...stops].flatMap((step) =>
        Array.from({ length: TAPS }, (_, tap) => polynomialTaps(indexOf(step), steps, TAPS).first + tap),
      ),
    ),
  ];
  const heard = [...log.receivers.keys()].filter((nth) => fluid.grid.contains(log.receivers[nth]));
  const waves = await new PstdRun(fluid, {
    ...log.options,
    initial,
    sources,
    steps,
    timeStep,
    boundary: sides as WaveOptions['boundary'],
    receivers: heard.map((nth) => log.receivers[nth]),
    snapshots: wanted.map((step) => step * timeStep),
  }).run();

  for (let step = from + 1; step <= to; step++) {
    const { first, weights } = polynomialTaps(indexOf(step), steps, TAPS);
    for (const [own, nth] of heard.entries())
      for (let tap = 0; tap < TAPS; tap++)
        log.traces[nth][step] += weights[tap] * waves.traces[own][first + tap];
  }
  const blend = (step: number, isRate: boolean): Float32Array => {
    const { first } = polynomialTaps(indexOf(step), steps, TAPS);
    const [now, before, after] = [0, -NUDGE, NUDGE].map(
      (nudge) => polynomialTaps(indexOf(step) - first + nudge, TAPS, TAPS).weights,
    );
    const total = new Float32Array(fluid.grid.size);
    for (let tap = 0; tap < TAPS; tap++)
      addScaled(
        total,
        isRate ? (after[tap] - before[tap]) / (2 * NUDGE * timeStep) : now[tap],
        waves.snapshots[wanted.indexOf(first + tap)].pressure,
      );
    return total;
  };
  for (const step of stops) patch.addToSnapshot(log.snapshots.get(step) as Float32Array, blend(step, false));
  const modulus = combined([fluid.speed, fluid.density], (c, rho) => rho * c * c);
  return {
    pressure: blend(to, false),
    divergence: weighted(blend(to, true), -1, modulus, true),
    notes: waves.notes,
  };
}
