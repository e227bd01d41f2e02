// Hamilton's equations for H = (c²|p|² − 1)/2, and what a mirror does to their solutions: equations 3 to 10 of
// Chung, Qian, Uhlmann and Zhao (2011). A state is (x, z, px, pz), and then perhaps the four columns of its Jacobian.
import type { Field, OdeSystem } from '../../src/numerics/index.js';
import type { Wall } from './walls.js';

export const STATE_SIZE = 4;
export const SIZE_WITH_JACOBIAN = 20;

export class PhaseFlow implements OdeSystem {
  readonly size: number;
  private readonly speed: Field;
  private readonly tolerance: number;
  private readonly rateIn: Float64Array;
  private readonly rateOut: Float64Array;

  constructor(speed: Field, size: number, tolerance: number) {
    [this.speed, this.size, this.tolerance] = [speed, size, tolerance];
    [this.rateIn, this.rateOut] = [new Float64Array(size), new Float64Array(size)];
  }

  rate(state: Float64Array, rate: Float64Array): void {
    const { speed } = this;
    speed.evaluate(state, 2);
    const { value: c, gradient, hessian } = speed;
    const px = state[2];
    const pz = state[3];
    const square = px * px + pz * pz;
    rate[0] = c * c * px;
    rate[1] = c * c * pz;
    rate[2] = -c * square * gradient[0];
    rate[3] = -c * square * gradient[1];
    for (let column = STATE_SIZE; column < this.size; column += STATE_SIZE) {
      const dx = state[column];
      const dz = state[column + 1];
      const dc = gradient[0] * dx + gradient[1] * dz;
      const dPull = square * dc + 2 * c * (px * state[column + 2] + pz * state[column + 3]);
      rate[column] = c * (2 * dc * px + c * state[column + 2]);
      rate[column + 1] = c * (2 * dc * pz + c * state[column + 3]);
      rate[column + 2] = -dPull * gradient[0] - c * square * (hessian[0] * dx + hessian[1] * dz);
      rate[column + 3] = -dPull * gradient[1] - c * square * (hessian[2] * dx + hessian[3] * dz);
    }
  }

  /** The Jacobian has no say, so that a ray takes the same steps with it and without. */
  allowErrors(_state: Float64Array, allowed: Float64Array): void {
    for (let index = 0; index < this.size; index++)
      allowed[index] = index < STATE_SIZE ? this.tolerance : Number.POSITIVE_INFINITY;
  }

  /**
   * Reflects a state that is on the mirror. The paper's (10) leaves out that a neighbouring ray hits at another
   * time. Here each column is carried on to its own hit, reflected there, and carried back.
   */
  reflect(state: Float64Array, mirror: Wall): void {
    const { rateIn, rateOut } = this;
    mirror.measure(state[0], state[1]);
    const [nx, nz] = mirror.normal;
    const across = nx * state[2] + nz * state[3];
    const along = nx * state[3] - nz * state[2];
    this.rate(state, rateIn);
    state[2] -= 2 * across * nx;
    state[3] -= 2 * across * nz;
    this.rate(state, rateOut);
    for (let column = STATE_SIZE; column < this.size; column += STATE_SIZE) {
      const delay = -(nx * state[column] + nz * state[column + 1]) / (nx * rateIn[0] + nz * rateIn[1]);
      for (let row = 0; row < STATE_SIZE; row++) state[column + row] += delay * rateIn[row];
      // The normal at the neighbour's hit has turned by this angle towards the tangent (−nz, nx).
      const turn = mirror.curvature * (nx * state[column + 1] - nz * state[column]);
      const dAcross = nx * state[column + 2] + nz * state[column + 3] + turn * along;
      state[column + 2] -= 2 * (dAcross * nx - across * turn * nz);
      state[column + 3] -= 2 * (dAcross * nz + across * turn * nx);
      for (let row = 0; row < STATE_SIZE; row++) state[column + row] -= delay * rateOut[row];
    }
  }
}
