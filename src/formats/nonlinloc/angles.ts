// NonLinLoc's grids of take-off angles, from a grid of times. A node's angles are those of the ray
// that leaves it for the station: dip from straight down, azimuth clockwise from +y.
import type { Grid } from '../../grid/grid.js';
import { type FloatArray, flatIndex, forEachInBox } from '../../grid/indexing.js';
import { RADIANS_PER_DEGREE, stepAt } from '../../grid/metric.js';

const UNDEFINED_DIP = 200;
const UNDEFINED_AZIMUTH = 400;
/** In 2-D the azimuth only says whether the ray sets off towards the station or away from it. */
const TOWARDS_STATION = 10;
const AWAY_FROM_STATION = 65_535;

function packed(tenthsOfAzimuth: number, dip: number, quality: number): number {
  return (tenthsOfAzimuth << 16) | (quality + 16 * ((10 * dip + 0.5) | 0));
}

/** 10 where the differences on both sides of a node agree, falling to 0 where two fronts meet. */
function agreement(low: number, high: number): number {
  const squares = low * low + high * high;
  return squares === 0 ? 10 : Math.max(0, ((20.02 * low * high) / squares) | 0);
}

/**
 * atan2(y, x) in degrees for y ≥ 0, to 0.001°. Math.atan2 would take most of a whole run's
 * time, so this is the usual minimax polynomial of degree 9.
 */
function degreesOf(y: number, x: number): number {
  const steep = y > Math.abs(x);
  const ratio = steep ? Math.abs(x) / y : y === 0 ? 0 : y / Math.abs(x);
  const r2 = ratio * ratio;
  const arc =
    (ratio * (0.999866 + r2 * (-0.3302995 + r2 * (0.180141 + r2 * (-0.085133 + r2 * 0.0208351))))) /
    RADIANS_PER_DEGREE;
  const acute = steep ? 90 - arc : arc;
  return x < 0 ? 180 - acute : acute;
}

/** Fills the inner nodes of one column. In 2-D the stride in y is 0, which makes its differences vanish. */
function fillColumn(
  grid: Grid,
  times: FloatArray,
  column: readonly number[],
  out: Int32Array | Float32Array,
): void {
  const { strides, dimensions } = grid;
  const solid = dimensions === 3;
  const [strideX, strideY] = [strides[0], solid ? strides[1] : 0];
  const at = [...column, 0];
  const first = flatIndex(at, strides);
  const last = grid.shape[dimensions - 1] - 1;
  // A step's length is linear in depth on a sphere, and constant otherwise.
  const [stepX, stepY, stepZ] = [0, dimensions - 2, dimensions - 1].map((axis) => stepAt(grid, at, axis));
  const shrink = 1 - stepAt(grid, at.with(-1, 1), 0) / stepX;
  for (let k = 1, node = first + 1; k < last; k++, node++) {
    const time = times[node];
    const lowX = time - times[node - strideX];
    const lowY = time - times[node - strideY];
    const lowZ = time - times[node - 1];
    const highX = times[node + strideX] - time;
    const highY = times[node + strideY] - time;
    const highZ = times[node + 1] - time;
    // The way back to the station.
    const east = -(lowX + highX) / (stepX * (1 - k * shrink));
    const north = -(lowY + highY) / (stepY * (1 - k * shrink));
    const down = -(lowZ + highZ) / stepZ;
    const total = Math.abs(east) + Math.abs(north) + Math.abs(down);
    if (!(total > 0 && total < Number.POSITIVE_INFINITY)) continue;

    const dip = degreesOf(Math.sqrt(east * east + north * north), down);
    if (out instanceof Float32Array) {
      out[node] = dip;
      continue;
    }
    const weighted =
      Math.abs(east) * agreement(lowX, highX) +
      Math.abs(north) * agreement(lowY, highY) +
      Math.abs(down) * agreement(lowZ, highZ);
    const bearing = degreesOf(Math.abs(east), north);
    const sideways = east > 0 ? AWAY_FROM_STATION : TOWARDS_STATION;
    const azimuth = solid ? (10 * (east < 0 ? 360 - bearing : bearing) + 0.5) | 0 : sideways;
    out[node] = packed(azimuth, dip, (weighted / total + 1e-9) | 0);
  }
}

/**
 * The bytes of an ANGLE grid, or with `dipOnly` of an INCLINATION grid of floats. Nodes on the
 * grid's faces are undefined, as NLLoc expects.
 */
export function angleGrid(grid: Grid, times: FloatArray, dipOnly: boolean): Uint8Array {
  const words = new Int32Array(grid.size).fill(packed(10 * UNDEFINED_AZIMUTH, UNDEFINED_DIP, 0));
  const out = dipOnly ? new Float32Array(words.buffer) : words;
  const columns = grid.shape.slice(0, -1);
  forEachInBox(
    columns.map(() => 1),
    columns.map((count) => count - 2),
    (column) => fillColumn(grid, times, column, out),
  );
  return new Uint8Array(words.buffer);
}
