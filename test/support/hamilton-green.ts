// Cases of the Hamilton-Green solver, in mm and µs, for its tests and its benchmark.
import { Grid, isotropic } from 'raybeam';
import { hamiltonGreenOperator, pstdOperator } from 'raybeam/inverse';
import { column, productOf } from '../../dist/compare/cases/inverse/photoacoustics/traces.js';
import { fanOf } from '../../dist/inverse/photoacoustic/hamilton-green/fan.js';
import { GreenKernel } from '../../dist/inverse/photoacoustic/hamilton-green/green.js';
import { coefficientsOf } from '../../dist/inverse/photoacoustic/hamilton-green/image.js';
import { planOf } from '../../dist/inverse/photoacoustic/hamilton-green/plan.js';
import { RayTracer } from '../../dist/inverse/photoacoustic/hamilton-green/rays.js';
import { PHASES, Sweeper } from '../../dist/inverse/photoacoustic/hamilton-green/sweeper.js';
import { gaussianAt } from './photoacoustics.js';
import { onNodes } from './wave-truths.js';

export { column };

export const centred = (shape, spacing) =>
  new Grid({ shape, spacing, origin: shape.map((count) => (-spacing * (count - 1)) / 2) });

/** Slower than 1.5 by a share at its centre. */
export function lens(centre, width, share) {
  const bell = gaussianAt(centre, width);
  return (...place) => 1.5 * (1 - share * bell(...place));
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

/** The first sensor's trace as the paper has it, with no turn of the phase at caustics. */
export function withoutCausticPhase({ medium, initial, layout }) {
  const { plan } = planOf('withoutCausticPhase', medium, layout, Object.keys(layout));
  const sweeper = new Sweeper(plan);
  sweeper.image.view().set(coefficientsOf(plan, Float64Array.from(initial)));
  const means = sweeper.gather(fanOf(new RayTracer(plan), plan, layout.sensors[0]));
  const merged = new Float64Array(means.length);
  for (const [at, mean] of means.entries()) merged[at - (at % PHASES)] += mean;
  return new GreenKernel(plan).traceOf(merged);
}

/** One sensor at the origin, and a burst of a few waves along z. */
export function burstCase({ grid, velocity, centre, wavelength, time }) {
  const bell = gaussianAt(centre, wavelength);
  const timeStep = wavelength / 30;
  return {
    medium: isotropic({ grid, velocity }),
    initial: onNodes(
      grid,
      (...place) => bell(...place) * Math.sin((2 * Math.PI * (place.at(-1) - centre.at(-1))) / wavelength),
    ),
    layout: { sensors: [centre.map(() => 0)], timeStep, steps: Math.round(time / timeStep) + 1 },
  };
}

/** A channel along z, whose rays cross its axis every π/rate. There is a rate for each axis across it. */
export const channel =
  (...rates) =>
  (...place) =>
    1.5 *
    Math.sqrt(
      1 + 0.8 * Math.tanh(rates.reduce((sum, rate, axis) => sum + (rate * place[axis]) ** 2, 0) / 0.8),
    );
