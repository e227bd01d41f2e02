// How a receiver's τ = T/r is read off the nodes. It is multilinear, as in a table, and so the same for every source.
import { cellAround, flatIndex, forEachCorner, type Medium, surfaceOf } from '../../src/index.js';
import { MOST_CELLS_UP } from '../table/factored-times.js';

/** Place n has the nodes and weights from `starts[n]` to `starts[n + 1]`. */
export interface Readings {
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

/** An empty place has no nodes. */
export function readingsAt(medium: Medium, places: readonly (readonly number[])[]): Readings {
  const all = places.map((at) => (at.length > 0 ? readingAt(medium, at) : { nodes: [], weights: [] }));
  const starts = new Int32Array(places.length + 1);
  for (const [nth, { nodes }] of all.entries()) starts[nth + 1] = starts[nth] + nodes.length;
  return {
    starts,
    nodes: Int32Array.from(all.flatMap(({ nodes }) => nodes)),
    weights: Float64Array.from(all.flatMap(({ weights }) => weights)),
  };
}

/** Corners in a void do not count. One just above the surface continues the two nodes beneath it in a straight line. */
function readingAt(medium: Medium, at: readonly number[]): { nodes: number[]; weights: number[] } {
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
