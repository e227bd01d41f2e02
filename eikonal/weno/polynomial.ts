// Polynomials in up to three variables, for the series round a source.

/** Coefficients by their exponents, which are the digits of the key in base 16. */
export type Polynomial = ReadonlyMap<number, number>;

const BASE = 16;

function exponentOf(key: number, axis: number): number {
  return Math.floor(key / BASE ** axis) % BASE;
}

export function monomial(coefficient: number, axis = 0, exponent = 0): Polynomial {
  return new Map([[exponent * BASE ** axis, coefficient]]);
}

function collected(terms: readonly (readonly [number, number])[]): Polynomial {
  const result = new Map<number, number>();
  for (const [key, coefficient] of terms) result.set(key, (result.get(key) ?? 0) + coefficient);
  return result;
}

export function sum(parts: readonly Polynomial[]): Polynomial {
  return collected(parts.flatMap((part) => [...part]));
}

export function product(a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  return collected([...a].flatMap(([i, x]) => [...b].map(([j, y]) => [i + j, factor * x * y] as const)));
}

function derivative(polynomial: Polynomial, axis: number): Polynomial {
  const terms = [...polynomial].filter(([key]) => exponentOf(key, axis) > 0);
  return new Map(
    terms.map(([key, coefficient]) => [key - BASE ** axis, coefficient * exponentOf(key, axis)]),
  );
}

/** factor × ∇a·∇b. */
export function gradientProduct(a: Polynomial, b: Polynomial, factor: number): Polynomial {
  return sum([0, 1, 2].map((axis) => product(derivative(a, axis), derivative(b, axis), factor)));
}

/** The terms of one degree. */
export function partOfDegree(polynomial: Polynomial, degree: number): Polynomial {
  return new Map(
    [...polynomial].filter(
      ([key]) => exponentOf(key, 0) + exponentOf(key, 1) + exponentOf(key, 2) === degree,
    ),
  );
}

export function evaluate(polynomial: Polynomial, at: readonly number[]): number {
  let value = 0;
  for (const [key, coefficient] of polynomial)
    value += at.reduce((term, x, axis) => term * x ** exponentOf(key, axis), coefficient);
  return value;
}

/** In one variable: 1 at the knot `own`, and 0 at the others. */
export function lagrange(axis: number, knots: readonly number[], own: number): Polynomial {
  return knots
    .filter((_, index) => index !== own)
    .reduce(
      (result, knot) =>
        product(result, sum([monomial(1, axis, 1), monomial(-knot)]), 1 / (knots[own] - knot)),
      monomial(1),
    );
}
