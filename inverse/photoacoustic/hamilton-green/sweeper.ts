// The means of an image over a fan's wavefronts, which is the inner integral of equation 39, and their transpose.
import { Arena, countOf, instantiate, type KernelArray } from '../../../src/index.js';
import type { Fan } from './fan.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import type { Plan } from './plan.js';
import { PLACE } from './rays.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setImage(address: number, nx: number, ny: number, nz: number): void;
  setBand(sums: number, samples: number, startsAtFirst: boolean, isAdjoint: boolean): void;
  blendRows(ring: number, rows: number, rowBytes: number, knotBytes: number, share: number): void;
  sweepRing(ring: number, rays: number, knotBytes: number, girth: number, weight: number): void;
}

/** A wavefront has a mean for each count of caustics, modulo this. */
export const PHASES = 4;
/** In cells, between the rings of a sphere. */
const RING_GAP = 1;
const LEAST_RINGS = 8;

/** Fejér's first rule: the shares of a sphere that belong to rings at even steps of the polar angle. */
function ringShares(count: number): Float64Array {
  return new Float64Array(count).map((_, ring) => {
    let sum = 1;
    for (let order = 1; order <= count / 2; order++)
      sum -= (2 * Math.cos((order * Math.PI * (2 * ring + 1)) / count)) / (4 * order * order - 1);
    return sum / count;
  });
}

export class Sweeper {
  /** The spline's coefficients. */
  readonly image: KernelArray<Float64Array>;
  private readonly plan: Plan;
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly arena = new Arena(this.kernel);
  private readonly means: KernelArray<Float64Array>;
  private readonly shares = new Map<number, Float64Array>();
  /** A fan's knots, and then one ring. */
  private room: KernelArray<Float32Array>;

  constructor(plan: Plan) {
    const { shape } = plan.image;
    this.plan = plan;
    this.image = this.arena.allocate(Float64Array, countOf(shape));
    this.means = this.arena.allocate(Float64Array, PHASES * (plan.fronts + plan.band));
    this.room = this.arena.allocate(Float32Array, 1);
    this.kernel.setImage(
      this.image.address,
      shape[0],
      shape.length === 3 ? shape[1] : 1,
      shape[shape.length - 1],
    );
  }

  /** Shaped [wavefront, phase]. */
  gather(fan: Fan): Float64Array {
    this.means.view().fill(0);
    this.sweep(fan, false);
    return this.means.view().slice(0, PHASES * this.plan.fronts);
  }

  /** Adds to the image. */
  scatter(fan: Fan, means: Float64Array): void {
    this.means.view().fill(0).set(means);
    this.sweep(fan, true);
  }

  private sweep({ steps, knots, radii, rowRadii }: Fan, isAdjoint: boolean): void {
    const { kernel, plan, shares } = this;
    const d = plan.image.shape.length;
    const rowBytes = 4 * (PLACE + d) * 2 * steps;
    const knotBytes = rowBytes * (d === 2 ? 1 : steps + 3);
    const needed = knots.length + rowBytes;
    if (this.room.view().length < needed) this.room = this.arena.allocate(Float32Array, 2 * needed);
    this.room.view().set(knots);
    const ring = this.room.address + knots.byteLength;
    for (const [band, radius] of radii.entries()) {
      const first = this.room.address + Math.max(0, band - 1) * knotBytes;
      kernel.setBand(this.means.address + 8 * PHASES * band * plan.band, plan.band, band === 0, isAdjoint);
      if (d === 2) {
        kernel.sweepRing(first, 2 * steps, knotBytes, 2 * Math.PI * radius, 1);
        continue;
      }
      const count = Math.max(LEAST_RINGS, Math.ceil((Math.PI * rowRadii[band]) / RING_GAP));
      const weights = shares.get(count) ?? ringShares(count);
      shares.set(count, weights);
      for (let nth = 0; nth < count; nth++) {
        const polar = (nth + 0.5) / count;
        const row = Math.floor(polar * steps);
        kernel.blendRows(ring, first + row * rowBytes, rowBytes, knotBytes, polar * steps - row);
        kernel.sweepRing(
          ring,
          2 * steps,
          rowBytes,
          2 * Math.PI * radius * Math.sin(Math.PI * polar),
          weights[nth],
        );
      }
    }
  }
}
