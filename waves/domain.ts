// The periodic grid round a user's grid, and the way of fields and points between the two.
import {
  badArgument,
  checkChoice,
  checkSize,
  countOf,
  cutBlock,
  type FloatArray,
  type Grid,
  type Point,
  show,
} from '../src/index.js';
import { fft, halfShape, inverseFft, wavenumbers } from '../src/numerics/fft/index.js';
import { Axis, BOUNDARIES, type Boundary } from './axis.js';
import type { Computation } from './backends/computation.js';
import type { Expression } from './backends/expressions.js';
import type { Field } from './fluid.js';
import { sincTaps } from './interpolation.js';

/** One for all sides, or a list with one for each axis, which may be a pair for its low and its high side. */
export type Boundaries = Boundary | readonly (Boundary | readonly [Boundary, Boundary])[];

export type Emit = (node: number, weight: number) => void;

/** A lone point's delta is right to 2e-5. The many of a surface are narrower, and lose their faint corners. */
const DELTAS = { point: { halfWidth: 8, least: 0 }, surface: { halfWidth: 6, least: 2e-5 } };

export interface Placing {
  /** The axis along which the nodes lie half a cell on. The field is then a vector's part along it. */
  readonly staggered?: number;
  readonly isOnSurface?: boolean;
  /** A source has images. A receiver reads a field that already has them. */
  readonly isSource?: boolean;
}

export function sidesOf(boundary: unknown, dimensions: number): Boundary[][] {
  const perAxis = Array.isArray(boundary) ? boundary : new Array<unknown>(dimensions).fill(boundary);
  if (perAxis.length !== dimensions)
    throw badArgument(`boundary must be one name, or ${dimensions} for the axes, but is ${show(boundary)}.`);
  return perAxis.map((given) => {
    const sides = (Array.isArray(given) ? given : [given, given]).map((side) =>
      checkChoice('boundary', side, BOUNDARIES),
    );
    if (sides.length !== 2 || (sides[0] === 'periodic') !== (sides[1] === 'periodic'))
      throw badArgument(
        `An axis has two sides, and both or neither are periodic, but its boundary is ${show(given)}.`,
      );
    return sides;
  });
}

/** For each node of a shape, a sum or a product over the axes of values along them. */
export function outerOf(
  lines: readonly ArrayLike<number>[],
  join: (a: number, b: number) => number,
): Float64Array {
  return lines.slice(1).reduce<Float64Array>((all, line) => {
    const values = new Float64Array(all.length * line.length);
    for (let outer = 0, at = 0; outer < all.length; outer++)
      for (let inner = 0; inner < line.length; inner++) values[at++] = join(all[outer], line[inner]);
    return values;
  }, Float64Array.from(lines[0]));
}

export class Domain {
  readonly grid: Grid;
  readonly axes: readonly Axis[];
  readonly shape: readonly number[];
  /** Of a real field's spectrum. */
  readonly halfShape: readonly number[];
  readonly size: number;
  readonly cellVolume: number;
  /** The grid's node for each of ours. It is kept once `fold` has needed it, as each shot of a survey does. */
  private gridNodes?: Uint32Array;

  /** `layerOf` gives an axis's least layer, in cells. */
  constructor(grid: Grid, boundary: Boundaries, layerOf: (axis: number) => number) {
    this.grid = grid;
    this.axes = sidesOf(boundary, grid.dimensions).map(
      (sides, axis) => new Axis(grid.shape[axis], grid.spacing[axis], sides, layerOf(axis)),
    );
    this.shape = this.axes.map(({ length }) => length);
    checkSize(this.shape);
    this.halfShape = halfShape(this.shape);
    this.size = countOf(this.shape);
    this.cellVolume = countOf(grid.spacing);
  }

  get absorbs(): boolean {
    return this.axes.some(({ absorbs }) => absorbs);
  }

  /** A value for each index of each axis. */
  lines(rule: (axis: Axis, index: number, nth: number) => number): Float64Array[] {
    return this.axes.map((axis, nth) =>
      new Float64Array(axis.length).map((_, index) => rule(axis, index, nth)),
    );
  }

  /** For each axis. Those of a real field's last axis stop at Nyquist's. */
  wavenumbers(isReal: boolean): Float64Array[] {
    return this.axes.map(({ length, spacing }, axis) =>
      wavenumbers(length, spacing).subarray(0, (isReal ? this.halfShape : this.shape)[axis]),
    );
  }

  /** A function of |k| on the spectrum. */
  radial(isReal: boolean, rule: (wavenumber: number) => number): Float64Array {
    const squares = outerOf(
      this.wavenumbers(isReal).map((line) => line.map((k) => k * k)),
      (a, b) => a + b,
    );
    for (let at = 0; at < squares.length; at++) squares[at] = rule(Math.sqrt(squares[at]));
    return squares;
  }

  /** A property, whose edge values run on through the layers. `ahead` is an axis along which to take the next node's. */
  extend(values: FloatArray, ahead?: number): Float64Array {
    const offsets = this.lines(
      (axis, index, nth) =>
        this.grid.strides[nth] * axis.nodeOf((index + Number(nth === ahead)) % axis.length),
    );
    const extended = outerOf(offsets, (a, b) => a + b);
    for (let node = 0; node < extended.length; node++) extended[node] = values[extended[node]];
    return extended;
  }

  /** The transpose of `extend`. */
  fold(values: FloatArray): Float64Array {
    const folded = new Float64Array(this.grid.size);
    this.gridNodes ??= new Uint32Array(this.extend(folded.map((_, node) => node)));
    const nodes = this.gridNodes;
    for (let at = 0; at < nodes.length; at++) folded[nodes[at]] += values[at];
    return folded;
  }

  /** A wavefield, which is 0 in the layers. `component` is the axis of a vector's part. */
  embed(values: FloatArray, component?: number): Float64Array {
    const factors = outerOf(
      this.lines((axis, index, nth) => axis.factorOf(index, nth === component)),
      (a, b) => a * b,
    );
    const extended = this.extend(values);
    for (let node = 0; node < extended.length; node++) extended[node] *= factors[node];
    return extended;
  }

  /** The transpose of `embed`. */
  gather(values: FloatArray): Float64Array {
    const factors = this.embed(new Float64Array(this.grid.size).fill(1));
    return this.fold(factors.map((factor, at) => factor * values[at]));
  }

  /** A field's values half a cell on along an axis. */
  stagger(values: Float64Array, axis: number): Float64Array {
    const [options, length, stride] = [
      { shape: this.shape, axes: [axis] },
      this.shape[axis],
      countOf(this.shape.slice(axis + 1)),
    ];
    const { re, im } = fft({ re: values, im: new Float64Array(this.size) }, options);
    const halfTurns = wavenumbers(length, 2);
    const [cosines, sines] = [halfTurns.map(Math.cos), halfTurns.map(Math.sin)];
    for (let at = 0; at < re.length; at++) {
      const [index, real] = [Math.floor(at / stride) % length, re[at]];
      re[at] = real * cosines[index] - im[at] * sines[index];
      im[at] = real * sines[index] + im[at] * cosines[index];
    }
    return inverseFft({ re, im }, options).re;
  }

  crop<Values extends FloatArray>(values: Values): Values {
    return cutBlock(
      values,
      this.shape,
      this.axes.map(({ offset }) => offset),
      this.grid.shape,
    ) as Values;
  }

  /** A property as a device sees it. */
  expressionOf(computation: Computation, field: Field): Expression {
    return typeof field === 'number' ? field : computation.array(this.shape, () => this.extend(field));
  }

  /** Emits a point's weights, which add up to `weight`. A node may come more than once. */
  place(point: Point, weight: number, { staggered, isOnSurface, isSource }: Placing, emit: Emit): void {
    const { halfWidth, least } = DELTAS[isOnSurface ? 'surface' : 'point'];
    const taps = this.grid.locate(point).map((place, nth) => {
      const [axis, stride] = [this.axes[nth], countOf(this.shape.slice(nth + 1))];
      return axis
        .imagesOf(place)
        .slice(0, isSource ? undefined : 1)
        .flatMap((image) => {
          const { first, weights } = sincTaps(image.place - (nth === staggered ? 0.5 : 0), halfWidth);
          const sign = image.sign * (nth === staggered ? image.direction : 1);
          return Array.from(weights, (share, tap) => ({
            offset: axis.indexOf(first + tap) * stride,
            share: sign * share,
          }));
        });
    });
    const alone = [{ offset: 0, share: 1 }];
    const [xs, ys, zs] = [alone, alone, ...taps].slice(-3);
    for (const x of xs)
      for (const y of ys)
        for (const z of zs) {
          const share = x.share * y.share * z.share;
          if (Math.abs(share) > least) emit(x.offset + y.offset + z.offset, weight * share);
        }
  }
}
