import { Field, type Order } from '../../src/numerics/index.js';

/** G = F², where F = c|p| + u·p and u is the flow. */
export class MovingFluidHamiltonian extends Field {
  private readonly speed: Field;
  private readonly flow: readonly Field[];
  /** The derivatives of F. */
  private readonly slope: Float64Array;

  constructor(speed: Field, flow: readonly Field[]) {
    super(2 * speed.variables);
    this.speed = speed;
    this.flow = flow;
    this.slope = new Float64Array(this.variables);
  }

  evaluate(state: Float64Array, order: Order): void {
    const { speed, flow, slope, hessian, variables: n } = this;
    const d = speed.variables;
    speed.evaluate(state, order);
    let p2 = 0;
    let drift = 0;
    for (let k = 0; k < d; k++) {
      flow[k].evaluate(state, order);
      p2 += state[d + k] ** 2;
      drift += flow[k].value * state[d + k];
    }
    const size = Math.sqrt(p2);
    const f = speed.value * size + drift;
    // The Hessian holds that of F until the last loop.
    for (let i = 0; i < d; i++) {
      slope[i] = speed.gradient[i] * size;
      slope[d + i] = (speed.value * state[d + i]) / size + flow[i].value;
      for (let j = 0; j < d; j++) {
        slope[i] += flow[j].gradient[i] * state[d + j];
        hessian[i * n + j] = speed.hessian[i * d + j] * size;
        for (let k = 0; k < d; k++) hessian[i * n + j] += flow[k].hessian[i * d + j] * state[d + k];
        hessian[i * n + d + j] = hessian[(d + j) * n + i] =
          (speed.gradient[i] * state[d + j]) / size + flow[j].gradient[i];
        hessian[(d + i) * n + d + j] =
          (speed.value * ((i === j ? 1 : 0) - (state[d + i] * state[d + j]) / p2)) / size;
      }
    }
    this.value = f * f;
    for (let a = 0; a < n; a++) {
      this.gradient[a] = 2 * f * slope[a];
      for (let b = 0; b < n; b++) hessian[a * n + b] = 2 * (slope[a] * slope[b] + f * hessian[a * n + b]);
    }
  }
}
