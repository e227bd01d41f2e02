// A closed polygon in the plane, with the length along it.
import { along, distance, type Point } from '../../../src/index.js';
import { boundsOf, intervalOf } from './enclosure.js';

/** A turn of more radians than this is a corner. Less is a curve's. */
const CORNER = 0.6;

/** Twice the signed area of a triangle. */
export function twiceArea(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export class Polygon {
  readonly vertices: readonly Point[];
  readonly sides: readonly number[];
  /** The length up to each vertex. */
  readonly arcs: readonly number[];
  readonly perimeter: number;
  private readonly low: number;
  private readonly slabWidth: number;
  /** The sides that reach into each slab across x. */
  private readonly slabs: number[][];

  constructor(vertices: readonly Point[]) {
    this.vertices = vertices;
    this.sides = vertices.map((vertex, nth) => distance(vertex, this.vertex(nth + 1)));
    const arcs = [0];
    for (const [nth, side] of this.sides.entries()) arcs.push(arcs[nth] + side);
    [this.arcs, this.perimeter] = [arcs.slice(0, -1), arcs[vertices.length]];
    const [[low], [high]] = boundsOf(vertices);
    const count = Math.ceil(Math.sqrt(vertices.length));
    [this.low, this.slabWidth] = [low, (high - low) / count || 1];
    this.slabs = Array.from({ length: count + 1 }, () => []);
    for (const [nth, [x]] of vertices.entries()) {
      const ends = [this.slabOf(x), this.slabOf(this.vertex(nth + 1)[0])];
      for (let slab = Math.min(...ends); slab <= Math.max(...ends); slab++) this.slabs[slab].push(nth);
    }
  }

  get area(): number {
    const parts = this.vertices.map((vertex, nth) =>
      twiceArea(this.vertices[0], vertex, this.vertex(nth + 1)),
    );
    return Math.abs(parts.reduce((total, part) => total + part, 0)) / 2;
  }

  /** The vertices at which it turns sharply. */
  get corners(): number[] {
    return [...this.vertices.keys()].filter((nth) => {
      const [a, b, c] = [this.vertex(nth - 1), this.vertex(nth), this.vertex(nth + 1)];
      const ahead = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]);
      return Math.abs(Math.atan2(twiceArea(a, b, c), ahead)) > CORNER;
    });
  }

  vertex(nth: number): Point {
    return this.vertices[(nth + this.vertices.length) % this.vertices.length];
  }

  pointAt(arc: number): Point {
    const own = arc % this.perimeter;
    const side = intervalOf(this.arcs, own);
    const [from, to] = [this.vertex(side), this.vertex(side + 1)];
    return along(from, (own - this.arcs[side]) / this.sides[side], along(to, -1, from));
  }

  /** The length along it to its nearest place, and how far that is. */
  nearest([x, z]: Point): { arc: number; gap: number } {
    const { vertices, sides, arcs } = this;
    let [arc, least] = [0, Number.POSITIVE_INFINITY];
    for (let side = 0; side < vertices.length; side++) {
      const from = vertices[side];
      const to = vertices[side + 1 < vertices.length ? side + 1 : 0];
      const dx = to[0] - from[0];
      const dz = to[1] - from[1];
      const share = Math.max(0, Math.min(((x - from[0]) * dx + (z - from[1]) * dz) / (dx * dx + dz * dz), 1));
      const offX = from[0] + share * dx - x;
      const offZ = from[1] + share * dz - z;
      if (offX * offX + offZ * offZ < least) {
        least = offX * offX + offZ * offZ;
        arc = arcs[side] + share * sides[side];
      }
    }
    return { arc: arc % this.perimeter, gap: Math.sqrt(least) };
  }

  crossings(axis: number, point: ArrayLike<number>): number[] {
    const level = point[1 - axis];
    const found: number[] = [];
    for (const side of axis === 1 ? (this.slabs[this.slabOf(level)] ?? []) : this.vertices.keys()) {
      const from = this.vertex(side);
      const to = this.vertex(side + 1);
      if (from[1 - axis] > level !== to[1 - axis] > level)
        found.push(
          from[axis] + ((level - from[1 - axis]) / (to[1 - axis] - from[1 - axis])) * (to[axis] - from[axis]),
        );
    }
    return found.sort((a, b) => a - b);
  }

  contains(point: ArrayLike<number>): boolean {
    return this.crossings(1, point).filter((z) => z > point[1]).length % 2 === 1;
  }

  /** Two sides that are no neighbours and yet cross or touch, with the place. */
  selfCrossing(): { sides: [number, number]; place: Point } | undefined {
    const count = this.vertices.length;
    const rounding = 1e-9;
    for (const slab of this.slabs)
      for (const one of slab)
        for (const other of slab) {
          if (other < one + 2 || other - one === count - 1) continue;
          const a = this.vertex(one);
          const b = this.vertex(one + 1);
          const c = this.vertex(other);
          const d = this.vertex(other + 1);
          const skew = twiceArea(a, b, d) - twiceArea(a, b, c);
          if (Math.abs(skew) <= rounding * this.sides[one] * this.sides[other]) continue;
          const onOne = twiceArea(c, d, a) / skew;
          const onOther = -twiceArea(a, b, c) / skew;
          if (Math.max(Math.abs(onOne - 0.5), Math.abs(onOther - 0.5)) <= 0.5 + rounding)
            return { sides: [one, other], place: along(a, onOne, along(b, -1, a)) };
        }
    return undefined;
  }

  private slabOf(x: number): number {
    return Math.floor((x - this.low) / this.slabWidth);
  }
}
