// The cell round a point, and multilinear interpolation in it. Points here are fractional indices.
import type { Grid } from './grid.js';

export interface Cell {
  /** Indices of the cell's first corner. */
  readonly first: number[];
  /** How far across the cell the point lies, 0 to 1 along each axis. */
  readonly fraction: number[];
}

/** A point on a face belongs to the cell above it in index, except at the grid's far edge. */
export function cellAround(grid: Grid, at: readonly number[]): Cell {
  const first = at.map((index, axis) => Math.max(0, Math.min(Math.floor(index), grid.shape[axis] - 2)));
  return { first, fraction: at.map((index, axis) => index - first[axis]) };
}

/** Visits the corners that have weight at the point. The visitor's array is reused. */
export function forEachCorner(cell: Cell, visit: (indices: readonly number[], weight: number) => void): void {
  const { first, fraction } = cell;
  const indices = [...first];
  for (let corner = 0; corner < 1 << first.length; corner++) {
    let weight = 1;
    for (let axis = 0; axis < first.length; axis++) {
      const high = (corner >> axis) & 1;
      indices[axis] = first[axis] + high;
      weight *= high ? fraction[axis] : 1 - fraction[axis];
    }
    if (weight > 0) visit(indices, weight);
  }
}
