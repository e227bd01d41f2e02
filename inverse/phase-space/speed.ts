// The speed that trial rays see. They run for the measured time, so they may leave the grid.
import { Field, type Lattice, Spline } from '../../src/numerics/index.js';

/** Outside, the spline is read at most this many cells beyond the edge: farther out its cubic would run wild. */
const OVERHANG = 0.5;
/** Where a spline in two variables keeps the weights of each axis. */
const [X_WEIGHTS, Z_WEIGHTS] = [12, 24];

/** The spline through the nodes, which levels off outside the grid with continuous second derivatives. */
export class ExtendedSpeed extends Field {
  readonly lattice: Lattice;
  /** After `findBasis`: the 16 coefficients that have weight, and their B-splines with the derivatives by x and z. */
  readonly columns = new Int32Array(16);
  readonly basis = new Float64Array(16);
  readonly basisByX = new Float64Array(16);
  readonly basisByZ = new Float64Array(16);
  private readonly spline: Spline;
  private readonly ends: Float64Array;
  /** Where the spline is read, and the first and second derivatives of that by the position. */
  private readonly place = new Float64Array(2);
  private readonly slope = new Float64Array(2);
  private readonly bend = new Float64Array(2);

  /** The lattice starts at 0. */
  constructor(lattice: Lattice, values: ArrayLike<number>) {
    super(2);
    this.lattice = lattice;
    this.spline = new Spline(lattice, values);
    this.ends = Float64Array.from(lattice.shape, (count, axis) => (count - 1) * lattice.spacing[axis]);
  }

  get coefficientCount(): number {
    return this.spline.coefficients.length;
  }

  evaluate(at: Float64Array): void {
    const { spline, slope, bend, gradient, hessian } = this;
    this.drawIn(at);
    spline.evaluate(this.place, 2);
    this.value = spline.value;
    for (let axis = 0; axis < 2; axis++) {
      gradient[axis] = spline.gradient[axis] * slope[axis];
      hessian[3 * axis] =
        spline.hessian[3 * axis] * slope[axis] * slope[axis] + spline.gradient[axis] * bend[axis];
    }
    hessian[1] = hessian[2] = spline.hessian[1] * slope[0] * slope[1];
  }

  findBasis(at: Float64Array): void {
    const { spline, slope } = this;
    const { weights } = spline;
    this.drawIn(at);
    const first = spline.setWeights(this.place);
    for (let i = 0, nth = 0; i < 4; i++)
      for (let k = 0; k < 4; k++, nth++) {
        this.columns[nth] = first + i * spline.shape[1] + k;
        this.basis[nth] = weights[X_WEIGHTS + i] * weights[Z_WEIGHTS + k];
        this.basisByX[nth] = slope[0] * weights[X_WEIGHTS + 4 + i] * weights[Z_WEIGHTS + k];
        this.basisByZ[nth] = slope[1] * weights[X_WEIGHTS + i] * weights[Z_WEIGHTS + 4 + k];
      }
  }

  private drawIn(at: Float64Array): void {
    for (let axis = 0; axis < 2; axis++) {
      const edge = Math.min(Math.max(at[axis], 0), this.ends[axis]);
      const width = OVERHANG * this.lattice.spacing[axis];
      const share = at[axis] === edge ? 0 : Math.tanh((at[axis] - edge) / width);
      this.place[axis] = edge + width * share;
      this.slope[axis] = 1 - share * share;
      this.bend[axis] = (-2 * share * this.slope[axis]) / width;
    }
  }
}
