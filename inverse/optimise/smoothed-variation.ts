// Total variation with its corner rounded, so that it has a gradient: Σ √(|∇m|² + θ) over the nodes.
import type { Grid } from '../../src/index.js';
import type { Evaluation } from './line-search.js';

/** Differences are forward ones, scaled to the grid's least step, and 0 at the far edges. */
export function smoothedVariation(
  { shape, strides, spacing }: Grid,
  values: Float64Array,
  theta: number,
): Evaluation {
  const scales = spacing.map((step) => Math.min(...spacing) / step);
  const [gradient, differences] = [new Float64Array(values.length), new Float64Array(shape.length)];
  let value = 0;
  for (let node = 0; node < values.length; node++) {
    let square = theta;
    for (let axis = 0; axis < shape.length; axis++) {
      const isLast = Math.floor(node / strides[axis]) % shape[axis] === shape[axis] - 1;
      differences[axis] = isLast ? 0 : scales[axis] * (values[node + strides[axis]] - values[node]);
      square += differences[axis] ** 2;
    }
    const length = Math.sqrt(square);
    value += length;
    for (let axis = 0; axis < shape.length; axis++) {
      if (differences[axis] === 0) continue;
      const pull = (scales[axis] * differences[axis]) / length;
      gradient[node] -= pull;
      gradient[node + strides[axis]] += pull;
    }
  }
  return { value, gradient };
}
