// A Delaunay mesh of a polygon, whose boundary is among its edges.
import { Delaunay } from 'd3-delaunay';
import { badArgument, type Point, RaybeamError } from '../../../src/index.js';
import { showRounded } from '../../../waves/index.js';
import { boundsOf } from './enclosure.js';
import { type Polygon, twiceArea } from './polygon.js';

export interface Mesh {
  readonly vertices: readonly Point[];
  /** Each has a positive area. */
  readonly triangles: readonly (readonly number[])[];
}

/** In sides of a triangle, how far the lattice stays from the boundary. */
const CLEARANCE = 0.55;
/** Corners that are nearer than this many sides would make the time step tiny, so only the first is kept. */
const NEAREST_CORNERS = 0.2;
/** A side of the polygon that is this many sides long keeps its ends, however gently it turns there. */
const LONG_SIDE = 2;
const MOST_SPLITS = 10;
const MOST_TRIANGLES = 500_000;
const SMOOTHINGS = 3;

/** The polygon's corners, and even steps between them. */
function boundaryOf(polygon: Polygon, size: number): Point[] {
  const { perimeter, sides, arcs } = polygon;
  const corners = new Set(polygon.corners);
  const isKept = (nth: number): boolean =>
    corners.has(nth) || Math.max(sides[nth], sides.at(nth - 1) as number) > LONG_SIDE * size;
  const breaks: number[] = [];
  for (const arc of arcs.filter((_, nth) => isKept(nth)))
    if (
      breaks.length === 0 ||
      Math.min(arc - breaks[breaks.length - 1], breaks[0] + perimeter - arc) > NEAREST_CORNERS * size
    )
      breaks.push(arc);
  if (breaks.length === 0) breaks.push(0);
  return breaks.flatMap((from, nth) => {
    const length = (breaks[nth + 1] ?? breaks[0] + perimeter) - from;
    const count = Math.ceil(length / size - 1e-6);
    return Array.from({ length: count }, (_, step) => polygon.pointAt(from + (length * step) / count));
  });
}

/** The corners of equilateral triangles. */
function latticeIn(polygon: Polygon, size: number): Point[] {
  const [low, high] = boundsOf(polygon.vertices);
  const [points, rise] = [[] as Point[], (size * Math.sqrt(3)) / 2];
  for (let row = 1; low[1] + row * rise < high[1]; row++)
    for (let column = 1 - (row % 2) / 2; low[0] + column * size < high[0]; column++) {
      const point = [low[0] + column * size, low[1] + row * rise];
      if (polygon.contains(point) && polygon.nearest(point).gap > CLEARANCE * size) points.push(point);
    }
  return points;
}

/** The triangles to one side of the boundary, which are those that cannot be reached from far away without crossing it. */
function trianglesInside(
  { triangles, halfedges }: Delaunay<Point>,
  isBoundary: (a: number, b: number) => boolean,
): number[][] {
  const stack = [Math.floor(halfedges.indexOf(-1) / 3)];
  const outside = new Set(stack);
  for (let own = stack.pop(); own !== undefined; own = stack.pop())
    for (let side = 0; side < 3; side++) {
      const other = Math.floor(halfedges[3 * own + side] / 3);
      if (other < 0 || outside.has(other)) continue;
      if (isBoundary(triangles[3 * own + side], triangles[3 * own + ((side + 1) % 3)])) continue;
      outside.add(other);
      stack.push(other);
    }
  const inside = [...Array(triangles.length / 3).keys()].filter((nth) => !outside.has(nth));
  return inside.map((nth) => Array.from(triangles.subarray(3 * nth, 3 * nth + 3)));
}

/** Halves the sides of the boundary that Delaunay's triangles cut across, until there is none. */
function conforming(
  given: readonly Point[],
  inner: readonly Point[],
  size: number,
): Mesh & { boundary: readonly Point[] } {
  const [low, high] = boundsOf(given);
  const [width, height] = [(high[0] - low[0]) / size, (high[1] - low[1]) / size];
  // With these round it, a straight boundary is not on the hull, where it would give triangles without area.
  const frame = [-1, 2].flatMap((x) => [-1, 2].map((z) => [x * (width + height), z * (width + height)]));
  for (let [boundary, splits] = [given, 0]; ; splits++) {
    const [vertices, count] = [[...boundary, ...inner], boundary.length];
    // Delaunator's tolerances are absolute, so it works in sides.
    const scaled = vertices.map(([x, z]) => [(x - low[0]) / size, (z - low[1]) / size]);
    const delaunay = new Delaunay<Point>(Float64Array.from([...scaled, ...frame].flat()));
    const isKept = (nth: number): boolean => [...delaunay.neighbors(nth)].includes((nth + 1) % count);
    const lost = boundary.findIndex((_, nth) => !isKept(nth));
    if (lost < 0) {
      const isBoundary = (a: number, b: number): boolean =>
        a < count && b < count && [1, count - 1].includes(Math.abs(a - b));
      const triangles = trianglesInside(delaunay, isBoundary).map(([a, b, c]) =>
        twiceArea(vertices[a], vertices[b], vertices[c]) > 0 ? [a, b, c] : [a, c, b],
      );
      return { vertices, triangles, boundary };
    }
    if (splits === MOST_SPLITS)
      throw badArgument(
        `Triangles of side ${showRounded(size)} cannot follow the outline at (${boundary[lost].map(showRounded).join(', ')}), ` +
          `where it is too narrow. Give a smaller meshSize, or the form 'grid'.`,
      );
    boundary = boundary.flatMap((point, nth, all) =>
      isKept(nth) ? [point] : [point, point.map((part, axis) => (part + all[(nth + 1) % count][axis]) / 2)],
    );
  }
}

/** Each vertex from `first` on, moved to the mean of its neighbours. */
function smoothed({ vertices, triangles }: Mesh, first: number): Point[] {
  const sums = vertices.map(() => [0, 0, 0]);
  for (const triangle of triangles)
    for (const [corner, own] of triangle.entries()) {
      const [x, z] = vertices[triangle[(corner + 1) % 3]];
      sums[own] = [sums[own][0] + x, sums[own][1] + z, sums[own][2] + 1];
    }
  return sums.slice(first).flatMap(([x, z, count]) => (count > 0 ? [[x / count, z / count]] : []));
}

export function meshOf(polygon: Polygon, size: number): Mesh {
  const count = Math.round((4 * polygon.area) / (Math.sqrt(3) * size ** 2));
  if (count > MOST_TRIANGLES)
    throw new RaybeamError(
      'too-large',
      `The mesh would have about ${count} triangles, and the limit is ${MOST_TRIANGLES}. Give a meshSize above ` +
        `${showRounded(size * Math.sqrt(count / MOST_TRIANGLES))}, or the form 'grid'.`,
    );
  let mesh = conforming(boundaryOf(polygon, size), latticeIn(polygon, size), size);
  for (let pass = 0; pass < SMOOTHINGS; pass++) {
    const moved = smoothed(mesh, mesh.boundary.length);
    mesh = conforming(mesh.boundary, moved, size);
  }
  return mesh;
}
