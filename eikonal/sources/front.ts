// A front: a line or a surface, sampled by points with start times. Neighbouring points are joined
// by segments and triangles, over which the start time is linear. So a sampled plane wave starts
// as a plane, not as a row of circles.
import {
  distanceBetween,
  dot,
  flatIndex,
  forEachInBox,
  indicesOf,
  type Medium,
  offsetAlong,
  slownessAt,
  straightTime,
} from '../../src/index.js';
import type { Start } from '../marching/scheme.js';
import { Neighbourhood, REACH } from './neighbourhood.js';
import type { Emitter } from './timed-point.js';

/** Each point is joined to this many of its neighbours at most. */
const MOST_LINKS = 8;

/** A straight ray from the front. */
export interface DirectArrival {
  readonly from: readonly number[];
  readonly time: number;
}

/** An edge from a point of the front to a neighbour. */
interface Link {
  readonly to: Emitter;
  readonly vector: readonly number[];
  readonly delay: number;
}

/**
 * Where on the triangle of two links (or the segment of one, if they are the same) the quickest
 * straight ray to `target` starts, as a weight for each link. Undefined if not inside it.
 */
function footWeights(
  p: Link,
  q: Link,
  target: readonly number[],
  slowness: number,
): [number, number] | undefined {
  const pp = dot(p.vector, p.vector);
  const qq = dot(q.vector, q.vector);
  const pq = dot(p.vector, q.vector);
  const determinant = pp * qq - pq * pq;
  if (p !== q && determinant < 1e-3 * pp * qq) return undefined;
  /** The weights of the vector in the plane that has these products with the two links. */
  const weightsOf = (onP: number, onQ: number): [number, number] =>
    p === q ? [onP / pp, 0] : [(qq * onP - pq * onQ) / determinant, (pp * onQ - pq * onP) / determinant];

  const targetOnP = dot(target, p.vector);
  const targetOnQ = dot(target, q.vector);
  const beneath = weightsOf(targetOnP, targetOnQ);
  const gradient = weightsOf(p.delay, q.delay);
  const height2 = Math.max(0, dot(target, target) - beneath[0] * targetOnP - beneath[1] * targetOnQ);
  const normalSlowness2 = slowness ** 2 - gradient[0] * p.delay - gradient[1] * q.delay;
  // Snell's law: the ray's slowness along the front is the gradient of the start time.
  const lag = Math.sqrt(height2 / normalSlowness2);
  const [a, b] = [beneath[0] - lag * gradient[0], beneath[1] - lag * gradient[1]];
  return a >= -1e-9 && b >= -1e-9 && a + b <= 1 + 1e-9 ? [Math.max(a, 0), Math.max(b, 0)] : undefined;
}

export class Front {
  readonly emitters: readonly Emitter[];
  private readonly medium: Medium;
  private readonly neighbourhood: Neighbourhood;
  private readonly links = new Map<Emitter, Link[]>();

  constructor(medium: Medium, emitters: readonly Emitter[]) {
    this.medium = medium;
    this.emitters = emitters;
    this.neighbourhood = new Neighbourhood(medium.grid, emitters);
  }

  /** Seeds two layers of nodes on each side, so that no stencil beyond them straddles the front. */
  start(): Start {
    const { grid } = this.medium;
    const time = this.emitters.reduce(
      (least, emitter) => Math.min(least, emitter.time),
      Number.POSITIVE_INFINITY,
    );
    const nearest = new Map<number, Emitter>();
    for (const emitter of this.emitters) {
      forEachInBox(
        emitter.at.map((index) => Math.max(0, Math.ceil(index - REACH))),
        emitter.at.map((index, axis) => Math.min(grid.shape[axis] - 1, Math.floor(index + REACH))),
        (indices) => {
          const node = flatIndex(indices, grid.strides);
          const rival = nearest.get(node);
          if (
            !rival ||
            distanceBetween(grid, emitter.at, indices) < distanceBetween(grid, rival.at, indices)
          ) {
            nearest.set(node, emitter);
          }
        },
      );
    }
    const seeds = new Map<number, number>();
    for (const [node, emitter] of nearest) {
      const arrival = this.arrivalFrom(emitter, indicesOf(node, grid.shape));
      if (Number.isFinite(arrival.time)) seeds.set(node, Math.max(0, arrival.time - time));
    }
    return { kind: 'front', time, seeds };
  }

  /** The quickest straight ray to a point beside the front. Undefined further away. */
  arrivalAt(at: readonly number[]): DirectArrival | undefined {
    const [nearest] = this.nearestFirst(at);
    return nearest && this.arrivalFrom(nearest, at);
  }

  private nearestFirst(at: readonly number[]): Emitter[] {
    return this.neighbourhood
      .near(at)
      .map((emitter) => ({ emitter, distance: distanceBetween(this.medium.grid, emitter.at, at) }))
      .sort((a, b) => a.distance - b.distance)
      .map(({ emitter }) => emitter);
  }

  private vectorTo(from: Emitter, to: readonly number[]): number[] {
    return to.map((_, axis) => -offsetAlong(this.medium.grid, to, from.at, axis));
  }

  private linksOf(emitter: Emitter): Link[] {
    let links = this.links.get(emitter);
    if (!links) {
      links = this.nearestFirst(emitter.at)
        .filter((other) => other !== emitter)
        .slice(0, MOST_LINKS)
        .map((to) => ({ to, vector: this.vectorTo(emitter, to.at), delay: to.time - emitter.time }));
      this.links.set(emitter, links);
    }
    return links;
  }

  /** Walks from `nearest` to the point with the quickest ray, then searches its segments and triangles. */
  private arrivalFrom(nearest: Emitter, at: readonly number[]): DirectArrival {
    const { medium } = this;
    const slowness = slownessAt(medium, at);
    const estimate = (from: Emitter): number =>
      from.time + slowness * distanceBetween(medium.grid, from.at, at);
    let apex = nearest;
    for (let last: Emitter | undefined; apex !== last; ) {
      last = apex;
      for (const { to } of this.linksOf(last)) if (estimate(to) < estimate(apex)) apex = to;
    }

    let foot = apex;
    const links = this.linksOf(apex);
    const target = this.vectorTo(apex, at);
    links.forEach((p, index) => {
      for (const q of at.length === 2 ? [p] : links.slice(index)) {
        const weights = footWeights(p, q, target, slowness);
        if (!weights) continue;
        const [a, b] = weights;
        const candidate = {
          at: apex.at.map((start, axis) => start + a * (p.to.at[axis] - start) + b * (q.to.at[axis] - start)),
          time: apex.time + a * p.delay + b * q.delay,
        };
        if (estimate(candidate) < estimate(foot)) foot = candidate;
      }
    });
    // The search took the medium for uniform. Where it is not, the nearest point may be quicker after all.
    const [viaFoot, viaNearest] = [foot, nearest].map((from) => ({
      from: from.at,
      time: from.time + straightTime(medium, from.at, at),
    }));
    return viaFoot.time <= viaNearest.time ? viaFoot : viaNearest;
  }
}
