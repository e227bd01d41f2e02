// Which rays the model predicts well enough to be linearised about (§3.2).
// The paper's threshold is a multiple of the sum of all mismatches, which admits every ray. Ours is a quantile that grows
// with each iteration, under a ceiling that keeps out rays whose reflections are mispredicted.
import { median } from '../../src/index.js';

/** The share of all rays that is chosen at first, as in the paper's Example 3, and that an iteration may add. */
const FIRST_SHARE = 0.15;
const GROWTH = 0.1;
/** Less than this share of the rays is a few. */
const FEW = 0.003;
/** The iteration has stalled when it adds only a few rays, and takes less than this share off the misfit. */
const STALLED_GAIN = 0.3;
/** The ceiling then falls by this factor, to shed the rays that hold the model back. */
const FALL = 2;
/** The ceiling is at least this many times the chosen rays' median mismatch, so noise does not thin them out. */
const SPREAD = 3;

/** A mispredicted reflection gives more than the first, unless it grazes. The second is the paper's own cap. */
export const [CAUTIOUS_CEILING, BOLD_CEILING] = [0.1, 1];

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
  constructor(tolerance: number, ceiling: number) {
    this.tolerance = tolerance;
    this.ceiling = Math.max(ceiling, tolerance);
  }

  choose(mismatches: Float64Array, gain: number): number[] {
    const { tolerance, chosen: earlier } = this;
    const sorted = mismatches.slice().sort();
    const quantile = (share: number): number => sorted[Math.ceil(Math.min(share, 1) * sorted.length) - 1];
    const scatter = earlier.length > 0 ? SPREAD * median(earlier.map((ray) => mismatches[ray])) : 0;
    const ceiling = Math.max(this.ceiling, scatter, quantile(FIRST_SHARE));
    const matched = indicesUpTo(tolerance, mismatches);
    const near = indicesUpTo(Math.min(quantile(this.share), ceiling), mismatches);
    const few = FEW * sorted.length;
    // A few strays beyond the matched rays lead nowhere. They graze a mirror, and to fit them would bend the model there.
    const isSpreading = near.length - matched.length >= few;
    this.chosen = isSpreading ? near : matched;
    const growth = this.chosen.length - earlier.length;
    this.isFinal =
      matched.length === sorted.length ||
      (growth <= 0 && (!isSpreading || this.ceiling <= Math.max(tolerance, scatter)));
    if (growth < few && gain < STALLED_GAIN) this.ceiling = Math.max(tolerance, this.ceiling / FALL);
    this.share = this.chosen.length / sorted.length + GROWTH;
    return this.chosen;
  }
}
