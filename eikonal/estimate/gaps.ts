// How far apart the times on two grids are.
import { fieldOf } from '../first-arrivals.js';
import type { Comparison } from './grid-pair.js';

export type Measure = 'max' | 'rms';

/** The sizes of differences between times. */
export class Tally {
  max = 0;
  count = 0;
  /** The greatest size of a fine time. */
  latest = 0;
  /** Places that only the fine wave reaches. */
  missed = 0;
  private squares = 0;

  get rms(): number {
    return Math.sqrt(this.squares / this.count) || 0;
  }

  add(fineTime: number, difference: number): void {
    if (!Number.isFinite(difference)) this.missed += Number(Number.isFinite(fineTime));
    else {
      this.max = Math.max(this.max, Math.abs(difference));
      this.squares += difference ** 2;
      this.latest = Math.max(this.latest, Math.abs(fineTime));
      this.count++;
    }
  }
}

export function gapsOf({ shared, coarse: { values } }: Comparison): Tally {
  const gaps = new Tally();
  for (let node = 0; node < shared.length; node++) gaps.add(shared[node], values[node] - shared[node]);
  return gaps;
}

/** The error of linear interpolation at fractional indices, up to a factor, in cells of these sizes. */
function sagAt(at: readonly number[], steps: readonly number[]): number {
  return at.reduce((sum, index, axis) => {
    const past = index % steps[axis];
    return sum + past * (steps[axis] - past);
  }, 0);
}

/** A receiver has the error of the nodes round it, and that of interpolating between them, which is of second order. */
export function errorsAt(
  places: readonly (readonly number[])[],
  { pair, fine, coarse, shared }: Comparison,
  order: number,
): Tally {
  const { mode } = pair.coarseSettings;
  const fineField = fieldOf(pair.fine, fine.values, fine.plan, mode);
  const coarseFields = [coarse.values, shared].map((values) =>
    fieldOf(pair.coarse, values, coarse.plan, mode),
  );
  const errors = new Tally();
  for (const place of places) {
    const at = pair.placeFor(place);
    if (!at) {
      errors.missed++;
      continue;
    }
    const time = fineField.time(at);
    const [coarseTime, sharedTime] = coarseFields.map((field) => field.time(pair.onCoarse(at)));
    const [fineSag, coarseSag] = [sagAt(at, [1, 1, 1]), sagAt(at, pair.steps)];
    const share = coarseSag > fineSag ? Math.min(1, fineSag / (coarseSag - fineSag)) : 0;
    errors.add(time, (coarseTime - sharedTime) / (2 ** order - 1) + share * (sharedTime - time));
  }
  return errors;
}
