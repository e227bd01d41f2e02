// The speed that the rays see: smoothed if it is rough, and with the length over which a ray is a cubic.
import { type FloatArray, flatIndex, forEachIndex, type Grid } from '../../../src/index.js';
import { gaussianMap, mapAxes } from '../../../src/numerics/index.js';
import type { Field } from '../../../waves/index.js';

/** A speed is rough if its edges are narrower than so many cells, or than this share of the default smoothing. */
const [SHARP_CELLS, SHARP_SHARE] = [1.6, 0.6];
/** Fourth differences below this share of the speed may be the rounding of float32. */
const ROUNDING = 1e-6;
/** Second differences below this share of the speed bend no ray that matters. */
const FAINT = 1e-4;
/** The default smoothing, in cells, over the square root of the grid's longest side in cells, as a Fresnel zone grows. */
const FRESNEL_SHARE = 0.35;
/** In cells: how far a ray may stray from the cubic through its knots. */
const STRAY = 0.01;

interface Differences {
  /** The largest, over the speed. */
  readonly second: number;
  readonly third: number;
  /** In cells: the deviation of the Gaussian that gives a step the same ratio of fourth to second differences. */
  readonly edgeWidth: number;
}

function differencesOf({ shape, strides }: Grid, speed: FloatArray): Differences {
  const totals = new Float64Array(4);
  const addRow = (first: number, end: number, stride: number): void => {
    let [second, third, seconds, fourths] = totals;
    for (let node = first; node < end; node++) {
      const [a, b, c] = [speed[node], speed[node + stride], speed[node + 2 * stride]];
      const [d, e, scale] = [speed[node + 3 * stride], speed[node + 4 * stride], 1 / c];
      const bend = (b - 2 * c + d) * scale;
      const twist = Math.abs(d - a + 3 * (b - c)) * scale;
      const fourth = (a + e - 4 * (b + d) + 6 * c) * scale;
      if (Math.abs(bend) > second) second = Math.abs(bend);
      if (twist > third) third = twist;
      seconds += bend * bend;
      if (Math.abs(fourth) > ROUNDING) fourths += fourth * fourth;
    }
    totals.set([second, third, seconds, fourths]);
  };
  for (const [axis, count] of shape.entries()) {
    if (count < 5) continue;
    const starts = shape.with(axis, count - 4);
    forEachIndex(starts.with(-1, 1), (indices) => {
      const first = flatIndex(indices, strides);
      addRow(first, first + starts[shape.length - 1], strides[axis]);
    });
  }
  return { second: totals[0], third: totals[1], edgeWidth: ((15 * totals[2]) / (4 * totals[3])) ** 0.25 };
}

export interface RaySpeed {
  readonly speed: Field;
  /** The Gaussian's deviation, as a length. */
  readonly smoothing: number;
  /** In cells: the longest gap between a ray's knots. */
  readonly knotGap: number;
}

export function raySpeedOf(grid: Grid, given: Field, chosen: number | undefined): RaySpeed {
  if (typeof given === 'number') return { speed: given, smoothing: 0, knotGap: Number.POSITIVE_INFINITY };
  const { shape, spacing, extent } = grid;
  const own = differencesOf(grid, given);
  const cell = Math.max(...spacing);
  const usual = cell * Math.max(1.5, FRESNEL_SHARE * Math.sqrt(Math.max(...extent) / cell));
  const isRough = own.second > FAINT && own.edgeWidth < Math.max(SHARP_CELLS, (SHARP_SHARE * usual) / cell);
  const smoothing = chosen ?? (isRough ? usual : 0);
  // The slowness is what is averaged, since that keeps the traveltimes.
  const speed = smoothing
    ? mapAxes(
        new Float64Array(given).map((value) => 1 / value),
        shape,
        shape.map((count, axis) => gaussianMap(count, smoothing / spacing[axis])),
      ).map((slowness) => 1 / slowness)
    : given;
  const { third } = smoothing ? differencesOf(grid, speed) : own;
  // A cubic through knots Δ apart errs by 3Δ⁴/128 times the path's fourth derivative.
  return { speed, smoothing, knotGap: ((128 * STRAY) / (3 * third)) ** 0.25 };
}
