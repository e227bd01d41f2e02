// The KZK equation for each harmonic, by finite differences in alternating directions, as in the Bergen code
// (Verweij and others 2014, section 2.19.5.3.2). In complex form, and with k₀ = ω/c:
//   ∂P/∂z = (i/2k₀) ∇⊥²P + i(k − k₀) P − iω (β/2ρc³) [p²].
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { type Complex, complex, minus, over, times } from '../../src/numerics/index.js';
import { spreadOf } from '../fluid.js';
import type { Beam } from './beam.js';
import { type Harmonics, squared, turnBy } from './harmonics.js';
import { absorb, byStep, type Marcher } from './marching.js';
import type { Screen } from './screen.js';

/** Backward differences take these first steps, and damp the steep waves of the rim, which Crank and Nicolson's would keep. */
const BACKWARD_STEPS = 2;

/** The reciprocal pivots of 1 − iw δ², for Thomas's algorithm. */
function pivotsOf(weight: number, length: number): Complex[] {
  const pivots: Complex[] = [];
  for (let nth = 0; nth < length; nth++)
    pivots.push(
      over(
        complex(1),
        minus(complex(1, 2 * weight), times(complex(-weight * weight), pivots[nth - 1] ?? complex(0))),
      ),
    );
  return pivots;
}

/** Solves (1 − iw δ²) y = P along one axis. A backward step leaves y, and one of Crank and Nicolson's leaves 2y − P. */
function diffract(
  { re, im }: ComplexArray,
  shape: readonly number[],
  axis: number,
  weight: number,
  isBackward: boolean,
): void {
  const [length, stride, lineStride] = axis === 0 ? [shape[0], shape[1], 1] : [shape[1], 1, shape[1]];
  const pivots = pivotsOf(weight, length);
  const [lineRe, lineIm] = [new Float64Array(length), new Float64Array(length)];
  for (let line = 0; line < shape[1 - axis]; line++) {
    let [yRe, yIm] = [0, 0];
    for (let nth = 0, at = line * lineStride; nth < length; nth++, at += stride) {
      const rightRe = re[at] - weight * yIm;
      const rightIm = im[at] + weight * yRe;
      yRe = lineRe[nth] = rightRe * pivots[nth].re - rightIm * pivots[nth].im;
      yIm = lineIm[nth] = rightRe * pivots[nth].im + rightIm * pivots[nth].re;
    }
    [yRe, yIm] = [0, 0];
    for (let nth = length - 1, at = line * lineStride + nth * stride; nth >= 0; nth--, at -= stride) {
      const nextRe = lineRe[nth] - weight * (yIm * pivots[nth].re + yRe * pivots[nth].im);
      yIm = lineIm[nth] + weight * (yRe * pivots[nth].re - yIm * pivots[nth].im);
      yRe = nextRe;
      re[at] = isBackward ? yRe : 2 * yRe - re[at];
      im[at] = isBackward ? yIm : 2 * yIm - im[at];
    }
  }
}

/** `start` plus the nonlinear term of `at` over a distance. */
function steepened(
  start: Harmonics,
  at: Harmonics,
  { omegas, steepening }: Beam,
  distance: number,
): Harmonics {
  return squared(at).map(({ re, im }, nth) => {
    const rate = (omegas[nth] * steepening * distance) / 2;
    for (let place = 0; place < re.length; place++) {
      const real = re[place];
      re[place] = start[nth].re[place] + rate * im[place];
      im[place] = start[nth].im[place] - rate * real;
    }
    return { re, im };
  });
}

export function kzk(beam: Beam, screen: Screen): Marcher {
  const { omegas, wavenumbers, speed, density, wavelength, grid } = beam;
  const { shape, axes } = screen.domain;
  const corners = beam.elements.flatMap(({ bounds }) => bounds);
  const halfWidth = Math.max(
    ...[0, 1]
      .map((axis) => spreadOf(Float64Array.from(corners, (corner) => corner[axis])))
      .map(({ min, max }) => (max - min) / 2),
  );
  const absorberFor = byStep((step) => screen.absorber(step));
  let [planes, taken] = [screen.face(), 0];
  // To this order a velocity and a pressure differ only by ρc.
  if (beam.isRigid) for (const plane of planes) turnBy(plane, density * speed, 0);
  const spread = (distance: number): void =>
    planes.forEach((plane, nth) => {
      const [k, isBackward] = [omegas[nth] / speed, taken < BACKWARD_STEPS];
      for (const [axis, { spacing }] of axes.entries())
        diffract(plane, shape, axis, distance / ((isBackward ? 2 : 4) * k * spacing ** 2), isBackward);
      turnBy(plane, Math.exp(-wavenumbers[nth].im * distance), (wavenumbers[nth].re - k) * distance);
    });
  return {
    // The steepest wave on the grid then turns by a radian in half a step.
    usualStep: Math.min(
      grid.spacing[2],
      wavelength,
      (2 * Math.PI * Math.min(axes[0].spacing, axes[1].spacing) ** 2) / wavelength,
    ),
    // The parabolic approximation holds from about a (ka)^⅓, for a half-width a.
    nearest: halfWidth * Math.cbrt((2 * Math.PI * halfWidth) / wavelength),
    field: () => planes,
    advance(step) {
      spread(step / 2);
      if (beam.steepening !== 0)
        planes = steepened(planes, steepened(planes, planes, beam, step / 2), beam, step);
      absorb(planes, absorberFor(step));
      spread(step / 2);
      taken++;
    },
  };
}
