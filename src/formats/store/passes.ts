// The order in which a tile's nodes are predicted: its corners, and then ever finer midpoints, along
// one axis at a time. Each comes from the polynomial through up to four known nodes on its line.
import { stridesOf } from '../../grid/indexing.js';

/** Adds planes of nodes across one axis. All offsets are into the tile's flat array. */
export interface Pass {
  /** Of each new plane. */
  readonly offsets: Int32Array;
  /** For each, four known planes and their weights. Those that are not needed have the weight 0. */
  readonly from: Int32Array;
  readonly weights: Float64Array;
  /** The known places along the other two axes. */
  readonly lines: Int32Array;
  /** Of its residuals. */
  readonly shape: readonly number[];
  /** Its share of the tile's quantum. */
  readonly fineness: number;
}

/** From the last round backward. The errors of coarse nodes pass into all later predictions, so they are kept smaller. */
const FINENESS = [1, 0.875, 0.75, 0.625, 0.5];

function midpointsOf(known: readonly number[], count: number): number[] {
  if (known.length === 1) return count > 1 ? [count - 1] : [];
  return known.slice(1).flatMap((end, gap) => (end - known[gap] > 1 ? [(known[gap] + end) >> 1] : []));
}

function stencilAt(index: number, known: readonly number[]): { from: number[]; weights: number[] } {
  const before = known.filter((other) => other < index).length;
  const first = Math.max(Math.min(before - 2, known.length - 4), 0);
  const near = known.slice(first, first + 4);
  // Both products are whole numbers, so each of Lagrange's weights is rounded once.
  const productAt = (place: number, own: number): number =>
    near.reduce((product, other) => (other === own ? product : product * (place - other)), 1);
  const weights = near.map((own) => productAt(index, own) / productAt(own, own));
  return {
    from: [0, 1, 2, 3].map((nth) => near[nth] ?? near[0]),
    weights: [0, 1, 2, 3].map((nth) => weights[nth] ?? 0),
  };
}

function passAlong(
  axis: number,
  added: readonly number[],
  known: readonly number[][],
  strides: readonly number[],
): Omit<Pass, 'fineness'> {
  const stencils = added.map((index) => stencilAt(index, known[axis]));
  const [rows, columns] = [0, 1, 2]
    .filter((other) => other !== axis)
    .map((other) => known[other].map((index) => index * strides[other]));
  return {
    offsets: Int32Array.from(added, (index) => index * strides[axis]),
    from: Int32Array.from(
      stencils.flatMap(({ from }) => from),
      (index) => index * strides[axis],
    ),
    weights: Float64Array.from(stencils.flatMap(({ weights }) => weights)),
    lines: Int32Array.from(rows.flatMap((row) => columns.map((column) => row + column))),
    shape: [added.length, rows.length, columns.length],
  };
}

/** For a tile of three axes, whose first node is known. */
export function passesOf(shape: readonly number[]): Pass[] {
  const known = shape.map(() => [0]);
  const rounds: Omit<Pass, 'fineness'>[][] = [];
  while (known.some((indices, axis) => indices.length < shape[axis])) {
    // Times vary least from side to side, so x comes last, when the most nodes are added.
    const round = [2, 1, 0].flatMap((axis) => {
      const added = midpointsOf(known[axis], shape[axis]);
      if (added.length === 0) return [];
      const pass = passAlong(axis, added, known, stridesOf(shape));
      known[axis] = [...known[axis], ...added].sort((a, b) => a - b);
      return [pass];
    });
    rounds.push(round);
  }
  return rounds.flatMap((round, nth) =>
    round.map((pass) => ({
      ...pass,
      fineness: FINENESS[Math.min(rounds.length - 1 - nth, FINENESS.length - 1)],
    })),
  );
}

/** Fills `predicted` with the values on one of a pass's planes. The order of the sum is a part of the format. */
export function predict(
  values: Float64Array,
  { from, weights, lines }: Pass,
  plane: number,
  predicted: Float64Array,
): void {
  const a = from[4 * plane];
  const b = from[4 * plane + 1];
  const c = from[4 * plane + 2];
  const d = from[4 * plane + 3];
  const wa = weights[4 * plane];
  const wb = weights[4 * plane + 1];
  const wc = weights[4 * plane + 2];
  const wd = weights[4 * plane + 3];
  for (let line = 0; line < lines.length; line++) {
    const at = lines[line];
    predicted[line] = wa * values[at + a] + wb * values[at + b] + wc * values[at + c] + wd * values[at + d];
  }
}
