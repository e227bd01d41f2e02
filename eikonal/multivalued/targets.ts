// The points that want arrivals, in rows of one depth.
import type { Frame, Place } from './frame.js';

export interface TargetRow {
  readonly depth: number;
  /** Rising. */
  readonly across: Float64Array;
  /** Which target each is. */
  readonly indices: Uint32Array;
}

export interface Targets {
  /** From the shallowest. */
  readonly rows: readonly TargetRow[];
  /** By target. */
  readonly speeds: Float64Array;
  readonly densities: Float64Array;
}

/** Two depths this close are one. */
export function slackOf({ depth }: Frame): number {
  return 1e-9 * depth;
}

export function targetsOf(frame: Frame, count: number, placeOf: (target: number) => Place): Targets {
  const [xs, zs, speeds, densities] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (let target = 0; target < count; target++)
    ({ x: xs[target], z: zs[target], speed: speeds[target], density: densities[target] } = placeOf(target));
  const order = new Uint32Array(count).map((_, target) => target).sort((a, b) => zs[a] - zs[b]);
  const rows: TargetRow[] = [];
  for (let first = 0, end = 0; first < count; first = end) {
    const depth = zs[order[first]];
    while (end < count && zs[order[end]] <= depth + slackOf(frame)) end++;
    const indices = order.slice(first, end).sort((a, b) => xs[a] - xs[b]);
    rows.push({ depth, indices, across: Float64Array.from(indices, (target) => xs[target]) });
  }
  return { rows, speeds, densities };
}

/** The index of the first of some rising values that is at least `least`. */
export function firstFrom(values: ArrayLike<number>, least: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
