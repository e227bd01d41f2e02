// A sensor's rays, at even angles. Their count is doubled until the rays between them can be blended from them.
import type { Point } from '../../../src/index.js';
import type { Block, Plan } from './plan.js';
import { CAUSTICS, PLACE, type RayTracer, SPREADING } from './rays.js';

export interface Fan {
  /** Steps of angle in half a turn. A row has twice as many rays. In 3-D, rows run from pole to pole and one beyond each. */
  readonly steps: number;
  /** Shaped [knot, row, ray, the knot's numbers]. */
  readonly knots: Float32Array;
  /** For each band between two knots: the cells in a radian if no ray were bent, and between the rows as they are. */
  readonly radii: readonly number[];
  readonly rowRadii: readonly number[];
  readonly rays: number;
  /** The share of knots that the next coarser fan would misplace by over a cell. */
  readonly doubtful: number;
  /** The share that lie beyond a caustic. */
  readonly folded: number;
}

/** By row, then by azimuth. */
type Rays = Float32Array[][];

/** What half of the rays may get wrong about the other half, in cells and in spreading. All of them err by a sixteenth of it. */
const [PLACE_ERROR, SPREADING_ERROR] = [0.15, 0.05];
/** The share of knots that may be worse. */
const STRAYS = 0.005;
/** At the far corner, the finest fan's rays are about this share of a band apart, and the first fan's 2³ times that. */
const [FINEST_GAP, DOUBLINGS] = [0.8, 3];
const LEAST_STEPS = { 2: 32, 3: 16 };
/** A fan is not doubled beyond this many bytes. */
const MOST_BYTES = 2 ** 27;
/** Rows are made denser where rays part, up to this factor. */
const MOST_PARTING = 2;

/** Rows beyond a pole are those on its other side. */
function rayAt(rays: Rays, row: number, nth: number): Float32Array {
  const [last, count] = [rays.length - 1, rays[0].length];
  const mirrored = row < 0 ? -row : row > last ? 2 * last - row : row;
  return rays[mirrored][(nth + count + (mirrored === row ? 0 : count / 2)) % count];
}

/** In cells, along the axis on which it is farthest. `corner` counts from the image's. */
function distanceOutside(ray: Float32Array, at: number, { corner, shape }: Block): number {
  let farthest = 0;
  for (let axis = 0; axis < shape.length; axis++) {
    const index = ray[at + PLACE + axis] - corner[axis];
    farthest = Math.max(farthest, -index, index + 1 - shape[axis]);
  }
  return farthest;
}

/** The shares of knots in the grid that every other ray would blend imperfectly, or badly, and that lie beyond a caustic. */
function inspect(rays: Rays, grid: Block): Record<'strays' | 'doubtful' | 'folded', number> {
  const width = PLACE + grid.shape.length;
  let [seen, strays, doubtful, folded] = [0, 0, 0, 0];
  const compare = (ray: Float32Array, [a, b, c, d]: Float32Array[]): void => {
    const errorAt = (at: number): number => Math.abs((9 * (b[at] + c[at]) - a[at] - d[at]) / 16 - ray[at]);
    for (let at = width; at < ray.length && distanceOutside(ray, at, grid) === 0; at += width) {
      let error = 0;
      for (let index = at + PLACE; index < at + width; index++) error = Math.max(error, errorAt(index));
      seen++;
      if (error > PLACE_ERROR || errorAt(at + SPREADING) > SPREADING_ERROR) strays++;
      if (error > 1) doubtful++;
      if (ray[at + CAUSTICS] > 0) folded++;
    }
  };
  const offsets = [-3, -1, 1, 3];
  for (const [row, ring] of rays.entries())
    for (const [nth, ray] of ring.entries()) {
      if (nth % 2)
        compare(
          ray,
          offsets.map((offset) => rayAt(rays, row, nth + offset)),
        );
      else if (row % 2)
        compare(
          ray,
          offsets.map((offset) => rayAt(rays, row + offset, nth)),
        );
    }
  seen ||= 1;
  return { strays: strays / seen, doubtful: doubtful / seen, folded: folded / seen };
}

/** Up to the last that a wavefront may still be in the image, though it passed between two rays. */
function bandsNeeded(rays: Rays, { image }: Plan, bandLength: number, most: number): number {
  const [box, width] = [
    { corner: image.corner.map(() => 0), shape: image.shape },
    PLACE + image.shape.length,
  ];
  const angle = (2 * Math.PI) / rays[0].length;
  let last = 0;
  for (const ray of rays.flat())
    for (let knot = most - 1; knot > last; knot--)
      if (distanceOutside(ray, knot * width, box) < bandLength * (1 + knot * angle)) last = knot;
  return last + 1;
}

/** The widest gap between two rows at a knot. */
function widestGap(rays: Rays, at: number): number {
  let widest = 0;
  for (let row = 1; row < rays.length; row++)
    for (const [nth, ray] of rays[row].entries()) {
      let square = 0;
      for (let index = at + PLACE; index < at + PLACE + 3; index++)
        square += (ray[index] - rays[row - 1][nth][index]) ** 2;
      widest = Math.max(widest, square);
    }
  return Math.sqrt(widest);
}

function packed(rays: Rays, knots: number, width: number): Float32Array {
  const rows = rays.length === 1 ? [0] : Array.from({ length: rays.length + 2 }, (_, row) => row - 1);
  const all = rows.flatMap((row) => rays[0].map((_, nth) => rayAt(rays, row, nth)));
  const values = new Float32Array(knots * all.length * width);
  for (const [nth, ray] of all.entries())
    for (let knot = 0; knot < knots; knot++)
      for (let index = 0; index < width; index++)
        values[(knot * all.length + nth) * width + index] = ray[knot * width + index];
  return values;
}

export function fanOf(tracer: RayTracer, plan: Plan, sensor: Point): Fan {
  const { lattice, region, image, band, fronts, frontStep } = plan;
  const { shape, origin, spacing } = lattice;
  const d = shape.length === 2 ? 2 : 3;
  const cell = Math.min(...spacing);
  const bandLength = (band * frontStep * tracer.speedAt(sensor)) / cell;
  const farthest = Math.hypot(
    ...sensor.map((place, axis) => {
      const first = origin[axis] + region.corner[axis] * spacing[axis];
      return Math.max(place - first, first + (region.shape[axis] - 1) * spacing[axis] - place) / cell;
    }),
  );
  // A ray that takes longer than this has been trapped.
  const across = Math.hypot(...shape.map((count, axis) => (count * spacing[axis]) / cell));
  const mostBands = Math.min(
    Math.ceil(fronts / band),
    Math.ceil((2 * across * cell) / (plan.slowest * band * frontStep)) + 2,
  );
  const finest = (Math.PI * Math.min(farthest / bandLength, mostBands)) / FINEST_GAP;
  const doublings = Math.max(0, Math.min(Math.floor(Math.log2(finest / LEAST_STEPS[d])), DOUBLINGS));
  const grid = { corner: image.corner.map((index) => -index), shape };

  /** Keeps the rays of a fan with half the steps. */
  const raysOf = (steps: number, coarser: Rays = []): Rays =>
    Array.from({ length: d === 2 ? 1 : steps + 1 }, (_, row) =>
      Array.from(
        { length: 2 * steps },
        (_, nth) =>
          coarser[row / 2]?.[nth / 2] ??
          tracer.trace(sensor, (Math.PI * row) / steps, (Math.PI * nth) / steps, mostBands + 3),
      ),
    );
  let steps = Math.max(LEAST_STEPS[d], 2 * Math.ceil(finest / 2 ** (doublings + 1)));
  let rays = raysOf(steps);
  let found = inspect(rays, grid);
  for (let level = 0; level < doublings && found.strays > STRAYS; level++) {
    if (2 ** d * rays.length * steps * rays[0][0].byteLength > MOST_BYTES) break;
    steps *= 2;
    rays = raysOf(steps, rays);
    found = inspect(rays, grid);
  }
  const radii = Array.from(
    { length: bandsNeeded(rays, plan, bandLength, mostBands) },
    (_, nth) => (nth + 1) * bandLength,
  );
  return {
    ...{ steps, radii, doubtful: found.doubtful, folded: found.folded },
    knots: packed(rays, Math.max(4, radii.length + 2), PLACE + d),
    rowRadii: radii.map((radius, nth) =>
      Math.min((widestGap(rays, (nth + 1) * (PLACE + d)) * steps) / Math.PI, MOST_PARTING * radius),
    ),
    rays: rays.length * 2 * steps,
  };
}
