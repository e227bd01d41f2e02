// Linear maps that act along one axis of an array: resampling, smoothing and cutting.
import { allocateFloats, countOf, type FloatArray, precisionOf } from '../grid/indexing.js';

/** One value of the result: a weighted sum of the values from `first` on. */
export interface Blend {
  readonly first: number;
  readonly weights: readonly number[];
}

/** The same for values that are not neighbours, as round a period or in a mirror. */
export interface ScatteredBlend {
  readonly indices: readonly number[];
  readonly weights: readonly number[];
}

export type AxisMap = readonly Blend[];

type AnyMap = readonly (Blend | ScatteredBlend)[];

function mapAlong(values: FloatArray, shape: readonly number[], axis: number, map: AnyMap): FloatArray {
  const outer = countOf(shape.slice(0, axis));
  const inner = countOf(shape.slice(axis + 1));
  const result = allocateFloats(outer * map.length * inner, precisionOf(values));
  const [offsets, factors, ends]: number[][] = [[], [], []];
  for (const blend of map) {
    for (const [tap, weight] of blend.weights.entries()) {
      // A weight of zero must not let a NaN or an infinity in.
      if (weight === 0) continue;
      offsets.push(inner * ('first' in blend ? blend.first + tap : blend.indices[tap]));
      factors.push(weight);
    }
    ends.push(offsets.length);
  }
  for (let block = 0, to = 0; block < outer; block++) {
    const start = block * shape[axis] * inner;
    for (let nth = 0, first = 0; nth < ends.length; first = ends[nth++]) {
      const end = ends[nth];
      for (let from = start; from < start + inner; from++) {
        let sum = 0;
        for (let tap = first; tap < end; tap++) sum += factors[tap] * values[from + offsets[tap]];
        result[to++] = sum;
      }
    }
  }
  return result;
}

/** Applies one map along each axis that has one. */
export function mapAxes(
  values: FloatArray,
  shape: readonly number[],
  maps: readonly (AnyMap | undefined)[],
): FloatArray {
  const current = [...shape];
  // Shrinking first keeps every array in between no larger than the larger end.
  const order = maps
    .flatMap((map, axis) => (map ? [{ map, axis }] : []))
    .sort((a, b) => a.map.length / shape[a.axis] - b.map.length / shape[b.axis]);
  return order.reduce((array, { map, axis }) => {
    const mapped = mapAlong(array, current, axis, map);
    current[axis] = map.length;
    return mapped;
  }, values);
}

/** The last interval between rising positions that starts at or before x. */
export function intervalOf(positions: ArrayLike<number>, x: number): number {
  let [low, high] = [0, positions.length - 2];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (positions[middle] <= x) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The value at x of a function that is linear between nodes. */
export function pointBlend(nodes: ArrayLike<number>, x: number): Blend {
  const first = intervalOf(nodes, x);
  const raw = Math.min(Math.max((x - nodes[first]) / (nodes[first + 1] - nodes[first]), 0), 1);
  const share = Math.abs(raw - Math.round(raw)) < 1e-9 ? Math.round(raw) : raw;
  return { first, weights: [1 - share, share] };
}

/** The mean from `from` to `to` of a function that is constant between nodes if `byCell`, and else linear. */
export function meanBlend(nodes: ArrayLike<number>, from: number, to: number, byCell: boolean): Blend {
  const [start, end] = [Math.max(from, nodes[0]), Math.min(to, nodes[nodes.length - 1])];
  const rounding = 1e-9 * (end - start);
  const first = intervalOf(nodes, start + rounding);
  const last = intervalOf(nodes, end - rounding);
  const weights = new Array<number>(last - first + (byCell ? 1 : 2)).fill(0);
  for (let interval = first; interval <= last; interval++) {
    const [low, high] = [Math.max(start, nodes[interval]), Math.min(end, nodes[interval + 1])];
    const share = (high - low) / (end - start);
    const towardsNext = byCell
      ? 0
      : ((low + high) / 2 - nodes[interval]) / (nodes[interval + 1] - nodes[interval]);
    weights[interval - first] += share * (1 - towardsNext);
    if (!byCell) weights[interval - first + 1] += share * towardsNext;
  }
  return { first, weights };
}

/** A Gaussian of `sigma` samples, cut off at the array's ends and scaled to keep a constant. */
export function gaussianMap(count: number, sigma: number): AxisMap {
  const reach = Math.ceil(4 * sigma);
  const blendAt = (centre: number): Blend => {
    const first = Math.max(0, centre - reach);
    const bell = Array.from({ length: Math.min(count - 1, centre + reach) - first + 1 }, (_, tap) =>
      sigma > 0 ? Math.exp(-(((first + tap - centre) / sigma) ** 2) / 2) : 1,
    );
    const total = bell.reduce((sum, weight) => sum + weight);
    return { first, weights: bell.map((weight) => weight / total) };
  };
  const whole = count > 2 * reach ? blendAt(reach).weights : undefined;
  return Array.from({ length: count }, (_, centre) =>
    whole && centre >= reach && centre < count - reach
      ? { first: centre - reach, weights: whole }
      : blendAt(centre),
  );
}
