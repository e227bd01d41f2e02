// Marching on the source: a field is nearly the blend of earlier sources' fields that best gives its incident field.
import { norm } from '../../../src/index.js';
import { type DenseAlgebra, rowsOf, transposed, zeros } from '../../../src/numerics/dense/index.js';

/**
 * The complex weights of equation 20, by QR. Each earlier field is wrong by about the solver's tolerance, which large weights
 * would magnify, so that error is counted too.
 */
export function blendOf(
  algebra: DenseAlgebra,
  earlier: readonly Float32Array[],
  incident: Float64Array,
  tolerance: number,
): Float64Array {
  const count = earlier.length;
  if (count === 0) return new Float64Array(0);
  const matrix = zeros(count + 1, incident.length / 2 + count);
  for (const [row, field] of earlier.entries()) {
    const { values } = rowsOf(matrix, row, row + 1);
    values.set(field);
    values[incident.length + 2 * row] = tolerance * norm(values);
  }
  rowsOf(matrix, count, count + 1).values.set(incident);
  const basis = algebra.basisOf(rowsOf(matrix, 0, count));
  for (let at = 1; at < basis.values.length; at += 2) basis.values[at] *= -1;
  // Each row in that basis.
  const shares = algebra.product(matrix, transposed(basis));
  return algebra.solve(transposed(rowsOf(shares, 0, count)), transposed(rowsOf(shares, count, count + 1)))
    .values;
}

/** Equation 17 for the scattered part alone, so that a poor blend leaves about the incident field. */
export function guessOf(
  incident: Float64Array,
  blend: Float64Array,
  incidents: readonly Float32Array[],
  totals: readonly Float32Array[],
): Float64Array {
  const guess = incident.slice();
  for (const [nth, total] of totals.entries()) {
    const [re, im, direct] = [blend[2 * nth], blend[2 * nth + 1], incidents[nth]];
    for (let at = 0; at < guess.length; at += 2) {
      const real = total[at] - direct[at];
      const imaginary = total[at + 1] - direct[at + 1];
      guess[at] += re * real - im * imaginary;
      guess[at + 1] += re * imaginary + im * real;
    }
  }
  return guess;
}
