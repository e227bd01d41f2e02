// The kernel and its memory: the contrasts, some fields, and the receivers' table at one frequency.
import {
  Arena,
  countOf,
  type FloatArray,
  instantiate,
  type KernelArray,
  stridesOf,
} from '../../../src/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { type Lattice, pitchOf } from './plan.js';

interface Kernel {
  readonly memory: WebAssembly.Memory;
  spread(
    out: number,
    field: number,
    first: number,
    second: number,
    bytes: number,
    strides: number,
    axes: number,
    weight: number,
  ): void;
  gather(
    back: number,
    field: number,
    first: number,
    second: number,
    bytes: number,
    strides: number,
    axes: number,
  ): void;
  project(out: number, rows: number, rowCount: number, table: number, receivers: number, pitch: number): void;
  backProject(
    weights: number,
    rows: number,
    rowCount: number,
    table: number,
    receivers: number,
    pitch: number,
  ): void;
}

function even(count: number): number {
  return count + (count % 2);
}

/** Contrasts are one vector: χ₁ on the nodes, each real part beside its imaginary one, and then χ₂. */
export class Machine {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly lattice: Lattice;
  private readonly size: number;
  private readonly pitch: number;
  private readonly receivers: number;
  private readonly strides: number;
  private readonly first: Float32Array;
  private readonly second: Float32Array;
  private readonly field: Float32Array;
  private readonly rows: Float32Array;
  private readonly table: Float32Array;
  private readonly weights: Float32Array;
  private readonly sums: Float64Array;

  constructor(lattice: Lattice, mostShots: number, receivers: number) {
    const arena = new Arena(this.kernel);
    const [strides, size] = [stridesOf(lattice.shape), countOf(lattice.shape)];
    const [pitch, pairs] = [pitchOf(size), 2 * even(mostShots) * even(receivers)];
    // The stencils read this far beyond each end.
    const margin = pitchOf(strides[0]);
    const arrays = [pitch, pitch, pitch, even(mostShots) * pitch, even(receivers) * pitch, pairs].map(
      (length): KernelArray<Float32Array> => arena.allocate(Float32Array, length + 2 * margin),
    );
    const sums = arena.allocate(Float64Array, pairs);
    this.strides = arena.copy(
      Int32Array,
      strides.map((stride) => 8 * stride),
    ).address;
    [this.first, this.second, this.field, this.rows, this.table, this.weights] = arrays.map((array) =>
      array.view().subarray(margin, -margin),
    );
    this.sums = sums.view();
    this.lattice = lattice;
    this.size = size;
    this.pitch = pitch;
    this.receivers = receivers;
  }

  setContrasts(contrasts: Float64Array): void {
    const { size, first, second } = this;
    first.fill(0).set(contrasts.subarray(0, 2 * size));
    second.fill(0, 2 * size);
    for (let node = 0; node < size; node++)
      second[2 * node] = second[2 * node + 1] = contrasts[2 * size + node];
  }

  setTable(table: Float32Array): void {
    this.table.set(table);
  }

  /** χ₁p + ∇·(χ₂∇p)/k², as a view that the next call overwrites. */
  radiated(frequency: number, field: FloatArray, row = 0): Float32Array {
    const { pitch, first, second } = this;
    const out = this.rows.subarray(row * pitch, (row + 1) * pitch);
    this.field.set(field);
    this.kernel.spread(
      out.byteOffset,
      this.field.byteOffset,
      first.byteOffset,
      second.byteOffset,
      4 * pitch,
      this.strides,
      this.lattice.shape.length,
      this.weightAt(frequency),
    );
    return out;
  }

  /** Equations 24 and 25: what the receivers hear of each field, shaped [field, receiver] and complex. */
  heard(frequency: number, fields: readonly Float32Array[]): Float64Array {
    const { receivers, sums, rows, table } = this;
    for (const [row, field] of fields.entries()) this.radiated(frequency, field, row);
    sums.fill(0);
    this.kernel.project(
      sums.byteOffset,
      rows.byteOffset,
      even(fields.length),
      table.byteOffset,
      even(receivers),
      4 * this.pitch,
    );
    const data = new Float64Array(2 * fields.length * receivers);
    for (const row of fields.keys())
      data.set(
        sums.subarray(2 * row * even(receivers), 2 * (row * even(receivers) + receivers)),
        2 * row * receivers,
      );
    return data;
  }

  /** Equations 26 and 27, as the exact transpose of `heard` but on the edges. It spoils the contrasts that were set. */
  sensed(frequency: number, fields: readonly Float32Array[], data: Float64Array): Float64Array {
    const { kernel, size, pitch, weights, rows, first, second } = this;
    for (let at = 0; at < data.length; at += 2) {
      weights[at] = data[at];
      weights[at + 1] = -data[at + 1];
    }
    kernel.backProject(
      weights.byteOffset,
      rows.byteOffset,
      even(fields.length),
      this.table.byteOffset,
      this.receivers,
      4 * pitch,
    );
    first.fill(0);
    second.fill(0);
    for (const [row, field] of fields.entries()) {
      this.field.set(field);
      kernel.gather(
        rows.byteOffset + 4 * row * pitch,
        this.field.byteOffset,
        first.byteOffset,
        second.byteOffset,
        4 * pitch,
        this.strides,
        this.lattice.shape.length,
      );
    }
    const [gradient, weight] = [new Float64Array(3 * size), this.weightAt(frequency)];
    for (let node = 0; node < size; node++) {
      gradient[2 * node] = first[2 * node];
      gradient[2 * node + 1] = -first[2 * node + 1];
      gradient[2 * size + node] = weight * (second[2 * node + 1] - second[2 * node]);
    }
    return gradient;
  }

  private weightAt(frequency: number): number {
    return 0.5 / (this.lattice.wavenumbers[frequency] * this.lattice.spacing) ** 2;
  }
}
