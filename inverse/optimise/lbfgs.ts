// Limited-memory BFGS with bounds, in the inner product that a preconditioner defines.
import {
  addScaled,
  badArgument,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  checkWhole,
  dot,
  largestOf,
  show,
  throwIfCancelled,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';
import { difference, type Evaluation, searchLine, type Trial } from './line-search.js';

/** An infinite value marks a model that cannot be used, and the step is then shortened. */
export type Objective = (model: Float64Array) => Evaluation | Promise<Evaluation>;

export interface Iterate {
  readonly iteration: number;
  readonly model: Float64Array;
  readonly value: number;
}

export interface MinimiseOptions {
  /** One bound for all entries, or one each. The start is moved inside them. */
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
  /** A symmetric map that is not negative, such as a smoother. Every step is made of its results. */
  precondition?: (gradient: Float64Array) => Float64Array;
  /** The most. Default 100. */
  iterations?: number;
  /** Stop at a value this low. */
  target?: number;
  /** Stop when five iterations lower the value by less than this share of it. Default 0. */
  tolerance?: number;
  /** The largest change of any entry in the first trial. Default: 5% of the start's largest entry, or 1. */
  firstStep?: number;
  /** The share of the value by which it may jump, as a marcher's misfit does. Steps climb such jumps. Default 0. */
  jumps?: number;
  /** How many earlier steps shape the next. Default 20. */
  memory?: number;
  onIteration?: (iterate: Iterate) => void | Promise<void>;
  signal?: AbortSignal;
}

export interface Minimum {
  /** The best that was found, whatever the reason to stop. */
  readonly model: Float64Array;
  readonly value: number;
  /** The best value at the start and after each iteration. */
  readonly history: readonly number[];
  readonly evaluations: number;
  /** `'stalled'`: no step lowered the value, though the gradient promised it. */
  readonly stop: 'target' | 'converged' | 'iterations' | 'stalled';
}

/** A step s, the change y of the gradient over it, and s·y. */
interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

const OPTIONS = [
  'lower',
  'upper',
  'precondition',
  'iterations',
  'target',
  'tolerance',
  'firstStep',
  'jumps',
  'memory',
  'onIteration',
  'signal',
];
const TOLERANCE_SPAN = 5;

function boundsOf({ lower = -Infinity, upper = Infinity }: MinimiseOptions, length: number): Float64Array[] {
  const [lows, highs] = [lower, upper].map((bound) =>
    typeof bound === 'number' ? new Float64Array(length).fill(bound) : Float64Array.from(bound),
  );
  if (lows.length !== length || highs.length !== length)
    throw badArgument(`lower and upper must each be a number or a list of ${length}.`);
  const fault = lows.findIndex((low, at) => !(low <= highs[at]));
  if (fault >= 0)
    throw badArgument(`lower must not exceed upper, but they are ${show([lows[fault], highs[fault]])}.`);
  return [lows, highs];
}

/** Nocedal's two loops, in place. `smooth` stands for the inverse Hessian that the pairs correct. */
function newtonStep(
  descent: Float64Array,
  pairs: readonly Pair[],
  smooth: (vector: Float64Array) => Float64Array,
): Float64Array {
  const shares = pairs.toReversed().map(({ step, change, curvature }) => {
    const share = dot(step, descent) / curvature;
    addScaled(descent, -share, change);
    return share;
  });
  const last = pairs[pairs.length - 1];
  const scale = last.curvature / dot(last.change, smooth(last.change));
  const direction = smooth(descent).map((value) => scale * value);
  for (const { step, change, curvature } of pairs)
    addScaled(direction, (shares.pop() ?? 0) - dot(change, direction) / curvature, step);
  return direction;
}

/** Finds a local minimum of a function that gives its own gradient. */
export async function minimise(
  objective: Objective,
  start: ArrayLike<number>,
  options: MinimiseOptions = {},
): Promise<Minimum> {
  checkOptions('minimise', options, OPTIONS);
  const { precondition = (vector) => vector, onIteration, signal } = options;
  for (const [name, value] of Object.entries({ objective, precondition, onIteration }))
    if (typeof value !== 'function' && (value !== undefined || name === 'objective'))
      throw badArgument(`${name} must be a function, but is ${show(value)}.`);
  checkPoolOptions({ signal });
  const first = checkedVector('The start', start, start?.length ?? 0);
  const [lower, upper] = boundsOf(options, first.length);
  const iterations = checkWhole('iterations', options.iterations ?? 100, 0, 1e9);
  const memory = checkWhole('memory', options.memory ?? 20, 1, 1000);
  const target = checkRange('target', options.target ?? -Infinity, -Infinity, Infinity);
  const tolerance = checkRange('tolerance', options.tolerance ?? 0, 0, 1);
  const jumps = checkRange('jumps', options.jumps ?? 0, 0, 1);
  const firstStep = checkPositive('firstStep', options.firstStep ?? (0.05 * largestOf(first) || 1));

  let evaluations = 0;
  const evaluate = async (free: Float64Array): Promise<Trial> => {
    throwIfCancelled(signal);
    const model = free.map((value, at) => Math.min(Math.max(value, lower[at]), upper[at]));
    const { value, gradient } = await objective(model.slice());
    evaluations++;
    if (value === Infinity && evaluations > 1) return { model, value, gradient: model };
    if (!Number.isFinite(value)) throw badArgument(`The objective's value is ${show(value)}.`);
    return { model, value, gradient: checkedVector("The objective's gradient", gradient, model.length) };
  };

  let now = await evaluate(first);
  let best = now;
  let pairs: Pair[] = [];
  const history = [now.value];
  const gains: number[] = [];
  const finish = (stop: Minimum['stop']): Minimum => ({
    model: best.model,
    value: best.value,
    history,
    evaluations,
    stop,
  });
  for (;;) {
    const { model, value, gradient } = now;
    if (value <= target) return finish('target');
    const lately = gains.slice(-TOLERANCE_SPAN).reduce((sum, gain) => sum + gain, 0);
    if (gains.length >= TOLERANCE_SPAN && lately < tolerance * Math.abs(value)) return finish('converged');
    if (history.length > iterations) return finish('iterations');

    // An entry that the gradient presses against its bound takes no part in this step.
    const freePart = (vector: Float64Array): Float64Array =>
      vector.map((entry, at) => (model[at] === (gradient[at] > 0 ? lower : upper)[at] ? 0 : entry));
    const smooth = (vector: Float64Array): Float64Array =>
      freePart(checkedVector("The preconditioner's result", precondition(freePart(vector)), model.length));
    const descent = freePart(gradient).map((entry) => -entry);
    const direction = pairs.length > 0 ? newtonStep(descent, pairs, smooth) : smooth(descent);
    const promised = -dot(gradient, direction);
    if (pairs.length === 0 && !(promised > 0)) return finish('converged');
    if (pairs.length > 0 && promised > 0 && promised <= 4 * Number.EPSILON * Math.abs(value))
      return finish('converged');
    const unit = pairs.length > 0 ? 1 : firstStep / largestOf(direction);
    const next =
      promised > 0 &&
      (await searchLine(
        now,
        (length) => evaluate(addScaled(model.slice(), length * unit, direction)),
        jumps * Math.abs(value),
      ));
    if (!next) {
      if (pairs.length === 0) return finish('stalled');
      pairs = [];
      continue;
    }

    const [step, change] = [difference(next.model, model), freePart(difference(next.gradient, gradient))];
    const curvature = dot(step, change);
    if (curvature > 0) pairs = [...pairs, { step, change, curvature }].slice(-memory);
    // Across jumps, the slopes tell more of a step's gain than the values do.
    gains.push(Math.max(0, jumps > 0 ? -dot(gradient, step) - curvature / 2 : value - next.value));
    now = next;
    if (now.value < best.value) best = now;
    history.push(best.value);
    await onIteration?.({ iteration: history.length - 1, model: best.model.slice(), value: best.value });
  }
}
