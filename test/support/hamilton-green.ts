// Cases of the Hamilton-Green solver, in mm and µs, for its tests and its benchmark.
import { Grid, isotropic } from 'raybeam';
import { hamiltonGreenOperator, pstdOperator } from 'raybeam/inverse';
import { gaussianAt } from './photoacoustics.js';
import { onNodes } from './wave-truths.js';

export const centred = (shape, spacing) =>
  new Grid({ shape, spacing, origin: shape.map((count) => (-spacing * (count - 1)) / 2) });

/** Slower than 1.5 by a share at its centre. */
export function lens(centre, width, share) {
  const bell = gaussianAt(centre, width);
  return (...place) => 1.5 * (1 - share * bell(...place));
}

async function productOf(operator, initial) {
  try {
    return await operator.forward(initial);
  } finally {
    await operator.close();
  }
}

export const byRays = ({ medium, initial, layout }, options = {}) =>
  productOf(hamiltonGreenOperator(medium, { ...layout, threads: 1, ...options }), initial);

export const byWaves = ({ medium, initial, layout }, options = {}) =>
  productOf(pstdOperator(medium, { ...layout, threads: 1, ...options }), initial);

/** One sensor at the origin, and a Gaussian at a depth below it. */
export function pulseCase({ grid, velocity, depth, sigma, timeStep, time }) {
  const sensor = grid.shape.map(() => 0);
  return {
    medium: isotropic({ grid, velocity }),
    initial: onNodes(grid, gaussianAt(sensor.with(-1, depth), sigma)),
    layout: { sensors: [sensor], timeStep, steps: Math.round(time / timeStep) + 1 },
  };
}

/** The box of a width round the z axis, from 1 above the origin to a depth. */
export function column(dimensions, width, depth, spacing) {
  const across = new Array(dimensions - 1).fill(2 * Math.round(width / 2 / spacing) + 1);
  return new Grid({
    shape: [...across, Math.round((depth + 1) / spacing) + 1],
    spacing,
    origin: [...across.map((count) => (-spacing * (count - 1)) / 2), -1],
  });
}
