// A strip's tables: from each of its top nodes, the one ray to each point of some rows beneath.
import { allocateFloats, type KernelArray } from '../../../src/index.js';
import type { Frame } from '../frame.js';
import { type Kernel, kernelFor } from '../kernel.js';
import type { Part } from '../method.js';

/**
 * A table's entry for the top point a and the bottom point b. The time τ(a, b) has the derivatives ∂τ/∂b = ARRIVING and
 * ∂τ/∂a = −LEAVING. STEEPEST is the greatest |tan θ| on the ray, and Infinity where there is no ray in the aperture.
 */
export const [TIME, ARRIVING, LEAVING, TIME_AA, TIME_AB, TIME_BB, STEEPEST, T_STAR] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];
export const ENTRY = 8;

/** A row is sampled at least this many times in the length of its height. */
const LEAST_SAMPLES = 3;
/** As kernel/cone.ts and kernel/marching.ts lay them out. */
const SOLVER_NUMBERS = 11 * 2 * 4096;
const RAW = 5;
/**
 * Central differences between top nodes, of eighth order, since the speed may vary within a few nodes.
 * The weights are of the neighbours 1 to 4, for the first and the second derivative.
 */
const SLOPE_WEIGHTS = [4 / 5, -1 / 5, 4 / 105, -1 / 280];
const BEND_WEIGHTS = [8 / 5, -1 / 5, 8 / 315, -1 / 560];
const STENCIL = SLOPE_WEIGHTS.length;

export interface RowLayout {
  readonly height: number;
  /** Entries are at the offsets b − a = k × step, for |k| ≤ half. */
  readonly step: number;
  readonly half: number;
}

export interface StripLayout {
  readonly top: number;
  readonly firstX: number;
  readonly topCount: number;
  readonly spacing: number;
  /** From the shallowest. */
  readonly rows: readonly RowLayout[];
}

export function rowLayout(height: number, spacing: number, tangent: number): RowLayout {
  const step = spacing / 2 ** Math.max(0, Math.ceil(Math.log2((LEAST_SAMPLES * spacing) / height) - 1e-6));
  return { height, step, half: Math.max(1, Math.floor((tangent * height) / step)) };
}

export function bytesOfStrip({ topCount, rows }: StripLayout): number {
  return rows.reduce((sum, { half }) => sum + 4 * ENTRY * topCount * (2 * half + 1), 0);
}

export class StripBuilder {
  private readonly kernel: Kernel;
  private readonly samples: KernelArray<Float64Array>;
  private readonly tangent: number;

  /** No row has more than `mostHalf` entries on a side. */
  constructor(frame: Frame, tangent: number, tolerance: number, mostHalf: number) {
    const { kernel, arena } = kernelFor(frame);
    const memory = arena.allocate(Float64Array, SOLVER_NUMBERS);
    const line = arena.allocate(Float64Array, frame.lattice.shape[0] + 2);
    kernel.setParaxial(memory.address, line.address, tangent, tolerance, 2 * frame.cell);
    this.samples = arena.allocate(Float64Array, RAW * (2 * mostHalf + 1));
    this.kernel = kernel;
    this.tangent = tangent;
  }

  /** A block for each row, by top node and then by offset. */
  build({ top, firstX, topCount, spacing, rows }: StripLayout): Part {
    const { kernel } = this;
    const samples = this.samples.view();
    const blocks = rows.map(
      ({ half }) => allocateFloats(ENTRY * topCount * (2 * half + 1), 'float32') as Float32Array,
    );
    // For each row, the solutions from the top nodes of one stencil.
    const recent = rows.map(({ half }) =>
      Array.from({ length: 2 * STENCIL + 1 }, () => new Float64Array(RAW * (2 * half + 1))),
    );
    for (let node = -STENCIL; node < topCount + STENCIL; node++) {
      kernel.startSource(firstX + node * spacing, top, rows[rows.length - 1].height);
      rows.forEach(({ height, step, half }, row) => {
        kernel.marchTo(height);
        kernel.sampleRow(this.samples.address, step, half);
        const oldest = recent[row].shift() as Float64Array<ArrayBuffer>;
        oldest.set(samples.subarray(0, oldest.length));
        recent[row].push(oldest);
        if (node >= STENCIL)
          this.difference(
            recent[row],
            spacing,
            blocks[row].subarray(ENTRY * (node - STENCIL) * (2 * half + 1)),
          );
      });
    }
    return blocks;
  }

  /** Differences are taken at a fixed offset d = b − a, where U(a, d) = τ(a, a + d) varies only as the medium does. */
  private difference(stencil: readonly Float64Array[], spacing: number, entries: Float32Array): void {
    const own = stencil[STENCIL];
    for (let raw = 0, entry = 0; raw < own.length; raw += RAW, entry += ENTRY) {
      const [time, slope, curvature] = [own[raw], own[raw + 1], own[raw + 2]];
      let [byTop, bend, mixed] = [0, 0, 0];
      for (let away = 1; away <= STENCIL; away++) {
        const [before, after] = [stencil[STENCIL - away], stencil[STENCIL + away]];
        byTop += (SLOPE_WEIGHTS[away - 1] * (after[raw] - before[raw])) / spacing;
        mixed += (SLOPE_WEIGHTS[away - 1] * (after[raw + 1] - before[raw + 1])) / spacing;
        bend += (BEND_WEIGHTS[away - 1] * (after[raw] + before[raw] - 2 * time)) / spacing ** 2;
      }
      entries[entry + TIME] = time;
      entries[entry + ARRIVING] = slope;
      entries[entry + LEAVING] = slope - byTop;
      entries[entry + TIME_AA] = bend - 2 * mixed + curvature;
      entries[entry + TIME_AB] = mixed - curvature;
      entries[entry + TIME_BB] = curvature;
      entries[entry + STEEPEST] =
        own[raw + 3] <= this.tangent && mixed < curvature ? own[raw + 3] : Number.POSITIVE_INFINITY;
      entries[entry + T_STAR] = time * own[raw + 4];
    }
  }
}
