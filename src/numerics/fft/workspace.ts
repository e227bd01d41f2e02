// Memory that several kernels, and several threads, work on together.
import type { FloatArray, Precision } from '../../grid/indexing.js';
import { outOfMemory } from '../kernels.js';

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
export const MOST_WORKSPACE_BYTES = PAGE_BYTES * (MOST_PAGES - 1);

/** A kernel's export, which does some of the units of the job at an address. */
export type StageFunction = (
  job: number,
  from: number,
  to: number,
  scratch: number,
  isDouble: number,
  tick: number,
) => void;

/** Work whose units may be done in any order. It is plain data, so that it can cross to a worker. */
export interface Stage {
  /** The export that does it. */
  readonly name: string;
  readonly job: number;
  readonly units: number;
  readonly scratchBytes: number;
  /** If its work keeps to rows: each run of so many units touches only that many of an array's rows. */
  readonly band?: { readonly rows: number; readonly units: number; readonly rowCount: number };
}

/** Numbers in a row, which is padded to whole vectors, and a long one or a lone value to whole cache lines. Rows that are a large power of two apart would share cache sets. */
export function pitchOf(length: number): number {
  const unit = length > 192 || length === 1 ? 16 : 4;
  const pitch = unit * Math.ceil(length / unit);
  return pitch % 256 === 0 ? pitch + 16 : pitch;
}

export class Workspace {
  readonly memory: WebAssembly.Memory;
  /** The first page is the kernels' own. Each writes its constants there as it starts, which a worker may do late. */
  private used = PAGE_BYTES;

  constructor() {
    try {
      this.memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
    } catch (error) {
      throw outOfMemory(error);
    }
  }

  /** Hands out the same memory again, as it was left. */
  rewind(): void {
    this.used = PAGE_BYTES;
  }

  reserve(bytes: number): number {
    const address = this.used;
    // An odd number of cache lines keeps equal arrays out of each other's sets.
    const end = address + CACHE_LINE * (Math.ceil(bytes / CACHE_LINE) | 1);
    if (end > MOST_WORKSPACE_BYTES) throw outOfMemory();
    const missing = Math.ceil((end - this.memory.buffer.byteLength) / PAGE_BYTES);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch (error) {
      throw outOfMemory(error);
    }
    this.used = end;
    return address;
  }

  /** Shared memory never moves, so a view stays valid. */
  floats(address: number, length: number, precision: Precision): FloatArray {
    return new (precision === 'float32' ? Float32Array : Float64Array)(this.memory.buffer, address, length);
  }

  addFloats(values: ArrayLike<number>, precision: Precision): number {
    const address = this.reserve(bytesOf(precision) * values.length);
    this.floats(address, values.length, precision).set(values);
    return address;
  }

  /** Counts and addresses, such as the fields of a kernel's record. */
  addWords(values: ArrayLike<number>): number {
    const address = this.reserve(4 * values.length);
    new Uint32Array(this.memory.buffer, address, values.length).set(values);
    return address;
  }
}

export function bytesOf(precision: Precision): number {
  return precision === 'float32' ? 4 : 8;
}

/** Copies rows of `length` numbers between arrays whose rows are padded differently. */
export function copyRows(
  from: FloatArray,
  fromPitch: number,
  to: FloatArray,
  toPitch: number,
  length: number,
): void {
  if (fromPitch === toPitch) to.set(from);
  else
    for (let source = 0, target = 0; source < from.length; source += fromPitch, target += toPitch)
      to.set(from.subarray(source, source + length), target);
}
