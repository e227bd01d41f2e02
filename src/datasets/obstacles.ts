// A model's topography and mask, from their files.
import { show } from '../checks.js';
import { type RaybeamError, withinAsync } from '../errors.js';
import type { Opener } from '../formats/bytes.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import { findHeader } from '../formats/text/columns.js';
import { readMatrix } from '../formats/text/matrix.js';
import { type PointSpace, pointsIn } from '../formats/text/points.js';
import { Rows } from '../formats/text/rows.js';
import type { Grid, Point } from '../grid/grid.js';
import { countOf, type FloatArray } from '../grid/indexing.js';
import { pointBlend } from '../numerics/axis-maps.js';
import { gridScattered } from '../numerics/scattered.js';
import type { Dataset, PropertyFile } from './dataset.js';
import { openArrayFile, readArray } from './open.js';

/** Points may stop this many cells short of the model's edge, and the nearest then stands in. */
const MOST_CELLS_BEYOND = 1.5;

function uncovered(cells: number): RaybeamError {
  return badFile(
    `The surface's points stop ${show(Number(cells.toPrecision(3)))} cells short of the model's edge. They must cover it.`,
  );
}

function surfaceInSection(points: readonly Point[], { shape, origin, spacing, end }: Grid): Float64Array {
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const clash = sorted.find(
    ([x, z], index) => index > 0 && x === sorted[index - 1][0] && z !== sorted[index - 1][1],
  );
  if (clash) throw badFile(`The surface has two heights at x = ${show(clash[0])}.`);
  const distinct = sorted.filter(([x], index) => index === 0 || x !== sorted[index - 1][0]);
  const xs = distinct.map(([x]) => x);
  const short = Math.max(xs[0] - origin[0], end[0] - xs[xs.length - 1]) / spacing[0];
  if (short > MOST_CELLS_BEYOND || xs.length < 2) throw uncovered(short);
  return new Float64Array(shape[0]).map((_, column) => {
    const { first, weights } = pointBlend(xs, origin[0] + column * spacing[0]);
    return weights[0] * distinct[first][1] + weights[1] * distinct[first + 1][1];
  });
}

async function surfaceThrough(points: readonly Point[], grid: Grid): Promise<Float64Array> {
  if (grid.dimensions === 2) return surfaceInSection(points, grid);
  const [xs, ys, zs] = [0, 1, 2].map((axis) => points.map((point) => point[axis]));
  const { values, farthestCells } = await gridScattered(xs, ys, zs, grid);
  if (farthestCells > MOST_CELLS_BEYOND) throw uncovered(farthestCells);
  return values;
}

/** An array with a value for each column of nodes. `axes` may be 'yx'. */
function surfaceInArray(
  { sizes, columnMajor = false, read }: StoredArray,
  grid: Grid,
  axes: string | undefined,
): Float64Array {
  const [nx, ny = 1] = grid.shape.slice(0, -1);
  const expected = (axes === 'yx' ? [ny, nx] : [nx, ny]).filter((size) => size > 1);
  const long = sizes.filter((size) => size > 1);
  if (countOf(sizes) !== nx * ny || (long.length > 1 && long.join() !== expected.join())) {
    throw badFile(
      `The topography is ${sizes.join(' × ')}, but the grid has ${expected.join(' × ')} columns of nodes. Give one z for each, or a table of points.`,
    );
  }
  const values = read(0, nx * ny);
  const xFastest = (axes === 'yx') !== (columnMajor && long.length > 1);
  return new Float64Array(nx * ny).map(
    (_, column) => values[xFastest ? (column % ny) * nx + Math.floor(column / ny) : column],
  );
}

/** The surface's z at each column of nodes: from a number, an array of them, or a table of points. */
export async function readTopography(
  property: number | PropertyFile,
  open: Opener,
  grid: Grid,
  space: PointSpace,
): Promise<FloatArray> {
  const columns = countOf(grid.shape.slice(0, -1));
  if (typeof property === 'number') return new Float64Array(columns).fill(property);
  const { path, axes, ...options } = property;
  return withinAsync(path, async () => {
    const found = await readArray(path, open, { ...options, leastAxes: grid.dimensions - 1 });
    if (!(found instanceof Rows)) return surfaceInArray(found, grid, axes);
    const matrix = findHeader(found) ? undefined : readMatrix(found, false);
    if (
      matrix &&
      (matrix.sizes[1] !== grid.dimensions || (grid.dimensions === 3 && countOf(matrix.sizes) === columns))
    )
      return surfaceInArray(matrix, grid, axes);
    return surfaceThrough(
      pointsIn(found, space).points.map(({ position }) => grid.inOwnLongitudes(position)),
      grid,
    );
  });
}

/** A mask lies in its file as the model does in its own, unless it says otherwise. */
export async function readMask(
  { path, ...options }: PropertyFile,
  open: Opener,
  model: Dataset,
  axes: string | undefined,
): Promise<FloatArray> {
  const mask = await openArrayFile(path, open, { axes, ...options, shape: model.shape });
  return mask.values('float32');
}
