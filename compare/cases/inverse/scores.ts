// How the answers of inversions are measured. An answer of the wrong length has an error of NaN.
import type { Grid, IsotropicMedium } from '../../../src/index.js';
import type { Score } from '../../case.js';

export type Formula = (...place: number[]) => number;
export type Values = ArrayLike<number>;

export const NO_ANSWER: Score = { error: Number.NaN };

export function onNodes(grid: Grid, formula: Formula): Float64Array {
  return new Float64Array(grid.size).map((_, node) => formula(...grid.position(node)));
}

export function rootMeanSquare(values: Float64Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

export function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** `measure` makes one number of the differences from the truth. */
export function fieldScore(
  grid: Grid,
  answer: Values,
  truth: Float64Array,
  measure: (gaps: Float64Array) => number = rootMeanSquare,
): Score {
  if (answer.length !== grid.size) return NO_ANSWER;
  const values = truth.map((value, node) => answer[node] - value);
  return { error: measure(values), map: { grid, values } };
}

/** The relative error in the L2 norm. */
export function imageScore(grid: Grid, answer: Values, truth: Float64Array): Score {
  return fieldScore(grid, answer, truth, (gaps) => rootMeanSquare(gaps) / rootMeanSquare(truth));
}

/** The root mean square of the speed's relative error. */
export function speedScore({ grid, velocity }: IsotropicMedium, answer: Values): Score {
  const ratios = Float64Array.from(answer, (speed, node) => speed / velocity[node]);
  return fieldScore(grid, ratios, new Float64Array(grid.size).fill(1));
}

/** The largest relative error of a few numbers. */
export function numbersScore(answer: Values, truth: readonly number[]): Score {
  if (answer.length !== truth.length) return NO_ANSWER;
  return { error: largest(Float64Array.from(truth, (value, nth) => answer[nth] / value - 1)) };
}

/** Fails a trial on what one error cannot show, such as a method that doubts a right answer. */
export function insist(holds: boolean, fault: string): void {
  if (!holds) throw new Error(fault);
}
