// Attenuating media whose t* or complex times are known.
import { Grid, type Point } from '../../../src/index.js';
import { downward, linearSpeed } from './smooth-media.js';

type Pair = readonly [re: number, im: number];

function simpson(valueAt: (at: number) => number, from: number, to: number, steps = 200): number {
  let sum = 0;
  for (let step = 0; step <= steps; step++)
    sum += (step % steps === 0 ? 1 : 2 + 2 * (step % 2)) * valueAt(from + ((to - from) * step) / steps);
  return (sum * (to - from)) / (3 * steps);
}

/** v = 1.5 + 0.5 z and Q = 50 + 16 z in 5 km, from the middle of the top. Rays are arcs about z = −3. */
export const RISING_Q = {
  ...linearSpeed(1.5, downward),
  q: (...point: number[]): number => 50 + 16 * point[point.length - 1],
  gridOf: (nodes: number, dimensions: number): Grid =>
    new Grid({ shape: Array(dimensions).fill(nodes), spacing: 5 / (nodes - 1) }),
  sourceIn: (dimensions: number): number[] => [...Array(dimensions - 1).fill(2.5), 0],
  tStar(point: Point): number {
    const [offset, z] = [
      Math.hypot(...point.slice(0, -1).map((part) => part - 2.5)),
      point[point.length - 1],
    ];
    const rate = (depth: number): number => 1 / ((1.5 + 0.5 * depth) * (50 + 16 * depth));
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

const times = (a: Pair, b: Pair): Pair => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const plus = (a: Pair, b: Pair, factor = 1): Pair => [a[0] + factor * b[0], a[1] + factor * b[1]];

/** The principal value. */
function power([re, im]: Pair, exponent: number): Pair {
  const [size, angle] = [Math.hypot(re, im) ** exponent, exponent * Math.atan2(im, re)];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** 1/c² = 1 + 0.1 i x + slope z, and the complex time from the origin. */
export function complexSloth(
  slope: number,
): Record<'velocity' | 'imaginaryVelocity', (x: number, z: number) => number> & { time(point: Point): Pair } {
  const sloth = (x: number, z: number): Pair => [1 + slope * z, 0.1 * x];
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
