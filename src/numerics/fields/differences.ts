// Derivatives of a caller's formula, by central differences of sixth order.
import { stridesOf } from '../../grid/indexing.js';
import { Field, type Lattice, type Order } from './field.js';

export type PointFunction = (at: Float64Array) => number;

/** The weights of the points 1, 2 and 3 steps away. */
const SLOPE_WEIGHTS = Float64Array.of(3 / 4, -3 / 20, 1 / 60);
const BEND_WEIGHTS = Float64Array.of(3 / 2, -3 / 20, 1 / 90);

export class Differences extends Field {
  /** Along each variable. They may be changed between evaluations. */
  readonly steps: Float64Array;
  private readonly formula: PointFunction;
  private readonly point: Float64Array;
  /** The derivatives along the last line, per step and per squared step. */
  private slope = Number.NaN;
  private bend = Number.NaN;

  constructor(formula: PointFunction, steps: readonly number[]) {
    super(steps.length);
    this.formula = formula;
    this.steps = Float64Array.from(steps);
    this.point = new Float64Array(steps.length);
  }

  evaluate(at: Float64Array, order: Order): void {
    const { variables, steps, gradient, hessian } = this;
    for (let axis = 0; axis < variables; axis++) this.point[axis] = at[axis];
    this.value = this.formula(this.point);
    for (let row = 0; order > 0 && row < variables; row++) {
      this.differenceAlong(at, row, row);
      gradient[row] = this.slope / steps[row];
      hessian[row * (variables + 1)] = this.bend / steps[row] ** 2;
      // The bend along a diagonal holds those along its two axes, and twice the mixed derivative.
      for (let column = 0; order > 1 && column < row; column++) {
        this.differenceAlong(at, row, column);
        const axial =
          hessian[row * (variables + 1)] * steps[row] ** 2 +
          hessian[column * (variables + 1)] * steps[column] ** 2;
        const mixed = (this.bend - axial) / (2 * steps[row] * steps[column]);
        hessian[row * variables + column] = hessian[column * variables + row] = mixed;
      }
    }
  }

  /** Along the diagonal of two axes, or along one if they are the same. */
  private differenceAlong(at: Float64Array, first: number, second: number): void {
    const { point, steps } = this;
    let slope = 0;
    let bend = 0;
    for (let distance = 1; distance <= 3; distance++) {
      for (let side = -1; side <= 1; side += 2) {
        point[first] = at[first] + side * distance * steps[first];
        point[second] = at[second] + side * distance * steps[second];
        const rise = this.formula(point) - this.value;
        slope += side * SLOPE_WEIGHTS[distance - 1] * rise;
        bend += BEND_WEIGHTS[distance - 1] * rise;
      }
    }
    point[first] = at[first];
    point[second] = at[second];
    this.slope = slope;
    this.bend = bend;
  }
}

/** Of the samples at least `reach` from the ends of an axis, the flat index of the one that bends most along it, and its bend. */
export function sharpestSample(
  shape: readonly number[],
  axis: number,
  reach: number,
  bendOf: (index: number, stride: number) => number,
): { index: number; bend: number } {
  const stride = stridesOf(shape)[axis];
  const block = stride * shape[axis];
  const sharpest = { index: 0, bend: 0 };
  for (let start = 0; start < shape[0] * stridesOf(shape)[0]; start += block) {
    for (let index = start + reach * stride; index < start + block - reach * stride; index++) {
      const bend = bendOf(index, stride);
      if (bend > sharpest.bend) Object.assign(sharpest, { index, bend });
    }
  }
  return sharpest;
}

const ZOOMS = 12;
const PROBES = 24;
/** Multiples of these fill a box evenly. */
const IRRATIONALS = [0.8191725134, 0.6710436067, 0.5497004779];

/** Closes in on the sharpest place along a line. Undefined if the bend keeps growing, as at a jump or a kink. */
function zoomIn(
  along: (position: number) => number,
  start: number,
  spacing: number,
  span: readonly number[],
): number | undefined {
  let centre = start;
  const bends: number[] = [];
  for (let zoom = 1; zoom <= ZOOMS; zoom++) {
    const step = spacing / 2 ** zoom;
    const places = [-2, -1, 0, 1, 2].map((shift) =>
      Math.min(Math.max(centre + shift * step, span[0] + step), span[1] - step),
    );
    const sizes = places.map((place) =>
      Math.abs(along(place - step) - 2 * along(place) + along(place + step)),
    );
    const largest = Math.max(...sizes);
    if (Number.isNaN(largest)) return undefined;
    centre = places[sizes.indexOf(largest)];
    if (largest <= 1e-11 * Math.abs(along(centre))) return centre;
    bends.push(largest / step ** 2);
  }
  return bends[ZOOMS - 1] > 4 * bends[ZOOMS - 5] ? undefined : centre;
}

/** The step at which halving changes the second derivative least: truncation and rounding then balance. */
function bestStep(lines: readonly ((offset: number) => number)[], longest: number): number {
  const origin = new Float64Array(1);
  const bendsAt = (step: number): number[] =>
    lines.map((line) => {
      const field = new Differences((at) => line(at[0]), [step]);
      field.evaluate(origin, 1);
      return field.hessian[0];
    });
  const size = Math.max(...lines.map((line) => Math.abs(line(0))));
  let best = { step: Number.NaN, error: Number.POSITIVE_INFINITY };
  for (let step = longest, coarse = bendsAt(step); step > longest / 4096; step /= 2) {
    const fine = bendsAt(step / 2);
    const change = Math.max(...fine.map((bend, line) => Math.abs(bend - coarse[line])));
    const error = change + (Number.EPSILON * size) / step ** 2;
    if (error < best.error) best = { step, error };
    coarse = fine;
  }
  return best.step;
}

/**
 * Steps for differencing a formula, of which `samples` are the values on a lattice. Undefined if the
 * formula has a jump or a kink, or has no value just outside the lattice, where differences reach.
 */
export function stepsFor(
  formula: PointFunction,
  lattice: Lattice,
  samples: ArrayLike<number>,
): number[] | undefined {
  const { shape, origin, spacing } = lattice;
  const extent = shape.map((count, axis) => (count - 1) * spacing[axis]);
  const strides = stridesOf(shape);
  const probes = Array.from({ length: PROBES }, (_, probe) =>
    Float64Array.from(
      origin,
      (start, axis) => start + extent[axis] * (((probe + 0.5) * IRRATIONALS[axis]) % 1),
    ),
  );
  const steps = shape.map((_, axis) => {
    const { index } = sharpestSample(shape, axis, 1, (at, stride) =>
      Math.abs(samples[at - stride] - 2 * samples[at] + samples[at + stride]),
    );
    const node = Float64Array.from(
      origin,
      (start, other) => start + spacing[other] * (Math.floor(index / strides[other]) % shape[other]),
    );
    const span = [origin[axis], origin[axis] + extent[axis]];
    const sharpest = zoomIn(
      (position) => formula(node.with(axis, position)),
      node[axis],
      spacing[axis],
      span,
    );
    if (sharpest === undefined) return Number.NaN;
    const lines = [...probes, node.with(axis, sharpest)].map(
      (point) => (offset: number) => formula(point.with(axis, point[axis] + offset)),
    );
    // A power of two is added to a coordinate without rounding.
    const step = bestStep(lines, 2 ** Math.floor(Math.log2(Math.min(spacing[axis], extent[axis] / 64))));
    const outside = [span[0] - 4 * step, span[1] + 4 * step];
    const reaches = probes.every((point) =>
      outside.every((position) => Number.isFinite(formula(point.with(axis, position)))),
    );
    return reaches ? step : Number.NaN;
  });
  return steps.some(Number.isNaN) ? undefined : steps;
}
