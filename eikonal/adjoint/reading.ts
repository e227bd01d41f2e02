// How a receiver's τ = T/r is read off the nodes. It is multilinear, as in a table, and so the same for every source.
import { cellAround, flatIndex, forEachCorner, type Medium, surfaceOf } from '../../src/index.js';
import { MOST_CELLS_UP } from '../table/time-field.js';

export interface Reading {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** Corners in a void do not count. One just above the surface continues the two nodes beneath it in a straight line. */
export function readingAt(medium: Medium, at: readonly number[]): Reading {
  const { grid, velocity } = medium;
  const surface = surfaceOf(medium);
  const nz = grid.shape[grid.dimensions - 1];
  const [nodes, weights]: number[][] = [[], []];
  let total = 0;
  forEachCorner(cellAround(grid, at), (corner, weight) => {
    const depth = corner[corner.length - 1];
    const cellsUp = Math.max(0, (surface?.firstGround(corner) ?? 0) - depth);
    const ground = flatIndex(corner, grid.strides) + cellsUp;
    if (cellsUp > MOST_CELLS_UP || depth + cellsUp >= nz || velocity[ground] === 0) return;
    const reach = depth + cellsUp + 1 < nz && velocity[ground + 1] > 0 ? cellsUp : 0;
    nodes.push(...(reach ? [ground, ground + 1] : [ground]));
    weights.push(...(reach ? [weight * (1 + reach), -weight * reach] : [weight]));
    total += weight;
  });
  return { nodes, weights: weights.map((weight) => weight / total) };
}
