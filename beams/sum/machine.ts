// The summing kernel, and room in its memory.
import { Arena, instantiate, type KernelArray } from '../../src/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
export interface Kernel {
  memory: WebAssembly.Memory;
  setTileAxis(axis: number, count: number, step: number, carrier: number, first: number, last: number): void;
  setTile(address: number, components: number, length: number): void;
  addToTile(beam: number): void;
  setListeners(address: number, count: number): void;
  setTraces(address: number, components: number, samples: number): void;
  HEARD: WebAssembly.Global;
  findHeard(start: number, end: number, reach: number): void;
  addPassage(
    start: number,
    middle: number,
    end: number,
    halfSpan: number,
    first: number,
    count: number,
    lead: number,
  ): void;
}

/** A run may add zeros to so many places after its end. */
export const OVERRUN = 4;

export class Machine {
  readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  readonly arena = new Arena(this.kernel);
  private sums?: KernelArray<Float32Array>;

  /** Zeros to add to. Those of the last call are given up, and any view of the memory is void. */
  zeros(length: number): KernelArray<Float32Array> {
    const room = this.sums?.view().length ?? 0;
    if (!this.sums || room < length + OVERRUN)
      this.sums = this.arena.allocate(Float32Array, Math.max(length + OVERRUN, 2 * room));
    this.sums.view().fill(0, 0, length);
    return this.sums;
  }
}
