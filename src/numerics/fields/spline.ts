// The cubic spline through evenly spaced samples in 1 to 3 variables. Its second derivatives are
// continuous, and its ends are not-a-knot, so it reproduces any cubic and is of fourth order up to the edges.
import { countOf, stridesOf } from '../../grid/indexing.js';
import { Field, type Lattice, type Order } from './field.js';
import { splineCurvatures } from './piecewise.js';

/** Turns the samples of each line along an axis into B-spline coefficients, in place. */
function prefilter(padded: Float64Array, shape: readonly number[], axis: number): void {
  const count = shape[axis] - 2;
  const stride = stridesOf(shape)[axis];
  const knots = new Float64Array(count).map((_, index) => index);
  const [line, curvatures, work] = [0, 1, 2].map(() => new Float64Array(count));
  for (let block = 0; block < padded.length; block += stride * shape[axis]) {
    for (let first = block + stride; first < block + 2 * stride; first++) {
      for (let index = 0; index < count; index++) line[index] = padded[first + index * stride];
      splineCurvatures(knots, line, curvatures, work);
      for (let index = 0; index < count; index++) padded[first + index * stride] -= curvatures[index] / 6;
      // At a knot, the curvature is the second difference of the coefficients.
      const last = first + (count - 1) * stride;
      padded[first - stride] = curvatures[0] + 2 * padded[first] - padded[first + stride];
      padded[last + stride] = curvatures[count - 1] + 2 * padded[last] - padded[last - stride];
    }
  }
}

/** Fills a padded array's interior. An axis with one sample gets it twice. */
function paddedCopy(values: ArrayLike<number>, from: readonly number[], to: readonly number[]): Float64Array {
  const padded = new Float64Array(countOf(to));
  const [sourceStrides, strides] = [stridesOf(from), stridesOf(to)];
  const copy = (axis: number, source: number, target: number): void => {
    for (let index = 0; index < to[axis] - 2; index++) {
      const start = source + Math.min(index, from[axis] - 1) * sourceStrides[axis];
      if (axis === to.length - 1) padded[target + index + 1] = values[start];
      else copy(axis + 1, start, target + (index + 1) * strides[axis]);
    }
  };
  copy(0, 0, 0);
  return padded;
}

/** Beyond the samples it continues the outermost cubic. */
export class Spline extends Field {
  /** With one more on each side than there are samples. */
  readonly coefficients: Float64Array;
  readonly shape: Int32Array;
  readonly origin: Float64Array;
  readonly perStep: Float64Array;
  /** For each of three axes, four weights each for the value and two derivatives. Unused axes come first. */
  readonly weights = new Float64Array(36);
  private readonly sums = new Float64Array(12);

  constructor({ shape, origin, spacing }: Lattice, values: ArrayLike<number>) {
    super(shape.length);
    const padded = shape.map((count) => Math.max(count, 2) + 2);
    this.coefficients = paddedCopy(values, shape, padded);
    for (let axis = 0; axis < shape.length; axis++) prefilter(this.coefficients, padded, axis);
    this.shape = Int32Array.from(padded);
    this.origin = Float64Array.from(origin);
    this.perStep = Float64Array.from(spacing, (step) => 1 / step);
    this.weights[0] = this.weights[12] = 1;
  }

  evaluate(at: Float64Array, _order: Order): void {
    const { variables, gradient, hessian, sums } = this;
    this.sumOver(this.setWeights(at));
    const unused = 3 - variables;
    for (let row = 0; row < variables; row++) {
      gradient[row] = sums[unused + row];
      for (let column = 0; column < variables; column++)
        hessian[row * variables + column] = sums[3 + 3 * (unused + row) + unused + column];
    }
  }

  /** Returns the index of the first coefficient that has weight. */
  setWeights(at: Float64Array): number {
    const { variables, weights, shape } = this;
    let first = 0;
    for (let axis = 0; axis < variables; axis++) {
      const scale = this.perStep[axis];
      const position = (at[axis] - this.origin[axis]) * scale;
      const cell = Math.max(0, Math.min(Math.floor(position), shape[axis] - 4)) | 0;
      const t = position - cell;
      const u = 1 - t;
      const w = 12 * (axis + 3 - variables);
      weights[w] = (u * u * u) / 6;
      weights[w + 1] = 2 / 3 - t * t * (1 - t / 2);
      weights[w + 2] = 2 / 3 - u * u * (1 - u / 2);
      weights[w + 3] = (t * t * t) / 6;
      weights[w + 4] = (-scale * u * u) / 2;
      weights[w + 5] = scale * t * (1.5 * t - 2);
      weights[w + 6] = -scale * u * (1.5 * u - 2);
      weights[w + 7] = (scale * t * t) / 2;
      weights[w + 8] = scale * scale * u;
      weights[w + 9] = scale * scale * (3 * t - 2);
      weights[w + 10] = scale * scale * (3 * u - 2);
      weights[w + 11] = scale * scale * t;
      first = first * shape[axis] + cell;
    }
    return first;
  }

  /** Sets the value, and in `sums` the gradient and the Hessian as if there were three variables. */
  private sumOver(first: number): void {
    const { variables, weights, coefficients, shape, sums } = this;
    const rowStride = shape[variables - 1];
    const planeStride = variables === 3 ? rowStride * shape[1] : 0;
    let value = 0;
    for (let index = 0; index < 12; index++) sums[index] = 0;
    for (let i = 0; i < (variables === 3 ? 4 : 1); i++) {
      for (let j = 0; j < (variables > 1 ? 4 : 1); j++) {
        const row = first + i * planeStride + j * rowStride;
        let f = 0;
        let fz = 0;
        let fzz = 0;
        for (let k = 0; k < 4; k++) {
          f += weights[24 + k] * coefficients[row + k];
          fz += weights[28 + k] * coefficients[row + k];
          fzz += weights[32 + k] * coefficients[row + k];
        }
        const plain = weights[i] * weights[12 + j];
        const byX = weights[4 + i] * weights[12 + j];
        const byY = weights[i] * weights[16 + j];
        value += plain * f;
        sums[0] += byX * f;
        sums[1] += byY * f;
        sums[2] += plain * fz;
        sums[3] += weights[8 + i] * weights[12 + j] * f;
        sums[4] += weights[4 + i] * weights[16 + j] * f;
        sums[5] += byX * fz;
        sums[7] += weights[i] * weights[20 + j] * f;
        sums[8] += byY * fz;
        sums[11] += plain * fzz;
      }
    }
    sums[6] = sums[4];
    sums[9] = sums[5];
    sums[10] = sums[8];
    this.value = value;
  }
}
