// Slowness matching across one strip (Symes and Qian 2003, Algorithm 1). A ray goes on from the top point a to the
// bottom point b where the residual r = p − LEAVING(a, b) is zero. Between neighbours in the list, all is cubic
// in the take-off angle.
import { hermite, hermiteCeiling, hermiteFloor, hermiteRoots, hermiteSlope } from '../hermite.js';
import { firstFrom } from '../targets.js';
import { Item } from './items.js';
import type { RowTable } from './row-table.js';
import { ARRIVING, LEAVING, STEEPEST, T_STAR, TIME, TIME_AA, TIME_AB, TIME_BB } from './strip.js';

/** The two-point Gauss rule has its points this far from the middle of [0, 1]. */
const GAUSS = 0.5 / Math.sqrt(3);
/** An end's tangent reaches no farther than this many cells: a fold that did would have crossed another node. */
const LONGEST_TANGENT = 4;

/** Takes the item that reaches the nth target. It must copy what it keeps. */
export type Visit = (nth: number, item: Item) => void;

export class Matcher {
  /** Whether the table has lacked a ray that may lie in the aperture. */
  hasLostRays = false;
  private readonly table: RowTable;
  private readonly spacing: number;
  private readonly width: number;
  private readonly tangent: number;
  private readonly refinesRoots: boolean;
  private readonly roots = new Float64Array(3);
  /** The ray at the strip's top, and at its bottom. */
  private readonly top = new Item();
  private readonly bottom = new Item();

  /**
   * `tangent` is that of the user's aperture. Roots that make the next list are refined. Those that are only reported
   * need not be, since Fermat's principle guards their times.
   */
  constructor(table: RowTable, spacing: number, width: number, tangent: number, refinesRoots: boolean) {
    this.tangent = tangent;
    this.refinesRoots = refinesRoots;
    this.table = table;
    this.spacing = spacing;
    this.width = width;
  }

  /** The ray from a source on the strip's top to b. */
  fromSource(x: number, speed: number, b: number): Item | undefined {
    const { table, top } = this;
    if (!table.read(x, b)) {
      this.checkEnd(x, b - x);
      return undefined;
    }
    top.x = x;
    top.p = table.entry[LEAVING];
    top.takeoff = Math.asin(Math.max(-1, Math.min(speed * top.p, 1)));
    top.pRate = Math.cos(top.takeoff) / speed;
    top.outside = Number.NEGATIVE_INFINITY;
    return this.goOn(top, b, top.pRate, top);
  }

  /** An item's own ray, from about where it lands. */
  carried(item: Item, landing: number): Item | undefined {
    const { table } = this;
    const { entry } = table;
    let b = landing;
    for (let iteration = 0; iteration < 3; iteration++) {
      if (iteration > 0) b += (entry[LEAVING] - item.p) / entry[TIME_AB];
      if (!table.read(item.x, b)) return undefined;
    }
    return this.goOn(item, b, item.pRate + entry[TIME_AA] * item.xRate, item);
  }

  /**
   * Finds the roots between each item and the one before, at every target that they can reach. `onItem` is called in
   * between, with each item's landing or NaN.
   */
  run(
    items: readonly Item[],
    targets: Float64Array,
    visit: Visit,
    onItem?: (item: Item, landing: number) => void,
  ): void {
    const { table, spacing } = this;
    const { entry } = table;
    let [lastLanding, lastRate] = [Number.NaN, 0];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const landing = table.land(item.x, item.p, Math.tan(item.angle));
      const rate = -(item.pRate + entry[TIME_AA] * item.xRate) / entry[TIME_AB];
      if (Number.isNaN(landing) && this.counts(item)) this.checkEnd(item.x, item.p);
      if (item.isLinked && !Number.isNaN(landing + lastLanding)) {
        const before = items[index - 1];
        const [m0, m1] = [
          lastRate * this.scaleAt(before, before, item),
          rate * this.scaleAt(item, before, item),
        ];
        const last = hermiteCeiling(lastLanding, landing, m0, m1) + spacing / 4;
        const first = firstFrom(targets, hermiteFloor(lastLanding, landing, m0, m1) - spacing / 4);
        for (let nth = first; nth < targets.length && targets[nth] <= last; nth++)
          this.match(before, item, targets[nth], nth, visit);
      }
      onItem?.(item, landing);
      lastLanding = landing;
      lastRate = rate;
    }
  }

  /** Whether a ray has kept to the aperture and the model so far. */
  private counts(item: Item): boolean {
    return item.steepest <= this.tangent && item.outside <= 0;
  }

  /**
   * A sound table ends only beyond the aperture. But where the speed changes quickly across, rays that have turned out
   * of the solver's cone stall, and spoil the times of those behind them and the differences between top nodes.
   */
  private checkEnd(a: number, way: number): void {
    if (this.hasLostRays) return;
    const { b, steepest } = this.table.endOf(a, way < 0 ? -1 : 1);
    this.hasLostRays = b >= 0 && b <= this.width && steepest < this.tangent;
  }

  /** Reads the table for a pair of items, from a top point at or between them. */
  private readFor(from: Item, to: Item, a: number, b: number): boolean {
    if (this.table.read(a, b)) return true;
    if (this.counts(from) || this.counts(to)) this.checkEnd(a, b - a);
    return false;
  }

  /** What turns an end's rates into slopes on [0, 1]. */
  private scaleAt(end: Item, from: Item, to: Item): number {
    return Math.min(to.takeoff - from.takeoff, (LONGEST_TANGENT * this.spacing) / Math.abs(end.xRate));
  }

  private match(from: Item, to: Item, b: number, nth: number, visit: Visit): void {
    const { table, roots, top } = this;
    const { entry } = table;
    if (!this.readFor(from, to, from.x, b)) return;
    const r0 = from.p - entry[LEAVING];
    const m0 = (from.pRate + entry[TIME_AA] * from.xRate) * this.scaleAt(from, from, to);
    if (!this.readFor(from, to, to.x, b)) return;
    const r1 = to.p - entry[LEAVING];
    const m1 = (to.pRate + entry[TIME_AA] * to.xRate) * this.scaleAt(to, from, to);
    const count = hermiteRoots(r0, r1, m0, m1, roots);
    for (let root = 0; root < count; root++) {
      let s = roots[root];
      this.interpolate(from, to, s);
      if (!this.readFor(from, to, top.x, b)) continue;
      const slope = hermiteSlope(r0, r1, m0, m1, s);
      if (this.refinesRoots) {
        // One Newton step on the residual itself. A root's error would be a kink in the next list, and grow.
        const room =
          Math.min(s - (root > 0 ? roots[root - 1] : 0), (root < count - 1 ? roots[root + 1] : 1) - s) / 2;
        s += Math.max(-room, Math.min((entry[LEAVING] - top.p) / slope, room)) || 0;
        this.interpolate(from, to, s);
        if (!this.readFor(from, to, top.x, b)) continue;
      }
      // Beside a caustic the two may disagree in sign, and the cubic is the one that counted the roots.
      const rate = top.pRate + entry[TIME_AA] * top.xRate;
      const residualRate = rate * slope > 0 ? rate : slope / (to.takeoff - from.takeoff);
      // At a fold, the ray has met as many caustics as the end on its own side.
      const isFold = from.xRate > 0 !== to.xRate > 0;
      const like = (isFold ? top.xRate > 0 === from.xRate > 0 : s < 0.5) ? from : to;
      visit(nth, this.goOn(top, b, residualRate, like));
    }
  }

  /** Sets `top` to the ray at the share s of the way between two items. */
  private interpolate(from: Item, to: Item, s: number): void {
    const { top } = this;
    const span = to.takeoff - from.takeoff;
    const scale0 = this.scaleAt(from, from, to);
    const scale1 = this.scaleAt(to, from, to);
    const x0 = from.xRate * scale0;
    const x1 = to.xRate * scale1;
    const p0 = from.pRate * scale0;
    const p1 = to.pRate * scale1;
    top.x = hermite(from.x, to.x, x0, x1, s);
    top.p = hermite(from.p, to.p, p0, p1, s);
    top.xRate = hermiteSlope(from.x, to.x, x0, x1, s) / span;
    top.pRate = hermiteSlope(from.p, to.p, p0, p1, s) / span;
    // dt = p dx along the list. The integrals from both ends are blended.
    let [fromStart, toEnd] = [0, 0];
    for (let side = -1; side <= 1; side += 2) {
      const early = s * (0.5 + side * GAUSS);
      const late = s + (1 - s) * (0.5 + side * GAUSS);
      fromStart += hermite(from.p, to.p, p0, p1, early) * hermiteSlope(from.x, to.x, x0, x1, early);
      toEnd += hermite(from.p, to.p, p0, p1, late) * hermiteSlope(from.x, to.x, x0, x1, late);
    }
    top.time = hermite(from.time + (s * fromStart) / 2, to.time - ((1 - s) * toEnd) / 2, 0, 0, s);
    top.takeoff = from.takeoff + s * span;
    top.widest = from.widest + s * (to.widest - from.widest);
    top.tStar = from.tStar + s * (to.tStar - from.tStar);
    top.steepest = from.steepest + s * (to.steepest - from.steepest);
    top.outside = from.outside + s * (to.outside - from.outside);
  }

  /** Adds the table's entry to a ray at the top. The residual's rate gives the tube's width at the bottom. */
  private goOn(top: Item, b: number, residualRate: number, like: Item): Item {
    const { bottom, width } = this;
    const { entry } = this.table;
    bottom.x = b;
    bottom.time = top.time + entry[TIME];
    bottom.tStar = top.tStar + entry[T_STAR];
    bottom.p = entry[ARRIVING];
    bottom.takeoff = top.takeoff;
    bottom.xRate = -residualRate / entry[TIME_AB];
    bottom.pRate = entry[TIME_AB] * top.xRate + entry[TIME_BB] * bottom.xRate;
    // The width starts out positive, and a strip has room for one caustic on a ray.
    bottom.caustics = like.caustics + (bottom.xRate > 0 === (like.caustics % 2 === 0) ? 0 : 1);
    bottom.widest = Math.max(top.widest, Math.abs(bottom.xRate));
    bottom.steepest = Math.max(top.steepest, entry[STEEPEST]);
    // The middle of a parabola whose slope changes as the ray's does, to first order.
    const { height } = this.table;
    const turn =
      ((entry[ARRIVING] - entry[LEAVING]) * (height * height + (b - top.x) ** 2) ** 2) /
      (entry[TIME] * height ** 3);
    const middle = (top.x + b) / 2 - (height * turn) / 8;
    bottom.outside = Math.max(top.outside, -top.x, top.x - width, -middle, middle - width);
    return bottom;
  }
}
