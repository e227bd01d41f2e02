// Blocks of flat arrays in C order.
import { countOf, type FloatArray, flatIndex, forEachIndex, stridesOf } from './indexing.js';

/** Visits the rows of a block that lies at `corner` of a larger array: the start in each, and the row's length. */
export function forEachBlockRow(
  block: readonly number[],
  shape: readonly number[],
  corner: readonly number[],
  visit: (inBlock: number, inArray: number, length: number) => void,
): void {
  const [strides, length] = [stridesOf(shape), block[block.length - 1]];
  const start = flatIndex(corner, strides);
  forEachIndex(block.with(-1, 1), (indices, row) =>
    visit(row * length, start + flatIndex(indices, strides), length),
  );
}

export function cutBlock(
  values: FloatArray,
  shape: readonly number[],
  corner: readonly number[],
  block: readonly number[],
): FloatArray {
  const cut = new (values instanceof Float32Array ? Float32Array : Float64Array)(countOf(block));
  forEachBlockRow(block, shape, corner, (to, from, length) =>
    cut.set(values.subarray(from, from + length), to),
  );
  return cut;
}

export function addBlock(
  values: FloatArray,
  block: readonly number[],
  into: FloatArray,
  shape: readonly number[],
  corner: readonly number[],
): void {
  forEachBlockRow(block, shape, corner, (from, to, length) => {
    for (let along = 0; along < length; along++) into[to + along] += values[from + along];
  });
}
