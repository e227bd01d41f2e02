// Lengths and directions on a grid, flat or on a sphere. Points here are fractional indices.
// On a sphere, straight means along the chord, and components are local: east, north and down.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import type { Grid } from './grid.js';

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** The distance from the sphere's centre. */
function radiusAt(grid: Grid, at: readonly number[]): number {
  const z = at.length - 1;
  return (grid.radius ?? 0) - grid.origin[z] - at[z] * grid.spacing[z];
}

/** A 2-D section lies along the equator. */
function latitudeAt(grid: Grid, at: readonly number[]): number {
  return at.length === 3 ? RADIANS_PER_DEGREE * (grid.origin[1] + at[1] * grid.spacing[1]) : 0;
}

function longitudeBetween(grid: Grid, from: readonly number[], to: readonly number[]): number {
  return RADIANS_PER_DEGREE * (to[0] - from[0]) * grid.spacing[0];
}

/** The squared chord of an angle on the unit circle, which unlike 2 − 2 cos keeps small angles exact. */
function chord2(angle: number): number {
  return 4 * Math.sin(angle / 2) ** 2;
}

function unitChord2(grid: Grid, a: readonly number[], b: readonly number[]): number {
  const [latA, latB] = [latitudeAt(grid, a), latitudeAt(grid, b)];
  return chord2(latB - latA) + Math.cos(latA) * Math.cos(latB) * chord2(longitudeBetween(grid, a, b));
}

/** The straight distance between two points. */
export function distanceBetween(grid: Grid, a: readonly number[], b: readonly number[]): number {
  const z = a.length - 1;
  let sum = ((a[z] - b[z]) * grid.spacing[z]) ** 2;
  if (grid.geographic) return Math.sqrt(sum + radiusAt(grid, a) * radiusAt(grid, b) * unitChord2(grid, a, b));
  for (let axis = 0; axis < z; axis++) sum += ((a[axis] - b[axis]) * grid.spacing[axis]) ** 2;
  return Math.sqrt(sum);
}

/** The length of one index step along an axis, at a point. */
export function stepAt(grid: Grid, at: readonly number[], axis: number): number {
  if (!grid.geographic || axis === at.length - 1) return grid.spacing[axis];
  const arc = RADIANS_PER_DEGREE * grid.spacing[axis] * radiusAt(grid, at);
  return axis === 0 ? arc * Math.cos(latitudeAt(grid, at)) : arc;
}

/** The component along an axis, at `to`, of the straight vector from `from` to `to`. */
export function offsetAlong(
  grid: Grid,
  from: readonly number[],
  to: readonly number[],
  axis: number,
): number {
  const flat = (to[axis] - from[axis]) * grid.spacing[axis];
  if (!grid.geographic) return flat;
  const radius = radiusAt(grid, from);
  if (axis === to.length - 1) return flat - (radius * unitChord2(grid, from, to)) / 2;
  const [start, end] = [latitudeAt(grid, from), latitudeAt(grid, to)];
  const east = longitudeBetween(grid, from, to);
  if (axis === 0) return radius * Math.cos(start) * Math.sin(east);
  return radius * (Math.sin(end - start) - (Math.sin(end) * Math.cos(start) * chord2(east)) / 2);
}

/** The shortest and the longest step between neighbouring nodes. */
export function stepRange(grid: Grid): { shortest: number; longest: number } {
  const last = grid.shape.map((count) => count - 1);
  // On a sphere the extremes are at the top or the bottom, and on the outer parallels or the one nearest the equator.
  const equator = Math.min(Math.max(-grid.origin[1] / grid.spacing[1], 0), last[1]);
  const places = [0, equator, last[1]].flatMap((y) =>
    [0, last[last.length - 1]].map((z) => (last.length === 3 ? [0, y, z] : [0, z])),
  );
  const steps = places.flatMap((at) => at.map((_, axis) => stepAt(grid, at, axis)));
  return { shortest: Math.min(...steps), longest: Math.max(...steps) };
}

/** Refuses a geographic grid on which waves cannot be followed. Files may hold such grids. */
export function checkMetric({ geographic, radius = 0, origin, end, spacing, dimensions }: Grid): void {
  if (!geographic) return;
  const refuse = (fault: string): RaybeamError =>
    new RaybeamError(
      'unsupported',
      `The grid ${fault}. Cut a region out of it, as raybeam convert --window does.`,
    );
  if (end[dimensions - 1] >= radius)
    throw refuse(`reaches z = ${show(end[dimensions - 1])}, and the sphere's centre is at ${show(radius)}`);
  if (dimensions === 3 && Math.max(-origin[1], end[1]) > 90 - 1e-9)
    throw refuse('includes a pole, where its cells have no width');
  if (end[0] - origin[0] + spacing[0] > 360 - 1e-6)
    throw refuse('closes round the sphere, and waves would not cross its seam');
}

/** The greatest difference in index along any axis. */
export function cellsApart(a: readonly number[], b: readonly number[]): number {
  let most = 0;
  for (let axis = 0; axis < a.length; axis++) most = Math.max(most, Math.abs(a[axis] - b[axis]));
  return most;
}
