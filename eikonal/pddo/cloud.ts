// The points that the peridynamic operator works on, with their areas and families. Positions here are
// fractional indices, so that a horizon spans the same number of cells along both axes.
import { Delaunay } from 'd3-delaunay';
import KDBush from 'kdbush';
import { badArgument, type Medium, type Point, type Surface, surfaceOf } from '../../src/index.js';

/** The horizon δ, in spacings. */
export const HORIZON = 2;
/** A horizon grows until it has this many members, the point included: as many as in a grid's corner, or inside it. */
const LEAST_FAMILY = { grid: 6, scattered: 13 };
/** A node this many cells beneath the surface stands for the surface's own point. */
const CROWDED = 0.3;
/** Points nearer than this many cells are one point. */
const SAME = 1e-6;

export interface Family {
  readonly members: Int32Array;
  readonly horizon: number;
}

/** The nodes in the ground, and the surface's own point in each column. */
function placesOnGrid({ grid }: Medium, surface: Surface | undefined): number[] {
  const [nx, nz] = grid.shape;
  const places: number[] = [];
  for (let i = 0; i < nx; i++) {
    const [level, first] = surface ? [surface.levelOf([i]), surface.firstGround([i])] : [0, 0];
    if (level > 0 && first < nz && first - level > CROWDED) places.push(i, level);
    for (let k = first; k < nz; k++) places.push(i, k);
  }
  return places;
}

function indexOf(places: ArrayLike<number>): KDBush {
  const index = new KDBush(places.length / 2);
  for (let at = 0; at < places.length; at += 2) index.add(places[at], places[at + 1]);
  return index.finish();
}

function withoutRepeats(places: readonly number[]): number[] {
  const index = indexOf(places);
  const isFirst = (point: number): boolean =>
    Math.min(...index.within(places[2 * point], places[2 * point + 1], SAME)) === point;
  return places.filter((_, at) => isFirst(at >> 1));
}

function areaOf(polygon: readonly (readonly number[])[]): number {
  return (
    Math.abs(
      polygon.reduce(
        (sum, [x, z], corner) =>
          sum + (corner > 0 ? polygon[corner - 1][0] * z - polygon[corner - 1][1] * x : 0),
        0,
      ),
    ) / 2
  );
}

export class Cloud {
  /** x and z of each point in turn. */
  readonly places: Float64Array;
  readonly count: number;
  readonly isScattered: boolean;
  /** Of each point's Voronoi cell. */
  readonly areas: Float64Array;
  readonly families: readonly Family[];
  private readonly index: KDBush;
  private readonly mesh: Delaunay<unknown>;
  private readonly surface: Surface | undefined;
  private lastFound = 0;

  constructor(medium: Medium, points: readonly Point[] | undefined) {
    const { grid } = medium;
    this.surface = surfaceOf(medium);
    this.isScattered = points !== undefined;
    this.places = Float64Array.from(
      points
        ? withoutRepeats(points.flatMap((point) => grid.locate(point)))
        : placesOnGrid(medium, this.surface),
    );
    this.count = this.places.length / 2;
    this.index = indexOf(this.places);
    this.mesh = new Delaunay(this.places.slice());
    if ((this.mesh as { collinear?: unknown }).collinear || this.count < 4)
      throw badArgument('The points of pddo must cover an area, but they lie along one line.');
    const spacings = new Float64Array(this.count).map((_, point) => (points ? this.spacingAt(point) : 1));
    const cells = this.mesh.voronoi([0, 0, grid.shape[0] - 1, grid.shape[1] - 1]);
    // A cell at the rim of the cloud reaches out into the air or to the grid's edge, and counts for no more than an inner one.
    this.areas = spacings.map((spacing, point) =>
      Math.min(areaOf(cells.cellPolygon(point) ?? []), spacing ** 2),
    );
    this.families = Array.from(spacings, (spacing, point) =>
      this.familyAt(this.placeOf(point), HORIZON * spacing),
    );
  }

  placeOf(point: number): [number, number] {
    return [this.places[2 * point], this.places[2 * point + 1]];
  }

  nearest([x, z]: readonly number[]): number {
    this.lastFound = this.mesh.find(x, z, this.lastFound);
    return this.lastFound;
  }

  /** The points within a horizon that can be reached without crossing the air. The horizon grows until they span a plane. */
  familyAt([x, z]: readonly number[], least: number): Family {
    const { places, surface } = this;
    for (let horizon = least; ; horizon *= 1.25) {
      const within = this.index.within(x, z, horizon * (1 + 1e-9));
      const seen = within.filter(
        (other) => !surface?.isInAir([(x + places[2 * other]) / 2, (z + places[2 * other + 1]) / 2]),
      );
      if (seen.length >= LEAST_FAMILY[this.isScattered ? 'scattered' : 'grid'] && this.spansPlane(seen))
        return { members: Int32Array.from(seen), horizon };
      if (within.length === this.count) return { members: Int32Array.from(within), horizon };
    }
  }

  /** The median distance to a point's neighbours in the triangulation, which long edges on the hull do not move. */
  private spacingAt(point: number): number {
    const [x, z] = this.placeOf(point);
    const lengths = Array.from(this.mesh.neighbors(point), (other) =>
      Math.hypot(this.places[2 * other] - x, this.places[2 * other + 1] - z),
    );
    return lengths.sort((a, b) => a - b)[(lengths.length - 1) >> 1];
  }

  private spansPlane(members: readonly number[]): boolean {
    const [x0, z0] = this.placeOf(members[0]);
    let [xx, xz, zz] = [0, 0, 0];
    for (const member of members) {
      const [x, z] = [this.places[2 * member] - x0, this.places[2 * member + 1] - z0];
      xx += x * x;
      xz += x * z;
      zz += z * z;
    }
    return xx * zz - xz * xz > 0.01 * (xx + zz) ** 2;
  }

  /** (27) without κ, times the member's area. */
  weightOf(member: number, [x, z]: readonly number[], horizon: number): number {
    const distance2 = (this.places[2 * member] - x) ** 2 + (this.places[2 * member + 1] - z) ** 2;
    return this.areas[member] * Math.exp((-4 * distance2) / horizon ** 2);
  }

  /** The outward normal of a point on the rim of the cloud, and undefined for an inner one. */
  normalAt(point: number): [number, number] | undefined {
    const family = this.families[point];
    const place = this.placeOf(point);
    const normal = this.openingIn(family, place);
    // Among scattered points a small family has gaps by chance.
    return normal && this.isScattered
      ? this.openingIn(this.familyAt(place, 2 * family.horizon), place)
      : normal;
  }

  private openingIn({ members, horizon }: Family, place: readonly number[]): [number, number] | undefined {
    const offsets = Array.from(members, (member) => [
      this.places[2 * member] - place[0],
      this.places[2 * member + 1] - place[1],
    ]);
    const angles = offsets
      .filter(([x, z]) => Math.hypot(x, z) > 1e-9 * horizon)
      .map(([x, z]) => Math.atan2(z, x));
    angles.sort((a, b) => a - b).push(angles[0] + 2 * Math.PI);
    // The rim is where the family leaves open nearly a half circle.
    const open = angles.findIndex((angle, index) => angles[index + 1] - angle > 0.8 * Math.PI);
    if (open < 0) return undefined;
    const middle = (angles[open] + angles[open + 1]) / 2;
    return [Math.cos(middle), Math.sin(middle)];
  }

  /** The peridynamic value (23) between the points: a weighted plane through those near. NaN beyond the cloud. */
  interpolate(values: Float64Array, place: readonly number[]): number {
    const nearest = this.nearest(place);
    const { horizon } = this.families[nearest];
    const away = Math.hypot(this.places[2 * nearest] - place[0], this.places[2 * nearest + 1] - place[1]);
    if (away < SAME) return values[nearest];
    if (away > horizon) return Number.NaN;
    const family = this.familyAt(place, horizon);
    return this.valueWeights(family, place).reduce(
      (sum, weight, index) => sum + weight * values[family.members[index]],
      0,
    );
  }

  /** Each member's weight in the value at a place, without any upwind bias. */
  valueWeights({ members, horizon }: Family, place: readonly number[]): Float64Array {
    const { places } = this;
    const weights = Float64Array.from(members, (member) => this.weightOf(member, place, horizon));
    let [total, x, z, xx, xz, zz] = [0, 0, 0, 0, 0, 0];
    members.forEach((member, index) => {
      const [dx, dz, weight] = [
        places[2 * member] - place[0],
        places[2 * member + 1] - place[1],
        weights[index],
      ];
      total += weight;
      x += weight * dx;
      z += weight * dz;
      xx += weight * dx * dx;
      xz += weight * dx * dz;
      zz += weight * dz * dz;
    });
    // The first column of the inverse of the moment matrix (20).
    const column = [xx * zz - xz * xz, xz * z - zz * x, xz * x - xx * z];
    const determinant = total * column[0] + x * column[1] + z * column[2];
    return weights.map((weight, index) => {
      const [dx, dz] = [places[2 * members[index]] - place[0], places[2 * members[index] + 1] - place[1]];
      return (weight * (column[0] + column[1] * dx + column[2] * dz)) / determinant;
    });
  }
}
