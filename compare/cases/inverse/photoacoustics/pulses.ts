// The waves of a Gaussian initial pressure, exp(−r²/σ²), where the speed is uniform.
import type { Point } from '../../../../src/index.js';
import { hankel } from '../../../../src/numerics/index.js';
import type { Formula } from '../scores.js';

export function gaussianAt(centre: Point, sigma: number): Formula {
  return (...place) =>
    Math.exp(-centre.reduce((sum, part, axis) => sum + (place[axis] - part) ** 2, 0) / sigma ** 2);
}

export interface Hearing {
  readonly dimensions: number;
  /** From the centre, and above 0. */
  readonly distance: number;
  readonly speed: number;
  readonly sigma: number;
  readonly timeStep: number;
  readonly steps: number;
}

export function gaussianTrace({
  dimensions,
  distance,
  speed,
  sigma,
  timeStep,
  steps,
}: Hearing): Float64Array {
  const paths = Float64Array.from({ length: steps }, (_, step) => speed * step * timeStep);
  const part = (offset: number): number => offset * Math.exp(-((offset / sigma) ** 2));
  if (dimensions === 3)
    return paths.map((path) => (part(distance - path) + part(distance + path)) / (2 * distance));
  // Simpson's rule over k. The library's J₀ will do, since no photoacoustic method uses it.
  const count = 2 * Math.ceil((18 / sigma) * (distance + paths[steps - 1] + 4 * sigma));
  const step = 9 / sigma / count;
  const weights = new Float64Array(count).map((_, nth) => {
    const k = nth * step;
    const share = ((2 + 2 * (nth % 2)) * step * sigma ** 2) / 6;
    return k && share * k * Math.exp(-((k * sigma) ** 2) / 4) * hankel(0, k * distance).re;
  });
  return paths.map((path) => {
    // Turning a phasor is many times cheaper than a cosine for each term.
    const [turnCos, turnSin] = [Math.cos(step * path), Math.sin(step * path)];
    let [sum, cos, sin] = [0, 1, 0];
    for (let nth = 0; nth < count; nth++) {
      sum += weights[nth] * cos;
      const next = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = next;
    }
    return sum;
  });
}
