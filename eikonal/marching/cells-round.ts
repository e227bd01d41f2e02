// The cells round a node, in a medium given by cell. A cell is named by a bit for each axis,
// which is set on the node's high side.
import { type Medium, sampleShape, stridesOf } from '../../src/index.js';
import { EVEN_TOLERANCE } from './scheme.js';

export class CellsRound {
  private readonly velocity: ArrayLike<number>;
  private readonly shape: readonly number[];
  private readonly strides: readonly number[];

  constructor(medium: Medium) {
    this.velocity = medium.velocity;
    this.shape = sampleShape(medium.grid, 'cell');
    this.strides = stridesOf(this.shape);
  }

  /** Infinite outside the model. */
  slowness(node: readonly number[], cell: number): number {
    return 1 / (this.velocity[this.indexOf(node, cell)] ?? 0);
  }

  /** The least slowness of the cells that lie as `cell` does on the given axes: those at a face or an edge. */
  fastest(node: readonly number[], axes: number, cell: number): number {
    return 1 / (this.velocity[this.fastestCell(node, axes, cell)] ?? 0);
  }

  /** The flat index of that cell, or −1 if all are outside the model. */
  fastestCell(node: readonly number[], axes: number, cell: number): number {
    let fastest = -1;
    for (let other = 0; other < 1 << node.length; other++) {
      const index = ((other ^ cell) & axes) === 0 ? this.indexOf(node, other) : -1;
      if (index >= 0 && (fastest < 0 || this.velocity[index] > this.velocity[fastest])) fastest = index;
    }
    return fastest;
  }

  /** s² in `cell` less s² in its mirror image across the axis, or NaN if other pairs of cells disagree. */
  evenJump(node: readonly number[], axis: number, cell: number): number {
    const jumpFrom = (from: number): number =>
      this.slowness(node, from) ** 2 - this.slowness(node, from ^ (1 << axis)) ** 2;
    let least = Number.POSITIVE_INFINITY;
    let most = Number.NEGATIVE_INFINITY;
    for (let other = 0; other < 1 << node.length; other++) {
      // Two cells outside the model give NaN, which neither comparison takes.
      const jump = ((other ^ cell) >> axis) & 1 ? Number.NaN : jumpFrom(other);
      if (jump < least) least = jump;
      if (jump > most) most = jump;
    }
    const even = Math.abs(most - least) < EVEN_TOLERANCE * this.fastest(node, 0, 0) ** 2;
    return even ? jumpFrom(cell) : Number.NaN;
  }

  /** −1 outside the model. */
  private indexOf(node: readonly number[], cell: number): number {
    let index = 0;
    for (let axis = 0; axis < node.length; axis++) {
      const along = node[axis] - 1 + ((cell >> axis) & 1);
      if (along < 0 || along >= this.shape[axis]) return -1;
      index += along * this.strides[axis];
    }
    return index;
  }
}
