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
  return (tenthsOfAzimuth << 16) | (quality + 16 * Math.round(10 * dip));
}

/** 10 where the differences on both sides of a node agree, falling to 0 where two fronts meet. */
function agreement(low: number, high: number): number {
  const squares = low * low + high * high;
  return squares === 0 ? 10 : Math.max(0, Math.floor((20.02 * low * high) / squares));
}

/**
 * The bytes of an ANGLE grid, or with `dipOnly` of an INCLINATION grid of floats. Nodes on the
 * grid's faces are undefined, as NLLoc expects.
 */
export function angleGrid(grid: Grid, times: FloatArray, dipOnly: boolean): Uint8Array {
  const { shape, strides, dimensions } = grid;
  const words = new Int32Array(grid.size).fill(packed(10 * UNDEFINED_AZIMUTH, UNDEFINED_DIP, 0));
  const dips = new Float32Array(words.buffer);
  const back = [0, 0, 0];
  forEachInBox(
    shape.map(() => 1),
    shape.map((count) => count - 2),
    (indices) => {
      const node = flatIndex(indices, strides);
      let weighted = 0;
      let total = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const low = times[node] - times[node - strides[axis]];
        const high = times[node + strides[axis]] - times[node];
        back[axis] = -(low + high) / (2 * stepAt(grid, indices, axis));
        weighted += Math.abs(back[axis]) * agreement(low, high);
        total += Math.abs(back[axis]);
      }
      if (!(total > 0 && Number.isFinite(total))) return;
      const across = dimensions === 3 ? Math.sqrt(back[0] ** 2 + back[1] ** 2) : Math.abs(back[0]);
      const dip = Math.atan2(across, back[dimensions - 1]) / RADIANS_PER_DEGREE;
      const azimuth =
        dimensions === 3
          ? Math.round(10 * ((Math.atan2(back[0], back[1]) / RADIANS_PER_DEGREE + 360) % 360))
          : back[0] > 0
            ? AWAY_FROM_STATION
            : TOWARDS_STATION;
      if (dipOnly) dips[node] = dip;
      else words[node] = packed(azimuth, dip, Math.floor(weighted / total + 1e-9));
    },
  );
  return new Uint8Array(words.buffer);
}
