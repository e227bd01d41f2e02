// The closed curves that rays reflect from or stop at, each known by its signed distance.
import { Delaunay } from 'd3-delaunay';
import { Spline } from '../../src/numerics/index.js';

/** Results are left in members, so that a measurement allocates nothing. */
export abstract class Wall {
  /** The distance to the nearest point of the wall: positive on the side where rays travel. */
  clearance = Number.NaN;
  /** At that point, towards the rays' side. */
  readonly normal = new Float64Array(2);
  /** Positive where the wall bulges towards the rays. */
  curvature = Number.NaN;
  /** The least radius of curvature. */
  abstract readonly sharpest: number;

  abstract measure(x: number, z: number): void;
}

/** 1 if rays travel outside the curve, and −1 if inside. */
export type Side = 1 | -1;

export class CircleWall extends Wall {
  readonly sharpest: number;
  private readonly centre: readonly number[];
  private readonly side: Side;

  constructor(centre: readonly number[], radius: number, side: Side) {
    super();
    [this.centre, this.sharpest, this.side] = [centre, radius, side];
    this.curvature = side / radius;
  }

  measure(x: number, z: number): void {
    const offsetX = x - this.centre[0];
    const offsetZ = z - this.centre[1];
    const reach = Math.sqrt(offsetX * offsetX + offsetZ * offsetZ);
    this.clearance = this.side * (reach - this.sharpest);
    this.normal[0] = reach > 0 ? (this.side * offsetX) / reach : 1;
    this.normal[1] = reach > 0 ? (this.side * offsetZ) / reach : 0;
  }
}

/** The inside of a box with a corner at 0. */
export class BoxWall extends Wall {
  readonly sharpest = Number.POSITIVE_INFINITY;
  private readonly extent: readonly number[];

  constructor(extent: readonly number[]) {
    super();
    this.extent = extent;
    this.curvature = 0;
  }

  measure(x: number, z: number): void {
    const gapX = Math.min(x, this.extent[0] - x);
    const gapZ = Math.min(z, this.extent[1] - z);
    this.clearance = Math.min(gapX, gapZ);
    this.normal[0] = gapX < gapZ ? Math.sign(this.extent[0] / 2 - x) : 0;
    this.normal[1] = gapX < gapZ ? 0 : Math.sign(this.extent[1] / 2 - z);
  }
}

/** Samples repeated at each end. The ends' effect on a spline falls by 3.7 a sample, so it is periodic to rounding. */
const WRAP = 28;
const NEWTON_STEPS = 6;

/** The periodic spline through closely spaced points, in either order. */
export class CurveWall extends Wall {
  readonly sharpest: number;
  private readonly xs: Spline;
  private readonly zs: Spline;
  private readonly mesh: Delaunay<unknown>;
  /** Turns the tangent's right-hand normal towards the rays. */
  private readonly sense: number;
  private readonly parameter = new Float64Array(1);
  private nearest = 0;

  constructor(points: readonly (readonly number[])[], side: Side) {
    super();
    const count = points.length;
    const lattice = { shape: [count + 2 * WRAP], origin: [-WRAP], spacing: [1] };
    const wrapped = [...points.slice(-WRAP), ...points, ...points.slice(0, WRAP)];
    [this.xs, this.zs] = [0, 1].map(
      (axis) =>
        new Spline(
          lattice,
          wrapped.map((point) => point[axis]),
        ),
    );
    this.mesh = new Delaunay(Float64Array.from(points.flat()));
    const area = points.reduce((total, [x, z], nth) => {
      const [nextX, nextZ] = points[(nth + 1) % count];
      return total + x * nextZ - z * nextX;
    }, 0);
    this.sense = side * Math.sign(area);
    this.sharpest = points.reduce((least, _, nth) => {
      this.moveTo(nth);
      this.setShape();
      return Math.min(least, 1 / Math.abs(this.curvature));
    }, Number.POSITIVE_INFINITY);
  }

  measure(x: number, z: number): void {
    const { xs, zs, parameter } = this;
    this.nearest = this.mesh.find(x, z, this.nearest);
    this.moveTo(this.nearest);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const offsetX = x - xs.value;
      const offsetZ = z - zs.value;
      const stiffness =
        xs.gradient[0] ** 2 + zs.gradient[0] ** 2 - offsetX * xs.hessian[0] - offsetZ * zs.hessian[0];
      const shift = (offsetX * xs.gradient[0] + offsetZ * zs.gradient[0]) / stiffness;
      // Near a centre of curvature Newton's method fails, but there any point of the arc is about as near.
      if (!(Math.abs(shift) < 1) || Math.abs(shift) < 1e-11) break;
      this.moveTo(parameter[0] + shift);
    }
    this.setShape();
    this.clearance = (x - xs.value) * this.normal[0] + (z - zs.value) * this.normal[1];
  }

  private moveTo(parameter: number): void {
    this.parameter[0] = parameter;
    this.xs.evaluate(this.parameter, 2);
    this.zs.evaluate(this.parameter, 2);
  }

  private setShape(): void {
    const { xs, zs, sense } = this;
    const pace = Math.sqrt(xs.gradient[0] ** 2 + zs.gradient[0] ** 2);
    this.normal[0] = (sense * zs.gradient[0]) / pace;
    this.normal[1] = (-sense * xs.gradient[0]) / pace;
    this.curvature =
      (sense * (xs.gradient[0] * zs.hessian[0] - zs.gradient[0] * xs.hessian[0])) / (pace * pace * pace);
  }
}
