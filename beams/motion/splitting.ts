// Two ways to replace a wide beam by narrower ones. Both cut across its widest axis.
import { dot, vectorAt } from '../../src/index.js';
import { SymmetricEigen } from '../../src/numerics/index.js';
import type { Beam } from '../beam.js';
import { CURVATURE, DEPTH, ENERGY, GAIN, PHASE, POSITION, SHARPNESS, WAVENUMBER } from '../layout.js';

/** A principal axis of Im M, with its eigenvalue. */
export interface PrincipalAxis {
  readonly direction: readonly number[];
  readonly sharpness: number;
}

export function widestAxis(beam: Beam, dimensions: number): PrincipalAxis {
  const [eigen, first] = [new SymmetricEigen(dimensions), 3 - dimensions];
  for (let i = 0; i < dimensions; i++)
    for (let j = 0; j < dimensions; j++)
      eigen.matrix[dimensions * i + j] = beam[SHARPNESS + 3 * (first + i) + first + j];
  eigen.solve();
  const values = Array.from({ length: dimensions }, (_, i) => eigen.matrix[i * (dimensions + 1)]);
  const row = dimensions * values.indexOf(Math.min(...values));
  return {
    direction: [0, 0, ...eigen.vectors.subarray(row, row + dimensions)].slice(-3),
    sharpness: Math.min(...values),
  };
}

/** A copy, whose Im M is greater along an axis and whose height is multiplied by exp(gain). */
function narrowed(beam: Beam, { direction }: PrincipalAxis, added: number, gain: number): Beam {
  const out = beam.slice();
  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++) out[SHARPNESS + 3 * i + j] += added * direction[i] * direction[j];
  out[GAIN] += gain;
  return out;
}

/**
 * Multiplies the beam by the partition of unity Δ√(w/π) Σ exp(−w (y − mΔ)²). With wΔ² = 1 that is off by 1e-4, and this w
 * halves the width. Each product is a Gaussian again, about a centre of its own.
 */
export function split(beam: Beam, axis: PrincipalAxis): Beam[] {
  const { direction, sharpness } = axis;
  const w = 1.5 * sharpness;
  const bending = [0, 1, 2].map((i) => dot(vectorAt(beam, CURVATURE + 3 * i, 3), direction));
  const most = Math.floor(2 * Math.sqrt(beam[DEPTH]));
  return Array.from({ length: 2 * most + 1 }, (_, nth) => {
    const m = nth - most;
    const [offset, fall] = [(0.75 * m) / Math.sqrt(w), (m * m) / 4];
    const out = narrowed(beam, axis, 2 * w, -fall - Math.log(Math.PI) / 2);
    out[PHASE] +=
      offset * (dot(vectorAt(beam, WAVENUMBER, 3), direction) + (offset * dot(bending, direction)) / 2);
    for (let i = 0; i < 3; i++) {
      out[POSITION + i] += offset * direction[i];
      out[WAVENUMBER + i] += offset * bending[i];
    }
    out[DEPTH] -= fall;
    out[ENERGY] *= Math.exp(-2 * fall) / Math.sqrt(2 * Math.PI);
    return out;
  });
}

/**
 * Qian and Song's Lemma 7.1: q + 1 beams on the same ray, with l_k and ω_k from (7.23) to (7.26). As printed their sum
 * has about half of the beam's height, so the weights are l_k/Σl_k.
 */
export function sharpen(beam: Beam, axis: PrincipalAxis, q = 2): Beam[] {
  const weights = Array.from({ length: q + 1 }, (_, k) =>
    k === 0 ? 1 : 2 * Math.exp((-k * k) / (3 * q * q)),
  );
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight, k) => {
    const out = narrowed(
      beam,
      axis,
      (2 * axis.sharpness * (3 * q * q - 2 * k * k)) / (9 * q ** 4),
      Math.log(weight / total),
    );
    out[ENERGY] *= weight / total;
    return out;
  });
}
