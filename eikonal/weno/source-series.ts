// Power series of T² and of θ = t*/T round a source: appendix A of Hu et al. (2021). S, the squared
// slowness, and 1/Q get their own series from the polynomial through the nodes nearest to the source.
import { flatIndex, type Grid } from '../../src/index.js';
import {
  gradientProduct,
  lagrange,
  monomial,
  type Polynomial,
  partOfDegree,
  product,
  sum,
} from './polynomial.js';

/** Of the series of S and 1/Q. It takes one node more along each axis. */
const DEGREE = 4;

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from + 1) }, (_, index) => from + index);
}

/** The parts of each degree of a function on the nodes, in the offset from `at` with these steps. */
export function localSeries(
  grid: Grid,
  values: ArrayLike<number>,
  at: readonly number[],
  steps: readonly number[],
): Polynomial[] {
  const windows = grid.shape.map((count, axis) => {
    const first = Math.max(0, Math.min(Math.round(at[axis]) - DEGREE / 2, count - 1 - DEGREE));
    return range(first, Math.min(first + DEGREE, count - 1));
  });
  const bases = windows.map((indices, axis) => {
    const knots = indices.map((index) => (index - at[axis]) * steps[axis]);
    return knots.map((_, own) => lagrange(axis, knots, own));
  });
  const through = (chosen: readonly number[]): Polynomial => {
    const axis = chosen.length;
    if (axis === grid.dimensions) return monomial(values[flatIndex(chosen, grid.strides)]);
    return sum(windows[axis].map((index, own) => product(bases[axis][own], through([...chosen, index]))));
  };
  const whole = through([]);
  return range(0, DEGREE).map((degree) => partOfDegree(whole, degree));
}

/** The parts of T², from |∇T²|² = 4 S T²: 4 (p − 1) S₀ Tₚ = 4 Σ Sₖ Tₚ₋ₖ − Σ ∇Tₖ·∇Tₚ₊₂₋ₖ. */
export function squaredTimeSeries(S: readonly Polynomial[], dimensions: number): Polynomial[] {
  const S0 = S[0].get(0) ?? 0;
  const T: Polynomial[] = [
    new Map(),
    new Map(),
    sum(range(0, dimensions - 1).map((axis) => monomial(S0, axis, 2))),
  ];
  for (let p = 3; p <= DEGREE + 2; p++) {
    const scale = 1 / (4 * (p - 1) * S0);
    T[p] = sum([
      ...range(1, p - 2).map((k) => product(S[k], T[p - k], 4 * scale)),
      ...range(3, p - 1).map((k) => gradientProduct(T[k], T[p + 2 - k], -scale)),
    ]);
  }
  return T;
}

/** The parts of θ, by. */
export function ratioSeries(
  S: readonly Polynomial[],
  T: readonly Polynomial[],
  losses: readonly Polynomial[],
): Polynomial[] {
  const U: Polynomial[] = [];
  for (let p = 0; p <= DEGREE; p++) {
    const scale = 1 / (2 * (p + 1) * (S[0].get(0) ?? 0));
    U[p] = sum([
      ...range(0, p).map((k) => product(S[k], losses[p - k], 2 * scale)),
      ...range(0, p - 1).flatMap((k) => [
        gradientProduct(T[p - k + 2], U[k], -scale),
        product(S[p - k], U[k], -2 * scale),
      ]),
    ]);
  }
  return U;
}
