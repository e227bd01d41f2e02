// Which rays the model predicts well enough to be linearised about (§3.2).
// The paper's threshold is a multiple of the sum of all mismatches, which admits every ray. Ours is a quantile that grows
// with each iteration, under a ceiling that keeps out rays whose reflections are mispredicted.
import { median } from './records.js';

/** The share of all rays that is chosen at first, as in the paper's Example 3, and that an iteration may add. */
const FIRST_SHARE = 0.15;
const GROWTH = 0.1;
/** A mispredicted reflection gives more than this, unless it grazes. */
const FIRST_CEILING = 0.1;
/** The iteration has stalled when it adds less than this share of the rays and takes less than this off the misfit. */
const [STALLED_GROWTH, STALLED_GAIN] = [0.003, 0.3];
/** The ceiling then falls by this factor, to shed the rays that hold the model back. */
const FALL = 2;
/** The ceiling is at least this many times the chosen rays' median mismatch, so noise does not thin them out. */
const SPREAD = 3;

export interface Selection {
  /** The indices of the rays to use, given each one's mismatch and the share of the misfit that the last step took off. */
  choose(mismatches: Float64Array, gain: number): number[];
  /** The threshold has stopped moving by its own schedule. */
  readonly isFinal: boolean;
}

function indicesUpTo(threshold: number, mismatches: Float64Array): number[] {
  return [...mismatches.keys()].filter(
    (ray) => mismatches[ray] <= threshold && Number.isFinite(mismatches[ray]),
  );
}

export const EVERY_RAY: Selection = {
  choose: (mismatches) => indicesUpTo(Number.POSITIVE_INFINITY, mismatches),
  isFinal: true,
};

export class AdaptiveSelection implements Selection {
  isFinal = false;
  private readonly tolerance: number;
  private share = FIRST_SHARE;
  private ceiling: number;
  private chosen: number[] = [];

  /** A ray whose mismatch is within the tolerance is always chosen. */
  constructor(tolerance: number) {
    this.tolerance = tolerance;
    this.ceiling = Math.max(FIRST_CEILING, tolerance);
  }

  choose(mismatches: Float64Array, gain: number): number[] {
    const { tolerance, chosen: earlier } = this;
    const sorted = mismatches.slice().sort();
    const quantile = (share: number): number => sorted[Math.ceil(Math.min(share, 1) * sorted.length) - 1];
    const scatter = earlier.length > 0 ? SPREAD * median(earlier.map((ray) => mismatches[ray])) : 0;
    const ceiling = Math.max(this.ceiling, scatter, quantile(FIRST_SHARE));
    this.chosen = indicesUpTo(Math.max(tolerance, Math.min(quantile(this.share), ceiling)), mismatches);
    const isStalled =
      this.chosen.length - earlier.length < STALLED_GROWTH * sorted.length && gain < STALLED_GAIN;
    this.isFinal =
      sorted[sorted.length - 1] <= tolerance ||
      (this.chosen.length <= earlier.length && this.ceiling <= Math.max(tolerance, scatter));
    const areAllMatched = sorted[this.chosen.length - 1] <= tolerance;
    if (isStalled) this.ceiling = areAllMatched ? tolerance : Math.max(tolerance, this.ceiling / FALL);
    this.share = this.chosen.length / sorted.length + GROWTH;
    return this.chosen;
  }
}
