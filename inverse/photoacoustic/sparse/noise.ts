// The level of white noise in traces.
import { median } from '../../../src/index.js';

const STENCIL = [1, -4, 6, -4, 1];
/** The median size of a normal variable, in deviations. */
const MEDIAN_SIZE = 0.6745;

/** Its standard deviation. Fourth differences leave little of a well-sampled wave, and their median passes over sharp arrivals. */
export function noiseIn(traces: Float64Array, steps: number): number {
  const count = steps + 1 - STENCIL.length;
  if (count < 1) return 0;
  const sizes = new Float64Array((traces.length / steps) * count).map((_, nth) => {
    const first = Math.floor(nth / count) * steps + (nth % count);
    let sum = 0;
    for (let tap = 0; tap < STENCIL.length; tap++) sum += STENCIL[tap] * traces[first + tap];
    return Math.abs(sum);
  });
  return median(sizes) / (MEDIAN_SIZE * Math.hypot(...STENCIL));
}
