// Where a computation's arrays lie in a workspace.
import type { FloatArray, Precision } from '../../../src/index.js';
import { bytesOf, pitchOf, type Workspace } from '../../../src/numerics/fft/index.js';
import type { Computation } from '../computation.js';
import type { DeviceArray } from '../expressions.js';

export function paddedCount({ shape: [nx, ny, nz] }: DeviceArray): number {
  return nx * ny * pitchOf(nz);
}

export class Layout {
  readonly workspace: Workspace;
  readonly precision: Precision;
  readonly bytes: number;
  private readonly addresses: readonly number[];

  constructor(workspace: Workspace, { arrays, precision }: Computation) {
    this.workspace = workspace;
    this.precision = precision;
    this.bytes = bytesOf(precision);
    this.addresses = arrays.map((array) => workspace.reserve(this.bytes * paddedCount(array)));
  }

  addressOf({ id }: DeviceArray): number {
    return this.addresses[id];
  }

  rowBytes({ shape }: DeviceArray): number {
    return this.bytes * pitchOf(shape[2]);
  }

  /** In bytes, of the values with these flat indices. */
  offsetsOf(array: DeviceArray, indices: Uint32Array): Uint32Array {
    const [length, rowBytes] = [array.shape[2], this.rowBytes(array)];
    return indices.map((index) => Math.floor(index / length) * rowBytes + (index % length) * this.bytes);
  }

  viewOf(array: DeviceArray): FloatArray {
    return this.workspace.floats(this.addressOf(array), paddedCount(array), this.precision);
  }
}
