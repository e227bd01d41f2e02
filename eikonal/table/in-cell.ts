// A function of the nodes, and its derivative, inside one cell.
import { type Cell, forEachCorner } from '../../src/index.js';

export type NodeFunction = (indices: readonly number[]) => number;

/** Multilinear, over the corners at which the function is finite. NaN if there are none. */
export function interpolate(cell: Cell, valueAt: NodeFunction): number {
  let sum = 0;
  let total = 0;
  forEachCorner(cell, (indices, weight) => {
    const value = valueAt(indices);
    if (!Number.isFinite(value)) return;
    sum += weight * value;
    total += weight;
  });
  return sum / total;
}

/** The smaller of two second differences, since the larger may hold a kink. A missing one does not count. */
function minmod(a: number, b: number): number {
  if (!Number.isFinite(a)) return Number.isFinite(b) ? b : 0;
  if (!Number.isFinite(b)) return a;
  return a * b <= 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b;
}

/** The derivative by index, to second order, from the cell's edges along the axis. */
export function derivativeInCell(cell: Cell, axis: number, valueAt: NodeFunction): number {
  const lowFace = { first: cell.first, fraction: cell.fraction.with(axis, 0) };
  const derivative = interpolate(lowFace, (start) => {
    const [before, low, high, after] = [-1, 0, 1, 2].map((steps) =>
      valueAt(start.with(axis, start[axis] + steps)),
    );
    const curvature = minmod(before - 2 * low + high, low - 2 * high + after);
    return high - low + (cell.fraction[axis] - 0.5) * curvature;
  });
  return Number.isNaN(derivative) ? 0 : derivative;
}
