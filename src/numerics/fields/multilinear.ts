import { stridesOf } from '../../grid/indexing.js';
import type { PointFunction } from './differences.js';
import type { Lattice } from './field.js';

/** Linear between samples and constant beyond them. For properties that need no derivative and must not overshoot. */
export function multilinear({ shape, origin, spacing }: Lattice, values: ArrayLike<number>): PointFunction {
  const strides = stridesOf(shape);
  const fractions = new Float64Array(shape.length);
  return (at) => {
    let first = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const index = Math.max(0, Math.min((at[axis] - origin[axis]) / spacing[axis], shape[axis] - 1));
      fractions[axis] = index % 1;
      first += Math.floor(index) * strides[axis];
    }
    let sum = 0;
    for (let corner = 0; corner < 1 << shape.length; corner++) {
      let weight = 1;
      let index = first;
      for (let axis = 0; axis < shape.length; axis++) {
        const far = (corner >> axis) & 1;
        weight *= far ? fractions[axis] : 1 - fractions[axis];
        index += far * strides[axis];
      }
      if (weight > 0) sum += weight * values[index];
    }
    return sum;
  };
}
