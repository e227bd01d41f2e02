// Traces as leapfrog needs them. With steps of Δt, its waves of frequency ω′ have the shape that true waves have at
// ω = (2/Δt) sin(ω′Δt/2). Moving each frequency of the data from ω to ω′ thus cancels the steps' error at time 0.
import { inverseRealFft, quickLength, realFft } from '../../../src/numerics/fft/index.js';
import { polynomialTaps } from '../../../waves/index.js';

/** How many times finer than it must be a spectrum is sampled, so that it can be interpolated. */
const PADDING = 4;
const TAPS = 8;
/** The share of the band from which the data fade out. */
const FULL_BAND = 0.75;
/** The periods at the top of the band for which a cut-off trace rings on. */
const RINGING = 6;

export class TimeWarp {
  /** Leapfrog's steps from the start of the run back to time 0. */
  readonly steps: number;
  private readonly padded: Float64Array;
  private readonly length: number;
  private readonly bins: { first: number; weights: Float64Array }[] = [];

  /** `top` is the highest angular frequency to keep. */
  constructor(samples: number, sampleStep: number, step: number, top: number) {
    const band = Math.min(top, 1.9 / step);
    const nyquist = Math.PI / sampleStep;
    this.steps = Math.ceil(
      ((samples - 1) * sampleStep + (2 * Math.PI * RINGING) / Math.min(band, nyquist)) / step,
    );
    this.padded = new Float64Array(2 * quickLength(PADDING * (samples + TAPS)));
    this.length = 2 * quickLength(Math.ceil(1.25 * this.steps));
    const half = this.padded.length / 2;
    for (let bin = 0; bin <= this.length / 2; bin++) {
      const angle = (Math.PI * bin) / this.length;
      const frequency = (2 / step) * Math.sin(angle);
      if (frequency >= Math.min(band, nyquist)) break;
      const fading = Math.max(0, (frequency / band - FULL_BAND) / (1 - FULL_BAND));
      const gain = (sampleStep / step) * Math.cos(angle) * Math.cos((Math.PI / 2) * fading) ** 2;
      const { first, weights } = polynomialTaps((frequency / nyquist) * half, half + 1, TAPS);
      this.bins.push({ first, weights: weights.map((weight) => gain * weight) });
    }
  }

  /** A trace less its last sample, at leapfrog's steps. It is even in time, since the waves start from rest. */
  apply(trace: Float64Array): Float64Array {
    const { padded, length, bins } = this;
    for (let at = 0; at < trace.length; at++)
      padded[at] = padded[(padded.length - at) % padded.length] = trace[at] - trace[trace.length - 1];
    const spectrum = realFft(padded).re;
    const [re, im] = [new Float64Array(length / 2 + 1), new Float64Array(length / 2 + 1)];
    for (let bin = 0; bin < bins.length; bin++) {
      const { first, weights } = bins[bin];
      for (let at = 0; at < weights.length; at++) re[bin] += weights[at] * spectrum[first + at];
    }
    return inverseRealFft({ re, im }, { shape: [length] }).subarray(0, this.steps + 1);
  }
}
