// The distances from a source to a tile's nodes. A writer and a reader must find the same bits on
// any engine, so this uses only + − × ÷ and the square root, which IEEE 754 fixes.
import type { Grid, Point } from '../../grid/grid.js';
import { withY } from '../../grid/indexing.js';
import { RADIANS_PER_DEGREE } from '../../grid/metric.js';

/** A box of nodes. It has three axes: a 2-D grid's y has one node. */
export interface Box {
  readonly first: readonly number[];
  readonly shape: readonly number[];
}

/** The squared chord of an angle on the unit circle, by the sine's series. */
function chord2(degrees: number): number {
  const half = (degrees * RADIANS_PER_DEGREE) / 2;
  let series = 1;
  for (let power = 20; power > 0; power -= 2) series = 1 - (series * (half * half)) / (power * (power + 1));
  const chord = 2 * half * series;
  return chord * chord;
}

function fillColumn(
  distances: Float64Array,
  top: number,
  down: Float64Array,
  radii: Float64Array,
  across: number,
): void {
  for (let k = 0; k < down.length; k++) distances[top + k] = Math.sqrt(down[k] + radii[k] * across);
}

export function fillDistances(
  distances: Float64Array,
  grid: Grid,
  source: Point,
  { first, shape }: Box,
): void {
  const { radius } = grid;
  const [origin, spacing, apex] = [grid.origin, grid.spacing, source].map((list) => withY(list, 0));
  const places = shape.map((count, axis) =>
    new Float64Array(count).map((_, index) => origin[axis] + (first[axis] + index) * spacing[axis]),
  );
  const [east, north, down] = places.map((along, axis) =>
    along.map((place) => {
      const gap = place - apex[axis];
      return radius && axis < 2 ? chord2(gap) : gap * gap;
    }),
  );
  const cosine = (latitude: number): number => 1 - chord2(latitude) / 2;
  const widths = places[1].map((y) => (radius ? cosine(apex[1]) * cosine(y) : 1));
  const radii = places[2].map((z) => (radius ? (radius - apex[2]) * (radius - z) : 1));
  for (let i = 0; i < east.length; i++)
    for (let j = 0; j < north.length; j++)
      fillColumn(
        distances,
        (i * north.length + j) * down.length,
        down,
        radii,
        north[j] + widths[j] * east[i],
      );
}
