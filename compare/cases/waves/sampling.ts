// Closed forms as arrays.
import { type Formula, forEachIndex, type Grid, type Point } from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import type { Complex } from '../../../src/numerics/index.js';

export function sampled(
  count: number,
  step: number,
  rule: (at: number, nth: number) => number,
): Float64Array {
  return new Float64Array(count).map((_, nth) => rule(nth * step, nth));
}

export function onNodes(grid: Grid, rule: Formula): Float64Array {
  const values = new Float64Array(grid.size);
  forEachIndex(grid.shape, (indices, node) => {
    values[node] = rule(...grid.pointAt(indices));
  });
  return values;
}

export function partsOf(values: readonly Complex[]): ComplexArray<Float64Array> {
  return { re: Float64Array.from(values, ({ re }) => re), im: Float64Array.from(values, ({ im }) => im) };
}

export function complexOnNodes(grid: Grid, rule: (point: Point) => Complex): ComplexArray<Float64Array> {
  return partsOf(Array.from({ length: grid.size }, (_, node) => rule(grid.position(node))));
}

export function joined(parts: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  for (let [nth, at] = [0, 0]; nth < parts.length; at += parts[nth++].length) all.set(parts[nth], at);
  return all;
}

/** A sine under a Gaussian. */
export function pulse(centre: number, width: number, period: number): (time: number) => number {
  return (time) =>
    Math.exp(-(((time - centre) / width) ** 2)) * Math.sin((2 * Math.PI * (time - centre)) / period);
}

/** `steps` is even. */
export function simpson(from: number, to: number, steps: number, rule: (at: number) => number): number {
  const step = (to - from) / steps;
  let total = rule(from) + rule(from + steps * step);
  for (let nth = 1; nth < steps; nth++) total += rule(from + nth * step) * (2 + 2 * (nth % 2));
  return (total * step) / 3;
}
