// Richardson's estimate of a table's error.
//
// If the error is C hᵖ, the times at the spacings 2h and h differ by 2ᵖ − 1 times the error at h. A method has its own
// order only in a smooth medium, so p is measured, from how much more the times at 4h and 2h differ. With
// a topography, voids or cells it is 1.
import {
  badArgument,
  checkMedium,
  checkOptions,
  type FloatArray,
  locateInMedium,
  type Medium,
  type Point,
  RaybeamError,
  show,
  within,
} from '../../src/index.js';
import type { FirstArrivalsOptions } from '../first-arrivals.js';
import type { Settings } from '../method.js';
import { SOLVER_OPTIONS, solverSettings } from '../settings.js';
import { checkSource } from '../solver.js';
import { planSource } from '../sources/plan.js';
import type { LocatedPoint } from '../sources/timed-point.js';
import { errorsAt, gapsOf, type Measure } from './gaps.js';
import { type Comparison, GridPair, LEAST_CELLS } from './grid-pair.js';

export interface EstimateErrorOptions extends FirstArrivalsOptions {
  /** Estimate the error of the times at these points, in place of those at the nodes. */
  receivers?: readonly Point[];
}

/** How far a table's times are likely to be from those of an ever finer grid. It is no bound. */
export interface ErrorEstimate {
  /** The largest error and the root mean square, in seconds, over the nodes or receivers that the wave reaches. */
  readonly max: number;
  readonly rms: number;
  /** The order of convergence that was taken for the RMS error. */
  readonly order: number;
  /** Why the estimate may be poor. */
  readonly notes: readonly string[];
}

/** That of rough media. A lower measure more often shows a coarsest grid that is too poor than a slower method. */
const LEAST_ORDER = 1;
/** A crease in the front is smeared over the root of the spacing. */
const CREASE_ORDER = 0.5;
/** On fewer cells along its longest axis, the coarsest grid is too poor to show a low order. */
const TRUSTED_CELLS = 8;
/** A method can beat its order where a term of its error vanishes. Any more than this is taken for chance. */
const MOST_EXCESS = 0.5;
/** Thinned twice, these leave the 9 that pddo needs. */
const LEAST_POINTS = 144;
/** A note tells of it if the coarse wave misses more than this share of what the fine one reaches. */
const MOST_MISSED = 0.05;
const ROUNDING = { float32: 2 ** -25, float64: 2 ** -54 };

export function checkEstimable({ grid }: Medium, { points }: Settings): void {
  if (points && points.length < LEAST_POINTS)
    throw badArgument(
      `An error estimate needs ${LEAST_POINTS} or more points, but there are ${points.length}. Add points, or do without it.`,
    );
  if (!points && Math.max(...grid.shape) <= 2 * LEAST_CELLS)
    throw badArgument(
      `An error estimate needs ${2 * LEAST_CELLS + 1} or more nodes along some axis, but the grid has ${grid.shape.join(' × ')}. Use a finer grid, or do without it.`,
    );
}

/** Estimates for one source after another in one medium, in the same memory. */
export class ErrorEstimator {
  private readonly medium: Medium;
  private readonly settings: Settings;
  private readonly receivers?: readonly Point[];
  private pair?: GridPair;
  private coarserPair?: GridPair;

  constructor(medium: Medium, settings: Settings, receivers?: readonly Point[]) {
    this.medium = medium;
    this.settings = settings;
    this.receivers = receivers;
  }

  /** `values` is the source's table, which saves a solve where it is given. */
  estimate(points: readonly LocatedPoint[], values?: FloatArray): ErrorEstimate {
    const { medium, settings, receivers } = this;
    const comparison = within('The coarser grid of the error estimate', () => {
      this.pair ??= new GridPair(medium, settings);
      return this.pair.compare({ plan: planSource(medium, points), values });
    });
    const coarser = this.coarserThan(comparison);
    const [gaps, coarserGaps] = [gapsOf(comparison), coarser && gapsOf(coarser)];
    const hasEdges = medium.hasVoid || medium.topography !== undefined;
    const isSmall = Math.max(...medium.grid.shape) <= 4 * TRUSTED_CELLS;
    const least = isSmall ? settings.order : settings.triplicates ? CREASE_ORDER : LEAST_ORDER;
    const orderOf = (measure: Measure, most: number): number =>
      coarserGaps && !hasEdges && medium.sampling === 'node'
        ? Math.min(Math.max(Math.log2(coarserGaps[measure] / gaps[measure]) || 0, least), most)
        : 1;
    const order = orderOf('rms', settings.order + MOST_EXCESS);
    const orders = { rms: order, max: orderOf('max', order) };

    const places = receivers?.map((receiver) => medium.grid.locate(receiver));
    const errors = places ? errorsAt(places, comparison, order) : gaps;
    if (errors.count === 0 && errors.missed > 0)
      throw new RaybeamError(
        'unreachable',
        'On the coarser grid of the error estimate the wave reaches none of the places wanted. Use a finer grid.',
      );
    const coarsePlaces = places?.map((at) => comparison.pair.onCoarse(at));
    // An edge may by chance make the same staircase on two grids, but seldom on three.
    const second = hasEdges && coarser && (coarsePlaces ? errorsAt(coarsePlaces, coarser, 1) : coarserGaps);
    // Both grids may round to the same number, which is still not the exact one.
    const rounding = ROUNDING[settings.precision] * errors.latest;
    const [max, rms] = (['max', 'rms'] as const).map((measure) =>
      Math.max(
        errors[measure] / (places ? 1 : 2 ** orders[measure] - 1),
        second ? second[measure] / 2 : 0,
        rounding,
      ),
    );
    const missed = errors.missed / (errors.missed + errors.count);
    const notes = [
      !coarser &&
        'The error estimate assumes first order, since there is no solution at four times the spacing.',
      isSmall &&
        order > 1 &&
        `On so small a grid the error estimate assumes order ${settings.order} or more, so it is too low if the medium is rough.`,
      medium.sampling === 'cell' &&
        'The error estimate takes the cells as exact. It misses the shift of an interface to their faces.',
      missed > MOST_MISSED &&
        `The error estimate leaves out ${Math.round(100 * missed)}% of the times, which the wave does not reach on the coarser grid.`,
    ].filter((note) => note !== false);
    return { max: Math.max(max, rms), rms, order, notes };
  }

  release(): void {
    this.pair?.release();
    this.coarserPair?.release();
  }

  private coarserThan({ pair, coarse }: Comparison): Comparison | undefined {
    try {
      this.coarserPair ??= new GridPair(pair.coarse, pair.coarseSettings);
      return this.coarserPair.compare(coarse);
    } catch (error) {
      if (error instanceof RaybeamError) return undefined;
      throw error;
    }
  }
}

/** Estimates the error of the table that `firstArrivals` gives for the same options, from solves on coarser grids. */
export function estimateError(medium: Medium, options: EstimateErrorOptions): ErrorEstimate {
  checkMedium('estimateError', medium);
  checkOptions('estimateError', options, ['source', 'receivers', ...SOLVER_OPTIONS]);
  const settings = solverSettings(medium, options);
  const points = checkSource(medium, settings, options.source);
  const { receivers } = options;
  if (receivers !== undefined && !(Array.isArray(receivers) && typeof receivers[0] === 'object'))
    throw badArgument(`receivers must be a list of one or more points, but is ${show(receivers)}.`);
  for (const [index, receiver] of receivers?.entries() ?? [])
    locateInMedium(medium, receiver, `Receiver ${index}`);
  checkEstimable(medium, settings);
  const estimator = new ErrorEstimator(medium, settings, receivers);
  try {
    return estimator.estimate(points);
  } finally {
    estimator.release();
  }
}
