// A model from too few data, by a reweighted ℓ1 penalty on its coefficients in a frame.
import {
  addScaled,
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  checkWhole,
  countOf,
  largestOf,
  norm,
  type PoolOptions,
} from '../../../src/index.js';
import { pacer } from '../../../waves/index.js';
import type { CurveletTransform } from '../../curvelets/index.js';
import { checkedVector, type LinearOperator, productsOf } from '../../linear/operator.js';
import type { Products } from './damped-fit.js';
import { admm, fista, salsa } from './solvers.js';
import { Penalty } from './weights.js';

export type SparseSolver = 'fista' | 'salsa' | 'admm';

export interface SparseSettings extends Omit<PoolOptions, 'threads'> {
  solver?: SparseSolver;
  /** The weight of the penalty. Default: 0.0003 of the largest coefficient of Aᵀb, or more if the noise calls for it. */
  tau?: number;
  /** The standard deviation of the data's noise, for the default of `tau`. Default: 0, or for traces an estimate. */
  noise?: number;
  /** For SALSA and ADMM, the weight of the split. Default: 0.05 and 0.02 of |AᵀA|. */
  mu?: number;
  /** For ADMM: no value of the model is below 0. Default true. */
  nonNegative?: boolean;
  /** About how many coefficients the weights favour. Default m/(5 ln n), for m data and n unknowns. */
  sparsity?: number;
  /** False keeps all weights at 1, and the problem convex. Default true. */
  reweight?: boolean;
  /** The most. Default 100. */
  iterations?: number;
  /** It stops once an iteration changes the coefficients by less than this share. Default 5e-4. */
  tolerance?: number;
}

export interface SparseRecoveryOptions extends SparseSettings {
  /** From a model to its coefficients: a curvelet transform, restricted or not, or any operator that its adjoint undoes. */
  frame: LinearOperator;
}

/** How a run went. */
export interface SparseRun {
  readonly solver: SparseSolver;
  readonly tau: number;
  readonly iterations: number;
  readonly converged: boolean;
  /** |Ap − b|/|b|. */
  readonly residual: number;
  readonly notes: readonly string[];
}

export interface SparseRecovery extends SparseRun {
  readonly model: Float64Array;
  readonly coefficients: Float64Array;
}

export const SPARSE_SETTINGS = [
  ...['solver', 'tau', 'noise', 'mu', 'nonNegative', 'sparsity', 'reweight'],
  ...['iterations', 'tolerance', 'signal', 'onProgress'],
];

const SOLVERS = { fista, salsa, admm };
/** Of the largest coefficient of Aᵀb, and of the root mean square of those that the noise alone would give. */
const TAU_SHARES = { signal: 3e-4, noise: 0.15 };
/** Of |AᵀA|. Power iteration comes from below, so FISTA's bound has a margin. */
const MU_SHARES = { fista: 1.1, salsa: 0.05, admm: 0.02 };
const POWER_STEPS = { least: 6, most: 30, tolerance: 5e-3 };
/** A residual above this share of the data gets a note. */
const POOR_FIT = 0.5;

type Checked = Required<Omit<SparseSettings, 'tau' | 'noise' | 'mu' | 'sparsity' | 'signal' | 'onProgress'>>;

export function checkSettings(settings: SparseSettings): Checked {
  checkPoolOptions(settings);
  const solver = checkChoice('solver', settings.solver ?? 'fista', ['fista', 'salsa', 'admm']);
  const reweight = checkChoice('reweight', settings.reweight ?? true, [true, false]);
  const { tau, noise, mu, sparsity, nonNegative } = settings;
  if (tau !== undefined) checkRange('tau', tau, 0, Number.MAX_VALUE);
  if (noise !== undefined) checkRange('noise', noise, 0, Number.MAX_VALUE);
  if (tau !== undefined && noise !== undefined)
    throw badArgument('noise only sets the default of tau. Leave out one of them.');
  if (mu !== undefined) checkPositive('mu', mu);
  if (sparsity !== undefined) checkWhole('sparsity', sparsity, 1, 2 ** 31);
  if (mu !== undefined && solver === 'fista')
    throw badArgument('mu is for the solvers "salsa" and "admm". FISTA finds its own step, so leave mu out.');
  if (nonNegative === true && solver !== 'admm')
    throw badArgument(`nonNegative needs the solver "admm", but it is "${solver}".`);
  if (sparsity !== undefined && !reweight)
    throw badArgument('sparsity sets the weights, which reweight: false keeps at 1. Leave out one of them.');
  return {
    ...{ solver, reweight },
    nonNegative: checkChoice('nonNegative', nonNegative ?? solver === 'admm', [true, false]),
    iterations: checkWhole('iterations', settings.iterations ?? 100, 1, 1e6),
    tolerance: checkRange('tolerance', settings.tolerance ?? 5e-4, 0, 1),
  };
}

/** Repeatable, with some of every frequency. */
const probeOf = (length: number): Float64Array =>
  new Float64Array(length).map((_, at) => ((Math.SQRT2 * (at + 1) * ((at % 9973) + 1)) % 1) - 0.5);

/** |AᵀA|, by power iteration from Aᵀb, which leans the right way already, and some noise in case it does not. */
async function squaredGain(
  operator: Products,
  start: Float64Array,
  breathe: () => Promise<void>,
): Promise<number> {
  const probe = probeOf(start.length);
  let [vector, gain] = [addScaled<Float64Array>(start.slice(), norm(start) / norm(probe) / 2, probe), 0];
  for (let step = 1; step <= POWER_STEPS.most; step++) {
    const [size, before] = [norm(vector), gain];
    vector = await operator.adjoint(await operator.forward(vector.map((value) => value / size)));
    gain = norm(vector);
    if (step >= POWER_STEPS.least && gain - before < POWER_STEPS.tolerance * gain) break;
    await breathe();
  }
  return gain;
}

/** The root mean square of the coefficients of Aᵀ times noise of deviation 1. */
async function noiseGain({ adjoint }: Products, rows: number, count: number): Promise<number> {
  const probe = probeOf(rows);
  return (norm(await adjoint(probe)) / norm(probe)) * Math.sqrt(rows / count);
}

/** A restricted frame is not tight, so the solvers work in the whole one and hold the excluded coefficients at 0. */
async function openFrame(frame: LinearOperator, columns: number): Promise<[Products, [number, number][]]> {
  const products = productsOf(frame);
  if (frame.columns !== columns)
    throw badArgument(
      `The frame takes ${frame.columns} values, but the operator takes ${columns}. They must agree.`,
    );
  const { whole, wedges } = frame as Partial<CurveletTransform>;
  if (whole && wedges)
    return [
      { forward: async (model) => whole.forward(model), adjoint: async (values) => whole.adjoint(values) },
      wedges.filter(({ kept }) => !kept).map(({ first, shape }) => [first, first + countOf(shape)]),
    ];
  const probe = probeOf(columns);
  const gap = norm(addScaled(await products.adjoint(await products.forward(probe)), -1, probe)) / norm(probe);
  if (gap > 1e-4)
    throw badArgument(
      `The frame's adjoint must undo it to 1e-4, but misses by ${gap.toPrecision(2)}. Scale it to a tight frame that keeps norms.`,
    );
  return [products, []];
}

function changeBetween(before: Float64Array, now: Float64Array): number {
  let [change, size] = [0, 0];
  for (let at = 0; at < now.length; at++) {
    const gap = now[at] - before[at];
    change += gap * gap;
    size += before[at] * before[at];
  }
  return change === 0 ? 0 : Math.sqrt(change / size);
}

/** Minimises ½|Ap − b|² + τ|Λf|₁, where f is the model's coefficients and each iterate sets the next weights Λ. */
export async function sparseRecovery(
  given: LinearOperator,
  data: ArrayLike<number>,
  options: SparseRecoveryOptions,
): Promise<SparseRecovery> {
  const operator = productsOf(given);
  checkOptions('sparseRecovery', options, ['frame', ...SPARSE_SETTINGS]);
  const { solver, reweight, nonNegative, iterations: most, tolerance } = checkSettings(options);
  const raw = checkedVector('The data', data, given.rows);
  const [frame, excluded] = await openFrame(options.frame, given.columns);
  const [count, pace] = [options.frame.rows, pacer(options)];
  const breathe = pacer({ signal: options.signal });
  await pace(0, most);

  // The work is on data of size 1, whose squares neither overflow nor vanish.
  const unit = largestOf(raw) || 1;
  const measured = raw.map((value) => value / unit);
  const backProjection = await operator.adjoint(measured);
  const largest = largestOf(await frame.forward(backProjection));
  const noise = options.noise ? options.noise * (await noiseGain(operator, given.rows, count)) : 0;
  const tau = options.tau ?? Math.max(TAU_SHARES.signal * largest * unit, TAU_SHARES.noise * noise);
  // With nothing to fit, any μ gives the model 0.
  const mu =
    options.mu ??
    (largest > 0
      ? MU_SHARES[solver] * (await squaredGain(operator, backProjection, () => breathe(0, 0)))
      : 1);
  const usualSparsity = Math.ceil(given.rows / (5 * Math.log(Math.max(given.columns, 2))));
  const sparsity = Math.min(count, options.sparsity ?? usualSparsity);
  const penalty = new Penalty(tau / unit, excluded);
  const iterates = SOLVERS[solver]({ operator, frame, backProjection, count, penalty, mu, nonNegative });

  let [iterate, iterations, change] = [(await iterates.next()).value, 1, Number.POSITIVE_INFINITY];
  for (await pace(1, most); iterations < most && change >= tolerance; await pace(++iterations, most)) {
    const before = iterate.coefficients;
    if (reweight) penalty.reweight(before, sparsity);
    iterate = (await iterates.next()).value;
    change = changeBetween(before, iterate.coefficients);
  }
  const [model, converged] = [await iterate.model(), change < tolerance];
  const residual = norm(addScaled(await operator.forward(model), -1, measured)) / (norm(measured) || 1);
  const notes: string[] = [];
  if (!converged)
    notes.push(
      `It stopped after ${most} iterations, before the coefficients' change${most > 1 ? `, ${change.toPrecision(2)},` : ''} met the tolerance of ${tolerance}.`,
    );
  if (residual > POOR_FIT)
    notes.push(
      `The residual is ${Math.round(100 * residual)}% of the data. Unless that much is noise, lower tau from ${tau.toPrecision(2)}, allow more iterations, or check the geometry and the speed.`,
    );
  const inUnits = (values: Float64Array): Float64Array => values.map((value) => unit * value);
  return {
    ...{ solver, tau, iterations, converged, residual, notes },
    model: inUnits(model),
    coefficients: inUnits(iterate.coefficients),
  };
}
