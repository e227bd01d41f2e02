// Sei and Symes (1994), "Gradient calculation of the traveltime cost function without ray-tracing".
import {
  badArgument,
  cellAround,
  checkChoice,
  checkOptions,
  checkPositive,
  dot,
  flatIndex,
  forEachCorner,
  type Grid,
  type IsotropicMedium,
  type Point,
  show,
} from '../../src/index.js';
import { checkedVector, type LinearOperator } from '../linear/operator.js';
import { sobolevSmoother } from '../optimise/sobolev.js';
import { checkSection } from '../section.js';
import { Linearised } from './linearised.js';
import { march } from './march.js';

export interface DepthMarchingOptions {
  /** The times on the model's first row: one for each column, or a function of (x, z). */
  top: ArrayLike<number> | ((x: number, z: number) => number);
  receivers: readonly Point[];
  /** The measured time at each receiver. */
  times: ArrayLike<number>;
  /** The inner product that defines the gradient: ∫ab, which is the default, or ∫(ab + ν ∇a·∇b). */
  product?: 'L2' | 'H1';
  /** For `'H1'`: the length √ν. Default: half the grid's longest side. */
  smoothing?: number;
}

export interface DepthMarchingGradient {
  /** Half the sum of the squared residuals. */
  readonly misfit: number;
  /** At each receiver, the computed time less the measured one. */
  readonly residuals: Float64Array;
  /** Of the misfit by the slowness, at each node. */
  readonly gradient: Float64Array;
  /** From a change of the slowness at each node to that of the receivers' times. */
  readonly jacobian: LinearOperator;
  /** The chosen product of the gradient and a change of the slowness. */
  derivative(change: ArrayLike<number>): number;
  /** [J(s + step × change) − J(s − step × change)]/(2 step), which `derivative` meets as the grid is refined. */
  differenceQuotient(change: ArrayLike<number>, step: number): number;
}

/** The nodes round a receiver, with their bilinear weights. */
type Corners = readonly (readonly [node: number, weight: number])[];

const OPTIONS = ['top', 'receivers', 'times', 'product', 'smoothing'];

function cornersOf(grid: Grid, receivers: readonly Point[]): Corners[] {
  if (!Array.isArray(receivers) || receivers.length === 0)
    throw badArgument(`receivers must be a list of points, but is ${show(receivers)}.`);
  return receivers.map((point, nth) => {
    const corners: [number, number][] = [];
    forEachCorner(cellAround(grid, grid.locate(point, `Receiver ${nth}`)), (indices, weight) =>
      corners.push([flatIndex(indices, grid.strides), weight]),
    );
    return corners;
  });
}

function sample(receivers: readonly Corners[], field: Float64Array): Float64Array {
  return Float64Array.from(receivers, (corners) =>
    corners.reduce((sum, [node, weight]) => sum + weight * field[node], 0),
  );
}

function spread(receivers: readonly Corners[], values: Float64Array, size: number): Float64Array {
  const field = new Float64Array(size);
  for (const [nth, corners] of receivers.entries())
    for (const [node, weight] of corners) field[node] += weight * values[nth];
  return field;
}

function topRowOf(grid: Grid, top: DepthMarchingOptions['top']): Float64Array {
  const [columns] = grid.shape;
  if (typeof top !== 'function') return checkedVector('top', top, columns);
  const times = Array.from({ length: columns }, (_, column) =>
    top(grid.pointAt([column, 0])[0], grid.origin[1]),
  );
  return checkedVector('top', times, columns);
}

/** With forward differences. It is the L² product if ν is 0. */
function sobolevProduct(grid: Grid, nu: number, a: Float64Array, b: Float64Array): number {
  let sum = dot(a, b);
  for (const [axis, stride] of grid.strides.entries()) {
    const weight = nu / grid.spacing[axis] ** 2;
    for (let node = 0; node < grid.size; node++)
      if (Math.floor(node / stride) % grid.shape[axis] > 0)
        sum += weight * (a[node] - a[node - stride]) * (b[node] - b[node - stride]);
  }
  return sum * grid.spacing[0] * grid.spacing[1];
}

function nuOf(grid: Grid, { product = 'L2', smoothing }: DepthMarchingOptions): number {
  if (checkChoice('product', product, ['L2', 'H1']) === 'H1')
    return checkPositive('smoothing', smoothing ?? Math.max(...grid.extent) / 2) ** 2;
  if (smoothing === undefined) return 0;
  throw badArgument("smoothing is for the product 'H1'.");
}

/** The misfit of one wave's first arrivals, and its gradient. All rays must head down, and none may come in by a side. */
export function depthMarchingGradient(
  medium: IsotropicMedium,
  options: DepthMarchingOptions,
): DepthMarchingGradient {
  checkSection('depthMarchingGradient', medium);
  checkOptions('depthMarchingGradient', options, OPTIONS);
  const { grid } = medium;
  const nu = nuOf(grid, options);
  const top = topRowOf(grid, options.top);
  const receivers = cornersOf(grid, options.receivers);
  const measured = checkedVector('times', options.times, receivers.length);
  const slowness = Float64Array.from(medium.velocity, (speed) => 1 / speed);

  const residualsOf = (times: Float64Array): Float64Array =>
    sample(receivers, times).map((time, nth) => time - measured[nth]);
  const halfSquare = (values: Float64Array): number => dot(values, values) / 2;
  const checkedChange = (change: ArrayLike<number>): Float64Array =>
    checkedVector('The change of the slowness', change, grid.size);

  const marched = march(grid, slowness, top);
  const linearised = new Linearised(grid, slowness, marched);
  const adjoint = (data: Float64Array): Float64Array =>
    linearised.ascend(spread(receivers, checkedVector('The data', data, receivers.length), grid.size));
  const residuals = residualsOf(marched.times);
  const density = adjoint(residuals).map((value) => value / (grid.spacing[0] * grid.spacing[1]));
  const gradient = nu > 0 ? sobolevSmoother(grid, nu, 'free')(density) : density;
  return {
    misfit: halfSquare(residuals),
    residuals,
    gradient: gradient.slice(),
    jacobian: {
      rows: receivers.length,
      columns: grid.size,
      forward: (change) => sample(receivers, linearised.descend(checkedChange(change))),
      adjoint,
    },
    derivative: (change) => sobolevProduct(grid, nu, gradient, checkedChange(change)),
    differenceQuotient(change, step) {
      const direction = checkedChange(change);
      const [ahead, behind] = [checkPositive('step', step), -step].map((length) => {
        const moved = slowness.map((value, node) => value + length * direction[node]);
        if (moved.some((value) => value <= 0))
          throw badArgument(
            `A step of ${show(step)} leaves a slowness that is not positive. Take a shorter one.`,
          );
        return halfSquare(residualsOf(march(grid, moved, top).times));
      });
      return (ahead - behind) / (2 * step);
    },
  };
}
