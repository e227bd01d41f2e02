// How Newton's method gets its start: from the closed form (35) in a linear model, through ever
// less smoothed copies of a rough medium.
import type { FloatArray, Grid } from '../../src/index.js';
import { gaussianMap, mapAxes, multilinear } from '../../src/numerics/index.js';
import type { Records } from '../elastic/records.js';
import type { Cloud } from './cloud.js';

/** Standard deviations in cells, from the first stage to the last but one. */
const SMOOTHINGS = [12, 4, 1.5];
/** A medium is rough if a second difference of a modulus is this share of it. */
const ROUGH = 0.02;
/** The moduli of a transverse record: A, C, L, and E, which is a square. */
const MODULI = [0, 1, 2, 3];

function isRough({ shape, strides }: Grid, values: FloatArray, scale: FloatArray): boolean {
  return strides.some((stride, axis) =>
    values.some((value, node) => {
      const index = Math.floor(node / stride) % shape[axis];
      const isInner = index > 0 && index < shape[axis] - 1;
      return (
        isInner && Math.abs(values[node - stride] - 2 * value + values[node + stride]) > ROUGH * scale[node]
      );
    }),
  );
}

/** The points' records at each stage. The last is the medium itself. */
export function stagesOf(records: Records, cloud: Cloud): Float32Array[] {
  const { grid } = records.medium;
  const { width } = records;
  const exact = new Float32Array(width * cloud.count);
  for (let point = 0; point < cloud.count; point++)
    exact.set(records.at(cloud.placeOf(point)), width * point);
  const moduli = MODULI.map(() => new Float64Array(grid.size));
  const surface = records.medium.topography;
  for (let node = grid.size - 1; node >= 0; node--) {
    const record = records.onNode(node);
    const isAir = surface !== undefined && records.medium.velocity[node] === 0 && node + 1 < grid.size;
    for (const index of MODULI)
      moduli[index][node] = isAir
        ? moduli[index][node + 1]
        : index === 3
          ? Math.sqrt(record[3])
          : record[index];
  }
  if (!moduli.some((values) => isRough(grid, values, moduli[1]))) return [exact];

  const lattice = { shape: grid.shape, origin: [0, 0], spacing: [1, 1] };
  const smoothedBy = (cells: number): Float32Array => {
    const maps = grid.shape.map((count) => gaussianMap(count, cells));
    const readers = moduli.map((values) => multilinear(lattice, mapAxes(values, grid.shape, maps)));
    const stage = exact.slice();
    for (let point = 0; point < cloud.count; point++)
      for (const index of MODULI)
        stage[width * point + index] =
          readers[index](cloud.places.subarray(2 * point)) ** (index === 3 ? 2 : 1);
    return stage;
  };
  return [...SMOOTHINGS.map(smoothedBy), exact];
}

/**
 * The time (35) in the model's mean gradient (37), over the time at the source's speed. `records` are a
 * stage's, and the result is a function of a point's offset from the source, in cells.
 */
export function firstGuess(
  records: Records,
  stage: Float32Array,
  cloud: Cloud,
  source: readonly number[],
): (offset: readonly number[]) => number {
  const { shape, spacing } = records.medium.grid;
  const speedAt = (place: readonly number[]): number =>
    Math.sqrt(stage[records.width * cloud.nearest(place) + (records.branch > 0 ? 1 : 2)]);
  const middle = shape.map((count) => (count - 1) / 2);
  const perCell = shape.map(
    (count, axis) =>
      (speedAt(middle.with(axis, count - 1)) - speedAt(middle.with(axis, 0))) / (count - 1) / speedAt(source),
  );
  const gradient = Math.hypot(...perCell.map((change, axis) => change / spacing[axis]));
  return (offset) => {
    // A linear model can run out of speed before the real one does.
    const speed = Math.max(0.25, 1 + perCell[0] * offset[0] + perCell[1] * offset[1]);
    const half =
      (gradient * Math.hypot(offset[0] * spacing[0], offset[1] * spacing[1])) / (2 * Math.sqrt(speed));
    return (half > 0 ? Math.asinh(half) / half : 1) / Math.sqrt(speed);
  };
}
