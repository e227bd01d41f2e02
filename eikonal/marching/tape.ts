// The derivative of a march. Each update that is kept adds an entry, which says how the node's new τ = T/r moves
// with its slowness and with the earlier entries that the update read. A node may be updated more than once, so
// entries point to entries, not to nodes: the derivative is that of the arithmetic done, not of the equation.
import { type FloatArray, outOfMemory, type Precision } from '../../src/index.js';

/** What a recorded march leaves, until the marcher's next one. */
export interface Recording {
  /** Infinite if no wave reached the node. */
  readonly tauAt: (node: number) => number;
  readonly entryAt: (node: number) => number;
}

export class Tape {
  /** Entries so far. The first stands for nothing, and the seeds follow in their order. */
  length = 0;
  /** Pairs of an index and a weight in each entry: its node, then two entries for each axis. */
  readonly pairs: number;
  private readonly Floats: Float32ArrayConstructor | Float64ArrayConstructor;
  private indices = new Int32Array(0);
  private weights: FloatArray;
  private firstUpdate = 0;
  private values = new Float64Array(0);

  constructor(dimensions: number, precision: Precision) {
    this.pairs = 1 + 2 * dimensions;
    this.Floats = precision === 'float32' ? Float32Array : Float64Array;
    this.weights = new this.Floats(0);
  }

  rewind(seedCount: number): void {
    this.firstUpdate = this.length = 1 + seedCount;
  }

  /** Adds whole entries, and returns the number of the last. */
  append(indices: ArrayLike<number>, weights: ArrayLike<number>): number {
    const start = (this.length - this.firstUpdate) * this.pairs;
    if (start + indices.length > this.indices.length) this.grow(2 * (start + indices.length));
    this.indices.set(indices, start);
    this.weights.set(weights, start);
    this.length += indices.length / this.pairs;
    return this.length - 1;
  }

  /** Zeros, one for each entry, for a sweep to work in. They are the tape's own. */
  blankValues(): Float64Array {
    if (this.values.length < this.length) this.values = new Float64Array(Math.ceil(1.2 * this.length));
    return this.values.fill(0, 0, this.length);
  }

  /** Carries changes of the seeds' τ, given in `values`, and of the slowness to every entry. */
  sweepForward(values: Float64Array, slowness: Float64Array): void {
    const { indices, weights, pairs, length } = this;
    for (let entry = this.firstUpdate, at = 0; entry < length; entry++, at += pairs) {
      let change = weights[at] * slowness[indices[at]];
      for (let pair = at + 1; pair < at + pairs; pair++) change += weights[pair] * values[indices[pair]];
      values[entry] = change;
    }
  }

  /** The transpose: carries `values` back to the seeds, and adds what falls on the slowness to `gradient`. */
  sweepBack(values: Float64Array, gradient: Float64Array): void {
    const { indices, weights, pairs, firstUpdate, length } = this;
    for (let entry = length - 1; entry >= firstUpdate; entry--) {
      const adjoint = values[entry];
      if (adjoint === 0) continue;
      const at = (entry - firstUpdate) * pairs;
      for (let near = at + 1; near < at + pairs; near += 2) {
        values[indices[near]] += weights[near] * adjoint;
        values[indices[near + 1]] += weights[near + 1] * adjoint;
      }
    }
    // The nodes are scattered in memory. In a loop of their own, many are fetched at once.
    for (let entry = firstUpdate, at = 0; entry < length; entry++, at += pairs)
      gradient[indices[at]] += weights[at] * values[entry];
  }

  private grow(length: number): void {
    const { indices, weights } = this;
    try {
      [this.indices, this.weights] = [new Int32Array(length), new this.Floats(length)];
    } catch (error) {
      throw outOfMemory(error);
    }
    this.indices.set(indices);
    this.weights.set(weights);
  }
}
