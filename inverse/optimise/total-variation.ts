// The isotropic total variation Σ|Du| of values on a grid's nodes, with its corner rounded, and its proximal step.
import type { Grid } from '../../src/index.js';
import type { Evaluation } from './line-search.js';
import { accelerate } from './momentum.js';

/** A bound for each node. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface ProximalOptions {
  readonly iterations: number;
  readonly box?: Box;
  /** The dual vectors, shaped like the differences. They are the start, and are left for a next step that is alike. */
  readonly dual?: Float64Array;
}

/** D: forward differences over the spacing, shaped [axis, node]. Those beyond the last node of an axis are 0. */
export function differences(
  { shape, spacing, strides, size }: Grid,
  values: Float64Array,
  slopes: Float64Array = new Float64Array(shape.length * size),
): Float64Array {
  for (let axis = 0; axis < shape.length; axis++) {
    const [stride, scale, offset] = [strides[axis], 1 / spacing[axis], axis * size];
    const block = stride * shape[axis];
    for (let first = 0; first < size; first += block) {
      const end = first + block - stride;
      for (let node = first; node < end; node++)
        slopes[offset + node] = scale * (values[node + stride] - values[node]);
      for (let node = end; node < end + stride; node++) slopes[offset + node] = 0;
    }
  }
  return slopes;
}

/** Dᵀ, which is minus a divergence. */
export function transposedDifferences(
  { shape, spacing, strides, size }: Grid,
  slopes: Float64Array,
  values: Float64Array = new Float64Array(size),
): Float64Array {
  values.fill(0);
  for (let axis = 0; axis < shape.length; axis++) {
    const [stride, scale, offset] = [strides[axis], 1 / spacing[axis], axis * size];
    const block = stride * shape[axis];
    for (let first = 0; first < size; first += block)
      for (let node = first, end = first + block - stride; node < end; node++) {
        const flow = scale * slopes[offset + node];
        values[node] -= flow;
        values[node + stride] += flow;
      }
  }
  return values;
}

/** Σ √(|hDu|² + θ), where h is the least spacing. Unlike the sharp one, it has a gradient. */
export function smoothedVariation(grid: Grid, values: Float64Array, theta: number): Evaluation {
  const [slopes, { size }, squaredStep] = [differences(grid, values), grid, Math.min(...grid.spacing) ** 2];
  let value = 0;
  for (let node = 0; node < size; node++) {
    let square = 0;
    for (let at = node; at < slopes.length; at += size) square += slopes[at] ** 2;
    const length = Math.sqrt(squaredStep * square + theta);
    value += length;
    for (let at = node; at < slopes.length; at += size) slopes[at] *= squaredStep / length;
  }
  return { value, gradient: transposedDifferences(grid, slopes) };
}

/** In place. */
export function clampTo({ lower, upper }: Box, values: Float64Array): Float64Array {
  for (let at = 0; at < values.length; at++)
    values[at] = Math.min(Math.max(values[at], lower[at]), upper[at]);
  return values;
}

/** next = the nearest vectors of length 1 or less to ahead + step × next. */
function ascend(next: Float64Array, ahead: Float64Array, step: number, size: number): void {
  for (let node = 0; node < size; node++) {
    let square = 0;
    for (let at = node; at < next.length; at += size) {
      const value = ahead[at] + step * next[at];
      next[at] = value;
      square += value * value;
    }
    if (square <= 1) continue;
    const shrink = 1 / Math.sqrt(square);
    for (let at = node; at < next.length; at += size) next[at] *= shrink;
  }
}

/** The u in the box that minimises ½|u − target|² + weight Σ|Du|, by FISTA on the dual problem. */
export function proximalTotalVariation(
  grid: Grid,
  target: Float64Array,
  weight: number,
  { iterations, box, dual = new Float64Array(grid.dimensions * grid.size) }: ProximalOptions,
): Float64Array {
  const values = new Float64Array(grid.size);
  const primalOf = (vectors: Float64Array): Float64Array => {
    transposedDifferences(grid, vectors, values);
    for (let node = 0; node < values.length; node++) values[node] = target[node] - weight * values[node];
    return box ? clampTo(box, values) : values;
  };
  // |DᵀD| is under Σ 4/h².
  const step = 1 / (weight * grid.spacing.reduce((total, cell) => total + 4 / cell ** 2, 0));
  const [ahead, next] = [dual.slice(), new Float64Array(dual.length)];
  for (let done = 0, alpha = 1; weight > 0 && done < iterations; done++) {
    ascend(differences(grid, primalOf(ahead), next), ahead, step, grid.size);
    alpha = accelerate(ahead, next, dual, alpha);
    dual.set(next);
  }
  return primalOf(dual);
}
