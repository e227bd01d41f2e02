// Flat arrays in C order.

export type FloatArray = Float32Array | Float64Array;
export type Precision = 'float32' | 'float64';

export function countOf(shape: readonly number[]): number {
  return shape.reduce((product, count) => product * count, 1);
}

export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => countOf(shape.slice(axis + 1)));
}

export function flatIndex(indices: ArrayLike<number>, strides: readonly number[]): number {
  let index = 0;
  for (let axis = 0; axis < strides.length; axis++) index += indices[axis] * strides[axis];
  return index;
}

/** An index of a periodic axis, brought into 0 to count − 1. */
export function wrappedIndex(index: number, count: number): number {
  return ((index % count) + count) % count;
}

export function isWithin(indices: readonly number[], shape: readonly number[]): boolean {
  for (let axis = 0; axis < shape.length; axis++)
    if (indices[axis] < 0 || indices[axis] >= shape[axis]) return false;
  return true;
}

export function indicesOf(index: number, shape: readonly number[]): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

/** Visits every index from `low` to `high`, both included, in C order. The visitor's array is reused. */
export function forEachInBox(
  low: readonly number[],
  high: readonly number[],
  visit: (indices: readonly number[]) => void,
): void {
  if (low.some((start, axis) => start > high[axis])) return;
  const indices = [...low];
  for (;;) {
    visit(indices);
    let axis = low.length - 1;
    for (; axis >= 0 && indices[axis] === high[axis]; axis--) indices[axis] = low[axis];
    if (axis < 0) return;
    indices[axis]++;
  }
}

/** Visits every index of an array of this shape, with its flat index. */
export function forEachIndex(
  shape: readonly number[],
  visit: (indices: readonly number[], index: number) => void,
): void {
  let index = 0;
  forEachInBox(
    shape.map(() => 0),
    shape.map((count) => count - 1),
    (indices) => visit(indices, index++),
  );
}

/** Zeros, in memory that worker threads can share where the platform allows it. */
export function allocateFloats(length: number, precision: Precision): FloatArray {
  const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer;
  return precision === 'float32'
    ? new Float32Array(new Memory(4 * length))
    : new Float64Array(new Memory(8 * length));
}

export function precisionOf(values: FloatArray): Precision {
  return values instanceof Float32Array ? 'float32' : 'float64';
}

/** A list by a grid's axes as one by (x, y, z). `y` stands in for the axis that a 2-D grid lacks. */
export function withY(values: readonly number[], y: number): readonly number[] {
  return values.length === 3 ? values : [values[0], y, values[1]];
}
