// The waves of a Gaussian initial pressure, exp(−r²/σ²), where the speed is uniform.
import bessel from 'bessel';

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
  // Simpson's rule over k.
  const count = 2 * Math.ceil((18 / sigma) * (distance + paths.at(-1) + 4 * sigma));
  const step = 9 / sigma / count;
  const weights = new Float64Array(count).map((_, nth) => {
    const k = nth * step;
    return (
      (((2 + 2 * (nth % 2)) * step * sigma ** 2) / 6) *
      k *
      Math.exp(-((k * sigma) ** 2) / 4) *
      bessel.besselj(k * distance, 0)
    );
  });
  return paths.map((path) => {
    let sum = 0;
    for (let nth = 0; nth < count; nth++) sum += weights[nth] * Math.cos(nth * step * path);
    return sum;
  });
}

export const ringOf = (count, radius, [x, z] = [0, 0]) =>
  Array.from({ length: count }, (_, nth) => [
    x + radius * Math.cos((2 * Math.PI * nth) / count),
    z + radius * Math.sin((2 * Math.PI * nth) / count),
  ]);
