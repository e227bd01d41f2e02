// Sums of cosines of any frequencies at even times. Each is spread onto a fine grid of frequencies, whose FFT is then
// divided by the transform of the spreading kernel.
import { type ComplexArray, fft, quickLength } from '../../../src/numerics/fft/index.js';

/** With these and twice the frequencies that the times need, the error is about 3e-5. */
const TAPS = 6;
const FRACTIONS = 8192;
const STEEPNESS = 2.3 * TAPS;

const kernelAt = (offset: number): number =>
  Math.exp(STEEPNESS * (Math.sqrt(Math.max(0, 1 - ((2 * offset) / TAPS) ** 2)) - 1));

/** Works on batches of complex lines. A line has `modes` amplitudes, each with its angle for one step, or `steps` values. */
export class CosineSums {
  private readonly steps: number;
  private readonly modes: number;
  private readonly period: number;
  /** The taps for each fraction of a bin. */
  private readonly table = new Float64Array(TAPS * FRACTIONS);
  private readonly corrections: Float64Array;

  constructor(steps: number, modes: number) {
    [this.steps, this.modes, this.period] = [steps, modes, quickLength(4 * steps + TAPS)];
    for (let at = 0; at < this.table.length; at++)
      this.table[at] = kernelAt((at % TAPS) + 1 - TAPS / 2 - (Math.floor(at / TAPS) + 0.5) / FRACTIONS);
    const offsets = Array.from({ length: 8 * TAPS }, (_, nth) => (nth + 0.5) / 8 - TAPS / 2);
    this.corrections = new Float64Array(steps).map(
      (_, step) =>
        4 /
        offsets.reduce(
          (sum, offset) => sum + kernelAt(offset) * Math.cos((2 * Math.PI * offset * step) / this.period),
          0,
        ),
    );
  }

  /** Σ amplitude cos(angle × step). */
  forward(amplitudes: ComplexArray<Float64Array>, angles: Float64Array): ComplexArray<Float64Array> {
    const { steps, period, corrections } = this;
    const lines = angles.length / this.modes;
    const [re, im] = [new Float64Array(lines * period), new Float64Array(lines * period)];
    this.addTaps(angles, amplitudes, { re, im }, 'bins');
    const waves = fft({ re, im }, { shape: [lines, period], axes: [1] });
    const evenPart = (values: Float64Array): Float64Array => {
      const sums = new Float64Array(lines * steps);
      for (let line = 0, start = 0; line < lines; line++, start += period)
        for (let step = 0; step < steps; step++)
          sums[line * steps + step] =
            corrections[step] * (values[start + step] + values[start + (step && period - step)]);
      return sums;
    };
    return { re: evenPart(waves.re), im: evenPart(waves.im) };
  }

  /** The transpose. */
  adjoint(values: ComplexArray<Float64Array>, angles: Float64Array): ComplexArray<Float64Array> {
    const { steps, period, corrections } = this;
    const lines = angles.length / this.modes;
    const mirrored = (part: Float64Array): Float64Array => {
      const whole = new Float64Array(lines * period);
      for (let line = 0, start = 0; line < lines; line++, start += period)
        for (let step = 0; step < steps; step++) {
          whole[start + step] += corrections[step] * part[line * steps + step];
          whole[start + (step && period - step)] += corrections[step] * part[line * steps + step];
        }
      return whole;
    };
    const bins = fft(
      { re: mirrored(values.re), im: mirrored(values.im) },
      { shape: [lines, period], axes: [1] },
    );
    const [re, im] = [new Float64Array(angles.length), new Float64Array(angles.length)];
    this.addTaps(angles, bins, { re, im }, 'modes');
    return { re, im };
  }

  /** Spreads each mode onto the bins round its angle, or gathers it from them. */
  private addTaps(angles: Float64Array, from: ComplexArray, to: ComplexArray, onto: 'bins' | 'modes'): void {
    const { period, table } = this;
    const isSpreading = onto === 'bins';
    for (let mode = 0; mode < angles.length; mode++) {
      const start = Math.floor(mode / this.modes) * period;
      const place = this.placeOf(angles[mode]);
      const row = TAPS * (place % FRACTIONS);
      for (let tap = 0, bin = Math.floor(place / FRACTIONS); tap < TAPS; tap++, bin++) {
        const at = start + (bin < period ? bin : bin - period);
        const read = isSpreading ? mode : at;
        const written = isSpreading ? at : mode;
        to.re[written] += table[row + tap] * from.re[read];
        to.im[written] += table[row + tap] * from.im[read];
      }
    }
  }

  /** Of the first tap, in fractions of a bin. */
  private placeOf(angle: number): number {
    const bins = (angle / (2 * Math.PI)) * this.period + this.period + 1 - TAPS / 2;
    return Math.floor((bins - this.period * Math.floor(bins / this.period)) * FRACTIONS);
  }
}
