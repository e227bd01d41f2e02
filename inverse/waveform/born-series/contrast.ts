// The unknown: χ = k²/k₀² − 1 at each node, all real parts and then all imaginary ones. It is the same at every frequency,
// so the loss grows in proportion to the frequency.
import {
  badArgument,
  forEachIndex,
  type Grid,
  type IsotropicMedium,
  isotropic,
  RaybeamError,
  show,
} from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import { complex, upperRoot } from '../../../src/numerics/index.js';
import {
  checkLinear,
  dispersionOf,
  type Fluid,
  fluidOf,
  onEdges,
  spreadOf,
  wavenumbersOf,
} from '../../../waves/index.js';
import type { Box } from '../../optimise/total-variation.js';

export interface Background {
  readonly grid: Grid;
  readonly speed: number;
  readonly density?: number;
}

export interface SpeedRange {
  readonly lower: number;
  readonly upper: number;
}

/** A wave then lasts for less than a wavelength. */
const MOST_LOSS = 1;

/** A view of the halves of a vector. */
export function partsOf(vector: Float64Array): ComplexArray<Float64Array> {
  return { re: vector.subarray(0, vector.length / 2), im: vector.subarray(vector.length / 2) };
}

/** The start as a fluid, and the uniform medium round it. */
export function surroundingsOf(start: IsotropicMedium): { fluid: Fluid; background: Background } {
  const fluid = fluidOf('invertByBornSeries', start);
  const { grid, density, absorption } = fluid;
  checkLinear(fluid);
  if (grid.dimensions === 1 || grid.shape.some((count) => count < 3))
    throw badArgument(
      `The image needs 2 or 3 axes of 3 nodes or more, but its shape is ${show(grid.shape)}.`,
    );
  const edges = onEdges(grid, fluid.speed);
  if (!edges.isUniform || fluid.walls)
    throw new RaybeamError(
      'invalid-medium',
      'The start must have one speed all round its edges and no walls, since that is the medium beyond them. Widen the grid, or taper the start.',
    );
  if (typeof density !== 'number')
    throw new RaybeamError(
      'unsupported',
      'The Born series needs a constant density, but that of the start varies. Leave it out.',
    );
  if (absorption && onEdges(grid, absorption.coefficient).mean > 0)
    throw new RaybeamError(
      'unsupported',
      'The medium round the grid must have no loss, but the start has some on its edges. Make it 0 there.',
    );
  return {
    fluid,
    background: { grid, speed: edges.mean, density: start.density === undefined ? undefined : density },
  };
}

/** At one frequency, which matters if the loss follows another law than ours. */
export function contrastOf(fluid: Fluid, { grid, speed }: Background, frequency: number): Float64Array {
  const omega = 2 * Math.PI * frequency;
  const contrast = new Float64Array(2 * grid.size);
  if (typeof fluid.speed === 'number' && !fluid.absorption) return contrast;
  const { re, im } = wavenumbersOf(fluid, dispersionOf(fluid, {}, frequency), complex(omega));
  for (let node = 0; node < grid.size; node++) {
    const [index, loss] = [(re[node] * speed) / omega, (im[node] * speed) / omega];
    contrast[node] = index * index - loss * loss - 1;
    contrast[grid.size + node] = 2 * index * loss;
  }
  return contrast;
}

/** factor × √(1 + χ). */
export function indicesOf(contrast: Float64Array, factor = 1): ComplexArray<Float64Array> {
  const { re, im } = partsOf(contrast.slice());
  for (let node = 0; node < re.length; node++) {
    const root = upperRoot(complex(1 + re[node], im[node]));
    re[node] = factor * root.re;
    im[node] = factor * root.im;
  }
  return { re, im };
}

export function mediumOf(
  { grid, speed, density }: Background,
  contrast: Float64Array,
  range: SpeedRange,
): IsotropicMedium {
  const { re, im } = indicesOf(contrast, 1 / speed);
  return isotropic({
    grid,
    // The box bounds Re χ, and loss slows a wave a little more.
    velocity: re.map((slowness) => Math.min(Math.max(1 / slowness, range.lower), range.upper)),
    density,
    absorption: spreadOf(im).max > 0 ? { coefficient: im, exponent: 1, dispersion: false } : undefined,
  });
}

/** The edges stay the background. Gain would void the series' convergence. A `loss` that is given is held. */
export function boxOf({ grid, speed }: Background, range: SpeedRange, loss?: Float64Array): Box {
  const { size, shape } = grid;
  const [lower, upper] = [range.upper, range.lower].map((bound, nth) => {
    const values = new Float64Array(2 * size)
      .fill((speed / bound) ** 2 - 1, 0, size)
      .fill(nth * MOST_LOSS, size);
    if (loss) values.set(loss, size);
    return values;
  });
  forEachIndex(shape, (indices, node) => {
    if (indices.some((index, axis) => index === 0 || index === shape[axis] - 1))
      for (const at of [node, size + node]) lower[at] = upper[at] = 0;
  });
  return { lower, upper };
}
