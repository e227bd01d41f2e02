// Linear interpolation between scattered points in a plane, over their Delaunay triangles.
import { RaybeamError } from '../errors.js';

export interface PlaneGrid {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
  readonly origin: readonly number[];
}

export interface Gridded {
  /** With the second axis fastest. */
  readonly values: Float64Array;
  /** How many nodes lie outside all triangles and took the nearest point's value, and how many cells out the farthest is. */
  readonly outside: number;
  readonly farthestCells: number;
}

export async function gridScattered(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  given: ArrayLike<number>,
  grid: PlaneGrid,
): Promise<Gridded> {
  const { Delaunay } = await import('d3-delaunay');
  const { shape, spacing, origin } = grid;
  // Lengths are in steps of the first axis, since the library's tolerances are absolute.
  const points = new Float64Array(2 * xs.length).map(
    (_, index) => ((index % 2 ? ys : xs)[index >> 1] - origin[index % 2]) / spacing[0],
  );
  const aspect = spacing[1] / spacing[0];
  const mesh = new Delaunay(points);
  if ((mesh as { collinear?: unknown }).collinear || xs.length < 3)
    throw new RaybeamError('bad-file', 'The scattered points lie along one line.');

  const values = new Float64Array(shape[0] * shape[1]);
  const covered = new Uint8Array(values.length);
  for (let triangle = 0; triangle < mesh.triangles.length; triangle += 3) {
    const corners = Array.from(mesh.triangles.subarray(triangle, triangle + 3));
    const x = corners.map((point) => points[2 * point]);
    const y = corners.map((point) => points[2 * point + 1] / aspect);
    const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    const [[iFirst, iLast], [jFirst, jLast]] = [x, y].map((along, axis) => [
      Math.max(0, Math.ceil(Math.min(...along) - 1e-9)),
      Math.min(shape[axis] - 1, Math.floor(Math.max(...along) + 1e-9)),
    ]);
    for (let i = iFirst; i <= iLast; i++) {
      for (let j = jFirst; j <= jLast; j++) {
        const b = ((i - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (j - y[0])) / area;
        const c = ((x[1] - x[0]) * (j - y[0]) - (i - x[0]) * (y[1] - y[0])) / area;
        if (!(Math.min(b, c, 1 - b - c) >= -1e-9)) continue;
        values[i * shape[1] + j] = [1 - b - c, b, c].reduce(
          (sum, weight, corner) => (weight > 1e-9 ? sum + weight * given[corners[corner]] : sum),
          0,
        );
        covered[i * shape[1] + j] = 1;
      }
    }
  }

  let [outside, farthestCells, nearest] = [0, 0, 0];
  for (let node = covered.indexOf(0); node >= 0; node = covered.indexOf(0, node + 1)) {
    const [i, j] = [Math.floor(node / shape[1]), node % shape[1]];
    nearest = mesh.find(i, j * aspect, nearest);
    values[node] = given[nearest];
    outside++;
    farthestCells = Math.max(
      farthestCells,
      Math.hypot(i - points[2 * nearest], j - points[2 * nearest + 1] / aspect),
    );
  }
  return { values, outside, farthestCells };
}
