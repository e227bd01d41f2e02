// Periodic fields in uniform media, moved on mode by mode.
import type { Grid } from '../../../src/index.js';
import { fft, inverseFft } from '../../../src/numerics/fft/index.js';

type Fields = readonly ArrayLike<number>[];

/** Applies a matrix of the wavevector to the spectra of some fields. */
function multiplied(
  grid: Grid,
  fields: Fields,
  matrixOf: (k: number[], size: number) => number[][],
): ArrayLike<number>[] {
  const { shape, spacing, strides } = grid;
  const spectra = fields.map((field) =>
    fft({ re: Float64Array.from(field), im: new Float64Array(grid.size) }, { shape }),
  );
  for (let bin = 0; bin < grid.size; bin++) {
    const k = shape.map((count, axis) => {
      const index = Math.floor(bin / strides[axis]) % count;
      return (2 * Math.PI * (2 * index < count ? index : index - count)) / (count * spacing[axis]);
    });
    const matrix = matrixOf(k, Math.hypot(...k));
    for (const part of ['re', 'im'] as const) {
      const old = spectra.map((spectrum) => spectrum[part][bin]);
      for (const [row, spectrum] of spectra.entries())
        spectrum[part][bin] = matrix[row].reduce((total, entry, column) => total + entry * old[column], 0);
    }
  }
  return spectra.map((spectrum) => inverseFft(spectrum, { shape }).re);
}

export function filtered(
  grid: Grid,
  field: ArrayLike<number>,
  rule: (wavenumber: number) => number,
): ArrayLike<number> {
  return multiplied(grid, [field], (_, size) => [[rule(size)]])[0];
}

/** The P part of each mode gets one function of its angular frequency, and the S part the same of its own. */
export function byModes(
  grid: Grid,
  fields: Fields,
  [vp, vs]: readonly number[],
  rule: (omega: number) => number,
): ArrayLike<number>[] {
  return multiplied(grid, fields, (k, size) => {
    const [p, s] = [rule(vp * size), rule(vs * size)];
    return k.map((a, i) => k.map((b, j) => (size && ((p - s) * a * b) / size ** 2) + (i === j ? s : 0)));
  });
}
