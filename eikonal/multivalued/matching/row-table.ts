// Reads one row of a strip's tables at any top and bottom point, by Hermite interpolation.
import { hermite } from '../hermite.js';
import {
  ARRIVING,
  ENTRY,
  LEAVING,
  type RowLayout,
  STEEPEST,
  type StripLayout,
  TIME,
  TIME_AA,
  TIME_AB,
  TIME_BB,
} from './strip.js';

/** A position this near to a node, in cells, is on it. */
const ON_NODE = 1e-7;

export class RowTable {
  readonly height: number;
  readonly step: number;
  /** What `read` or `land` last found. */
  readonly entry = new Float64Array(ENTRY);
  private readonly other = new Float64Array(ENTRY);
  private readonly half: number;
  private readonly strip: StripLayout;
  private readonly values: Float32Array;
  /** ρ and its two derivatives, at each offset. */
  private readonly distances: Float64Array;
  private readonly sines: Float64Array;
  private readonly bends: Float64Array;

  constructor(strip: StripLayout, { height, step, half }: RowLayout, values: Float32Array) {
    this.strip = strip;
    this.height = height;
    this.step = step;
    this.half = half;
    this.values = values;
    this.distances = new Float64Array(2 * half + 1).map((_, k) => Math.hypot((k - half) * step, height));
    this.sines = this.distances.map((distance, k) => ((k - half) * step) / distance);
    this.bends = this.distances.map((distance) => height ** 2 / distance ** 3);
  }

  /** Whether a ray in the working aperture joins the top point a to the bottom point b. */
  read(a: number, b: number): boolean {
    const { entry, other } = this;
    const { firstX, spacing, topCount } = this.strip;
    const position = (a - firstX) / spacing;
    const node = Math.floor(position + ON_NODE);
    const s = position - node;
    const offset = (b - a) / this.step + this.half;
    if (node < 0 || node >= topCount || !this.readFrom(node, offset, entry)) return false;
    if (s < ON_NODE) return true;
    if (node + 1 === topCount || !this.readFrom(node + 1, offset, other)) return false;
    // At a fixed offset, each derivative is the sum of those by a and by b.
    entry[TIME] = hermite(
      entry[TIME],
      other[TIME],
      spacing * (entry[ARRIVING] - entry[LEAVING]),
      spacing * (other[ARRIVING] - other[LEAVING]),
      s,
    );
    entry[ARRIVING] = hermite(
      entry[ARRIVING],
      other[ARRIVING],
      spacing * (entry[TIME_AB] + entry[TIME_BB]),
      spacing * (other[TIME_AB] + other[TIME_BB]),
      s,
    );
    entry[LEAVING] = hermite(
      entry[LEAVING],
      other[LEAVING],
      -spacing * (entry[TIME_AA] + entry[TIME_AB]),
      -spacing * (other[TIME_AA] + other[TIME_AB]),
      s,
    );
    for (let slot = TIME_AA; slot < ENTRY; slot++) entry[slot] += s * (other[slot] - entry[slot]);
    return true;
  }

  /**
   * About where the ray that leaves a with the slowness p lands, or NaN. The search walks from the straight ray's
   * landing, and leaves in `entry` a point within a step of it.
   */
  land(a: number, p: number, tangent: number): number {
    const { entry, step, half } = this;
    let k = Math.max(-half, Math.min(Math.round((tangent * this.height) / step), half));
    while (!this.read(a, a + k * step)) {
      if (k === 0) return Number.NaN;
      k -= Math.sign(k);
    }
    const way = p > entry[LEAVING] ? 1 : -1;
    for (; ; k += way) {
      const ahead = (entry[LEAVING] - p) / entry[TIME_AB];
      if (ahead * way <= step / 2) return a + k * step + ahead;
      if (!this.read(a, a + (k + way) * step)) return Number.NaN;
    }
  }

  /**
   * The last point before the first gap in the rays from a, on one side, and its ray's greatest |tan θ|. That ray may
   * itself be spoilt, so it is taken to gain no more on its neighbour than a straight one would.
   */
  endOf(a: number, side: number): { b: number; steepest: number } {
    const { entry, step, height } = this;
    let [b, steepest, before] = [Number.NaN, Number.NaN, Number.POSITIVE_INFINITY];
    for (let k = 0; this.read(a, a + side * k * step); k++) {
      b = a + side * k * step;
      steepest = Math.min(entry[STEEPEST], before + step / height);
      before = entry[STEEPEST];
    }
    return { b, steepest };
  }

  private readFrom(node: number, offset: number, out: Float64Array): boolean {
    const { values, step, half } = this;
    const k = Math.floor(offset + ON_NODE);
    const s = offset - k;
    const near = ENTRY * (node * (2 * half + 1) + k);
    if (!(k >= 0 && k <= 2 * half) || values[near + STEEPEST] === Number.POSITIVE_INFINITY) return false;
    if (s < ON_NODE) {
      for (let slot = 0; slot < ENTRY; slot++) out[slot] = values[near + slot];
      return true;
    }
    const far = near + ENTRY;
    if (k === 2 * half || values[far + STEEPEST] === Number.POSITIVE_INFINITY) return false;
    out[TIME] = hermite(
      values[near + TIME],
      values[far + TIME],
      step * values[near + ARRIVING],
      step * values[far + ARRIVING],
      s,
    );
    out[ARRIVING] = hermite(
      values[near + ARRIVING],
      values[far + ARRIVING],
      step * values[near + TIME_BB],
      step * values[far + TIME_BB],
      s,
    );
    out[LEAVING] = hermite(
      values[near + LEAVING],
      values[far + LEAVING],
      -step * values[near + TIME_AB],
      -step * values[far + TIME_AB],
      s,
    );
    for (let slot = TIME_AA; slot < ENTRY; slot++)
      out[slot] = values[near + slot] + s * (values[far + slot] - values[near + slot]);
    this.correctForCone(k, s, out);
    return true;
  }

  /** Most of the error between two offsets is that of interpolating the distance ρ, which is known. */
  private correctForCone(k: number, s: number, out: Float64Array): void {
    const { step, height, distances, sines, bends } = this;
    const offset = (k + s - this.half) * step;
    const distance = Math.sqrt(offset * offset + height * height);
    const slowness = out[TIME] / distance;
    const sineError =
      offset / distance - hermite(sines[k], sines[k + 1], step * bends[k], step * bends[k + 1], s);
    const bendError =
      (height * height) / (distance * distance * distance) - bends[k] - s * (bends[k + 1] - bends[k]);
    out[TIME] +=
      slowness *
      (distance - hermite(distances[k], distances[k + 1], step * sines[k], step * sines[k + 1], s));
    out[ARRIVING] += slowness * sineError;
    out[LEAVING] += slowness * sineError;
    out[TIME_AA] += slowness * bendError;
    out[TIME_AB] -= slowness * bendError;
    out[TIME_BB] += slowness * bendError;
  }
}
