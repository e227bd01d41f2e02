// Products with G, by padded transforms. A vector has each cell's parts together, and each real part beside its imaginary one.
import {
  allocateFloats,
  countOf,
  type FloatArray,
  flatIndex,
  forEachIndex,
  norm,
  type Precision,
  stridesOf,
} from '../../src/index.js';
import { type ComplexArray, quickLength } from '../../src/numerics/fft/index.js';
import { assign, bothParts, Computation, forward, inverse } from '../backends/computation.js';
import { type CpuDevice, loadOnThisThread } from '../backends/cpu/device.js';
import { type ComplexOf, complexProduct, complexSum, type DeviceArray } from '../backends/expressions.js';
import type { Green } from './green.js';

/** A cell's indices. */
export type Cell = readonly number[];

/** For each pair of parts, G at each offset of the padded box, over the transforms' gain. */
function tablesOf(
  green: Green,
  spacing: number,
  shape: readonly number[],
  pairs: readonly number[][],
): ComplexArray[] {
  const [size, strides] = [countOf(shape), stridesOf(shape)];
  const tables = pairs.map(() => ({ re: new Float64Array(size), im: new Float64Array(size) }));
  forEachIndex(shape, (indices, at) => {
    const offset = indices.map((index, axis) => (2 * index < shape[axis] ? index : index - shape[axis]));
    // The pressure's own entry is even along each axis, so most of its table repeats what came before.
    const mirror = pairs.length === 1 ? flatIndex(offset.map(Math.abs), strides) : at;
    if (mirror < at) {
      tables[0].re[at] = tables[0].re[mirror];
      tables[0].im[at] = tables[0].im[mirror];
      return;
    }
    const matrix =
      pairs.length === 1
        ? [[green.pressureAt(spacing * norm(offset))]]
        : green.matrixAt(offset.map((count) => spacing * count));
    pairs.forEach(([row, column], nth) => {
      tables[nth].re[at] = matrix[row][column].re / size;
      tables[nth].im[at] = matrix[row][column].im / size;
    });
  });
  return tables;
}

/** For cells that lie in a box of one shape, wherever that is, and for one frequency or several. */
export class Convolution {
  private readonly device: CpuDevice;
  private readonly fields: readonly ComplexOf<DeviceArray>[];
  /** Of the padded box. */
  readonly strides: readonly number[];
  private readonly padded: FloatArray;

  /** With one part, the density is uniform and there is only the pressure. */
  constructor(
    greens: readonly Green[],
    spacing: number,
    box: readonly number[],
    parts: number,
    precision: Precision = 'float64',
  ) {
    const shape = box.map((count) => quickLength(2 * count - 1));
    const computation = new Computation(precision);
    const pairs = Array.from({ length: parts }, (_, row) =>
      Array.from({ length: row + 1 }, (_, column) => [row, column]),
    ).flat();
    const fields = Array.from({ length: parts }, () => computation.complexArray(shape));
    const spectra = greens.flatMap((green) => {
      const kernels = tablesOf(green, spacing, shape, pairs).map((table) =>
        computation.complexArray(shape, () => table),
      );
      const kernelOf = (row: number, column: number): ComplexOf =>
        kernels[(Math.max(row, column) * (Math.max(row, column) + 1)) / 2 + Math.min(row, column)];
      const products = fields.flatMap((field, row) =>
        bothParts(
          field,
          complexSum(...fields.map((other, column) => complexProduct(kernelOf(row, column), other))),
        ),
      );
      computation.program([
        ...fields.map((field) => forward(field)),
        assign(...products),
        ...fields.map((field) => inverse(field)),
      ]);
      return kernels;
    });
    computation.program(spectra.map((kernel) => forward(kernel)));
    this.device = loadOnThisThread(computation);
    this.device.run(greens.length);
    this.fields = fields;
    this.strides = stridesOf(shape);
    this.padded = allocateFloats(countOf(shape), precision);
  }

  /** Where cells lie in the box that starts at `corner`. */
  placesOf(cells: readonly Cell[], corner: Cell): Int32Array {
    return Int32Array.from(cells, (cell) => flatIndex(cell, this.strides) - flatIndex(corner, this.strides));
  }

  /** `which` counts among the Green's functions. */
  apply(
    vector: FloatArray,
    from: Int32Array,
    to: Int32Array,
    which = 0,
    result: Float64Array = new Float64Array(2 * this.fields.length * to.length),
  ): Float64Array {
    const { device, padded } = this;
    const arrays = this.fields.flatMap(({ re, im }) => [re, im]);
    const stride = arrays.length;
    padded.fill(0);
    arrays.forEach((array, part) => {
      for (let nth = 0; nth < from.length; nth++) padded[from[nth]] = vector[nth * stride + part];
      device.write(array, padded);
    });
    device.run(which);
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
