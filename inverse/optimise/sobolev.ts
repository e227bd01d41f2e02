// Powers of I − νΔ on a grid, with the usual second differences. They are diagonal in sines or cosines, which are the
// Fourier transform of the values mirrored at the edges.
import { checkChoice, checkRange, countOf, forEachIndex, stridesOf } from '../../src/index.js';
import { inverseRealFft, realFft } from '../../src/numerics/fft/index.js';
import { checkedVector } from '../linear/operator.js';

export interface Lattice {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
}

/** `'zero'`: the outermost nodes are 0. `'free'`: nothing flows through the edges, half a step beyond them. */
export type Edges = 'zero' | 'free';

export type Smoother = (values: ArrayLike<number>) => Float64Array;

/** A table over the product of some axes, in C order, from one table for each. */
function outer(tables: readonly number[][], join: (a: number, b: number) => number): Float64Array {
  return tables.slice(1).reduce((sofar, table) => {
    const joined = new Float64Array(sofar.length * table.length);
    return joined.map((_, at) => join(sofar[Math.floor(at / table.length)], table[at % table.length]));
  }, Float64Array.from(tables[0]));
}

const sum = (a: number, b: number): number => a + b;

/** The symmetric map (I − νΔ)^(−power). ν is a length squared. */
export function sobolevSmoother({ shape, spacing }: Lattice, nu: number, edges: Edges, power = 1): Smoother {
  checkRange('nu', nu, 0, Number.MAX_VALUE);
  checkRange('power', power, -8, 8);
  const isOdd = checkChoice('edges', edges, ['zero', 'free']) === 'zero';
  const periods = shape.map((count) => 2 * (isOdd ? count - 1 : count));
  const [strides, mirroredStrides] = [stridesOf(shape), stridesOf(periods)];
  const tabulate = (
    counts: readonly number[],
    entry: (index: number, axis: number) => number,
    join = sum,
  ): Float64Array =>
    outer(
      counts.map((length, axis) => Array.from({ length }, (_, index) => entry(index, axis))),
      join,
    );

  const origins = Int32Array.from(
    tabulate(
      periods,
      (index, axis) => strides[axis] * Math.min(index, periods[axis] - index - (isOdd ? 0 : 1)),
    ),
  );
  const signs = Int8Array.from(
    tabulate(
      periods,
      (index, axis) => (isOdd ? index && Math.sign(shape[axis] - 1 - index) : 1),
      (a, b) => a * b,
    ),
  );
  const places = Int32Array.from(tabulate(shape, (index, axis) => mirroredStrides[axis] * index));
  const gains = tabulate(
    periods.with(-1, periods[periods.length - 1] / 2 + 1),
    (index, axis) => ((2 * Math.sin((Math.PI * index) / periods[axis])) / spacing[axis]) ** 2,
  ).map((wavenumber2) => (1 + nu * wavenumber2) ** -power);

  return (given) => {
    const values = checkedVector('What is smoothed', given, countOf(shape));
    const mirrored = new Float64Array(origins.length);
    for (let at = 0; at < mirrored.length; at++) mirrored[at] = signs[at] * values[origins[at]];
    const spectrum = realFft(mirrored, { shape: periods });
    for (let at = 0; at < gains.length; at++) {
      spectrum.re[at] *= gains[at];
      spectrum.im[at] *= gains[at];
    }
    const smoothed = inverseRealFft(spectrum, { shape: periods });
    return values.map((_, at) => signs[places[at]] * smoothed[places[at]]);
  };
}

/** The solution of (I − νΔ) c = 0 that has the given values on the outermost nodes. The others are not read. */
export function screenedExtension(lattice: Lattice, nu: number, given: ArrayLike<number>): Float64Array {
  const { shape, spacing } = lattice;
  const values = checkedVector('What is extended', given, countOf(shape));
  const strides = stridesOf(shape);
  const inflow = new Float64Array(values.length);
  forEachIndex(shape, (indices, node) => {
    if (indices.some((index, axis) => index === 0 || index === shape[axis] - 1)) return;
    indices.forEach((index, axis) => {
      const weight = nu / spacing[axis] ** 2;
      if (index === 1) inflow[node] += weight * given[node - strides[axis]];
      if (index === shape[axis] - 2) inflow[node] += weight * given[node + strides[axis]];
    });
    values[node] = 0;
  });
  return sobolevSmoother(lattice, nu, 'zero')(inflow).map((value, node) => value + values[node]);
}
