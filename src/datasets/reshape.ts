// Cutting, resampling and smoothing a model. The last two work in slowness, which keeps traveltimes.
import { badArgument, isList, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { axisNames, checkSize, type Grid, perAxis } from '../grid/grid.js';
import { allocateFloats, type FloatArray, precisionOf } from '../grid/indexing.js';
import { adoptVelocity } from '../media/isotropic.js';
import { type AxisMap, gaussianMap, mapAxes, meanBlend, pointBlend } from '../numerics/axis-maps.js';
import { type Dataset, gridOf } from './dataset.js';

const inverse = (value: number): number => 1 / value;

/** Unlike `map`, this keeps the array in memory that workers share. */
function inPlace(values: FloatArray, change: (value: number, index: number) => number): FloatArray {
  for (let index = 0; index < values.length; index++) values[index] = change(values[index], index);
  return values;
}

/** `maps` applied to slowness. A speed of 0 spreads to all that it touches. */
export function mapSlowness(
  speeds: FloatArray,
  shape: readonly number[],
  maps: readonly AxisMap[],
): FloatArray {
  return inPlace(mapAxes(speeds.map(inverse), shape, maps), inverse);
}

/** The same, with voids left out of the means. `staysVoid` gets a result's index and the share of it that was solid. */
function mapSolid(
  speeds: FloatArray,
  shape: readonly number[],
  maps: readonly AxisMap[],
  staysVoid: (index: number, solid: number) => boolean,
): FloatArray {
  if (!speeds.includes(0)) return mapSlowness(speeds, shape, maps);
  const slowness = mapAxes(
    speeds.map((speed) => speed && 1 / speed),
    shape,
    maps,
  );
  return inPlace(mapAxes(speeds.map(Math.sign), shape, maps), (solid, index) =>
    staysVoid(index, solid) ? 0 : solid / slowness[index],
  );
}

function checkedSpeeds(dataset: Dataset, zeroIsVoid: boolean): FloatArray {
  return adoptVelocity(gridOf(dataset), dataset.metadata.sampling, dataset.values(dataset.precision), {
    zeroIsVoid,
  }).velocity;
}

/** A dataset whose values are worked out afresh at each reading. */
export function derived(
  dataset: Dataset,
  shape: readonly number[],
  changes: Partial<Dataset['metadata']>,
  values: () => FloatArray,
): Dataset {
  checkSize(shape);
  return {
    ...dataset,
    shape,
    extruded: false,
    model: undefined,
    // The other properties lie on the old samples.
    complete: shape === dataset.shape ? dataset.complete : undefined,
    metadata: { ...dataset.metadata, ...changes },
    values(precision) {
      const computed = values();
      if (precisionOf(computed) === precision) return computed;
      const result = allocateFloats(computed.length, precision);
      result.set(computed);
      return result;
    },
  };
}

/** Maps from samples at `nodes` to `count` of them `step` apart. A coarser node takes the mean round it. */
export function resampleMap(nodes: readonly number[], count: number, step: number, byCell: boolean): AxisMap {
  const finest = nodes
    .slice(1)
    .reduce((least, node, index) => Math.min(least, node - nodes[index]), Number.POSITIVE_INFINITY);
  return Array.from({ length: count }, (_, index) => {
    const x = nodes[0] + index * step;
    if (byCell) return meanBlend(nodes, x, x + step, true);
    return step > 1.001 * finest ? meanBlend(nodes, x - step / 2, x + step / 2, false) : pointBlend(nodes, x);
  });
}

/** The cells of this size that fit in each length. */
export function cellsIn(extent: readonly number[], spacing: readonly number[]): number[] {
  const cells = extent.map((length, axis) => Math.floor(length / spacing[axis] + 1e-6));
  if (!cells.every((count) => count >= 1 && Number.isFinite(count))) {
    throw new RaybeamError(
      'invalid-grid',
      `A spacing of ${show(spacing)} must be positive and fit in the model's ${extent.map(show).join(' × ')}.`,
    );
  }
  checkSize(cells.map((count) => count + 1));
  return cells;
}

export function resampled(dataset: Dataset, step: number | readonly number[], zeroIsVoid: boolean): Dataset {
  const grid = gridOf(dataset);
  const spacing = perAxis('The new spacing', step, grid.dimensions);
  const byCell = dataset.metadata.sampling === 'cell';
  const shape = cellsIn(grid.extent, spacing).map((cells) => (byCell ? cells : cells + 1));
  const maps = shape.map((count, axis) =>
    resampleMap(
      Array.from({ length: grid.shape[axis] }, (_, index) => index * grid.spacing[axis]),
      count,
      spacing[axis],
      byCell,
    ),
  );
  return derived(dataset, shape, { spacing }, () =>
    mapSolid(checkedSpeeds(dataset, zeroIsVoid), dataset.shape, maps, (_, solid) => solid < 0.5),
  );
}

/** `length` is the Gaussian's standard deviation, in each axis's own unit. */
export function smoothingMaps(dataset: Dataset, length: number | readonly number[]): AxisMap[] {
  const { spacing, dimensions, geographic, extent } = gridOf(dataset);
  const sigmas = perAxis('The smoothing length', length, dimensions);
  if (
    sigmas.some((sigma, axis) => sigma < 0 || sigma > 10 * extent[axis]) ||
    (geographic && typeof length === 'number')
  ) {
    throw new RaybeamError(
      'invalid-argument',
      `The smoothing length ${show(length)} must be from 0 to ten times the model's size, and on a sphere be given for each axis, since their units differ.`,
    );
  }
  return dataset.shape.map((count, axis) => gaussianMap(count, sigmas[axis] / spacing[axis]));
}

export function smoothed(dataset: Dataset, length: number | readonly number[], zeroIsVoid: boolean): Dataset {
  const maps = smoothingMaps(dataset, length);
  return derived(dataset, dataset.shape, {}, () => {
    const speeds = checkedSpeeds(dataset, zeroIsVoid);
    return mapSolid(speeds, dataset.shape, maps, (index) => speeds[index] === 0);
  });
}

/** The first and the last node of the least range that holds `from` to `to`. Round a whole sphere they may lie beyond the grid. */
function nodesAround(grid: Grid, axis: number, from: number, to: number, wraps: boolean): [number, number] {
  const shift = grid.geographic && axis === 0 ? grid.inOwnLongitudes([from])[0] - from : 0;
  const end = grid.geographic && axis === 0 && to < from ? to + 360 : to;
  const [low, high] = [from, end].map(
    (position) => (position + shift - grid.origin[axis]) / grid.spacing[axis],
  );
  const nodes: [number, number] = [Math.floor(low + 1e-6), Math.ceil(high - 1e-6)];
  const fits = from <= end && (wraps ? end - from <= 360 : nodes[0] >= 0 && nodes[1] < grid.shape[axis]);
  if (fits && nodes[0] < nodes[1]) return nodes;
  if (fits && nodes[0] === nodes[1])
    throw new RaybeamError(
      'outside-grid',
      `The window's ${axisNames(grid.dimensions)[axis]} from ${show(from)} to ${show(to)} holds one node, and a grid needs two. Widen it.`,
    );
  throw new RaybeamError(
    'outside-grid',
    `The window's ${axisNames(grid.dimensions)[axis]} from ${show(from)} to ${show(to)} is not a part of the model's ${show(grid.origin[axis])} to ${show(grid.end[axis])}.`,
  );
}

/** Those along each axis. `bounds` has the least and the greatest position along each in turn. */
export function nodeRanges(grid: Grid, bounds: readonly number[], wraps = false): [number, number][] {
  if (!isList(bounds) || !Array.from(bounds).every(Number.isFinite))
    throw badArgument(
      `The window must be a list of numbers, x0, x1, [y0, y1,] z0, z1, but is ${show(bounds)}.`,
    );
  if (bounds.length !== 2 * grid.dimensions) {
    throw new RaybeamError(
      'invalid-argument',
      `The window needs two numbers for each of ${axisNames(grid.dimensions).join(', ')}, but has ${bounds.length}.`,
    );
  }
  return grid.shape.map((_, axis) =>
    nodesAround(grid, axis, bounds[2 * axis], bounds[2 * axis + 1], wraps && axis === 0),
  );
}

export function windowed(dataset: Dataset, bounds: readonly number[]): Dataset {
  const grid = gridOf(dataset);
  const perTurn = Math.round(360 / grid.spacing[0]);
  const wraps =
    grid.geographic && dataset.shape[0] >= perTurn && Math.abs(perTurn * grid.spacing[0] - 360) < 1e-3;
  const ranges = nodeRanges(grid, bounds, wraps);
  const shape = ranges.map(([first, last]) => last - first + (dataset.metadata.sampling === 'cell' ? 0 : 1));
  const maps = ranges.map(([first], axis) =>
    Array.from({ length: shape[axis] }, (_, index) => ({
      first: wraps && axis === 0 ? (first + index + perTurn) % perTurn : first + index,
      weights: [1],
    })),
  );
  const origin = grid.pointAt(ranges.map(([first]) => first));
  return derived(dataset, shape, { origin }, () =>
    mapAxes(dataset.values(dataset.precision), dataset.shape, maps),
  );
}
