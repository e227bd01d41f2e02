// The full wave, against which rays and beams are judged.
import { sceneOf } from '../../rays/index.js';
import {
  badArgument,
  type Grid,
  type IsotropicMedium,
  type Point,
  type PoolOptions,
  show,
} from '../../src/index.js';
import {
  type Boundaries,
  boundaryIn,
  type Fluid,
  fluidOf,
  grazingLayer,
  type OpenSide,
  onEdges,
  openSidesOf,
  type SteadyField,
  spreadOf,
  steadyField,
} from '../../waves/index.js';
import { cropped, widened } from './open-sides.js';
import { resampledFluid } from './resampling.js';
import { waveGridOf } from './wave-grid.js';

export interface WavePlan {
  readonly medium: IsotropicMedium;
  readonly grid: Grid;
  readonly boundary: Boundaries;
  readonly source: Point;
  readonly frequency: number;
  /** At the mean speed. */
  readonly wavelength: number;
  readonly hasConstantDensity: boolean;
  readonly sides: readonly OpenSide[];
  /** For the Born series. */
  readonly layerWavelengths: number;
}

/** A layer that no wave grazes is so many of the longest waves thick, and at most so many of those at the model's edge. */
const [LAYER_WAVELENGTHS, THICKEST_LAYER] = [4, 8];
const BORN_TOLERANCE = 1e-5;
/** In radians, over the model's diagonal. */
const MOST_PHASE_ERROR = 0.03;
const COURANT = 0.3;
/** Enough for the pulse from which PSTD takes its steady field. */
const PULSE_PERIODS = 16;

function checkAudible({ grid, walls }: Fluid, source: Point): void {
  const z = grid.dimensions - 1;
  const index = grid.locate(source)[z];
  if (
    (walls?.[0] === 'dirichlet' && index === 0) ||
    (walls?.[1] === 'dirichlet' && index === grid.shape[z] - 1)
  )
    throw badArgument(
      `The source at ${show(source)} lies on a free surface, where it makes no wave. Move it into the medium.`,
    );
}

/** Refuses a medium that the full wave cannot take, and a grid that would be too large. */
export function planWave(medium: IsotropicMedium, source: Point, frequency: number): WavePlan {
  const fluid = fluidOf('compareMethods', medium);
  checkAudible(fluid, source);
  const { min, max, mean } = spreadOf(fluid.speed);
  const atEdges = onEdges(medium.grid, fluid.speed).mean;
  const sides = openSidesOf(fluid, source);
  const layerAt = (own: number): number =>
    Math.max(
      Math.min(LAYER_WAVELENGTHS * max, THICKEST_LAYER * atEdges) / own,
      grazingLayer(sides, atEdges / own, source.length),
    );
  const grid = waveGridOf(medium.grid, frequency, {
    slowest: Math.min(min, medium.minVelocity),
    layerAt,
    hasJumps: medium.sampling === 'cell' || sceneOf('compareMethods', medium).isRough === true,
  });
  return {
    medium,
    grid,
    source,
    frequency,
    boundary: boundaryIn(fluid, undefined),
    hasConstantDensity: typeof fluid.density === 'number',
    sides,
    layerWavelengths: (layerAt(frequency) * frequency) / atEdges,
    wavelength: mean / frequency,
  };
}

/** A step of PSTD is exact only at the mean speed. Elsewhere the phase is out by up to (ωΔt)²/24 of itself. */
function accurateClock(
  { grid, speed, density }: Fluid,
  frequency: number,
): { time: number; timeStep?: number } {
  const [{ min, max, mean }, densities] = [spreadOf(speed), spreadOf(density)];
  const omega = 2 * Math.PI * frequency;
  const crossing = Math.hypot(...grid.extent) / mean;
  const time = PULSE_PERIODS / frequency + 2 * crossing;
  const contrast = Math.max((mean / min) ** 2 - 1, 1 - (mean / max) ** 2);
  const step = Math.sqrt((24 * MOST_PHASE_ERROR) / (omega * crossing * contrast)) / omega;
  const usual = (COURANT * Math.min(...grid.spacing)) / max;
  // Beside a great jump in density the solver's own stable step is shorter still.
  const isNeeded = step < usual && densities.max < 10 * densities.min;
  return { time, timeStep: isNeeded ? time / Math.ceil(time / step) : undefined };
}

/** By the Born series, or where the density varies by PSTD: the integral equation's edges would reflect. */
export async function solveWave(
  plan: WavePlan,
  pool: PoolOptions,
): Promise<Pick<SteadyField, 'method' | 'pressure' | 'notes'>> {
  const { medium, grid, boundary, source, frequency, layerWavelengths } = plan;
  const shared = { ...pool, frequency, boundary, sources: [{ position: source }] };
  if (plan.hasConstantDensity) {
    const own = grid === medium.grid && !medium.stack ? medium : resampledFluid(medium, grid);
    return steadyField(own, { ...shared, method: 'born', tolerance: BORN_TOLERANCE, layerWavelengths });
  }
  const wide = resampledFluid(medium, widened(grid, plan.sides));
  const clock = accurateClock(fluidOf('compareMethods', wide), frequency);
  const { method, pressure, notes } = await steadyField(wide, { ...shared, ...clock, method: 'pstd' });
  return { method, pressure: cropped(pressure, wide.grid, grid), notes };
}
