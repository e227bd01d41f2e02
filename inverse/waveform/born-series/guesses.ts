// First models from the unwrapped phase at one frequency.
import { along, distance, dot, Grid, isotropic, type Point, type PoolOptions } from '../../../src/index.js';
import { multilinear, times } from '../../../src/numerics/index.js';
import { traveltimeProblem } from '../../first-arrival/index.js';
import { leastSquares } from '../../linear/least-squares.js';
import { productsOf } from '../../linear/operator.js';
import { minimise } from '../../optimise/lbfgs.js';
import { sobolevSmoother } from '../../optimise/sobolev.js';
import type { Box } from '../../optimise/total-variation.js';
import { complexPhases } from './phases.js';
import type { Scattering } from './scattering.js';

/** Stopping early is the only regulariser of either fit. */
const [RYTOV_STOP, TRAVELTIME_STEPS] = [{ iterations: 20, tolerance: 0.05 }, 15];
/** Cells along the longest side of the grid that holds all stations, in 2-D and in 3-D. */
const MARCHING_CELLS = [64, 28];
/** Of the image's longest side. */
const SMOOTHING = 1 / 10;

/** Fits Re χ to p_in ln(p/p_in), which in Rytov's approximation is Born's operator times χ. */
export async function rytovGuess(
  scattering: Scattering,
  frequency: number,
  box: Box,
  { signal }: PoolOptions,
): Promise<Float64Array> {
  const { shots } = scattering.whole;
  const data = shots.flatMap((shot) => {
    const values = complexPhases(scattering, frequency, shot).map((phase, receiver) =>
      times(phase, scattering.free[frequency].direct(shot, receiver)),
    );
    return [...values.map(({ re }) => re), ...values.map(({ im }) => im)];
  });
  const born = scattering.jacobian(new Float64Array(box.lower.length), { frequencies: [frequency], shots });
  const { size } = scattering.background.grid;
  const { adjoint } = productsOf(born);
  // The defocusing behind a strong scatterer would pass for loss.
  const isFree = (at: number): boolean => at < size && box.lower[at] < box.upper[at];
  const { model } = await leastSquares(
    {
      ...born,
      adjoint: async (residuals) => (await adjoint(residuals)).map((value, at) => (isFree(at) ? value : 0)),
    },
    data,
    { ...RYTOV_STOP, signal },
  );
  return model;
}

/** The ends of each shot's ray to each receiver. A plane wave's starts upstream of the receiver, clear of the image. */
function raysOf({ survey, background }: Scattering): [Point, Point][] {
  const { origin, extent } = background.grid;
  const [middle, radius] = [along(origin, 0.5, extent), Math.hypot(...extent) / 2];
  const startOf = (shot: number, receiver: Point): Point => {
    if (survey.sources) return survey.sources[shot];
    const direction = survey.planeWaves?.[shot] ?? [];
    return along(receiver, -Math.max(0, radius + dot(along(receiver, -1, middle), direction)), direction);
  };
  return Array.from({ length: survey.shots }, (_, shot) =>
    survey.receivers.map((receiver): [Point, Point] => [startOf(shot, receiver), receiver]),
  ).flat();
}

function gridAround(image: Grid, stations: readonly Point[]): Grid {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    image.origin.map((first, axis) =>
      stations.reduce((bound, point) => pick(bound, point[axis]), pick(first, image.end[axis])),
    ),
  );
  const sides = along(high, -1, low);
  const spacing = Math.max(
    Math.max(...sides) / MARCHING_CELLS[image.dimensions - 2],
    Math.min(...image.spacing),
  );
  return new Grid({
    shape: sides.map((side) => Math.ceil(side / spacing) + 3),
    spacing,
    origin: low.map((first) => first - spacing),
  });
}

/** Fits the phase's delays as first arrivals, with the medium held outside the image. */
export async function traveltimeGuess(
  scattering: Scattering,
  frequency: number,
  { threads, signal }: PoolOptions,
): Promise<Float64Array> {
  const { grid: image } = scattering.background;
  // With a speed of 1 the slowness is the refractive index, and a time is a length.
  const delays = scattering.whole.shots
    .flatMap((shot) => complexPhases(scattering, frequency, shot))
    .map(({ im }) => im / scattering.free[frequency].wavenumber);
  const rays = raysOf(scattering);
  const stations = [...new Set(rays.flat())];
  const numbers = new Map(stations.map((point, nth) => [point, nth]));
  const [sources, receivers] = [0, 1].map((end) => rays.map((ray) => numbers.get(ray[end]) ?? 0));
  const grid = gridAround(image, stations);
  const lengths = rays.map(([from, to]) => distance(from, to));
  const problem = traveltimeProblem(
    isotropic({ grid, velocity: 1 }),
    { stations, sources, receivers, times: lengths.map((length, nth) => Math.max(0, length + delays[nth])) },
    { threads, signal, robust: 1 / scattering.free[frequency].wavenumber },
  );
  const inside = problem.slowness.map((_, node) => Number(image.contains(grid.position(node))));
  const masked = (values: Float64Array): Float64Array => values.map((value, node) => value * inside[node]);
  const smooth = sobolevSmoother(grid, (SMOOTHING * Math.max(...image.extent)) ** 2, 'free');
  try {
    const { model } = await minimise((slowness) => problem.misfit(slowness), problem.slowness, {
      lower: 0.1,
      upper: 10,
      precondition: (gradient) => masked(smooth(masked(gradient))),
      iterations: TRAVELTIME_STEPS,
      signal,
    });
    const indexAt = multilinear(grid, model);
    return new Float64Array(2 * image.size).map((_, node) =>
      node < image.size ? indexAt(Float64Array.from(image.position(node))) ** 2 - 1 : 0,
    );
  } finally {
    await problem.close();
  }
}
