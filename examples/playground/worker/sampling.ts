// From a model's own coordinates and samples to the page's.
import type { Grid, Medium, Point } from 'raybeam';
import type { Segments } from '../jobs.js';

export function fractionsOf({ origin, extent }: Grid, point: Point): number[] {
  return point.map((coordinate, axis) => (coordinate - origin[axis]) / extent[axis]);
}

export function segmentsAlong(grid: Grid, paths: readonly (readonly Point[])[]): Segments {
  const numbers: number[] = [];
  for (const path of paths) {
    const points = path.map((point) => fractionsOf(grid, point));
    for (let nth = 1; nth < points.length; nth++) numbers.push(...points[nth - 1], ...points[nth]);
  }
  return Float32Array.from(numbers);
}

/** The number of speeds along each axis. */
export function sampleShape({ grid, sampling }: Medium): number[] {
  return grid.shape.map((nodes) => (sampling === 'cell' ? nodes - 1 : nodes));
}

/** The z above which there is air. The nodes just over it still have speeds, for the solver's sake. */
export function surfaceAt({ grid, topography }: Medium, x: number): number {
  if (!topography) return Number.NEGATIVE_INFINITY;
  const place = (x - grid.origin[0]) / grid.spacing[0];
  const left = Math.max(0, Math.min(Math.floor(place), topography.length - 2));
  return topography[left] + (place - left) * (topography[left + 1] - topography[left]);
}

/** Of the nearest node, or of the cell. It is 0 where waves cannot go. */
export function speedAt(medium: Medium, point: Point): number {
  if (point[1] < surfaceAt(medium, point[0])) return 0;
  const { origin, spacing } = medium.grid;
  const shape = sampleShape(medium);
  const whole = medium.sampling === 'cell' ? Math.floor : Math.round;
  const [column, row] = point.map((coordinate, axis) =>
    Math.max(0, Math.min(whole((coordinate - origin[axis]) / spacing[axis]), shape[axis] - 1)),
  );
  return medium.velocity[column * shape[1] + row];
}

/** The greatest of the finite times. */
export function latestOf(times: Iterable<number>): number {
  let latest = 0;
  for (const time of times) if (time > latest && Number.isFinite(time)) latest = time;
  return latest;
}
