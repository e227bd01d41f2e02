// The waves of a Gaussian initial pressure, exp(−r²/σ²), where the speed is uniform.
import bessel from 'bessel';
import { simpson } from './wave-truths.js';

export const gaussianAt =
  (centre, sigma) =>
  (...place) =>
    Math.exp(-centre.reduce((sum, part, axis) => sum + (place[axis] - part) ** 2, 0) / sigma ** 2);

/** The trace at a distance above 0 from its centre. */
export function gaussianTrace({ dimensions, distance, speed, sigma, timeStep, steps }) {
  const paths = Float64Array.from({ length: steps }, (_, step) => speed * step * timeStep);
  const part = (offset) => offset * Math.exp(-((offset / sigma) ** 2));
  if (dimensions === 3)
    return paths.map((path) => (part(distance - path) + part(distance + path)) / (2 * distance));
  const [top, known] = [9 / sigma, new Map()];
  const count = 2 * Math.ceil(2 * top * (distance + paths.at(-1) + 4 * sigma));
  const weight = (k) => {
    if (!known.has(k))
      known.set(
        k,
        (sigma ** 2 / 2) * k * Math.exp(-((k * sigma) ** 2) / 4) * bessel.besselj(k * distance, 0),
      );
    return known.get(k);
  };
  return paths.map((path) => simpson(0, top, count, (k) => weight(k) * Math.cos(k * path)));
}

export const ringOf = (count, radius, [x, z] = [0, 0]) =>
  Array.from({ length: count }, (_, nth) => [
    x + radius * Math.cos((2 * Math.PI * nth) / count),
    z + radius * Math.sin((2 * Math.PI * nth) / count),
  ]);
