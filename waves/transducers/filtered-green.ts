// The Green's function exp(ikr)/4πr without its wavenumbers above K, which samples at π/K then convolve exactly
// (Verweij and others 2014, section 2.19.5.4.2).
import { type ComplexArray, fft } from '../../src/numerics/fft/index.js';
import {
  type Complex,
  complex,
  forEachGaussPoint,
  minus,
  over,
  plus,
  polar,
  scaled,
  times,
} from '../../src/numerics/index.js';
import { outerOf } from '../domain.js';
import { polynomialTaps } from '../interpolation.js';

/** Samples of the radial table in half a period of K. */
const TABLE_DENSITY = 8;
const WIDTH = 6;

/** What is taken out is ∫ κ sin(κr)/(κ² − k²) dκ/2π²r from K up. Each half of the sine dies away along κ = K ± it. */
function filteredAt(k: Complex, cutoff: number, distance: number): Complex {
  let tail = complex(0);
  forEachGaussPoint(
    Math.log(1e-7 * Math.min(cutoff - k.re, 1 / distance)),
    Math.log(30 / distance),
    96,
    (logarithm, weight) => {
      const t = Math.exp(logarithm);
      for (const sign of [1, -1]) {
        const kappa = complex(cutoff, sign * t);
        const term = over(kappa, minus(times(kappa, kappa), times(k, k)));
        tail = plus(
          tail,
          times(term, polar((weight * t * Math.exp(-t * distance)) / 2, sign * cutoff * distance)),
        );
      }
    },
  );
  return scaled(
    minus(polar(Math.exp(-k.im * distance), k.re * distance), scaled(tail, 2 / Math.PI)),
    1 / (4 * Math.PI * distance),
  );
}

/** Its spectrum on a padded grid, times a cell's volume. */
export function greenSpectrum(
  k: Complex,
  shape: readonly number[],
  spacing: readonly number[],
): ComplexArray<Float32Array> {
  const cutoff = Math.PI / Math.max(...spacing);
  const step = Math.max(...spacing) / TABLE_DENSITY;
  const lines = shape.map((count, axis) =>
    new Float64Array(count).map((_, index) => (Math.min(index, count - index) * spacing[axis]) ** 2),
  );
  const squares = outerOf(lines, (a, b) => a + b);
  // The function is even, so the table runs through 0, between two of its samples.
  const count =
    Math.ceil(Math.hypot(...shape.map((length, axis) => (length * spacing[axis]) / 2)) / step) + 2 * WIDTH;
  const table = Array.from({ length: count }, (_, nth) =>
    filteredAt(k, cutoff, Math.abs(nth - WIDTH + 0.5) * step),
  );
  const [re, im] = [new Float32Array(squares.length), new Float32Array(squares.length)];
  const [known, volume] = [new Map<number, Complex>(), spacing[0] * spacing[1] * spacing[2]];
  const valueAt = (square: number): Complex => {
    const { first, weights } = polynomialTaps(Math.sqrt(square) / step + WIDTH - 0.5, count, WIDTH);
    const value = weights.reduce(
      (total, weight, nth) => plus(total, scaled(table[first + nth], weight * volume)),
      complex(0),
    );
    known.set(square, value);
    return value;
  };
  for (let at = 0; at < squares.length; at++) {
    const value = known.get(squares[at]) ?? valueAt(squares[at]);
    re[at] = value.re;
    im[at] = value.im;
  }
  return fft({ re, im }, { shape });
}
