// Starts WebAssembly kernels, and lays out their memory.
import { RaybeamError } from '../errors.js';

const PAGE_BYTES = 65536;
const compiled = new Map<string, WebAssembly.Module>();

export function outOfMemory(cause?: unknown): RaybeamError {
  return new RaybeamError(
    'too-large',
    'A kernel could not get its memory, of which it has 4 GiB at most. Use a coarser grid or fewer threads. WebAssembly ' +
      'also reserves 10 GB of addresses for each thread, which a limit on virtual memory (ulimit -v) must allow.',
    { cause },
  );
}

/** Only a kernel that is built to share its memory takes one. */
export function instantiate<Exports>(base64: string, memory?: WebAssembly.Memory): Exports {
  const module =
    compiled.get(base64) ??
    new WebAssembly.Module(Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)));
  compiled.set(base64, module);
  const abort = (): never => {
    throw outOfMemory();
  };
  try {
    return new WebAssembly.Instance(module, { env: { abort, ...(memory && { memory }) } }).exports as Exports;
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory(error) : error;
  }
}

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

interface NumbersType<View> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): View;
}

/** An array in a kernel's memory. */
export interface KernelArray<View extends Numbers> {
  readonly address: number;
  /** A view is void once the memory has grown, so ask for it where it is used. */
  view(): View;
}

/** Hands out the memory of a kernel that has no allocator of its own. Nothing is ever given back. */
export class Arena {
  private readonly memory: WebAssembly.Memory;

  constructor({ memory }: { readonly memory: WebAssembly.Memory }) {
    this.memory = memory;
  }

  /** Zeros, on pages of their own. */
  allocate<View extends Numbers>(Type: NumbersType<View>, length: number): KernelArray<View> {
    const { memory } = this;
    try {
      const address = PAGE_BYTES * memory.grow(Math.ceil((length * Type.BYTES_PER_ELEMENT) / PAGE_BYTES));
      return { address, view: () => new Type(memory.buffer, address, length) };
    } catch (error) {
      throw outOfMemory(error);
    }
  }

  copy<View extends Numbers>(Type: NumbersType<View>, values: ArrayLike<number>): KernelArray<View> {
    const array = this.allocate(Type, values.length);
    array.view().set(values);
    return array;
  }
}
