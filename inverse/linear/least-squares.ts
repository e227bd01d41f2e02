// Least squares by iteration, with the resolution that its own steps give (Berryman and Fomel 2000).
import {
  addScaled,
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkRange,
  checkWhole,
  dot,
  norm,
  type PoolOptions,
  show,
} from '../../src/index.js';
import { pacer } from '../../waves/index.js';
import { conjugateDirections, conjugateGradients, lsqr, type Search, type Step } from './directions.js';
import { checkedVector, type LinearOperator, productsOf } from './operator.js';

export type LeastSquaresMethod = 'lsqr' | 'conjugate-gradients' | 'conjugate-directions';

export interface LeastSquaresOptions extends Omit<PoolOptions, 'threads'> {
  /** Default `'lsqr'`. */
  method?: LeastSquaresMethod;
  /** The most steps. Default: the rows or the columns, whichever are fewer, up to 200. */
  iterations?: number;
  /** It stops once the gradient is this share of the first. Default 1e-10. */
  tolerance?: number;
  /** Each new vector is made orthogonal to all earlier ones (the default), to none, or to so many of the first and of the last. */
  reorthogonalise?: 'full' | 'none' | { readonly first?: number; readonly last?: number };
  /** For conjugate directions: what to make of each gradient, such as a smoothed one. */
  precondition?: (gradient: Float64Array) => ArrayLike<number> | Promise<ArrayLike<number>>;
}

export interface LeastSquares {
  readonly method: LeastSquaresMethod;
  readonly model: Float64Array;
  readonly iterations: number;
  /** The gradient has met the tolerance. */
  readonly converged: boolean;
  /** After each step: the residual's norm, and the trace of MᵀM over the space that has been explored. */
  readonly residuals: readonly number[];
  readonly traces: readonly number[];
  /** The first step, from 1, whose trace is above the operator's `squaredNorm`. The resolutions are then wrong. */
  readonly orthogonalityLostAt?: number;
  /** The diagonals of the two resolution matrices. Each value is from 0 to 1. */
  readonly modelResolution: Float64Array;
  readonly dataResolution: Float64Array;
  readonly notes: readonly string[];
  /** The model resolution matrix times a model: how these steps would see it. */
  resolve(model: ArrayLike<number>): Float64Array;
  /** The model that these same steps give for other data. */
  pseudoinverse(data: ArrayLike<number>): Float64Array;
}

const SEARCHES = {
  lsqr,
  'conjugate-gradients': conjugateGradients,
  'conjugate-directions': conjugateDirections,
};
const USUAL_ITERATIONS = 200;
/** A trace may pass its bound by this share, which is rounding. */
const TRACE_SLACK = 1e-9;

function chooserOf(given: LeastSquaresOptions['reorthogonalise'] = 'full'): Search['chosen'] {
  if (typeof given !== 'object')
    return checkChoice('reorthogonalise', given, ['full', 'none']) === 'full'
      ? (earlier) => [...earlier]
      : () => [];
  checkOptions('reorthogonalise', given, ['first', 'last']);
  const [first, last] = (['first', 'last'] as const).map((name) =>
    checkWhole(name, given[name] ?? 0, 0, 1e9),
  );
  return (earlier) => earlier.filter((_, nth) => nth < first || nth >= earlier.length - last);
}

/** That of Σ v vᵀ/|v|²: equations 41 and 44. */
function projectorDiagonal(vectors: readonly Float64Array[], length: number): Float64Array {
  return vectors.reduce(
    (total, vector) =>
      addScaled(
        total,
        1 / dot(vector, vector),
        vector.map((value) => value * value),
      ),
    new Float64Array(length),
  );
}

/** Finds the model that fits the data best within the space that its steps explore, from a model of 0. */
export async function leastSquares(
  operator: LinearOperator,
  data: ArrayLike<number>,
  options: LeastSquaresOptions = {},
): Promise<LeastSquares> {
  const products = productsOf(operator);
  const { rows, columns, squaredNorm = Number.POSITIVE_INFINITY } = operator;
  const method = checkChoice('method', options?.method ?? 'lsqr', [
    'lsqr',
    'conjugate-gradients',
    'conjugate-directions',
  ]);
  const own = method === 'conjugate-directions' ? ['precondition'] : [];
  checkOptions(`leastSquares with the method "${method}"`, options, [
    'method',
    'iterations',
    'tolerance',
    'reorthogonalise',
    'signal',
    'onProgress',
    ...own,
  ]);
  checkPoolOptions(options);
  const { precondition } = options;
  if (precondition !== undefined && typeof precondition !== 'function')
    throw badArgument(`precondition must be a function, but is ${show(precondition)}.`);
  const most = checkWhole(
    'iterations',
    options.iterations ?? Math.min(rows, columns, USUAL_ITERATIONS),
    1,
    1e6,
  );
  const tolerance = checkRange('tolerance', options.tolerance ?? 1e-10, 0, 1);
  const [residual, model] = [checkedVector('The data', data, rows), new Float64Array(columns)];
  const search = SEARCHES[method]({
    ...products,
    residual,
    chosen: chooserOf(options.reorthogonalise),
    precondition:
      precondition &&
      (async (gradient) =>
        checkedVector("The preconditioner's result", await precondition(gradient.slice()), columns)),
  });

  const [steps, residuals, traces]: [Step[], number[], number[]] = [[], [], []];
  const pace = pacer(options);
  let converged = false;
  for await (const step of search) {
    const square = dot(step.image, step.image);
    converged = !(step.gradient > tolerance * (steps[0]?.gradient ?? 0) && square > 0);
    if (converged || steps.length === most) break;
    // Equation 5.
    const alpha = dot(residual, step.image) / square;
    addScaled(model, alpha, step.direction);
    addScaled(residual, -alpha, step.image);
    steps.push(step);
    residuals.push(norm(residual));
    traces.push((traces.at(-1) ?? 0) + step.gain);
    await pace(steps.length, most);
  }
  const lostAt = traces.findIndex((trace) => trace > (1 + TRACE_SLACK) * squaredNorm) + 1;
  const sumOver = (termOf: (step: Step) => [number, Float64Array]): Float64Array =>
    steps.reduce<Float64Array>((total, step) => addScaled(total, ...termOf(step)), new Float64Array(columns));
  return {
    ...{ method, model, iterations: steps.length, converged, residuals, traces },
    orthogonalityLostAt: lostAt || undefined,
    modelResolution: projectorDiagonal(
      steps.map(({ basis }) => basis),
      columns,
    ),
    dataResolution: projectorDiagonal(
      steps.map(({ image }) => image),
      rows,
    ),
    notes: [
      ...(converged
        ? []
        : [
            `It stopped after ${most} iterations, before the gradient met the tolerance. The resolutions are those of these steps.`,
          ]),
      ...(lostAt
        ? [
            `The vectors are no longer orthogonal by step ${lostAt}, so the resolutions count some directions twice. Reorthogonalise against more of the first.`,
          ]
        : []),
    ],
    resolve(given) {
      const values = checkedVector('The model', given, columns);
      return sumOver(({ basis }) => [dot(basis, values), basis]);
    },
    pseudoinverse(given) {
      const values = checkedVector('The data', given, rows);
      return sumOver(({ direction, image }) => [dot(image, values) / dot(image, image), direction]);
    },
  };
}
