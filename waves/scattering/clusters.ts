// The tree of a hierarchical matrix: cells, halved again and again across their longest side.
import type { Cell } from './convolution.js';

const LEAF_CELLS = 48;

export interface Cluster {
  /** Its cells are these in the tree's order. */
  readonly from: number;
  readonly to: number;
  readonly depth: number;
  readonly corner: Cell;
  readonly box: readonly number[];
  readonly halves?: readonly [Cluster, Cluster];
}

/** Sorts `cells` into the tree's order. */
export function clusterOf(cells: Cell[], from = 0, to = cells.length, depth = 0): Cluster {
  const own = cells.slice(from, to);
  const corner = own[0].map((_, axis) =>
    own.reduce((least, cell) => Math.min(least, cell[axis]), own[0][axis]),
  );
  const box = corner.map(
    (start, axis) => own.reduce((most, cell) => Math.max(most, cell[axis]), start) - start + 1,
  );
  if (own.length <= LEAF_CELLS) return { from, to, depth, corner, box };
  const axis = box.indexOf(Math.max(...box));
  own.sort((a, b) => a[axis] - b[axis]);
  for (const [nth, cell] of own.entries()) cells[from + nth] = cell;
  const middle = (from + to) >> 1;
  return {
    from,
    to,
    depth,
    corner,
    box,
    halves: [clusterOf(cells, from, middle, depth + 1), clusterOf(cells, middle, to, depth + 1)],
  };
}

/** Those that have halves. */
export function branchesOf(cluster: Cluster): Cluster[] {
  return cluster.halves ? [cluster, ...cluster.halves.flatMap(branchesOf)] : [];
}

/** About how many cells lie along the cut between the halves. */
export function cutOf({ from, to, box }: Cluster): number {
  return (to - from) / Math.max(...box);
}
