// A finer grid for the image, since traces are mostly sampled more finely than sensors (Pan et al., section V-A1).
import { checkRange, Grid, type IsotropicMedium, isotropic } from '../../../src/index.js';
import { mapAxes, pointBlend } from '../../../src/numerics/index.js';
import type { Field, Fluid } from '../../../waves/index.js';

const MOST_FACTOR = 16;

/** To match, the image gets as many values as a full array's data. */
export function upscalingFactor(given: number | 'match', { shape, dimensions }: Grid, steps: number): number {
  if (given !== 'match') return checkRange('upscaling, unless it is "match",', given, 1, MOST_FACTOR);
  return Math.min(MOST_FACTOR, Math.max(1, (steps / shape[dimensions - 1]) ** (1 / dimensions)));
}

/** The same box, with properties that are linear between the old nodes. It has no walls of its own. */
export function upscaled({ grid: old, speed, density, absorption }: Fluid, factor: number): IsotropicMedium {
  const shape = old.shape.map((count) => Math.round(factor * (count - 1)) + 1);
  const spacing = old.extent.map((length, axis) => length / (shape[axis] - 1));
  const grid = new Grid({ shape, spacing, origin: old.origin });
  const maps = old.shape.map((count, axis) => {
    const nodes = Array.from({ length: count }, (_, node) => node);
    return Array.from({ length: shape[axis] }, (_, node) =>
      pointBlend(nodes, (node * (count - 1)) / (shape[axis] - 1)),
    );
  });
  const refined = (field: Field): Field =>
    typeof field === 'number' ? field : mapAxes(field, old.shape, maps);
  return {
    ...isotropic({ grid, velocity: refined(speed), density: refined(density) }),
    absorption: absorption && { ...absorption, coefficient: refined(absorption.coefficient) },
  };
}
