// R-FISTA, R-SALSA and R-ADMM of Pan et al., section IV. Each yields its iterates for ever, and the caller reweights between them.
import { addScaled, distance, norm } from '../../../src/index.js';
import { accelerate } from '../../optimise/momentum.js';
import { dampedFitter, type Products } from './damped-fit.js';
import type { Penalty } from './weights.js';

export interface SparseProblem {
  /** A. */
  readonly operator: Products;
  /** Ψ, with ΨᵀΨ = I. Its products leave their argument alone. */
  readonly frame: Products;
  /** Aᵀb. */
  readonly backProjection: Float64Array;
  /** The count of coefficients. */
  readonly count: number;
  readonly penalty: Penalty;
  /** For FISTA, a bound on |AᵀA|. For the others, the weight of the split. */
  readonly mu: number;
  readonly nonNegative: boolean;
}

export interface SparseIterate {
  /** Never changed afterwards. */
  readonly coefficients: Float64Array;
  model(): Float64Array | Promise<Float64Array>;
}

type Slope = Record<'model' | 'slope', Float64Array>;
type Iterates = AsyncGenerator<SparseIterate, never>;

/** total = a + factor × b, where total may be either. */
function combine(total: Float64Array, a: Float64Array, factor: number, b: Float64Array): Float64Array {
  for (let at = 0; at < total.length; at++) total[at] = a[at] + factor * b[at];
  return total;
}

/** At most |AᵀA|. A move so short that an operator's rounding could show counts for nothing. */
function curvatureBetween(before: Slope, now: Slope): number {
  const move = distance(before.model, now.model);
  return move > 1e-4 * norm(now.model) ? distance(before.slope, now.slope) / move : 0;
}

/** Minimises ½|AΨᵀf − b|² + τ|Λf|₁. */
export async function* fista({
  operator,
  frame,
  backProjection,
  count,
  penalty,
  mu,
}: SparseProblem): Iterates {
  const ahead = new Float64Array(count);
  let [last, alpha]: [Float64Array, number] = [new Float64Array(count), 1];
  let [bound, before]: [number, Slope | undefined] = [mu, undefined];
  for (;;) {
    const model = await frame.adjoint(ahead);
    const slope = addScaled(await operator.adjoint(await operator.forward(model)), -1, backProjection);
    // Power iteration can miss a lone large eigenvalue, and too long a step would diverge.
    const curvature = before ? curvatureBetween(before, { model, slope }) : 0;
    if (curvature > bound) bound = 1.1 * curvature;
    before = { model, slope };
    const gradient = await frame.forward(slope);
    const coefficients = penalty.shrink(combine(gradient, ahead, -1 / bound, gradient), 1 / bound);
    [last, alpha] = [coefficients, accelerate(ahead, coefficients, last, alpha)];
    yield { coefficients, model: () => frame.adjoint(coefficients) };
  }
}

/** The same problem. Equation 16 moves f only within the frame's range, so it is solved there, for the model. */
export async function* salsa({
  operator,
  frame,
  backProjection,
  count,
  penalty,
  mu,
}: SparseProblem): Iterates {
  const fit = dampedFitter(operator, backProjection, mu);
  const [sparse, dual] = [new Float64Array(count), new Float64Array(count)];
  for (;;) {
    const target = addScaled(sparse, 1, dual);
    const centre = await frame.adjoint(target);
    const model = await fit(centre);
    const coefficients = addScaled(await frame.forward(combine(centre, model, -1, centre)), 1, target);
    const shifted = combine(dual, coefficients, -1, dual);
    sparse.set(shifted);
    combine(dual, penalty.shrink(sparse, 1 / mu), -1, shifted);
    yield { coefficients, model: () => model };
  }
}

/** Minimises ½|Ap − b|² + τ|ΛΨp|₁, with p ≥ 0 if asked: equations 19 to 23. */
export async function* admm(problem: SparseProblem): Iterates {
  const { operator, frame, backProjection, count, penalty, mu, nonNegative } = problem;
  const fit = dampedFitter(operator, backProjection, 2 * mu);
  const [sparse, dual] = [new Float64Array(count), new Float64Array(count)];
  const [bounded, boundDual] = [0, 1].map(() => new Float64Array(backProjection.length));
  for (;;) {
    // |Ep − y + w|² is 2|p − centre|² and a constant, since EᵀE = 2I.
    const centre = await frame.adjoint(addScaled(sparse, -1, dual));
    for (let at = 0; at < centre.length; at++) centre[at] = (centre[at] + bounded[at] - boundDual[at]) / 2;
    const model = await fit(centre);
    const coefficients = await frame.forward(model);
    sparse.set(addScaled(dual, 1, coefficients));
    addScaled(dual, -1, penalty.shrink(sparse, 1 / mu));
    for (let at = 0; at < model.length; at++) {
      const shifted = model[at] + boundDual[at];
      bounded[at] = nonNegative ? Math.max(0, shifted) : shifted;
      boundDual[at] = shifted - bounded[at];
    }
    yield { coefficients, model: () => bounded };
  }
}
