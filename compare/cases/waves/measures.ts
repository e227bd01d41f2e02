// How far a field is from its truth.
import { badArgument, type Grid } from '../../../src/index.js';
import { type Complex, complex, plus, polar } from '../../../src/numerics/index.js';
import type { Score } from '../../case.js';

type Values = ArrayLike<number> | { readonly re: ArrayLike<number>; readonly im: ArrayLike<number> };

export const RELATIVE_ERROR = 'relative L² error';

const componentsOf = (values: Values): ArrayLike<number>[] =>
  're' in values ? [values.re, values.im] : [values];

/** At each point, the squares of the gap and of the truth. */
function squaresOf(values: Values, truth: Values): [Float64Array, Float64Array] {
  const [own, other] = [values, truth].map(componentsOf);
  const [gaps, sizes] = [0, 1].map(() => new Float64Array(other[0].length));
  for (const [nth, part] of other.entries()) {
    if (own[nth]?.length !== part.length)
      throw badArgument(`The answer has ${own[nth]?.length ?? 0} values where ${part.length} are due.`);
    for (let at = 0; at < part.length; at++) {
      gaps[at] += (own[nth][at] - part[at]) ** 2;
      sizes[at] += part[at] ** 2;
    }
  }
  return [gaps, sizes];
}

const totalOf = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** In the L² norm. */
export function relativeError(values: Values, truth: Values): number {
  const [gaps, sizes] = squaresOf(values, truth);
  return Math.sqrt(totalOf(gaps) / totalOf(sizes));
}

/** The same over the nodes that count. Its map is the gap over the truth's root mean square. A line has no map. */
export function fieldScore(
  grid: Grid,
  values: Values,
  truth: Values,
  counts: (node: number) => boolean = () => true,
): Score {
  const squares = squaresOf(values, truth);
  const [gaps, sizes] = squares.map((all) => all.filter((_, node) => counts(node)));
  const usual = totalOf(sizes) / sizes.length;
  const map = squares[0].map((gap, node) => (counts(node) ? Math.sqrt(gap / usual) : Number.NaN));
  return {
    error: Math.sqrt(totalOf(gaps) / totalOf(sizes)),
    map: grid.dimensions > 1 ? { grid, values: map } : undefined,
  };
}

/** The complex amplitude of a periodic row's nth harmonic. */
export function harmonicOf(values: ArrayLike<number>, order: number): Complex {
  const { length } = values;
  return Array.from(values).reduce(
    (total, value, at) => plus(total, polar((2 * value) / length, (-2 * Math.PI * order * at) / length)),
    complex(0),
  );
}
