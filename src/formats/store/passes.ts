// The order in which a tile's nodes are predicted: its corners, and then ever finer midpoints, along
// one axis at a time. Each comes from the polynomial through up to four known nodes on its line.
import { stridesOf } from '../../grid/indexing.js';

/** The new nodes at one index along a pass's axis. */
interface Plane {
  readonly offset: number;
  /** Four known planes and their weights. Those that are not needed have the weight 0. */
  readonly from: readonly number[];
  readonly weights: readonly number[];
}

export interface Pass {
  readonly planes: readonly Plane[];
  /** The offsets of the known nodes along the other two axes. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** Of its residuals. */
  readonly shape: readonly number[];
  /** Its share of the tile's quantum. */
  readonly fineness: number;
}

/** From the last round backward. The errors of coarse nodes pass into all later predictions, so they are kept smaller. */
const FINENESS = [1, 0.75, 0.5, 0.375, 0.25];

function midpointsOf(known: readonly number[], count: number): number[] {
  if (known.length === 1) return count > 1 ? [count - 1] : [];
  return known.slice(1).flatMap((end, gap) => (end - known[gap] > 1 ? [(known[gap] + end) >> 1] : []));
}

function planeAt(index: number, known: readonly number[], stride: number): Plane {
  const before = known.filter((other) => other < index).length;
  const near = known.slice(Math.max(before - 2, 0), before + 2);
  // Both products are whole numbers, so each of Lagrange's weights is rounded once.
  const productAt = (place: number, own: number): number =>
    near.reduce((product, other) => (other === own ? product : product * (place - other)), 1);
  const weights = near.map((own) => productAt(index, own) / productAt(own, own));
  return {
    offset: index * stride,
    from: [0, 1, 2, 3].map((nth) => (near[nth] ?? near[0]) * stride),
    weights: [0, 1, 2, 3].map((nth) => weights[nth] ?? 0),
  };
}

/** For a tile of three axes, whose first node is known. */
export function passesOf(shape: readonly number[]): Pass[] {
  const strides = stridesOf(shape);
  const known = shape.map(() => [0]);
  const rounds: Omit<Pass, 'fineness'>[][] = [];
  while (known.some((indices, axis) => indices.length < shape[axis])) {
    // Times vary least from side to side, so x comes last, when the most nodes are added.
    const round = [2, 1, 0].flatMap((axis) => {
      const added = midpointsOf(known[axis], shape[axis]);
      const planes = added.map((index) => planeAt(index, known[axis], strides[axis]));
      known[axis] = [...known[axis], ...added].sort((a, b) => a - b);
      const [rows, columns] = [0, 1, 2]
        .filter((other) => other !== axis)
        .map((other) => Int32Array.from(known[other], (index) => index * strides[other]));
      return added.length > 0
        ? [{ planes, rows, columns, shape: [added.length, rows.length, columns.length] }]
        : [];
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
