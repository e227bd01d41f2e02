// The kernel of both methods, with a medium in its memory.
import { Arena, instantiate } from '../../src/index.js';
import type { Frame } from './frame.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
export interface Kernel {
  readonly memory: WebAssembly.Memory;
  setMedium(spline: number, losses: number, ...latticeWidthAndLeastSpeed: number[]): void;
  setParaxial(memory: number, line: number, tangent: number, tolerance: number, widestStep: number): void;
  startSource(x: number, z: number, greatestHeight: number): void;
  marchTo(height: number): void;
  sampleRow(out: number, spacing: number, count: number): void;
  setLevelSets(fields: number, angleData: number, scratch: number, ...countsStepsAndUnits: number[]): void;
  advectTo(z: number, target: number): number;
  traceBack(out: number, x: number, z: number, sine: number, top: number, deadCosine: number): number;
}

export function kernelFor({ lattice, coefficients, losses, width, leastSpeed }: Frame): {
  kernel: Kernel;
  arena: Arena;
} {
  const kernel = instantiate<Kernel>(KERNEL_BASE64);
  const arena = new Arena(kernel);
  // Address 0 stands for no loss, so nothing may lie there.
  arena.allocate(Uint8Array, 1);
  kernel.setMedium(
    arena.copy(Float64Array, coefficients).address,
    losses ? arena.copy(Float64Array, losses).address : 0,
    ...lattice.shape,
    ...lattice.origin,
    ...lattice.spacing,
    width,
    leastSpeed / 2,
  );
  return { kernel, arena };
}
