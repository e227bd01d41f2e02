// A step along a direction, bent by bounds, that meets the weak Wolfe conditions.
import { dot } from '../../src/index.js';

export interface Evaluation {
  readonly value: number;
  /** The value's derivative by each entry of the model. */
  readonly gradient: Float64Array;
}

export interface Trial extends Evaluation {
  readonly model: Float64Array;
}

const LEAST_DECREASE = 1e-4;
const MOST_SLOPE_LEFT = 0.9;
/** A step over a jump may climb at its end by this share of the slope that it fell by at its start. */
const MOST_CLIMB = 0.5;
const MOST_TRIALS = 12;

export function difference(to: Float64Array, from: Float64Array): Float64Array {
  return to.map((value, at) => value - from[at]);
}

/**
 * The lowest trial with a sufficient decrease, if any has one. `trialAt` takes the step's length, and 1 is tried first.
 * A trial whose slopes say that it fell is taken also if it rose by less than `jump`.
 */
export async function searchLine(
  from: Trial,
  trialAt: (length: number) => Promise<Trial>,
  jump: number,
): Promise<Trial | undefined> {
  let best: Trial | undefined;
  for (let count = 0, length = 1, isShrinking = false; count < MOST_TRIALS; count++) {
    const trial = await trialAt(length);
    const step = difference(trial.model, from.model);
    const [promised, change] = [dot(from.gradient, step), trial.value - from.value];
    const slope = dot(trial.gradient, step);
    if (change <= LEAST_DECREASE * promised && trial.value < (best ?? from).value) {
      best = trial;
      if (isShrinking || slope >= MOST_SLOPE_LEFT * promised) break;
      length *= 3;
    } else {
      if (best) break;
      if (jump > 0 && change < jump && slope < -MOST_CLIMB * promised) return trial;
      isShrinking = true;
      // The least of the parabola through both values, with the slope at the start.
      length *= Math.min(0.5, Math.max(0.1, -promised / (2 * (change - promised)) || 0));
    }
  }
  return best;
}
