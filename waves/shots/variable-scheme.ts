// The scheme with a model that can be written again, and with the derivative of its equation of state,
//   p = S (Q + A f + B g + C Q),
// where f and g are the filtered fall of Q and the filtered Q, and S, A, B and C depend on the model.
import type { Device } from '../backends/computation.js';
import { type DeviceArray, type Expression, product, sum } from '../backends/expressions.js';
import { combined, type Field, fieldAt } from '../fluid.js';
import { TransposedScheme } from '../pstd/transposed.js';

/** The speed and the absorption's coefficient at the grid's nodes. */
export interface NodeModel<Values extends Field = Float64Array> {
  readonly speed: Values;
  readonly coefficient: Values;
}

/** What each node's properties gain for one unit of its unknown. */
export interface Tangent extends NodeModel<Field> {
  /** Leaves out how the loss depends on the unknown. */
  readonly isLossless?: boolean;
}

/** Of the unknown, whose unit changes the wavenumber by about its own size. */
const DIFFERENCE = 1e-5;

export class VariableScheme extends TransposedScheme {
  /** Of p, f, g and Q. */
  private readonly weights = Array.from({ length: this.losses ? 4 : 1 }, () =>
    this.computation.array(this.plan.domain.shape),
  );

  get stateArrays(): DeviceArray[] {
    return [this.pressure, ...this.velocities, ...this.densities];
  }

  /** The derivative of p by the unknown of its own node. It holds just after `advancePressure`. */
  sensitivity(): Expression {
    const fields = [this.pressure, this.work[0], this.work[1], sum(...this.densities)];
    return sum(...this.weights.map((weight, nth) => product(weight, fields[nth])));
  }

  writeModel(device: Device, model: NodeModel): void {
    const { losses } = this;
    const targets = [this.stiffness, ...(losses ? [losses.ofFall, losses.ofFiltered, losses.ofDensity] : [])];
    for (const [nth, values] of this.coefficientsOf(model).entries())
      device.write(targets[nth] as DeviceArray, this.plan.domain.extend(values));
  }

  writeTangent(device: Device, model: NodeModel, tangent: Tangent): void {
    const [behind, ahead] = [-DIFFERENCE, DIFFERENCE].map((step) => {
      const [speed, coefficient] = (['speed', 'coefficient'] as const).map((name) =>
        model[name].map((value, node) => value + step * fieldAt(tangent[name], node)),
      );
      return this.coefficientsOf({ speed, coefficient });
    });
    const stiffness = this.stiffnessOf(model);
    for (const [nth, weight] of this.weights.entries()) {
      const values = stiffness.map((own, node) => {
        const slope = (ahead[nth][node] - behind[nth][node]) / (2 * DIFFERENCE);
        return nth === 0 ? slope / own : tangent.isLossless ? 0 : own * slope;
      });
      device.write(weight, this.plan.domain.extend(values));
    }
  }

  private stiffnessOf({ speed }: NodeModel): Float64Array {
    return combined([speed], (c) => (c / this.plan.reference) ** 2) as Float64Array;
  }

  /** S, A, B and C. */
  private coefficientsOf(model: NodeModel): Float64Array[] {
    const of = this.plan.loss?.strengthsOf(model.speed, model.coefficient);
    return [
      this.stiffnessOf(model),
      ...((of ? [of.dampingStrength, of.strength, of.local] : []) as Float64Array[]),
    ];
  }
}
