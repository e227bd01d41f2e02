// The directions from a source, cut into simplices: arcs in 2-D and spherical triangles in 3-D.
// The rays at a simplex's corners bound a tube.
import {
  along,
  checkRange,
  directionOf,
  distance,
  isList,
  RaybeamError,
  show,
  unit,
  type Vector,
  wrappedAngle,
} from '../../src/index.js';
import type { Scene } from '../scene/scene.js';

/** Unit vectors. */
export type Simplex = readonly Vector[];

export interface LaunchOptions {
  /** Only wavefront normals between these angles from +z leave the source. Default: all. */
  angleRange?: readonly [number, number];
  /** About how many rays to start from, before more are added. Raise it for a medium with small, sharp features. */
  count?: number;
}

export const LAUNCH_OPTIONS = ['angleRange', 'count'];

const FEWEST_ARCS = 16;
/** The rays that a route may take. In a rough model no number would be enough. */
const MOST_RAYS = 400_000;
const MOST_RAYS_IF_ROUGH = 15_000;
const GREED = 16;

export function halfway(a: Vector, b: Vector): number[] {
  return unit(along(a, 1, b));
}

/** The pairs of corners. */
export function edgesOf(corners: number): readonly (readonly [number, number])[] {
  return corners === 2 ? ARC_EDGES : TRIANGLE_EDGES;
}

const ARC_EDGES = [[0, 1]] as const;
const TRIANGLE_EDGES = [
  [0, 1],
  [1, 2],
  [2, 0],
] as const;

export function sizeOf(simplex: Simplex): number {
  return Math.max(...edgesOf(simplex.length).map(([a, b]) => distance(simplex[a], simplex[b])));
}

/** Halves every edge. */
export function subdivided(simplex: Simplex): Simplex[] {
  const [a, b, c] = simplex;
  const [ab, bc, ca] = edgesOf(simplex.length).map(([from, to]) => halfway(simplex[from], simplex[to]));
  return c
    ? [
        [a, ab, ca],
        [ab, b, bc],
        [ca, bc, c],
        [ab, bc, ca],
      ]
    : [
        [a, ab],
        [ab, b],
      ];
}

export class LaunchMesh {
  readonly simplices: Simplex[];
  private readonly range: readonly number[];

  /** In 2-D, `seeds` are angles that must be corners. */
  constructor(dimensions: number, { angleRange, count }: LaunchOptions, seeds: readonly number[] = []) {
    const [from, to] = isList(angleRange) && angleRange.length === 2 ? angleRange : [Number.NaN, Number.NaN];
    const fits = dimensions === 2 ? to - from <= 2 * Math.PI + 1e-12 : from >= 0 && to <= Math.PI + 1e-12;
    if (angleRange !== undefined && !(from < to && fits)) {
      const limit = dimensions === 2 ? 'at most a turn apart' : 'within a half turn from 0';
      throw new RaybeamError(
        'invalid-argument',
        `The range of angles must be two rising ones, ${limit}, but in radians it is ${show(angleRange)}.`,
      );
    }
    if (count !== undefined) checkRange('count', count, 1, 1e6);
    this.range = angleRange ?? [dimensions === 2 ? -Math.PI : 0, Math.PI];
    this.simplices = dimensions === 2 ? this.arcs(count, seeds) : this.triangles(count ?? 250);
  }

  /** Whether a direction is in the range, to within `rounding`. */
  includes(direction: Vector, rounding: number): boolean {
    const [from, to] = this.range;
    if (direction.length === 3) {
      const angle = Math.atan2(Math.hypot(direction[0], direction[1]), direction[2]);
      return angle >= from - rounding && angle <= to + rounding;
    }
    const offset = Math.atan2(direction[0], direction[1]) - (from + to) / 2;
    return Math.abs(wrappedAngle(offset)) <= (to - from) / 2 + rounding;
  }

  /** The vertical and the horizontal are corners, since waves run along a model's edges in those directions. */
  private arcs(count: number | undefined, seeds: readonly number[]): Simplex[] {
    const [from, to] = this.range;
    const arcs = Math.ceil(Math.max(FEWEST_ARCS, count ?? (64 * (to - from)) / Math.PI));
    const firstQuarter = Math.ceil(from / (Math.PI / 2));
    const quarters = [0, 1, 2, 3].map((quarter) => ((firstQuarter + quarter) * Math.PI) / 2);
    const even = Array.from({ length: arcs }, (_, index) => from + ((to - from) * index) / arcs);
    const angles = [...even, ...quarters, ...seeds]
      .filter((angle) => angle >= from && angle < to - 1e-12)
      .sort((a, b) => a - b);
    const corners = [
      ...angles.filter((angle, index) => index === 0 || angle - angles[index - 1] > 1e-12),
      to,
    ].map((angle) => directionOf(angle));
    return corners.slice(1).map((corner, index) => [corners[index], corner]);
  }

  /** An octahedron, subdivided. */
  private triangles(count: number): Simplex[] {
    const [from, to] = this.range;
    const signs = [-1, 1];
    let simplices: Simplex[] = signs.flatMap((x) =>
      signs.flatMap((y) =>
        signs.map((z) => [
          [x, 0, 0],
          [0, y, 0],
          [0, 0, z],
        ]),
      ),
    );
    while (simplices.length < Math.max(2 * count, 100)) {
      simplices = simplices.flatMap(subdivided).filter((simplex) => {
        const angles = simplex.map((corner) => Math.acos(corner[2]));
        // An edge may bow towards a pole.
        const bow = sizeOf(simplex) / 2;
        return Math.max(...angles) + bow > from && Math.min(...angles) - bow < to;
      });
    }
    return simplices;
  }
}

/**
 * Rays by a key such as their direction, so that neighbouring tubes share theirs. Old ones are dropped, and traced again if need be.
 * It also keeps the budget of rays.
 */
export class RayCache<Traced> {
  private count = 0;
  private limit = 0;
  private readonly budget: number;
  private recent = new Map<string, Traced>();
  private older = new Map<string, Traced>();
  private load = 0;
  private readonly capacity: number;
  private readonly weigh: (ray: Traced) => number;

  /** `weigh` gives about how many numbers a ray holds. An arc shares rays only with the next one, so 2-D needs little room. */
  constructor({ dimensions, isRough }: Scene, weigh: (ray: Traced) => number) {
    this.budget = isRough ? MOST_RAYS_IF_ROUGH : MOST_RAYS;
    this.capacity = dimensions === 2 ? 50_000 : 8_000_000;
    this.weigh = weigh;
  }

  /** Whether the tube in hand may still take more rays. */
  get hasRoom(): boolean {
    return this.count < this.limit;
  }

  /** Starts on one of a mesh's first tubes. Each may take many times its even share, yet leaves rays for those after it. */
  startTube(index: number, tubes: number): void {
    const spare = Math.max(0, this.budget + 4 * tubes - this.count);
    this.limit = this.count + 4 + spare * Math.min(0.5, GREED / (tubes - index));
  }

  get(key: string, trace: () => Traced): Traced {
    const known = this.recent.get(key);
    if (known) return known;
    if (!this.older.has(key)) this.count++;
    const ray = this.older.get(key) ?? trace();
    this.load += this.weigh(ray);
    if (this.load > this.capacity) [this.older, this.recent, this.load] = [this.recent, new Map(), 0];
    this.recent.set(key, ray);
    return ray;
  }
}
