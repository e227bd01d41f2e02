// The linearised Stefanov-Uhlmann identity, equations 12 and 14. A change λ in the speed moves a ray's last state by
// J(t) ∫ J(s)⁻¹ δV ds, where δV = (2cλp, −|p|²(λ∇c + c∇λ)).
import type { Stepper } from '../../src/numerics/index.js';
import type { LinearOperator } from '../linear/operator.js';
import { BrokenRay, type BrokenRayOptions } from './broken-ray.js';
import { SIZE_WITH_JACOBIAN, STATE_SIZE } from './flow.js';
import type { RayRecord } from './records.js';
import type { ExtendedSpeed } from './speed.js';

/** A ray's four rows, over the spline's coefficients. The four values of a column are together. */
export interface RayRows {
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** Gauss's two points. A step is at most a cell long. */
const GAUSS_SHARES = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

export class Linearisation {
  private readonly speed: ExtendedSpeed;
  private readonly ray: BrokenRay;
  private readonly state = new Float64Array(SIZE_WITH_JACOBIAN);
  /** For each coefficient, the integral of δV's symplectic product with each column of J. */
  private readonly integrals: Float64Array;
  private readonly touched: number[] = [];
  private readonly isTouched: Uint8Array;

  constructor(speed: ExtendedSpeed, options: BrokenRayOptions) {
    this.speed = speed;
    this.ray = new BrokenRay(speed, { ...options, jacobian: true });
    this.integrals = new Float64Array(STATE_SIZE * speed.coefficientCount);
    this.isTouched = new Uint8Array(speed.coefficientCount);
  }

  rowsOf({ entry, time }: RayRecord): RayRows {
    const { ray, integrals } = this;
    ray.trace(entry, time, this.addStep);
    const columns = Int32Array.from(this.touched.splice(0));
    const values = new Float64Array(STATE_SIZE * columns.length);
    const { state } = ray;
    for (let nth = 0; nth < columns.length; nth++) {
      const at = STATE_SIZE * columns[nth];
      // J is symplectic, across reflections too. So J⁻¹δV is the products (2, 3, −0, −1), and nothing is inverted.
      for (let row = 0; row < STATE_SIZE; row++)
        values[STATE_SIZE * nth + row] =
          state[4 + row] * integrals[at + 2] +
          state[8 + row] * integrals[at + 3] -
          state[12 + row] * integrals[at] -
          state[16 + row] * integrals[at + 1];
      integrals[at] = integrals[at + 1] = integrals[at + 2] = integrals[at + 3] = 0;
      this.isTouched[columns[nth]] = 0;
    }
    return { columns, values };
  }

  private readonly addStep = (stepper: Stepper, share: number): void => {
    for (const gaussShare of GAUSS_SHARES) {
      for (let index = 0; index < SIZE_WITH_JACOBIAN; index++)
        this.state[index] = stepper.componentAt(index, gaussShare * share);
      this.addPoint((share * stepper.step) / 2);
    }
  };

  private addPoint(weight: number): void {
    const { speed, state, integrals, isTouched } = this;
    speed.evaluate(state);
    speed.findBasis(state);
    const { value: c, gradient, columns, basis, basisByX, basisByZ } = speed;
    for (let nth = 0; nth < columns.length; nth++) {
      if (!isTouched[columns[nth]]) this.touched.push(columns[nth]);
      isTouched[columns[nth]] = 1;
    }
    const square = state[2] * state[2] + state[3] * state[3];
    for (let column = 0; column < STATE_SIZE; column++) {
      const at = STATE_SIZE * (column + 1);
      const plain =
        weight *
        (2 * c * (state[2] * state[at + 2] + state[3] * state[at + 3]) +
          square * (gradient[0] * state[at] + gradient[1] * state[at + 1]));
      const byX = weight * c * square * state[at];
      const byZ = weight * c * square * state[at + 1];
      for (let nth = 0; nth < columns.length; nth++)
        integrals[STATE_SIZE * columns[nth] + column] +=
          plain * basis[nth] + byX * basisByX[nth] + byZ * basisByZ[nth];
    }
  }
}

/** A ray's rows share their columns, which makes this several times quicker than a general sparse matrix. */
export function rayOperator(rays: readonly RayRows[], columnCount: number): LinearOperator {
  return {
    rows: STATE_SIZE * rays.length,
    columns: columnCount,
    forward(model) {
      const data = new Float64Array(STATE_SIZE * rays.length);
      for (let ray = 0; ray < rays.length; ray++) {
        const { columns, values } = rays[ray];
        let x = 0;
        let z = 0;
        let px = 0;
        let pz = 0;
        for (let nth = 0; nth < columns.length; nth++) {
          const change = model[columns[nth]];
          x += values[4 * nth] * change;
          z += values[4 * nth + 1] * change;
          px += values[4 * nth + 2] * change;
          pz += values[4 * nth + 3] * change;
        }
        data[4 * ray] = x;
        data[4 * ray + 1] = z;
        data[4 * ray + 2] = px;
        data[4 * ray + 3] = pz;
      }
      return data;
    },
    adjoint(data) {
      const model = new Float64Array(columnCount);
      for (let ray = 0; ray < rays.length; ray++) {
        const { columns, values } = rays[ray];
        const x = data[4 * ray];
        const z = data[4 * ray + 1];
        const px = data[4 * ray + 2];
        const pz = data[4 * ray + 3];
        for (let nth = 0; nth < columns.length; nth++)
          model[columns[nth]] +=
            values[4 * nth] * x +
            values[4 * nth + 1] * z +
            values[4 * nth + 2] * px +
            values[4 * nth + 3] * pz;
      }
      return model;
    },
  };
}
