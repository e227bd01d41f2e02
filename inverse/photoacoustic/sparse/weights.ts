// The weighted ℓ1 penalty: its shrinkage, and the weights that each iterate gives the next (algorithm W of Pan et al.).
import { largestOf } from '../../../src/index.js';

/** Of the largest coefficient. Equation 15. */
const LEAST_OFFSET = 1e-4;

/** The size that `rank` values reach, or `least` if that is more. Only those above the bar so far are ever sorted. */
function sizeAtRank(values: Float64Array, rank: number, least: number): number {
  const leaders = new Float64Array(2 * rank);
  let [bar, count] = [least, 0];
  const cut = (): number => leaders.subarray(0, count).sort().reverse()[rank - 1];
  for (let at = 0; at < values.length; at++) {
    const size = Math.abs(values[at]);
    if (size <= bar) continue;
    leaders[count++] = size;
    if (count === leaders.length) [bar, count] = [cut(), rank];
  }
  return count < rank ? bar : cut();
}

export class Penalty {
  private readonly tau: number;
  private readonly excluded: readonly (readonly [from: number, to: number])[];
  /** The weights are largest/(|guide| + offset), or 1 until there is a guide. */
  private guide?: Float64Array;
  private largest = 1;
  private offset = 0;

  constructor(tau: number, excluded: Penalty['excluded']) {
    [this.tau, this.excluded] = [tau, excluded];
  }

  /** Equation 14, on coefficients whose largest is scaled to 1, so that the weights do not depend on the data's unit. */
  reweight(coefficients: Float64Array, sparsity: number): void {
    this.largest = largestOf(coefficients);
    this.guide = this.largest > 0 ? coefficients : undefined;
    this.offset = sizeAtRank(coefficients, sparsity, LEAST_OFFSET * this.largest);
  }

  /** Equation 18, in place: the proximal map of `step` times the penalty. */
  shrink(values: Float64Array, step: number): Float64Array {
    const { guide, offset } = this;
    const bar = step * this.tau * (guide ? this.largest : 1);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      const threshold = guide ? bar / (Math.abs(guide[at]) + offset) : bar;
      values[at] = Math.abs(value) > threshold ? value - Math.sign(value) * threshold : 0;
    }
    for (const [from, to] of this.excluded) values.fill(0, from, to);
    return values;
  }
}
