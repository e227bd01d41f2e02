// What a solver asks of a back end: arrays, and programs of five operations on them.
import { countOf, type FloatArray, type Precision } from '../../src/index.js';
import type { ComplexOf, DeviceArray, Expression, Shape } from './expressions.js';

/** A program is repeated at most this many times in one run. Its tick counts the repeats. */
export const MOST_TICKS = 64;
/** A sum of squares is left in this many parts, so that it does not depend on the threads. */
export const NORM_PARTS = 256;

export type Assignment = readonly [target: DeviceArray, value: Expression];

/** Row r has the entries from starts[r] to starts[r + 1]. */
export interface SparseRows {
  readonly starts: Uint32Array;
  readonly columns: Uint32Array;
  readonly weights: Float64Array;
}

/** All targets have one shape, and every value is computed from the arrays as they were before. */
export interface Mapping {
  readonly kind: 'map';
  readonly assignments: readonly Assignment[];
}

/** Along every axis, and unscaled both ways. It is in place unless it has a real array. An inverse overwrites the spectrum. */
export interface Fourier {
  readonly kind: 'fft';
  readonly isInverse: boolean;
  readonly spectrum: ComplexOf<DeviceArray>;
  readonly values?: DeviceArray;
}

/** field[nodes[r]] += row r × the tick's samples. The series is shaped [ticks, 1, columns]. */
export interface Injection extends SparseRows {
  readonly kind: 'inject';
  readonly nodes: Uint32Array;
  readonly field: DeviceArray;
  readonly series: DeviceArray;
}

/** The tick's sample r = row r × the field. */
export interface Recording extends SparseRows {
  readonly kind: 'record';
  readonly field: DeviceArray;
  readonly series: DeviceArray;
}

/** The parts add up to Σ field². */
export interface Norm {
  readonly kind: 'norm';
  readonly field: DeviceArray;
  readonly parts: DeviceArray;
}

export type Operation = Mapping | Fourier | Injection | Recording | Norm;

/** Lists of operations, none of which writes what another touches. A back end may do them side by side. */
export type Branches = readonly (readonly Operation[])[];

export type Step = Operation | Branches;

/** A loaded computation. Work is done in the order of the calls. */
export interface Device {
  /** Which hardware or driver runs it. */
  readonly name: string;
  write(array: DeviceArray, values: ArrayLike<number>): void;
  run(program: number, ticks?: number): void;
  /** It may fill and return `spare`, which is of the array's size and precision, to save making a new one. */
  read(array: DeviceArray, spare?: FloatArray): Promise<FloatArray>;
  close(): Promise<void>;
}

export function assign(...assignments: Assignment[]): Mapping {
  return { kind: 'map', assignments };
}

export function bothParts(target: ComplexOf<DeviceArray>, value: ComplexOf): Assignment[] {
  return [
    [target.re, value.re],
    [target.im, value.im],
  ];
}

export function forward(spectrum: ComplexOf<DeviceArray>, values?: DeviceArray): Fourier {
  return { kind: 'fft', isInverse: false, spectrum, values };
}

export function inverse(spectrum: ComplexOf<DeviceArray>, values?: DeviceArray): Fourier {
  return { kind: 'fft', isInverse: true, spectrum, values };
}

export function shapeOf(counts: readonly number[]): Shape {
  return [1, 1, ...counts].slice(-3) as unknown as Shape;
}

/** The axes that a transform needs. */
export function axesOf({ spectrum, values }: Fourier): number[] {
  return [0, 1, 2].filter((axis) => axis === 2 || (values ?? spectrum.re).shape[axis] > 1);
}

/** All is declared before any of it is made, so a back end can refuse what it could not hold. */
export class Computation {
  readonly precision: Precision;
  readonly arrays: DeviceArray[] = [];
  readonly programs: (readonly Operation[])[] = [];
  /** The same, with a lone operation as one branch. */
  readonly branchedPrograms: Branches[][] = [];
  private readonly contents = new Map<DeviceArray, () => ArrayLike<number>>();

  constructor(precision: Precision) {
    this.precision = precision;
  }

  /** Zeros, unless `contents` gives values. */
  array(counts: readonly number[], contents?: () => ArrayLike<number>): DeviceArray {
    const array: DeviceArray = { kind: 'array', id: this.arrays.length, shape: shapeOf(counts) };
    this.arrays.push(array);
    if (contents) this.contents.set(array, contents);
    return array;
  }

  complexArray(
    counts: readonly number[],
    contents?: () => ComplexOf<ArrayLike<number>>,
  ): ComplexOf<DeviceArray> {
    let parts: ComplexOf<ArrayLike<number>> | undefined;
    const contentsOf = (name: 're' | 'im'): ArrayLike<number> => {
      parts ??= contents?.();
      return parts?.[name] ?? [];
    };
    const partOf = (name: 're' | 'im'): DeviceArray =>
      this.array(counts, contents && (() => contentsOf(name)));
    return { re: partOf('re'), im: partOf('im') };
  }

  /** Values that vary along one of `dimensions` axes only. */
  line(values: ArrayLike<number>, axis: number, dimensions: number): DeviceArray {
    return this.array(
      Array.from({ length: dimensions }, (_, other) => (other === axis ? values.length : 1)),
      () => values,
    );
  }

  program(steps: readonly Step[]): number {
    const branched = steps.map((step) => ('kind' in step ? [[step]] : step));
    this.branchedPrograms.push(branched);
    return this.programs.push(branched.flat(2)) - 1;
  }

  normOf(field: DeviceArray): Norm {
    return { kind: 'norm', field, parts: this.array([NORM_PARTS]) };
  }

  get largestCount(): number {
    return Math.max(...this.arrays.map(({ shape }) => countOf(shape)));
  }

  /** Writes the contents, and lets go of them. */
  fill(device: Device): void {
    for (const [array, contents] of this.contents) {
      device.write(array, contents());
      this.contents.delete(array);
    }
  }
}

/** The sum of the squares that these operations last found. */
export async function readSquares(device: Device, ...norms: Norm[]): Promise<number> {
  let total = 0;
  for (const { parts } of norms) for (const part of await device.read(parts)) total += part;
  return total;
}
