// Products with G, by padded transforms. A vector has each cell's parts together, and each real part beside its imaginary one.
import { countOf, flatIndex, forEachIndex, stridesOf } from '../../src/index.js';
import { quickLength } from '../../src/numerics/fft/index.js';
import { assign, bothParts, Computation, forward, inverse } from '../backends/computation.js';
import { type CpuDevice, loadOnThisThread } from '../backends/cpu/device.js';
import { type ComplexOf, complexProduct, complexSum, type DeviceArray } from '../backends/expressions.js';
import type { Green } from './green.js';

/** A cell's indices. */
export type Cell = readonly number[];

/** For cells that lie in a box of one shape, wherever that is. */
export class Convolution {
  private readonly device: CpuDevice;
  private readonly fields: readonly ComplexOf<DeviceArray>[];
  private readonly strides: readonly number[];
  private readonly padded: Float64Array;

  /** With one part, the density is uniform and there is only the pressure. */
  constructor(green: Green, spacing: number, box: readonly number[], parts: number) {
    const shape = box.map((count) => quickLength(2 * count - 1));
    const size = countOf(shape);
    const computation = new Computation('float64');
    const pairs = Array.from({ length: parts }, (_, row) =>
      Array.from({ length: row + 1 }, (_, column) => [row, column]),
    ).flat();
    const tables = pairs.map(() => ({ re: new Float64Array(size), im: new Float64Array(size) }));
    const kernels = tables.map((table) => computation.complexArray(shape, () => table));
    const kernelOf = (row: number, column: number): ComplexOf =>
      kernels[(Math.max(row, column) * (Math.max(row, column) + 1)) / 2 + Math.min(row, column)];
    const fields = Array.from({ length: parts }, () => computation.complexArray(shape));
    const products = fields.flatMap((field, row) =>
      bothParts(
        field,
        complexSum(...fields.map((other, column) => complexProduct(kernelOf(row, column), other))),
      ),
    );
    computation.program(kernels.map((kernel) => forward(kernel)));
    computation.program([
      ...fields.map((field) => forward(field)),
      assign(...products),
      ...fields.map((field) => inverse(field)),
    ]);
    forEachIndex(shape, (indices, at) => {
      const matrix = green.matrixAt(
        indices.map((index, axis) => spacing * (2 * index < shape[axis] ? index : index - shape[axis])),
      );
      pairs.forEach(([row, column], nth) => {
        tables[nth].re[at] = matrix[row][column].re / size;
        tables[nth].im[at] = matrix[row][column].im / size;
      });
    });
    this.device = loadOnThisThread(computation);
    this.device.run(0);
    this.fields = fields;
    this.strides = stridesOf(shape);
    this.padded = new Float64Array(size);
  }

  /** Where cells lie in the box that starts at `corner`. */
  placesOf(cells: readonly Cell[], corner: Cell): Int32Array {
    return Int32Array.from(cells, (cell) => flatIndex(cell, this.strides) - flatIndex(corner, this.strides));
  }

  apply(vector: Float64Array, from: Int32Array, to: Int32Array): Float64Array {
    const { device, padded } = this;
    const arrays = this.fields.flatMap(({ re, im }) => [re, im]);
    const [stride, result] = [arrays.length, new Float64Array(arrays.length * to.length)];
    padded.fill(0);
    arrays.forEach((array, part) => {
      for (let nth = 0; nth < from.length; nth++) padded[from[nth]] = vector[nth * stride + part];
      device.write(array, padded);
    });
    device.run(1);
    arrays.forEach((array, part) => {
      device.readInto(array, padded);
      for (let nth = 0; nth < to.length; nth++) result[nth * stride + part] = padded[to[nth]];
    });
    return result;
  }
}

/** Each entry of a vector times that of another. */
export function entryProducts(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let at = 0; at < a.length; at += 2) {
    result[at] = a[at] * b[at] - a[at + 1] * b[at + 1];
    result[at + 1] = a[at] * b[at + 1] + a[at + 1] * b[at];
  }
  return result;
}
