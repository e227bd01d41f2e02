// Values between samples.
import { type FloatArray, flatIndex, forEachIndex, type Grid, type Point } from '../src/index.js';

/** Weights for the samples from `first` on. */
export interface Taps {
  readonly first: number;
  readonly weights: Float64Array;
}

/** Kaiser's β for each sample of half-width. It keeps the error least up to 0.6 of the Nyquist wavenumber. */
const TAPER = 1.25;
const ON_SAMPLE = 1e-9;

function besselI0(x: number): number {
  let total = 1;
  for (let order = 1, term = 1; term > 1e-17 * total; order++) {
    term *= (x / (2 * order)) ** 2;
    total += term;
  }
  return total;
}

/** The band-limited delta at a fractional index, as a sinc under Kaiser's window (Hicks 2002). */
export function sincTaps(index: number, halfWidth: number): Taps {
  if (Math.abs(index - Math.round(index)) < ON_SAMPLE)
    return { first: Math.round(index), weights: Float64Array.of(1) };
  const [first, beta] = [Math.floor(index) + 1 - halfWidth, TAPER * halfWidth];
  const peak = besselI0(beta);
  const weights = new Float64Array(2 * halfWidth).map((_, nth) => {
    const offset = first + nth - index;
    return (
      ((Math.sin(Math.PI * offset) / (Math.PI * offset)) *
        besselI0(beta * Math.sqrt(1 - (offset / halfWidth) ** 2))) /
      peak
    );
  });
  return { first, weights };
}

/** The polynomial through the nearest `width` of `count` samples, which also serves at their ends. */
export function polynomialTaps(index: number, count: number, width: number): Taps {
  const used = Math.min(width, count);
  const first = Math.max(0, Math.min(Math.round(index - (used - 1) / 2), count - used));
  const weights = new Float64Array(used).fill(1);
  for (let own = 0; own < used; own++)
    for (let other = 0; other < used; other++)
      if (other !== own) weights[own] *= (index - first - other) / (own - other);
  return { first, weights };
}

/** Nodes, with their weights for a field's value at a point. */
function nodeWeights(grid: Grid, point: Point, width = 8): [node: number, weight: number][] {
  const taps = grid.locate(point).map((index, axis) => polynomialTaps(index, grid.shape[axis], width));
  const corner = flatIndex(
    taps.map(({ first }) => first),
    grid.strides,
  );
  const entries: [number, number][] = [];
  forEachIndex(
    taps.map(({ weights }) => weights.length),
    (indices) => {
      const weight = indices.reduce((all, index, axis) => all * taps[axis].weights[index], 1);
      if (weight !== 0) entries.push([corner + flatIndex(indices, grid.strides), weight]);
    },
  );
  return entries;
}

export function interpolate(grid: Grid, values: number | FloatArray, point: Point, width?: number): number {
  if (typeof values === 'number') return values;
  return nodeWeights(grid, point, width).reduce((total, [node, weight]) => total + weight * values[node], 0);
}

export function readerOf(grid: Grid, values: FloatArray): (point: Point) => number {
  return (point) => interpolate(grid, values, point);
}
