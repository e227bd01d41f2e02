// A ray and its paraxial columns across a wall φ(x) = 0.
import { vectorAt } from '../../src/index.js';
import type { Field } from '../../src/numerics/index.js';

/**
 * Snell's law: the λ for which p + λ∇φ is a slowness of an isotropic wave with this Hamiltonian, such
 * that G = `level`, and heads along ∇φ if `sense` is 1 or against it if −1. NaN beyond the critical angle.
 */
export function slownessJump(
  hamiltonian: Field,
  state: Float64Array,
  normal: Float64Array,
  level: number,
  sense: number,
): number {
  const d = normal.length;
  const slowness = vectorAt(state, d, d);
  // G is quadratic in λ.
  hamiltonian.evaluate(state, 1);
  const constant = hamiltonian.value - level;
  let linear = 0;
  for (let i = 0; i < d; i++) linear += hamiltonian.gradient[d + i] * normal[i];
  state.set(normal, d);
  hamiltonian.evaluate(state, 0);
  state.set(slowness, d);
  const quadratic = hamiltonian.value;
  return (sense * Math.sqrt(linear * linear - 4 * quadratic * constant) - linear) / (2 * quadratic);
}

/**
 * A neighbouring ray meets the wall δt later, so each column is moved along the ray to the wall, refracted
 * there, and moved back by δt along the new ray. Chung et al. (2011), equation 10, leave δt out.
 * `normal` is ∇φ, `bend` is λ∇∇φ, and the rates are (ẋ, ṗ) before and after. The columns end at `end`.
 */
export function carryColumns(
  state: Float64Array,
  end: number,
  normal: ArrayLike<number>,
  rateIn: Float64Array,
  rateOut: Float64Array,
  bend?: readonly number[],
): void {
  const d = normal.length;
  let approach = 0;
  let departure = 0;
  for (let i = 0; i < d; i++) {
    approach += normal[i] * rateIn[i];
    departure += normal[i] * rateOut[i];
  }
  for (let column = 2 * d; column < end; column += 2 * d) {
    let delay = 0;
    for (let i = 0; i < d; i++) delay -= (normal[i] * state[column + i]) / approach;
    for (let i = 0; i < 2 * d; i++) state[column + i] += delay * rateIn[i];
    // δH = ẋ·δp − ṗ·δx must be the same on both sides, which fixes δλ.
    let excess = 0;
    for (let i = 0; i < d; i++) {
      excess += rateIn[i] * state[column + d + i] + (rateOut[d + i] - rateIn[d + i]) * state[column + i];
      for (let j = 0; bend && j < d; j++) state[column + d + i] += bend[i * d + j] * state[column + j];
      excess -= rateOut[i] * state[column + d + i];
    }
    for (let i = 0; i < d; i++) state[column + d + i] += (excess * normal[i]) / departure;
    for (let i = 0; i < 2 * d; i++) state[column + i] -= delay * rateOut[i];
  }
}
