// A property as the caller gives it, read into an array.
import { isList, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import type { Grid } from '../grid/grid.js';
import { allocateFloats, countOf, type FloatArray, forEachIndex, indicesOf } from '../grid/indexing.js';

/** Whether values sit on the nodes, with slowness linear between them, or fill the cells. */
export type Sampling = 'node' | 'cell';

/** One number, a flat array with z fastest, or a function of (x, z) or (x, y, z). */
export type Property = number | ArrayLike<number> | ((...position: number[]) => number);

/** Where a property's values sit. */
export interface Samples {
  readonly shape: readonly number[];
  /** What one of them is called. */
  readonly noun: string;
  position(indices: readonly number[]): number[];
}

/** The shape of a property's array. */
export function sampleShape(grid: Grid, sampling: Sampling): readonly number[] {
  return sampling === 'cell' ? grid.shape.map((count) => count - 1) : grid.shape;
}

export function samplesOf(grid: Grid, sampling: Sampling): Samples {
  const position: Samples['position'] = (indices) =>
    grid.pointAt(sampling === 'cell' ? indices.map((index) => index + 0.5) : indices);
  return { shape: sampleShape(grid, sampling), noun: sampling, position };
}

/** The grid's columns of nodes, over x or over x and y. */
export function columnsOf(grid: Grid): Samples {
  return {
    shape: grid.shape.slice(0, -1),
    noun: 'column',
    position: (indices) => grid.pointAt([...indices, 0]).slice(0, -1),
  };
}

export function describeSample(name: string, samples: Samples, index: number, value: unknown): string {
  const indices = indicesOf(index, samples.shape);
  return `The ${name} is ${show(value)} at ${samples.noun} ${show(indices)}, position ${show(samples.position(indices))}.`;
}

export function checkLength(name: string, { shape, noun }: Samples, length: number): void {
  if (length !== countOf(shape)) {
    throw new RaybeamError(
      'invalid-medium',
      `${name} has ${length} values, but ${shape.join(' × ')} ${noun}s need ${countOf(shape)}. Give one flat array, with the last axis fastest.`,
    );
  }
}

/** A new array of the property's values. Booleans count as 0 and 1 only if `takesBooleans`. */
export function sampleProperty(
  name: string,
  property: unknown,
  samples: Samples,
  takesBooleans = false,
): FloatArray {
  const count = countOf(samples.shape);
  if (typeof property === 'number') {
    return allocateFloats(count, Math.fround(property) === property ? 'float32' : 'float64').fill(property);
  }
  if (isList(property)) checkLength(name, samples, property.length);
  else if (typeof property !== 'function') {
    throw new RaybeamError(
      'invalid-medium',
      `${name} must be a number, an array or a function of position, but is ${show(property)}.`,
    );
  }
  const values = allocateFloats(
    count,
    property instanceof Float32Array || takesBooleans ? 'float32' : 'float64',
  );
  if (property instanceof Float32Array || property instanceof Float64Array) {
    values.set(property);
    return values;
  }
  forEachIndex(samples.shape, (indices, index) => {
    const value = isList(property) ? property[index] : property(...samples.position(indices));
    if (typeof value !== 'number' && !(takesBooleans && typeof value === 'boolean')) {
      throw new RaybeamError(
        'invalid-medium',
        `${describeSample(name, samples, index, value)} It must be a number.`,
      );
    }
    values[index] = Number(value);
  });
  return values;
}
