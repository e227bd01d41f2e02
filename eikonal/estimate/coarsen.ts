// A medium on every other node. Its nodes are nodes of the finer grid, so no time is interpolated to compare the two.
import {
  adoptVelocity,
  allocateFloats,
  countOf,
  type FloatArray,
  Grid,
  type Gridded,
  type Medium,
  precisionOf,
  sampleShape,
  surfaceOf,
} from '../../src/index.js';

/** Takes the sample at `index` of a line of `count`, whose samples lie `stride` apart round `values[at]`. */
type Rule = (values: FloatArray, at: number, stride: number, index: number, count: number) => number;

const ownValue: Rule = (values, at) => values[at];

/**
 * A mean of the neighbours would spoil third order, so a node keeps its speed. But a void grows, so that a thin wall
 * stays, and so that its edge, which is known only to a cell, always moves.
 */
const nodeSpeed: Rule = (speeds, at, stride, index, count) =>
  speeds[index > 0 ? at - stride : at] && speeds[index < count - 1 ? at + stride : at] && speeds[at];

/** It is 0 if either cell is void. */
const cellSpeed: Rule = (speeds, at, stride) => 2 / (1 / speeds[at] + 1 / speeds[at + stride]);

/** The first `kept` of the samples that lie `steps` apart along each axis. */
function thinned(
  values: FloatArray,
  shape: readonly number[],
  kept: readonly number[],
  steps: readonly number[],
  rule: Rule = ownValue,
): FloatArray {
  return shape.reduce((array, count, axis) => {
    if (kept[axis] === count) return array;
    const [outer, inner] = [countOf(kept.slice(0, axis)), countOf(shape.slice(axis + 1))];
    const result = allocateFloats(outer * kept[axis] * inner, precisionOf(values));
    const take = steps[axis] === 1 ? ownValue : rule;
    for (let block = 0, to = 0; block < outer; block++)
      for (let index = 0; index < steps[axis] * kept[axis]; index += steps[axis])
        for (let offset = 0; offset < inner; offset++)
          result[to++] = take(array, (block * count + index) * inner + offset, inner, index, count);
    return result;
  }, values);
}

/** The speeds, with the air filled from beneath so that it is not taken for a void. */
function groundSpeeds(medium: Medium): FloatArray {
  if (!medium.topography) return medium.velocity;
  const speeds = medium.velocity.slice();
  const nz = sampleShape(medium.grid, medium.sampling)[medium.grid.dimensions - 1];
  surfaceOf(medium)
    ?.airCounts(medium.sampling === 'cell')
    .forEach((air, column) => {
      for (let k = Math.min(air, nz - 1) - 1; k >= 0; k--)
        speeds[column * nz + k] ||= speeds[column * nz + k + 1];
    });
  return speeds;
}

/** The medium without its Q on the first `shape` of its nodes that lie `steps` apart, which are 1 or 2. */
export function mediumOn(medium: Medium, shape: readonly number[], steps: readonly number[]): Medium {
  const { sampling, topography, grid: old } = medium;
  const { origin, geographic, radius } = old;
  const spacing = old.spacing.map((step, axis) => step * steps[axis]);
  const grid = new Grid({ shape, spacing, origin, geographic, radius });
  const velocity = thinned(
    groundSpeeds(medium),
    sampleShape(old, sampling),
    sampleShape(grid, sampling),
    steps,
    sampling === 'cell' ? cellSpeed : nodeSpeed,
  );
  const speeds = adoptVelocity(grid, sampling, velocity, {
    topography: topography && thinned(topography, old.shape.slice(0, -1), shape, steps),
    zeroIsVoid: true,
  });
  if (medium.kind === 'isotropic') return speeds;
  const onGrid = (part: Gridded): Gridded =>
    typeof part === 'number' ? part : { values: thinned(part.values, old.shape, shape, steps) };
  const { moduli, angles, isTransverse } = medium;
  return {
    ...speeds,
    kind: 'anisotropic',
    moduli: moduli.map(onGrid),
    angles: angles.map(onGrid),
    isTransverse,
  };
}

/** A table's values on the nodes of `mediumOn`. */
export function timesOn(values: FloatArray, from: Grid, to: Grid, steps: readonly number[]): FloatArray {
  return thinned(values, from.shape, to.shape, steps);
}
