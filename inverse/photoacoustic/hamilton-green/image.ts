// Between the pressure on the grid's nodes and the coefficients of the cubic spline through its part in the region.
import { addBlock, countOf, cutBlock, stridesOf } from '../../../src/index.js';
import { MARGIN, type Plan } from './plan.js';

/**
 * Solves (1, 4, 1)/6 along each axis in place, with zeros beyond the ends. That is its own transpose, which the
 * not-a-knot ends of `Spline` are not.
 */
function prefilter(values: Float64Array, shape: readonly number[]): Float64Array {
  for (const [axis, stride] of stridesOf(shape).entries()) {
    const count = shape[axis];
    const pivots = new Float64Array(count);
    for (let index = 0; index < count; index++) pivots[index] = 1 / (4 - (index ? pivots[index - 1] : 0));
    for (let block = 0; block < values.length; block += count * stride) {
      for (let index = 0, at = block; index < count; index++)
        for (const end = at + stride; at < end; at++)
          values[at] = (6 * values[at] - (index ? values[at - stride] : 0)) * pivots[index];
      for (let index = count - 2, at = block + (count - 1) * stride - 1; index >= 0; index--)
        for (const end = at - stride; at > end; at--) values[at] -= pivots[index] * values[at + stride];
    }
  }
  return values;
}

export function coefficientsOf({ lattice, region, image }: Plan, pressure: Float64Array): Float64Array {
  const values = new Float64Array(countOf(image.shape));
  const inner = cutBlock(pressure, lattice.shape, region.corner, region.shape);
  addBlock(
    inner,
    region.shape,
    values,
    image.shape,
    image.shape.map(() => MARGIN),
  );
  return prefilter(values, image.shape);
}

/** The transpose. It overwrites the coefficients. */
export function nodesOf({ lattice, region, image }: Plan, coefficients: Float64Array): Float64Array {
  const values = new Float64Array(countOf(lattice.shape));
  const inner = cutBlock(
    prefilter(coefficients, image.shape),
    image.shape,
    image.shape.map(() => MARGIN),
    region.shape,
  );
  addBlock(inner, region.shape, values, lattice.shape, region.corner);
  return values;
}
