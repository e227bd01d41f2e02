// A smooth slowness and a smooth loss from first breaks, along bent rays on a coarse grid.
import {
  cellAround,
  flatIndex,
  forEachCorner,
  forEachIndex,
  Grid,
  isotropic,
  type PoolOptions,
} from '../../../src/index.js';
import { fitPicks } from '../../first-arrival/fit.js';
import { latticeOf, rmsBetween } from '../../first-arrival/invert.js';
import type { Picks } from '../../first-arrival/picks.js';
import { traveltimeProblem } from '../../first-arrival/problem.js';
import { leastSquares } from '../../linear/least-squares.js';
import { sobolevSmoother } from '../../optimise/sobolev.js';

/** At each node: the slowness, and the nepers that a unit of length takes. */
export interface RayModel {
  readonly slowness: Float64Array;
  readonly loss?: Float64Array;
}

/** The fit leaves at most this share of the start's residuals, but goes no further than a share of the picks' error. */
const [DELAY_LEFT, LEAST_ERROR] = [0.25, 0.05];
/** Focusing and diffraction change amplitudes as much as loss does, so these are fitted only roughly. */
const LOSS_ITERATIONS = 8;
const LOSS_SMOOTHING = 1 / 30;

/** Between two grids with the same corners, by multilinear interpolation. */
function regridded(values: ArrayLike<number>, from: Grid, to: Grid): Float64Array {
  const result = new Float64Array(to.size);
  forEachIndex(to.shape, (indices, node) => {
    const at = indices.map((index, axis) => (index * (from.shape[axis] - 1)) / (to.shape[axis] - 1));
    forEachCorner(cellAround(from, at), (corner, weight) => {
      result[node] += weight * values[flatIndex(corner, from.strides)];
    });
  });
  return result;
}

/** Rays resolve no less than a Fresnel zone, so cells of a fifth of that are enough. */
function coarsened(grid: Grid, wavelength: number): Grid {
  const sides = grid.shape.map((count, axis) => (count - 1) * grid.spacing[axis]);
  const step = Math.sqrt(wavelength * Math.max(...sides)) / 5;
  const cells = sides.map((side, axis) => Math.min(Math.ceil(side / step), grid.shape[axis] - 1));
  return new Grid({
    shape: cells.map((count) => count + 1),
    spacing: sides.map((side, axis) => side / cells[axis]),
    origin: grid.origin,
  });
}

/** `losses` are the picks' nepers. The fitted changes are added to the start, which so keeps its own detail. */
export async function rayTomography(
  grid: Grid,
  start: RayModel,
  { picks, losses, wavelength }: { picks: Picks; losses: Float64Array; wavelength: number },
  options: PoolOptions & { minVelocity: number; maxVelocity: number },
): Promise<RayModel & { notes: readonly string[] }> {
  const { threads, signal } = options;
  const coarse = coarsened(grid, wavelength);
  const before = regridded(start.slowness, grid, coarse);
  const first = isotropic({ grid: coarse, velocity: before.map((slowness) => 1 / slowness) });
  const ofStart = traveltimeProblem(first, picks, { threads: 1, signal });
  const delay = rmsBetween(await ofStart.times(ofStart.slowness), picks.times);
  await ofStart.close();
  // The picks' own error is that of a strong object. The errors of a weak one shrink with its delays.
  const errors = Math.max(
    Math.min(picks.errors as number, DELAY_LEFT * delay),
    LEAST_ERROR * (picks.errors as number),
  );
  const { medium, notes } = await fitPicks({ ...picks, errors }, { ...options, start: first });
  const changed = (values: Float64Array, change: Float64Array): Float64Array =>
    regridded(change, coarse, grid).map((gain, node) => values[node] + gain);
  const slowness = changed(
    start.slowness,
    before.map((own, node) => 1 / medium.velocity[node] - own),
  );
  if (!start.loss) return { slowness, notes };

  const problem = traveltimeProblem(medium, picks, { threads, signal, order: 1 });
  try {
    const [lengths, lattice] = [problem.jacobian(problem.slowness), latticeOf(coarse)];
    const known = await lengths.forward(regridded(start.loss, grid, coarse));
    const { model } = await leastSquares(
      lengths,
      losses.map((loss, pick) => loss - known[pick]),
      {
        method: 'conjugate-directions',
        precondition: sobolevSmoother(lattice, (LOSS_SMOOTHING * lattice.longestSide) ** 2, 'free', 2),
        iterations: LOSS_ITERATIONS,
        signal,
      },
    );
    return { slowness, loss: changed(start.loss, model), notes };
  } finally {
    await problem.close();
  }
}
