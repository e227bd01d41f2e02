// Turns a medium's properties into fields in the scene's coordinates, and notes what that took.
import {
  columnLattice,
  type FloatArray,
  type Formula,
  type Grid,
  indicesOf,
  isProfile,
  latticeOf,
  lossReader,
  pointFunctionOf,
  profileField,
  type Quantity,
  quantityReader,
  RADIANS_PER_DEGREE,
  type Sampled,
  type Sampling,
  show,
  stridesOf,
  valueAt,
} from '../../src/index.js';
import {
  ConstantField,
  Differences,
  type Field,
  type Lattice,
  type PointFunction,
  Spline,
  sharpestSample,
  stepsFor,
} from '../../src/numerics/index.js';
import { boxMeasures, type Scene } from './scene.js';

/** A jump of more than this share of the speed is structure that the samples do not resolve. */
const ROUGH = 0.05;
const CELLS_PER_STEP = 4;

/** The values with each gap filled from its neighbours, so that a spline does not ring beside a void. */
export function withGapsFilled(
  values: FloatArray,
  shape: readonly number[],
  isGap: (value: number) => boolean,
): FloatArray {
  if (!values.some(isGap)) return values;
  const filled = values.slice();
  const strides = stridesOf(shape);
  // z first: above a surface and under a sea floor, the nearest sample is in the same column.
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const [stride, count] = [strides[axis], shape[axis]];
    for (let start = 0; start < filled.length; start++) {
      if (Math.floor(start / stride) % count !== 0) continue;
      for (let along = 0, known = -1; along <= count; along++) {
        if (along < count && isGap(filled[start + along * stride])) continue;
        for (let gap = known + 1; gap < along && (known >= 0 || along < count); gap++) {
          const nearest = known >= 0 && (along === count || gap - known <= along - gap) ? known : along;
          filled[start + gap * stride] = filled[start + nearest * stride];
        }
        known = along;
      }
    }
  }
  return filled;
}

export class FieldMaker {
  readonly nodes: Lattice;
  private readonly grid: Grid;
  private readonly samples: Lattice;
  private readonly scale: readonly number[];
  private readonly notes: string[] = [];
  private readonly stride: number[];
  private isGridded = false;
  private isKinked = false;
  private isRough = false;

  constructor(grid: Grid, sampling: Sampling) {
    const { radius, dimensions } = grid;
    this.grid = grid;
    this.scale = grid.shape.map((_, axis) =>
      radius && axis < dimensions - 1 ? radius * RADIANS_PER_DEGREE : 1,
    );
    [this.nodes, this.samples] = [latticeOf(grid, 'node'), latticeOf(grid, sampling)].map(
      ({ shape, origin, spacing }) => ({
        shape,
        origin: this.scaled(origin),
        spacing: this.scaled(spacing),
      }),
    );
    this.stride = this.scaled(grid.extent);
  }

  /** The parts of a scene that follow from the grid and from the fields made so far. */
  frame(): Omit<Scene, 'layers' | 'walls'> {
    const { grid, scale, stride, isGridded, isRough, isKinked, notes } = this;
    const box = boxMeasures(this.scaled(grid.origin), this.scaled(grid.end));
    const plain = { isAxial: false, isSea: false, defaultBounces: 0 };
    return {
      ...box,
      ...plain,
      dimensions: grid.dimensions,
      scale,
      radius: grid.radius,
      stride,
      isGridded,
      isRough,
      isKinked,
      notes,
    };
  }

  /** A property that bends rays. `reference` is the size against which its roughness is judged; by default, its own. */
  smooth(name: string, quantity: Quantity, reference?: Quantity): Field {
    if (isProfile(quantity)) {
      this.isKinked ||= quantity.interpolation !== 'spline' && quantity.interpolation !== 'pchip';
      return profileField(quantity, this.grid.dimensions);
    }
    const field = this.fieldOn(this.samples, name, quantity);
    if (typeof quantity !== 'number' && !(field instanceof ConstantField))
      this.resolve(field instanceof Spline);
    if (field instanceof Spline)
      this.checkRoughness(name, quantity as Sampled, (reference ?? quantity) as number | Sampled);
    return field;
  }

  surface(name: string, depth: number | Sampled): Field {
    return this.fieldOn(columnLattice(this.nodes), name, depth);
  }

  /** A property that is read but not differentiated. */
  reader(quantity: Quantity): PointFunction {
    if (typeof quantity === 'number' || isProfile(quantity)) return quantityReader(quantity, this.samples);
    const values = quantity.formula
      ? quantity.values
      : withGapsFilled(quantity.values, this.samples.shape, (value) => !(value > 0));
    return quantityReader(
      { values, formula: quantity.formula && this.inScene(quantity.formula) },
      this.samples,
    );
  }

  /** 1/Q. */
  loss(q: Quantity | undefined): number | PointFunction {
    if (q === undefined || typeof q === 'number') return 1 / (q ?? Number.POSITIVE_INFINITY);
    this.resolve(!isProfile(q) && !q.formula);
    if (isProfile(q)) return lossReader(q, this.samples);
    const values = withGapsFilled(q.values, this.samples.shape, (value) => !(value > 0));
    return lossReader({ values, formula: q.formula && this.inScene(q.formula) }, this.samples);
  }

  /** Shortens the steps to what a spline's cells need, or a formula that the grid resolves. */
  resolve(bySamples: boolean): void {
    const { shape, spacing } = this.nodes;
    spacing.forEach((step, axis) => {
      const cells = shape[axis] - 1;
      const allowed = bySamples ? CELLS_PER_STEP : Math.min(Math.max(CELLS_PER_STEP, cells / 64), cells / 8);
      this.stride[axis] = Math.min(this.stride[axis], allowed * step);
    });
  }

  private scaled(point: readonly number[]): number[] {
    return point.map((coordinate, axis) => coordinate * this.scale[axis]);
  }

  private inScene(formula: Formula): Formula {
    if (!this.grid.geographic) return formula;
    return (...position) => formula(...position.map((coordinate, axis) => coordinate / this.scale[axis]));
  }

  private fieldOn(lattice: Lattice, name: string, quantity: number | Sampled): Field {
    const variables = lattice.shape.length;
    if (typeof quantity === 'number') return new ConstantField(variables, quantity);
    const { values } = quantity;
    if (quantity.formula) {
      const formula = pointFunctionOf(this.inScene(quantity.formula), variables);
      const steps = stepsFor(formula, lattice, values);
      if (steps) return new Differences(formula, steps);
      this.notes.push(
        `The function for the ${name} has a jump or a kink, or no value just outside the grid, so rays use the spline of its samples.`,
      );
    }
    if (values.every((value) => value === values[0])) return new ConstantField(variables, values[0]);
    this.isGridded = true;
    return new Spline(
      lattice,
      withGapsFilled(values, lattice.shape, (value) => !Number.isFinite(value)),
    );
  }

  private checkRoughness(name: string, { values }: Sampled, reference: number | Sampled): void {
    const { shape, origin, spacing } = this.samples;
    if (this.isRough) return;
    const sharpestAlong = (count: number, axis: number): { index: number; bend: number } => {
      // A jump of 1 gives a second difference of 1 and a fourth of 3. The fourth sees less of a resolved bend.
      const weights = count < 5 ? [1, -2, 1] : [1 / 3, -4 / 3, 2, -4 / 3, 1 / 3];
      const reach = weights.length >> 1;
      return sharpestSample(shape, axis, reach, (index, stride) => {
        let sum = 0;
        for (let tap = 0; tap < weights.length; tap++)
          sum += weights[tap] * values[index + (tap - reach) * stride];
        return Math.abs(sum) / valueAt(reference, index);
      });
    };
    const [{ index, bend }] = shape.map(sharpestAlong).sort((a, b) => b.bend - a.bend);
    if (!(bend > ROUGH)) return;
    this.isRough = true;
    const place = indicesOf(index, shape).map(
      (along, axis) => (origin[axis] + along * spacing[axis]) / this.scale[axis],
    );
    const length = this.grid.spacing.map((step) => Number((4 * step).toPrecision(2)));
    this.notes.push(
      `The model is too rough for rays: near ${show(place)} the ${name} changes as abruptly as at a jump of ${Math.round(100 * bend)}%, ` +
        `so paths and amplitudes depend on the interpolation. Smooth it, as with --smooth ${length}, or describe its jumps as layers.`,
    );
  }
}
