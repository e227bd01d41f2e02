// A plane cut from a 2-D or 3-D array, and read at any position in it.
import { cellAround, forEachCorner } from '../grid/cell.js';
import type { Grid } from '../grid/grid.js';
import { flatIndex, stridesOf } from '../grid/indexing.js';
import { type Sampling, sampleShape } from '../media/property.js';
import type { Surface } from '../media/topography.js';

export interface GriddedValues {
  readonly grid: Grid;
  readonly sampling: Sampling;
  readonly values: ArrayLike<number>;
  /** Nothing is drawn above it. */
  readonly surface?: Surface;
  /** The grid covers only a part of the picture, and nothing is drawn beyond it. */
  readonly isPart?: boolean;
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
  { grid, sampling, values, surface, isPart }: GriddedValues,
  plane: Plane,
): (across: number, upright: number) => number {
  const shape = sampleShape(grid, sampling);
  const strides = stridesOf(shape);
  const indexOf = (axis: number, position: number): number =>
    Math.min(Math.max((position - grid.origin[axis]) / grid.spacing[axis], 0), grid.shape[axis] - 1);
  const at = plane.through.map((position, axis) => indexOf(axis, position));
  const isBeyond = (axis: number, position: number): boolean =>
    Math.abs((position - grid.origin[axis]) / grid.spacing[axis] - indexOf(axis, position)) > 1e-6;
  const normal = 3 - plane.across - plane.upright;
  const isMissed = grid.dimensions === 3 && isBeyond(normal, plane.through[normal]);
  return (across, upright) => {
    if (isPart && (isMissed || isBeyond(plane.across, across) || isBeyond(plane.upright, upright)))
      return Number.NaN;
    at[plane.across] = indexOf(plane.across, across);
    at[plane.upright] = indexOf(plane.upright, upright);
    if (surface && at[at.length - 1] < surface.levelAt(at)) return Number.NaN;
    const cell = cellAround(grid, at);
    if (sampling === 'cell') return values[flatIndex(cell.first, strides)];
    let sum = 0;
    let total = 0;
    forEachCorner(cell, (node, weight) => {
      const value = values[flatIndex(node, strides)];
      if (!Number.isFinite(value)) return;
      sum += weight * value;
      total += weight;
    });
    return total >= 0.5 ? sum / total : Number.NaN;
  };
}
