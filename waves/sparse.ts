// Builds the sparse matrices of sources and receivers.
import { RaybeamError } from '../src/index.js';
import type { SparseRows } from './backends/computation.js';
import type { Emit } from './domain.js';

const MOST_ENTRIES = 1.5e8;

/** Lines of weights on the nodes of a domain. Each is a receiver's row, or a source's column. */
export class NodeLines {
  private readonly starts = [0];
  private nodes = new Uint32Array(1024);
  private weights = new Float64Array(1024);
  private length = 0;
  /** Where each node was last written, plus 1. */
  private readonly places: Uint32Array;

  constructor(size: number) {
    this.places = new Uint32Array(size);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  /** Weights for one node add up. */
  add(fill: (emit: Emit) => void): void {
    const start = this.length;
    fill((node, weight) => {
      if (this.places[node] <= start) this.append(node);
      this.weights[this.places[node] - 1] += weight;
    });
    // No back end has to handle a matrix without entries.
    if (this.length === 0) this.append(0);
    this.starts.push(this.length);
  }

  asRows(): SparseRows {
    return {
      starts: Uint32Array.from(this.starts),
      columns: this.nodes.subarray(0, this.length),
      weights: this.weights.subarray(0, this.length),
    };
  }

  /** The transpose, with a row for each node that any line touches. */
  asColumns(): SparseRows & { readonly nodes: Uint32Array } {
    const counts = new Uint32Array(this.places.length);
    for (let entry = 0; entry < this.length; entry++) counts[this.nodes[entry]]++;
    const nodes = counts.map((_, node) => node).filter((node) => counts[node] > 0);
    const starts = new Uint32Array(nodes.length + 1);
    const next = new Uint32Array(counts.length);
    for (const [row, node] of nodes.entries()) {
      next[node] = starts[row];
      starts[row + 1] = starts[row] + counts[node];
    }
    const [columns, weights] = [new Uint32Array(this.length), new Float64Array(this.length)];
    for (let line = 0; line < this.count; line++)
      for (let entry = this.starts[line]; entry < this.starts[line + 1]; entry++) {
        const place = next[this.nodes[entry]]++;
        columns[place] = line;
        weights[place] = this.weights[entry];
      }
    return { nodes, starts, columns, weights };
  }

  private append(node: number): void {
    if (this.length >= MOST_ENTRIES)
      throw new RaybeamError(
        'too-large',
        `Sources or receivers would have more than ${MOST_ENTRIES} weights. Give fewer, or put them on nodes.`,
      );
    if (this.length === this.nodes.length) {
      const [nodes, weights] = [new Uint32Array(2 * this.length), new Float64Array(2 * this.length)];
      nodes.set(this.nodes);
      weights.set(this.weights);
      [this.nodes, this.weights] = [nodes, weights];
    }
    this.nodes[this.length] = node;
    this.places[node] = ++this.length;
  }
}
