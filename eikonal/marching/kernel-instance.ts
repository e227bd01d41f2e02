// Instances of the WebAssembly kernel.
import { instantiate, outOfMemory } from '../../src/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import type { Lattice } from './lattice.js';

/** The exports of kernel/index.ts. */
export interface Kernel {
  memory: WebAssembly.Memory;
  allocateLattice(
    nx: number,
    ny: number,
    nz: number,
    strideZ: number,
    bundleStride: number,
    slabStride: number,
  ): void;
  findSteps(): void;
  slownessAddress(): number;
  loadSpeeds(nx: number, ny: number, nz: number, fastest: number): void;
  openNodes(): void;
  openCells(): void;
  setScheme(
    byCell: boolean,
    order: number,
    factorCap: number,
    centred: number,
    straight: number,
    nearestRow: number,
    even: number,
    riseSlack: number,
    headWaveShare: number,
  ): void;
  setLossy(lossy: boolean): void;
  lossAddress(): number;
  attenuationAddress(): number;
  setRecording(recording: boolean): void;
  takeHeldPairs(): number;
  heldIndicesAddress(): number;
  heldWeightsAddress(): number;
  entriesAddress(): number;
  excessAddress(): number;
  resetLattice(): void;
  placeSource(axis: number, step: number, position: number, factored: boolean): void;
  useFlatMetric(): void;
  anglesAddress(): number;
  placeOnSphere(
    radius: number,
    dLongitude: number,
    dLatitude: number,
    dz: number,
    cosLatitude: number,
    k: number,
  ): void;
  setSeedMargin(length: number): void;
  startMarch(spacingRatio: number): void;
  seed(node: number, excess: number, time: number): void;
  advance(): boolean;
  packTimes(start: number, unit: number, bias: number): number;
}

const SPARE_LIFETIME_MS = 1000;

/** The kernel last given back. Touching fresh memory can cost half as much as a march, so a loop of solves reuses it. */
let spare: { layout: string; kernel: Kernel } | undefined;
let expiry: ReturnType<typeof setTimeout> | undefined;

/** A kernel with a lattice of this shape. `layout` names all that a lattice must share to be reused. */
export function takeKernel(layout: string, lattice: Lattice): Kernel {
  const reused = spare?.layout === layout ? spare.kernel : undefined;
  spare = undefined;
  if (reused) return reused;
  const kernel = instantiate<Kernel>(KERNEL_BASE64);
  const [nx, ny, nz] = lattice.shape;
  try {
    kernel.allocateLattice(nx, ny, nz, lattice.strideZ, lattice.bundleStride, lattice.slabStride);
    kernel.findSteps();
  } catch (error) {
    throw outOfMemory(error);
  }
  return kernel;
}

export function giveBackKernel(layout: string, kernel: Kernel): void {
  spare = { layout, kernel };
  clearTimeout(expiry);
  expiry = setTimeout(() => {
    spare = undefined;
  }, SPARE_LIFETIME_MS);
  // In Node, the timer must not keep the process alive. Browsers have no unref.
  expiry.unref?.();
}
