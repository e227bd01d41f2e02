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
const MOST_TRIALS = 12;

export function difference(to: Float64Array, from: Float64Array): Float64Array {
  return to.map((value, at) => value - from[at]);
}

/** The lowest trial with a sufficient decrease, if any has one. `trialAt` takes the step's length, and 1 is tried first. */
export async function searchLine(
  from: Trial,
  trialAt: (length: number) => Promise<Trial>,
): Promise<Trial | undefined> {
  let best: Trial | undefined;
  for (let count = 0, length = 1, isShrinking = false; count < MOST_TRIALS; count++) {
    const trial = await trialAt(length);
    const step = difference(trial.model, from.model);
    const [promised, change] = [dot(from.gradient, step), trial.value - from.value];
    if (change <= LEAST_DECREASE * promised && trial.value < (best ?? from).value) {
      best = trial;
      if (isShrinking || dot(trial.gradient, step) >= MOST_SLOPE_LEFT * promised) break;
      length *= 3;
    } else {
      if (best) break;
      isShrinking = true;
      // The least of the parabola through both values, with the slope at the start.
      length *= Math.min(0.5, Math.max(0.1, -promised / (2 * (change - promised)) || 0));
    }
  }
  return best;
}
