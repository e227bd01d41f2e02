// Each Hamiltonian here is a field G(x, p) over phase space: of degree 2 in the slowness p, and 1 on
// rays. With H = G/2, Hamilton's equations then have the traveltime as their parameter.
import { Field, type Order } from '../../src/numerics/index.js';

/** G = c²|p|². */
export class IsotropicHamiltonian extends Field {
  private readonly speed: Field;

  constructor(speed: Field) {
    super(2 * speed.variables);
    this.speed = speed;
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.speed.confine(at, low, high);
  }

  evaluate(state: Float64Array, order: Order): void {
    const { speed, gradient, hessian, variables: n } = this;
    const d = speed.variables;
    speed.evaluate(state, order);
    const c = speed.value;
    let p2 = 0;
    for (let i = d; i < n; i++) p2 += state[i] * state[i];
    this.value = c * c * p2;
    for (let i = 0; i < d; i++) {
      gradient[i] = 2 * c * speed.gradient[i] * p2;
      gradient[d + i] = 2 * c * c * state[d + i];
      hessian[(d + i) * (n + 1)] = 2 * c * c;
      for (let j = 0; j < d; j++) {
        hessian[i * n + j] = 2 * p2 * (speed.gradient[i] * speed.gradient[j] + c * speed.hessian[i * d + j]);
        hessian[i * n + d + j] = hessian[(d + j) * n + i] = 4 * c * speed.gradient[i] * state[d + j];
      }
    }
  }
}

/**
 * On a sphere of radius R, with x and y the longitude and the latitude times R, and z the depth:
 * G = c² Σ p_i²/h_i², where h = ((r/R) cos(y/R), r/R, 1) and r = R − z.
 */
export class SphericalHamiltonian extends Field {
  private readonly speed: Field;
  private readonly radius: number;
  /** For one axis i, the derivatives by position of log(c²/h_i²). */
  private readonly logSlope: Float64Array;

  constructor(speed: Field, radius: number) {
    super(2 * speed.variables);
    this.speed = speed;
    this.radius = radius;
    this.logSlope = new Float64Array(speed.variables);
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.speed.confine(at, low, high);
  }

  evaluate(state: Float64Array, order: Order): void {
    const { speed, radius, gradient, hessian, logSlope, variables: n } = this;
    const d = speed.variables;
    const z = d - 1;
    speed.evaluate(state, order);
    const c = speed.value;
    const r = radius - state[z];
    const tangent = d === 3 ? Math.tan(state[1] / radius) : 0;
    const secant2 = 1 + tangent * tangent;
    this.value = 0;
    gradient.fill(0);
    hessian.fill(0);
    for (let axis = 0; axis < d; axis++) {
      const isLongitude = d === 3 && axis === 0;
      const factor = c * c * (axis < z ? (radius / r) ** 2 : 1) * (isLongitude ? secant2 : 1);
      const p = state[d + axis];
      const term = factor * p * p;
      for (let i = 0; i < d; i++) logSlope[i] = (2 * speed.gradient[i]) / c;
      if (axis < z) {
        logSlope[z] += 2 / r;
        hessian[z * (n + 1)] += (2 * term) / (r * r);
      }
      if (isLongitude) {
        logSlope[1] += (2 * tangent) / radius;
        hessian[n + 1] += (2 * term * secant2) / (radius * radius);
      }
      this.value += term;
      gradient[d + axis] = 2 * factor * p;
      hessian[(d + axis) * (n + 1)] = 2 * factor;
      for (let i = 0; i < d; i++) {
        gradient[i] += term * logSlope[i];
        hessian[i * n + d + axis] = hessian[(d + axis) * n + i] = 2 * factor * p * logSlope[i];
        for (let j = 0; j < d; j++) {
          const logBend = (2 * (speed.hessian[i * d + j] - (speed.gradient[i] * speed.gradient[j]) / c)) / c;
          hessian[i * n + j] += term * (logSlope[i] * logSlope[j] + logBend);
        }
      }
    }
  }
}
