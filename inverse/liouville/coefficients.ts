// What Liouville's equation takes from the model m = log c, and the way back from those to m.
import type { Grid } from '../../src/index.js';

/** At each node of the model: m_x, m_z and 1/c. A misfit's derivatives by these have the same form. */
export interface Coefficients {
  readonly slopeX: Float64Array;
  readonly slopeZ: Float64Array;
  readonly slowness: Float64Array;
}

/** A first derivative: the offset of its first node, and the weights. */
type Stencil = readonly [number, readonly number[]];

const FORWARD: Stencil = [0, [-1.5, 2, -0.5]];
const BACKWARD: Stencil = [-2, [0.5, -2, 1.5]];
const NARROW: Stencil = [-1, [-0.5, 0, 0.5]];
const WIDE: Stencil = [-2, [1 / 12, -2 / 3, 0, 2 / 3, -1 / 12]];

function stencilAt(index: number, count: number): Stencil {
  if (index === 0) return FORWARD;
  if (index === count - 1) return BACKWARD;
  return index === 1 || index === count - 2 ? NARROW : WIDE;
}

/** Visits each entry of the matrix that differentiates along an axis. */
function forEachEntry(
  { shape, strides, spacing, size }: Grid,
  axis: number,
  visit: (node: number, neighbour: number, weight: number) => void,
): void {
  for (let node = 0; node < size; node++) {
    const [offset, weights] = stencilAt(Math.floor(node / strides[axis]) % shape[axis], shape[axis]);
    for (let nth = 0; nth < weights.length; nth++)
      visit(node, node + (offset + nth) * strides[axis], weights[nth] / spacing[axis]);
  }
}

export function coefficientsOf(grid: Grid, model: Float64Array): Coefficients {
  const [slopeX, slopeZ] = [0, 1].map((axis) => {
    const slope = new Float64Array(grid.size);
    // Differences, so that a uniform model bends no ray even by rounding.
    forEachEntry(grid, axis, (node, neighbour, weight) => {
      slope[node] += weight * (model[neighbour] - model[node]);
    });
    return slope;
  });
  return { slopeX, slopeZ, slowness: model.map((logSpeed) => Math.exp(-logSpeed)) };
}

/** The chain rule. The transposed differences are the derivatives of f₁ and f₂ in the paper's (28). */
export function gradientFrom(
  grid: Grid,
  { slowness }: Coefficients,
  derivatives: Coefficients,
): Float64Array {
  const gradient = slowness.map((value, node) => -value * derivatives.slowness[node]);
  for (const [axis, bySlope] of [derivatives.slopeX, derivatives.slopeZ].entries())
    forEachEntry(grid, axis, (node, neighbour, weight) => {
      gradient[neighbour] += weight * bySlope[node];
    });
  return gradient;
}
