// The harmonics at many places, and their waveforms. Times are retarded by z/c, so that a beam changes slowly along z.
import { type ComplexArray, inverseRealFft, quickLength, realFft } from '../../src/numerics/fft/index.js';

/** For each harmonic, its complex amplitude at each place. */
export type Harmonics = readonly ComplexArray<Float32Array>[];

export function blankHarmonics(count: number, places: number): Harmonics {
  return Array.from({ length: count }, () => ({
    re: new Float32Array(places),
    im: new Float32Array(places),
  }));
}

/** One period at each place in turn, in `samples` steps. */
export function waveformsOf(harmonics: Harmonics, samples: number): Float32Array {
  const [places, half] = [harmonics[0].re.length, (samples >> 1) + 1];
  const [re, im] = [new Float32Array(places * half), new Float32Array(places * half)];
  harmonics.forEach((harmonic, nth) => {
    // The transform's time factor is the conjugate of ours.
    for (let place = 0; place < places; place++) {
      re[place * half + nth + 1] = (samples / 2) * harmonic.re[place];
      im[place * half + nth + 1] = (-samples / 2) * harmonic.im[place];
    }
  });
  return inverseRealFft({ re, im }, { shape: [places, samples], axes: [1] });
}

export function harmonicsOf(waveforms: Float32Array, samples: number, count: number): Harmonics {
  const [places, half] = [waveforms.length / samples, (samples >> 1) + 1];
  const { re, im } = realFft(waveforms, { shape: [places, samples], axes: [1] });
  const harmonics = blankHarmonics(count, places);
  harmonics.forEach((harmonic, nth) => {
    for (let place = 0; place < places; place++) {
      harmonic.re[place] = (2 / samples) * re[place * half + nth + 1];
      harmonic.im[place] = (-2 / samples) * im[place * half + nth + 1];
    }
  });
  return harmonics;
}

/** Those of p². With three samples a harmonic, none of its higher ones is aliased onto them. */
export function squared(harmonics: Harmonics): Harmonics {
  const samples = quickLength(3 * harmonics.length + 1);
  const waveforms = waveformsOf(harmonics, samples);
  for (let at = 0; at < waveforms.length; at++) waveforms[at] *= waveforms[at];
  return harmonicsOf(waveforms, samples, harmonics.length);
}

/** Multiplies in place by a complex factor at each place, or by one for all. */
export function multiplyBy({ re, im }: ComplexArray, factors: ComplexArray): void {
  const step = factors.re.length === 1 ? 0 : 1;
  for (let at = 0, of = 0; at < re.length; at++, of += step) {
    const real = re[at];
    re[at] = real * factors.re[of] - im[at] * factors.im[of];
    im[at] = real * factors.im[of] + im[at] * factors.re[of];
  }
}

export function turnBy(values: ComplexArray, size: number, angle: number): void {
  multiplyBy(values, {
    re: Float64Array.of(size * Math.cos(angle)),
    im: Float64Array.of(size * Math.sin(angle)),
  });
}
