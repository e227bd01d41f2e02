// A plane cut from a 2-D or 3-D array, and read at any position in it.
import { cellAround, forEachCorner } from '../grid/cell.js';
import type { Grid } from '../grid/grid.js';
import { flatIndex, stridesOf } from '../grid/indexing.js';
import { type Sampling, sampleShape } from '../media/property.js';

export interface GriddedValues {
  readonly grid: Grid;
  readonly sampling: Sampling;
  readonly values: ArrayLike<number>;
}

export interface Plane {
  /** The axes that run across and up or down the page. */
  readonly across: number;
  readonly upright: number;
  /** A point in the plane. */
  readonly through: readonly number[];
}

/** The value at a position along the plane's two axes: linear between nodes, constant in a cell. */
export function sliceOf(
  { grid, sampling, values }: GriddedValues,
  plane: Plane,
): (across: number, upright: number) => number {
  const shape = sampleShape(grid, sampling);
  const strides = stridesOf(shape);
  const indexOf = (axis: number, position: number): number =>
    Math.min(Math.max((position - grid.origin[axis]) / grid.spacing[axis], 0), grid.shape[axis] - 1);
  const at = plane.through.map((position, axis) => indexOf(axis, position));
  return (across, upright) => {
    at[plane.across] = indexOf(plane.across, across);
    at[plane.upright] = indexOf(plane.upright, upright);
    const cell = cellAround(grid, at);
    if (sampling === 'cell') return values[flatIndex(cell.first, strides)];
    let sum = 0;
    forEachCorner(cell, (node, weight) => {
      sum += weight * values[flatIndex(node, strides)];
    });
    return sum;
  };
}
