// Adjoint-state tomography: Leung and Qian (2006), "An adjoint state method for three-dimensional transmission
// traveltime tomography using first-arrivals".
import {
  badArgument,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  type Grid,
  type IsotropicMedium,
  type PoolOptions,
  show,
  stepAt,
} from '../../src/index.js';
import { type Minimum, minimise, type Objective } from '../optimise/lbfgs.js';
import { type Edges, type Lattice, sobolevSmoother } from '../optimise/sobolev.js';
import type { Picks } from './picks.js';
import { PROBLEM_OPTIONS, type TraveltimeProblemOptions, traveltimeProblem } from './problem.js';

export interface SpeedBounds {
  /** Default: a tenth of the start's least speed, and ten times its greatest. */
  minVelocity?: number;
  maxVelocity?: number;
}

export interface TraveltimeInversionOptions extends TraveltimeProblemOptions, SpeedBounds, PoolOptions {
  /** The length √ν over which gradients are smoothed. Default: half the grid's longest side. */
  smoothing?: number;
  /** `'zero'` keeps the start's speeds on the outermost nodes, as the paper does. Default `'free'`. */
  edges?: Edges;
  /** The most. Default 100. */
  iterations?: number;
}

export interface TraveltimeInversion extends Pick<Minimum, 'history' | 'evaluations' | 'stop'> {
  readonly medium: IsotropicMedium;
  /** The model's time for each pick. */
  readonly times: Float64Array;
  /** The root mean square of the residuals in seconds, in the end and at the start. */
  readonly rms: number;
  readonly startRms: number;
  readonly notes: readonly string[];
}

/** Where a stencil changes its order, the times jump. A search that may not climb that much sticks there. */
export const MISFIT_JUMPS = 0.1;
export const STALLED_NOTE =
  'The line search stalled: no step lowered the misfit any further. The model is the best that was found.';

const inverses = (values: Float64Array): Float64Array => values.map((value) => 1 / value);

export function rmsBetween(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] - b[at]) ** 2;
  return Math.sqrt(sum / a.length);
}

/** On a sphere, with the steps that the middle of the grid has. */
export function latticeOf(grid: Grid): Lattice & { longestSide: number } {
  const middle = grid.shape.map((count) => (count - 1) / 2);
  const spacing = middle.map((_, axis) => stepAt(grid, middle, axis));
  return {
    shape: grid.shape,
    spacing,
    longestSide: 2 * Math.max(...middle.map((half, axis) => half * spacing[axis])),
  };
}

export function speedBounds(start: IsotropicMedium, bounds: SpeedBounds): { lower: number; upper: number } {
  const least = checkPositive(
    'minVelocity',
    bounds.minVelocity ?? Math.min(start.minVelocity, bounds.maxVelocity ?? Infinity) / 10,
  );
  const most = checkPositive('maxVelocity', bounds.maxVelocity ?? Math.max(start.maxVelocity, least) * 10);
  if (least >= most)
    throw badArgument(`minVelocity must be under maxVelocity, but they are ${show([least, most])}.`);
  return { lower: least, upper: most };
}

/** Fits picks as closely as the iterations allow. For picks with noise, `fitPicks` knows when to stop. */
export async function invertTraveltimes(
  start: IsotropicMedium,
  picks: Picks,
  options: TraveltimeInversionOptions = {},
): Promise<TraveltimeInversion> {
  const known = ['smoothing', 'edges', 'iterations', 'minVelocity', 'maxVelocity', 'onProgress'];
  checkOptions('invertTraveltimes', options, [...known, ...PROBLEM_OPTIONS]);
  checkPoolOptions(options);
  const {
    smoothing,
    edges = 'free',
    iterations = 100,
    minVelocity,
    maxVelocity,
    onProgress,
    ...rest
  } = options;
  const problem = traveltimeProblem(start, picks, rest);
  try {
    const lattice = latticeOf(start.grid);
    const length = checkRange('smoothing', smoothing ?? lattice.longestSide / 2, 0, Number.MAX_VALUE);
    onProgress?.({ done: 0, total: iterations });
    const bySpeed: Objective = async (speeds) => {
      const { value, gradient } = await problem.misfit(inverses(speeds));
      return { value, gradient: gradient.map((bySlowness, node) => -bySlowness / speeds[node] ** 2) };
    };
    const { model, history, evaluations, stop } = await minimise(bySpeed, inverses(problem.slowness), {
      ...speedBounds(start, { minVelocity, maxVelocity }),
      precondition: sobolevSmoother(lattice, length ** 2, edges),
      iterations,
      jumps: MISFIT_JUMPS,
      signal: rest.signal,
      onIteration: ({ iteration }) => onProgress?.({ done: iteration, total: iterations }),
    });
    const slowness = inverses(model);
    const times = await problem.times(slowness);
    return {
      medium: problem.mediumOf(slowness),
      times,
      rms: rmsBetween(times, picks.times),
      startRms: rmsBetween(await problem.times(problem.slowness), picks.times),
      history,
      evaluations,
      stop,
      notes: stop === 'stalled' ? [STALLED_NOTE] : [],
    };
  } finally {
    await problem.close();
  }
}
