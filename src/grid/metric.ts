// Lengths and directions on a grid. Points here are fractional indices.
import type { Grid } from './grid.js';

/** The straight distance between two points. */
export function distanceBetween(grid: Grid, a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += ((a[axis] - b[axis]) * grid.spacing[axis]) ** 2;
  return Math.sqrt(sum);
}

/** The length of one index step along an axis, at a point. */
export function stepAt(grid: Grid, _at: readonly number[], axis: number): number {
  return grid.spacing[axis];
}

/** The component along an axis, at `to`, of the straight vector from `from` to `to`. */
export function offsetAlong(
  grid: Grid,
  from: readonly number[],
  to: readonly number[],
  axis: number,
): number {
  return (to[axis] - from[axis]) * grid.spacing[axis];
}

/** The greatest difference in index along any axis. */
export function cellsApart(a: readonly number[], b: readonly number[]): number {
  let most = 0;
  for (let axis = 0; axis < a.length; axis++) most = Math.max(most, Math.abs(a[axis] - b[axis]));
  return most;
}
