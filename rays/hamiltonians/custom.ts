import { type Hamiltonian, norm } from '../../src/index.js';
import { Differences, type Order } from '../../src/numerics/index.js';

/** The step for differences in slowness, as a share of its length. */
const SLOWNESS_STEP = 1 / 256;

/** The caller's own G, with its derivatives by differences. */
export class CustomHamiltonian extends Differences {
  private readonly slowness: Float64Array;

  constructor(squared: Hamiltonian, positionSteps: readonly number[]) {
    const d = positionSteps.length;
    const [position, slowness] = [new Float64Array(d), new Float64Array(d)];
    super(
      (state) => {
        for (let axis = 0; axis < d; axis++) {
          position[axis] = state[axis];
          slowness[axis] = state[d + axis];
        }
        return squared(position, slowness);
      },
      [...positionSteps, ...positionSteps],
    );
    this.slowness = slowness;
  }

  override evaluate(state: Float64Array, order: Order): void {
    const d = this.slowness.length;
    for (let axis = 0; axis < d; axis++) this.slowness[axis] = state[d + axis];
    this.steps.fill(SLOWNESS_STEP * norm(this.slowness), d);
    super.evaluate(state, order);
  }
}
