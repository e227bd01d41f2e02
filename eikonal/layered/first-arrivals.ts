// First arrivals in a 1-D medium, from its layers and with no grid.
//
// A ray of horizontal slowness p arrives at T = τ(p) + p x. The first arrival is the direct ray, or
// one that goes beyond both ends to a depth faster than all before it, and turns or runs along
// there. Each family is sampled in p until the tangent lines meet a tolerance.
import type { Profile } from '../../src/datasets/index.js';
import { type Leg, legThrough, type Slab, slabsBetween } from './slabs.js';

interface Ray extends Leg {
  readonly p: number;
}

/** A ray from the source to where it turns. */
interface Excursion extends Ray {
  /** How far from the source's depth that is. */
  readonly offset: number;
  /** The next in the list turns a little further on, in the same family. */
  readonly continued: boolean;
}

export interface LayeredRange {
  /** The depths that rays may reach. */
  readonly top: number;
  readonly bottom: number;
  /** The greatest horizontal distance asked for. */
  readonly farthest: number;
  /** In seconds. */
  readonly tolerance: number;
}

const MOST_HALVINGS = 48;

/** Rays for a parameter from 0 to 1, in order, close enough for their tangents to meet the tolerance. */
function sampled<Sample extends Ray>(
  rayAt: (share: number) => Sample,
  { farthest, tolerance }: LayeredRange,
): Sample[] {
  const rays = [rayAt(0)];
  const split = (low: number, high: number, last: Sample, halvings: number): void => {
    const first = rays[rays.length - 1];
    const gap =
      Math.abs(Math.min(last.reach, farthest) - Math.min(first.reach, farthest)) * Math.abs(last.p - first.p);
    // The reach need not change one way only, so two halvings are made in any case.
    if (halvings < 2 || (gap > tolerance && halvings < MOST_HALVINGS)) {
      const middle = (low + high) / 2;
      split(low, middle, rayAt(middle), halvings + 1);
      split(middle, high, last, halvings + 1);
    } else rays.push(last);
  };
  split(0, 1, rayAt(1), 0);
  return rays;
}

/** The rays that turn in these slabs, or run along the face of one, nearest first. */
function excursionsInto(slabs: readonly Slab[], range: LayeredRange): Excursion[] {
  const found: Excursion[] = [];
  let fastest = 0;
  let offset = 0;
  for (const [index, { thickness, near, far }] of slabs.entries()) {
    if (!(near > 0)) break;
    const turningAt = (speed: number): Excursion => {
      const part = {
        thickness: speed === near ? 0 : (thickness * (speed - near)) / (far - near),
        near,
        far: speed,
      };
      return {
        p: 1 / speed,
        ...legThrough([...slabs.slice(0, index), part], 1 / speed),
        offset: offset + part.thickness,
        continued: true,
      };
    };
    const first = Math.max(near, fastest);
    const family =
      far > first
        ? sampled((share) => turningAt(share === 1 ? far : first + share * (far - first)), range)
        : near >= fastest
          ? [turningAt(near)]
          : [];
    for (const ray of family)
      found.push(ray === family[family.length - 1] ? { ...ray, continued: false } : ray);
    if (!(far > 0)) break;
    fastest = Math.max(fastest, near, far);
    offset += thickness;
  }
  return found;
}

/** The first of the rising distances that is at least x. */
function firstFrom(distances: Float64Array, x: number): number {
  let [low, high] = [0, distances.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (distances[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class LayeredArrivals {
  private readonly profile: Profile;
  private readonly sourceDepth: number;
  private readonly range: LayeredRange;
  private readonly downward: Excursion[];
  private readonly upward: Excursion[];

  constructor(profile: Profile, sourceDepth: number, range: LayeredRange) {
    this.profile = profile;
    this.sourceDepth = sourceDepth;
    this.range = range;
    this.downward = excursionsInto(slabsBetween(profile, sourceDepth, range.bottom), range);
    this.upward = excursionsInto(slabsBetween(profile, sourceDepth, range.top), range);
  }

  /** The times at one depth, for distances in rising order. */
  timesAt(depth: number, distances: Float64Array): Float64Array {
    const between = slabsBetween(this.profile, this.sourceDepth, depth);
    const times = this.directTimes(between, distances);
    const drop = depth - this.sourceDepth;
    this.lowerByExcursions(times, distances, this.downward, between, drop);
    this.lowerByExcursions(times, distances, this.upward, between, -drop);
    return times;
  }

  /** T is convex along the direct branch, so it is the greater of the tangents on either side. */
  private directTimes(between: readonly Slab[], distances: Float64Array): Float64Array {
    const times = new Float64Array(distances.length).fill(Number.POSITIVE_INFINITY);
    if (between.length === 0) return times;
    const flattest = 1 / between.reduce((most, { near, far }) => Math.max(most, near, far), 0);
    const rays = sampled(
      (share) => ({ p: share * flattest, ...legThrough(between, share * flattest) }),
      this.range,
    ).filter(({ reach }) => Number.isFinite(reach));
    for (let at = 0, before = 0; at < times.length; at++) {
      const x = distances[at];
      while (before + 1 < rays.length && rays[before + 1].reach <= x) before++;
      const near = rays[before];
      const far = rays[Math.min(before + 1, rays.length - 1)];
      times[at] = Math.max(near.intercept + near.p * x, far.intercept + far.p * x);
    }
    return times;
  }

  /** `towards` is how far the receiver lies from the source in the excursions' own direction. */
  private lowerByExcursions(
    times: Float64Array,
    distances: Float64Array,
    excursions: readonly Excursion[],
    between: readonly Slab[],
    towards: number,
  ): void {
    const sign = towards > 0 ? -1 : 1;
    let next: Ray | undefined;
    for (
      let index = excursions.length - 1;
      index >= 0 && excursions[index].offset >= towards * (1 - 1e-12);
      index--
    ) {
      const { p, reach, intercept, continued } = excursions[index];
      const rest = legThrough(between, p);
      const ray = {
        p,
        reach: 2 * reach + sign * rest.reach,
        intercept: 2 * intercept + sign * rest.intercept,
      };
      // Beyond its reach the wave creeps along at its turning depth, until the next ray of the family takes over.
      const end = continued && next ? firstFrom(distances, next.reach) : distances.length;
      next = Number.isFinite(ray.reach) ? ray : undefined;
      for (let at = firstFrom(distances, ray.reach); next && at < end; at++)
        times[at] = Math.min(times[at], ray.intercept + p * distances[at]);
    }
  }
}
