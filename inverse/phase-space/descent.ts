// The iteration of §3: choose rays, linearise about them, solve, and step.
import { dot, type PoolOptions } from '../../src/index.js';
import { pacer } from '../../waves/index.js';
import { sparseOperator } from '../linear/operator.js';
import { speedOf } from './records.js';
import { AdaptiveSelection, BOLD_CEILING, CAUTIOUS_CEILING, EVERY_RAY, type Selection } from './selection.js';
import { ExtendedSpeed } from './speed.js';
import { type Problem, Trial } from './trial.js';
import { SmoothUpdates } from './update.js';

export interface DescentOptions extends PoolOptions {
  readonly adaptive: boolean;
  readonly findObstacles: boolean;
  readonly smoothing: number;
  readonly iterations: number;
  readonly matchEnds: boolean;
  readonly tolerance: number;
}

export interface Descent {
  readonly trial: Trial;
  readonly chosen: readonly number[];
  /** For each iteration: how many rays it used, and the root mean square of their mismatches before its step. */
  readonly history: { rays: number; mismatch: number }[];
  readonly isSettled: boolean;
}

/** No speed changes by more than this share in a step, so all stay positive. */
const MOST_CHANGE = 0.5;
const MOST_HALVINGS = 4;
/** A step that takes less than this share off the misfit has found nothing more. */
const LEAST_GAIN = 0.01;
/** Nor is there more to find once the mismatch is this share of the tolerance. */
const CLOSE_ENOUGH = 0.02;
/** If selection ends without more than this share of the rays, it is tried again more boldly. */
const MOST_LEFT_OUT = 0.01;
/** β for each end whose speed is fitted. It is enough to average out their noise. */
const END_SMOOTHING = 0.003;

/** The start, times the smoothest factor that gives it the speeds which the rays' ends show. */
async function matchedToEnds(
  { lattice, rays }: Problem,
  start: Float64Array,
  signal?: AbortSignal,
): Promise<Float64Array> {
  const speed = new ExtendedSpeed(lattice, start);
  const ends = rays.flatMap(({ entry, exit }) => [entry, exit]);
  const logRatios = new Float64Array(ends.length);
  const rows = ends.map((end, nth) => {
    const at = Float64Array.from(end);
    speed.evaluate(at);
    speed.findBasis(at);
    logRatios[nth] = speed.value > 0 ? Math.log(speedOf(end) / speed.value) : 0;
    return { columns: speed.columns.slice(), values: speed.basis.slice() };
  });
  const operator = sparseOperator(rows, speed.coefficientCount);
  const logFactors = await new SmoothUpdates(lattice).solve(
    operator,
    logRatios,
    END_SMOOTHING * ends.length,
    signal,
  );
  return start.map((value, node) => value * Math.exp(logFactors[node]));
}

function squaredGaps(trial: Trial, chosen: readonly number[]): number[] {
  return chosen.map((ray) =>
    Number.isFinite(trial.mismatches[ray])
      ? dot(trial.gapOf(ray), trial.gapOf(ray))
      : Number.POSITIVE_INFINITY,
  );
}

/** Takes the change, or as much of it as lowers the chosen rays' misfit. `gain` is the share of that which went. */
function stepped(
  problem: Problem,
  trial: Trial,
  chosen: readonly number[],
  change: Float64Array,
): { next: Trial; gain: number } {
  const before = squaredGaps(trial, chosen);
  // A ray that gains or loses a reflection jumps. That must not veto a step which suits the rest, so none
  // counts for more than the worst before the step.
  const clip = before.reduce((most, square) => Math.max(most, square));
  const misfitOf = (squares: number[]): number =>
    squares.reduce((total, square) => total + Math.min(square, clip), 0);
  const largest = change.reduce((most, part, node) => Math.max(most, Math.abs(part) / trial.values[node]), 0);
  let share = Math.min(1, MOST_CHANGE / largest);
  for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++, share /= 2) {
    const next = new Trial(
      problem,
      trial.values.map((value, node) => value + share * change[node]),
    );
    const gain = 1 - misfitOf(squaredGaps(next, chosen)) / misfitOf(before);
    if (gain > 0) return { next, gain };
  }
  return { next: trial, gain: 0 };
}

/** Steps from a trial until the selection is final and the steps find no more. `earlier` is how it was reached. */
async function iterate(
  problem: Problem,
  start: Trial,
  earlier: Descent['history'],
  selection: Selection,
  options: DescentOptions,
): Promise<Descent> {
  const { smoothing, iterations, signal } = options;
  const [updates, pace, history] = [new SmoothUpdates(problem.lattice), pacer(options), [...earlier]];
  let trial = start;
  let chosen = selection.choose(trial.mismatches, 1);
  while (history.length < iterations && chosen.length > 0) {
    const { operator, data } = trial.linearised(chosen);
    const { mismatches } = trial;
    const squares = chosen.reduce((total, ray) => total + mismatches[ray] ** 2, 0);
    const mismatch = Math.sqrt(squares / chosen.length);
    history.push({ rays: chosen.length, mismatch });
    // β follows the misfit: steps are smooth while the linearisation is poor, and sharp once it is good.
    const change = await updates.solve(operator, data, smoothing * dot(data, data), signal);
    const { next, gain } = stepped(problem, trial, chosen, change);
    const wasFinal = selection.isFinal;
    trial = next;
    chosen = selection.choose(trial.mismatches, gain);
    await pace(history.length, iterations);
    const isSpent = gain < LEAST_GAIN || mismatch < CLOSE_ENOUGH * options.tolerance;
    if (wasFinal && selection.isFinal && isSpent) return { trial, chosen, history, isSettled: true };
  }
  return { trial, chosen, history, isSettled: false };
}

export async function descend(
  problem: Problem,
  start: Float64Array,
  options: DescentOptions,
): Promise<Descent> {
  const { tolerance, iterations, signal } = options;
  await pacer(options)(0, iterations);
  const trial = new Trial(problem, options.matchEnds ? await matchedToEnds(problem, start, signal) : start);
  if (!options.adaptive) return iterate(problem, trial, [], EVERY_RAY, options);
  const cautious = await iterate(
    problem,
    trial,
    [],
    new AdaptiveSelection(tolerance, CAUTIOUS_CEILING),
    options,
  );
  const leftOut = 1 - cautious.chosen.length / problem.rays.length;
  if (options.findObstacles || !cautious.isSettled || leftOut <= MOST_LEFT_OUT) return cautious;
  // A wrong patch can shut out the very rays that would mend it. So they get a chance, which is kept if it fits better.
  const selection = new AdaptiveSelection(tolerance, BOLD_CEILING);
  const bold = await iterate(problem, cautious.trial, cautious.history, selection, options);
  const misfitOf = ({ trial: { mismatches } }: Descent): number =>
    mismatches.reduce(
      (total, mismatch) => total + Math.min(mismatch, Math.max(CAUTIOUS_CEILING, tolerance)),
      0,
    );
  return misfitOf(bold) < misfitOf(cautious) ? bold : cautious;
}
