// Properties that follow from others, node by node, and that keep a formula if all those have one.
import { allocateFloats } from '../../grid/indexing.js';
import type { Formula, Sampled } from '../quantity.js';

export type Gridded = number | Sampled;

/** Reads the values of several properties at one node after another, into the same array. */
export function nodeReader(parts: readonly Gridded[]): (node: number) => Float64Array {
  const values = Float64Array.from(parts, (part) => (typeof part === 'number' ? part : 0));
  const places = parts.flatMap((part, place) => (typeof part === 'number' ? [] : [place]));
  const arrays = places.map((place) => (parts[place] as Sampled).values);
  return (node) => {
    for (let index = 0; index < places.length; index++) values[places[index]] = arrays[index][node];
    return values;
  };
}

/** How many nodes tell all about these properties: one if they are constant. */
export function distinctNodes(parts: readonly Gridded[]): number {
  return parts.find((part) => typeof part !== 'number')?.values.length ?? 1;
}

/** `count` properties from `parts`. `rule` writes their values at one place into its second argument. */
export function deriveAll(
  parts: readonly Gridded[],
  count: number,
  rule: (values: Float64Array, results: Float64Array) => void,
): Gridded[] {
  const read = nodeReader(parts);
  const results = new Float64Array(count);
  const sampled = parts.filter((part) => typeof part !== 'number');
  rule(read(0), results);
  if (sampled.length === 0) return [...results];

  const size = distinctNodes(parts);
  const isCoarse = sampled.every(({ values }) => values instanceof Float32Array);
  const arrays = Array.from(results, () => allocateFloats(size, isCoarse ? 'float32' : 'float64'));
  for (let node = 0; node < size; node++) {
    rule(read(node), results);
    for (let index = 0; index < count; index++) arrays[index][node] = results[index];
  }
  const formulaOf =
    (index: number): Formula =>
    (...position) => {
      rule(
        Float64Array.from(parts, (part) =>
          typeof part === 'number' ? part : (part.formula?.(...position) ?? 0),
        ),
        results,
      );
      return results[index];
    };
  const hasFormula = sampled.every(({ formula }) => formula);
  return arrays.map((values, index) =>
    values.every((value) => value === 0) ? 0 : { values, formula: hasFormula ? formulaOf(index) : undefined },
  );
}

export function derive(parts: readonly Gridded[], rule: (values: Float64Array) => number): Gridded {
  return deriveAll(parts, 1, (values, results) => {
    results[0] = rule(values);
  })[0];
}
