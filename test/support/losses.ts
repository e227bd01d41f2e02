// Attenuating media whose t* or complex times are known.
import { Grid } from 'raybeam';
import { linearSpeed } from './exact.js';

function simpson(valueAt, from, to, steps = 200) {
  let sum = 0;
  for (let step = 0; step <= steps; step++)
    sum += (step % steps === 0 ? 1 : 2 + 2 * (step % 2)) * valueAt(from + ((to - from) * step) / steps);
  return (sum * (to - from)) / (3 * steps);
}

/** v = 1.5 + 0.5 z and Q = 50 + 16 z in 5 km, from the middle of the top. Rays are arcs about z = −3. */
export const RISING_Q = {
  ...linearSpeed(1.5, (dimensions) => (dimensions === 2 ? [0, 0.5] : [0, 0, 0.5])),
  q: (...point) => 50 + 16 * point.at(-1),
  gridOf: (nodes, dimensions) => new Grid({ shape: Array(dimensions).fill(nodes), spacing: 5 / (nodes - 1) }),
  sourceIn: (dimensions) => [...Array(dimensions - 1).fill(2.5), 0],
  tStar(point) {
    const [offset, z] = [Math.hypot(...point.slice(0, -1).map((part) => part - 2.5)), point.at(-1)];
    const rate = (depth) => 1 / ((1.5 + 0.5 * depth) * (50 + 16 * depth));
    if (offset < 1e-9) return simpson(rate, 0, z);
    const centre = (offset ** 2 + (z + 3) ** 2 - 9) / (2 * offset);
    const radius = Math.hypot(centre, 3);
    return simpson(
      (angle) => radius * rate(radius * Math.cos(angle) - 3),
      Math.atan2(-centre, 3),
      Math.atan2(offset - centre, z + 3),
    );
  },
};

const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const plus = (a, b, factor = 1) => [a[0] + factor * b[0], a[1] + factor * b[1]];

/** The principal value. */
function power([re, im], exponent) {
  const [size, angle] = [Math.hypot(re, im) ** exponent, exponent * Math.atan2(im, re)];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** 1/c² = 1 + 0.1 i x + slope z, and the complex time from the origin. */
export function complexSloth(slope) {
  const sloth = (x, z) => [1 + slope * z, 0.1 * x];
  const a = slope ** 2 - 0.01;
  return {
    velocity: (x, z) => power(sloth(x, z), -0.5)[0],
    imaginaryVelocity: (x, z) => Math.min(0, power(sloth(x, z), -0.5)[1]),
    time([x, z]) {
      const [mean, r2] = [sloth(x / 2, z / 2), x * x + z * z];
      const sigma = times(
        [Math.sqrt(2 * r2), 0],
        power(plus(mean, power(plus(times(mean, mean), [a * r2, 0], -0.25), 0.5)), -0.5),
      );
      return plus(times(mean, sigma), power(sigma, 3), -a / 24);
    },
  };
}
