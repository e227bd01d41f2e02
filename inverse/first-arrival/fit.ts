// From picks with noise to the smoothest model that fits them to their errors.
import {
  badArgument,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  type IsotropicMedium,
  median,
  show,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';
import { difference } from '../optimise/line-search.js';
import { coverageOf } from './coverage.js';
import { chiOf, crossValidate, meetErrors, OUTLIER, type Stage } from './discrepancy.js';
import { rmsBetween, type SpeedBounds, STALLED_NOTE } from './invert.js';
import { Ladder, type LadderOptions, subset } from './ladder.js';
import { layoutOf } from './layout.js';
import { checkPicks, type Picks } from './picks.js';
import { PROBLEM_OPTIONS, traveltimeProblem } from './problem.js';
import { Regulariser } from './regulariser.js';
import { startingModel } from './start.js';

export interface FitPicksOptions extends LadderOptions, SpeedBounds {
  /** Default: that of `startingModel`. */
  start?: IsotropicMedium;
  /** How many times smoother the model is along the level than in depth. Default: 3 under a surface survey, else 1. */
  layering?: number;
  /** The share of the picks to leave out of the fit, as a test of it. Default 0. */
  holdBack?: number;
}

export interface PickFit {
  readonly medium: IsotropicMedium;
  /** At each node, the length of the fitted rays that its slowness weighs on. */
  readonly coverage: Float64Array;
  /** For each pick: the model's time, the standard error that it was fitted to, and 1 if it was held back. */
  readonly times: Float64Array;
  readonly errors: Float64Array;
  readonly heldBack: Uint8Array;
  /** Root mean square residuals in seconds: of the fitted picks in the end and at the start, and of the others. */
  readonly rms: number;
  readonly startRms: number;
  readonly heldBackRms?: number;
  /** The same in standard errors, without outliers. The fit aims at 1. */
  readonly chi: number;
  readonly outliers: number;
  /** The smoothing's weight α. Infinite if the start fits already. */
  readonly weight: number;
  readonly iterations: number;
  readonly notes: readonly string[];
}

const OPTIONS = [
  'start',
  'layering',
  'holdBack',
  'onStage',
  'resume',
  'minVelocity',
  'maxVelocity',
  'onProgress',
];
const SURFACE_LAYERING = 3;
/** Cross-validation wants this many picks, within these shares of all. */
const TESTS = { count: 60, least: 0.1, most: 0.2 };
const MOST_DOUBT = 1.2;
const LEAST_PICKS_TO_TEST = 20;
/** Of the median time: about what the marcher's rounding and its switching stencils leave. */
const LEAST_ERROR = 1e-4;

/** A share of the picks, scattered by a hash of their numbers, so that it is no whole shot or receiver. */
function scatteredShare(numbers: readonly number[], share: number, salt: number): Set<number> {
  const hash = (number: number): number => {
    const mixed = Math.imul(number + salt, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0;
  };
  return new Set(numbers.toSorted((a, b) => hash(a) - hash(b)).slice(0, Math.round(share * numbers.length)));
}

/** Finds the smoothest model that fits picks to their errors. Picks without errors get one by cross-validation. */
export async function fitPicks(given: Picks, options: FitPicksOptions = {}): Promise<PickFit> {
  checkOptions('fitPicks', options, [...OPTIONS, ...PROBLEM_OPTIONS]);
  checkPoolOptions(options);
  const picks = checkPicks(given);
  const { order, precision, threads, signal, robust, resume, onStage } = options;
  if (onStage !== undefined && typeof onStage !== 'function')
    throw badArgument(`onStage must be a function, but is ${show(onStage)}.`);
  const all = [...picks.times.keys()];
  const heldBack = scatteredShare(all, checkRange('holdBack', options.holdBack ?? 0, 0, 0.5), 1);
  const fitted = all.filter((pick) => !heldBack.has(pick));
  if (fitted.length < (picks.errors ? 1 : LEAST_PICKS_TO_TEST))
    throw badArgument(`${fitted.length} picks are too few to tell their error from. Give it.`);
  const start = options.start ?? (await startingModel(picks));
  const predictor = traveltimeProblem(start, picks, { order, precision, signal, robust, threads: 1 });
  if (resume) checkedVector('The model to resume from', resume.model, start.grid.size);
  const layering = checkPositive(
    'layering',
    options.layering ?? (layoutOf(picks).isOnSurface ? SURFACE_LAYERING : 1),
  );
  const regulariser = new Regulariser(start, layering, options);
  const ladder = new Ladder(start, picks, regulariser, options);
  const startTimes = await predictor.times(regulariser.reference.map(Math.exp));
  const chiAt = (times: Float64Array, errors: Float64Array): number =>
    chiOf(
      subset(
        times.map((time, pick) => (time - picks.times[pick]) / errors[pick]),
        fitted,
      ),
    );
  const fitTo = async (errors: Float64Array): Promise<Stage | undefined> =>
    chiAt(startTimes, errors) <= 1 ? undefined : ladder.climb(errors, fitted, [], meetErrors);

  const notes: string[] = [];
  let errors = picks.errors;
  let last = errors && (await fitTo(errors));
  if (!errors || (last && last.chi > 1 && fitted.length >= LEAST_PICKS_TO_TEST)) {
    const least = LEAST_ERROR * median(picks.times);
    const sizes = subset(difference(startTimes, picks.times), fitted).map(Math.abs);
    const guess = errors ?? picks.times.map(() => 0).fill(Math.max(median(sizes) / 2, least));
    const tests = scatteredShare(
      fitted,
      Math.min(Math.max(TESTS.count / fitted.length, TESTS.least), TESTS.most),
      7919,
    );
    const trained = fitted.filter((pick) => !tests.has(pick));
    // The score is raised by twice its own standard error: of the models that it cannot tell apart, the smoothest is wanted.
    const doubt = Math.min(MOST_DOUBT, 1 + 2 / Math.sqrt(2 * tests.size));
    const factor = doubt * (await ladder.climb(guess, trained, [...tests], crossValidate));
    const scale = errors ? Math.max(factor, last?.chi ?? 1) : factor;
    notes.push(
      errors
        ? `No smooth model fits the picks to their errors. They are fitted to ${show(Number(scale.toPrecision(3)))} times those, which is how well they predict one another.`
        : 'The picks have no errors. They are fitted as well as they predict one another.',
    );
    errors = guess.map((error) => Math.max(scale * error, least));
    last = await fitTo(errors);
  }
  if (!last) notes.push('The starting model fits the picks to their errors already, so it is the result.');
  if (last?.stalled) notes.push(STALLED_NOTE);
  if (last && last.chi > 1.02)
    notes.push('The fit stopped gaining before it reached the errors. Look for wrong picks or stations.');

  const slowness = (last ? ladder.model : regulariser.reference).map(Math.exp);
  const times = await predictor.times(slowness);
  await predictor.close();
  const rmsOf = (own: Float64Array, numbers: Iterable<number>): number =>
    rmsBetween(subset(own, numbers), subset(picks.times, numbers));
  const [used, medium] = [errors, predictor.mediumOf(slowness)];
  const outliers = fitted.filter(
    (pick) => Math.abs(times[pick] - picks.times[pick]) > OUTLIER * used[pick],
  ).length;
  if (outliers > 0)
    notes.push(
      `Picks that are more than ${OUTLIER} errors off, and so had little say: ${outliers}. Check them.`,
    );
  return {
    medium,
    coverage: await coverageOf(medium, picks, fitted, { threads, signal }),
    times,
    errors,
    heldBack: Uint8Array.from(all, (pick) => Number(heldBack.has(pick))),
    rms: rmsOf(times, fitted),
    startRms: rmsOf(startTimes, fitted),
    heldBackRms: heldBack.size > 0 ? rmsOf(times, heldBack) : undefined,
    chi: chiAt(times, errors),
    outliers,
    weight: last?.weight ?? Infinity,
    iterations: ladder.stages.reduce((sum, { iterations }) => sum + iterations, 0),
    notes,
  };
}
