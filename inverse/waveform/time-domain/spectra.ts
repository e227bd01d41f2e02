// Filters and correlations of many traces at once. They are padded to twice their length, so that no end wraps round.
import type { FloatArray } from '../../../src/index.js';
import {
  type ComplexArray,
  inverseFft,
  inverseRealFft,
  quickLength,
  realFft,
} from '../../../src/numerics/fft/index.js';

export type Spectra = ComplexArray<Float64Array>;

/** Butterworth's filter of order 4, run both ways. */
export function lowPassGain(frequency: number, cutOff: number): number {
  return 1 / (1 + (frequency / cutOff) ** 8);
}

export class TraceSpectra {
  readonly steps: number;
  /** Of a padded trace, and of its spectrum. */
  readonly length: number;
  readonly bins: number;
  /** From one bin to the next. */
  readonly spacing: number;

  constructor({ steps, timeStep }: { steps: number; timeStep: number }) {
    this.steps = steps;
    this.length = 2 * quickLength(steps);
    this.bins = this.length / 2 + 1;
    this.spacing = 1 / (this.length * timeStep);
  }

  of(traces: FloatArray, gain?: (frequency: number) => number): Spectra {
    const { steps, length, bins } = this;
    const count = traces.length / steps;
    const padded = new Float64Array(count * length);
    for (let nth = 0; nth < count; nth++)
      padded.set(traces.subarray(nth * steps, (nth + 1) * steps), nth * length);
    const spectra = realFft(padded, { shape: [count, length], axes: [1] });
    if (!gain) return spectra;
    const gains = new Float64Array(bins).map((_, bin) => gain(bin * this.spacing));
    for (const part of [spectra.re, spectra.im])
      for (let at = 0; at < part.length; at++) part[at] *= gains[at % bins];
    return spectra;
  }

  /** A symmetric map. An infinite cut-off changes nothing. */
  lowPassed(traces: FloatArray, cutOff: number): Float64Array {
    if (cutOff === Infinity) return Float64Array.from(traces);
    const { steps, length } = this;
    const spectra = this.of(traces, (frequency) => lowPassGain(frequency, cutOff));
    const padded = inverseRealFft(spectra, { shape: [traces.length / steps, length], axes: [1] });
    const filtered = new Float64Array(traces.length);
    for (let nth = 0; nth * steps < traces.length; nth++)
      filtered.set(padded.subarray(nth * length, nth * length + steps), nth * steps);
    return filtered;
  }

  /**
   * For each trace, the analytic signal of Σ trace(t + lag) other(t), over the padded length, with negative lags last.
   * `others` may be of one trace for all.
   */
  correlations(traces: Spectra, others: Spectra): Spectra {
    const { length, bins } = this;
    const count = traces.re.length / bins;
    const [re, im] = [new Float64Array(count * length), new Float64Array(count * length)];
    for (let nth = 0; nth < count; nth++)
      for (let bin = 1; bin < bins; bin++) {
        const own = nth * bins + bin;
        const other = own % others.re.length;
        re[nth * length + bin] = 2 * (traces.re[own] * others.re[other] + traces.im[own] * others.im[other]);
        im[nth * length + bin] = 2 * (traces.im[own] * others.re[other] - traces.re[own] * others.im[other]);
      }
    return inverseFft({ re, im }, { shape: [count, length], axes: [1] });
  }
}

/** Over the first `count` values of some spectra. The frequency 0 is left out, since an offset is no wave. */
export function meanFrequency(
  { bins, spacing }: TraceSpectra,
  weightAt: (at: number) => number,
  count: number,
): number {
  let [total, moment] = [0, 0];
  for (let at = 0; at < count; at++) {
    // Padding spreads an offset over a few bins.
    const weight = at % bins > 3 ? weightAt(at) : 0;
    total += weight;
    moment += (at % bins) * weight;
  }
  return (spacing * moment) / total;
}
