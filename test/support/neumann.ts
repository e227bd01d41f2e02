// Cases for the Neumann series, for its tests and its benchmark.
import { Grid, isotropic, propagate } from 'raybeam';
import { randomStream } from './checks.js';
import { gaussianAt, gaussianTrace, ringOf } from './photoacoustics.js';
import { onNodes } from './wave-truths.js';
import { relativeError } from './waves.js';

export const centred = (count, spacing, dimensions = 2) =>
  new Grid({ shape: Array(dimensions).fill(count), spacing, origin: (-spacing * (count - 1)) / 2 });

export const polarCurve = (count, radiusAt) =>
  ringOf(count, 1).map(([x, z]) => [x, z].map((part) => part * radiusAt(Math.atan2(z, x))));

/** It is not convex. */
export const trefoil = (count) => polarCurve(count, (angle) => 0.8 + 0.15 * Math.cos(3 * angle));

/** The paper's c1. */
export const wavy = (x, z) => 1 + 0.2 * Math.sin(2 * Math.PI * x) + 0.1 * Math.cos(2 * Math.PI * z);

export const errorOf = ({ grid, pressure }, truth) => relativeError(pressure, onNodes(grid, truth));

/** A Gaussian where the speed is 1, with data from the closed form. */
export function pulse(sensors, centre, sigma, time, timeStep) {
  const [steps, known] = [Math.round(time / timeStep) + 1, new Map()];
  const data = sensors.map((sensor) => {
    const distance = Number(Math.hypot(...sensor.map((part, axis) => part - centre[axis])).toFixed(9));
    if (!known.has(distance))
      known.set(
        distance,
        gaussianTrace({ dimensions: centre.length, distance, speed: 1, sigma, timeStep, steps }),
      );
    return known.get(distance);
  });
  return { survey: { sensors, timeStep, data, threads: 1 }, truth: gaussianAt(centre, sigma) };
}

/** Shepp and Logan's ellipses, with the usual raised contrast: value, half axes, centre, degrees. */
const ELLIPSES = [
  [1, 0.69, 0.92, 0, 0, 0],
  [-0.8, 0.6624, 0.874, 0, -0.0184, 0],
  [-0.2, 0.11, 0.31, 0.22, 0, -18],
  [-0.2, 0.16, 0.41, -0.22, 0, 18],
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** The phantom, scaled and blurred by a Gaussian. It is a sum over fine pixels, so it can be read anywhere. */
export function sheppLogan(scale, deviation) {
  const step = deviation / 3;
  const half = Math.ceil(scale / step);
  const pixels = Array.from({ length: 2 * half + 1 }, (_, i) =>
    Float64Array.from({ length: 2 * half + 1 }, (__, j) =>
      ELLIPSES.reduce((total, [value, a, b, x0, z0, degrees]) => {
        const [x, z] = [((i - half) * step) / scale - x0, ((j - half) * step) / scale - z0];
        const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
        return total + (((x * cos + z * sin) / a) ** 2 + ((z * cos - x * sin) / b) ** 2 < 1 ? value : 0);
      }, 0),
    ),
  );
  const tapsAt = (place) => {
    const first = Math.round(place / step) - 14;
    const weightOf = (_, nth) =>
      Math.exp(-((first + nth - place / step) ** 2) / 18) / Math.sqrt(18 * Math.PI);
    return [first + half, Array.from({ length: 29 }, weightOf)];
  };
  return (x, z) => {
    const [[row, across], [column, down]] = [tapsAt(x), tapsAt(z)];
    let total = 0;
    for (let i = Math.max(0, -row); i < 29 && row + i <= 2 * half; i++)
      for (let j = Math.max(0, -column); j < 29 && column + j <= 2 * half; j++)
        total += across[i] * down[j] * pixels[row + i][column + j];
    return total;
  };
}

/** Data from a grid of `count` nodes across [−1.1, 1.1]², in steps that are `stride` to a sample. */
export async function recorded(properties, truth, sensors, { count, time, timeStep, stride = 2 }) {
  const { traces } = await propagate(isotropic({ grid: centred(count, 2.2 / (count - 1)), ...properties }), {
    initial: truth,
    receivers: sensors,
    timeStep: timeStep / stride,
    steps: Math.round(time / timeStep) * stride + 1,
    threads: 1,
  });
  return {
    sensors,
    timeStep,
    data: traces.map((trace) => trace.filter((_, step) => step % stride === 0)),
    threads: 1,
  };
}

/** A speed inside the unit disc, and 1 outside. */
export const inDisc = (speed) => (x, z) => (Math.hypot(x, z) < 1 ? speed(x, z) : 1);

/** Points round a polygon, about `spacing` apart. A `shift` of a half leaves its corners out. */
export const pointsAlong = (corners, spacing, shift = 0) =>
  corners.flatMap((from, nth) => {
    const to = corners[(nth + 1) % corners.length];
    const count = Math.round(Math.hypot(to[0] - from[0], to[1] - from[1]) / spacing);
    return Array.from({ length: count }, (_, step) =>
      from.map((part, axis) => part + ((to[axis] - part) * (step + shift)) / count),
    );
  });

/** A square with a notch. No point sees all of it. */
export const NOTCHED = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [0.3, 1],
  [0.3, 0],
  [-0.3, 0],
  [-0.3, 1],
  [-1, 1],
];
export const twoPulses = (x, z) => gaussianAt([-0.65, 0.4], 0.12)(x, z) + gaussianAt([0.3, -0.5], 0.15)(x, z);

export function shuffled(items) {
  const random = randomStream(7);
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

/** Rows and columns on each face of the cube from −1 to 1. Those on its edges come twice. */
export const cubeFaces = (places) =>
  [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((level) => places.flatMap((a) => places.map((b) => [a, b].toSpliced(axis, 0, level)))),
  );

/** The errors of 1 to 4 terms for exp(−r²/0.04) in the unit disc, by the recording's length, from Fourier-Bessel series. */
export const DISC_ERRORS = new Map([
  [1.2, [0.265, 0.145, 0.078, 0.042]],
  [2, [0.0187, 0.0027, 0.0005, 0.0001]],
]);

export const discPulse = (time) => pulse(ringOf(64, 1), [0, 0], 0.2, time, 0.01);

/** The paper's first example, with a blurred phantom and data from a grid that is half as fine again. */
export async function phantomInDisc(speed = wavy) {
  const [velocity, truth] = [inDisc(speed), sheppLogan(0.8, 0.03)];
  const survey = await recorded({ velocity }, truth, ringOf(256, 1), {
    count: 166,
    time: 4,
    timeStep: 0.005,
    stride: 1,
  });
  return { medium: isotropic({ grid: centred(111, 0.02), velocity }), survey, truth };
}

/** The nodes within half a cell of a circle, in the grid's order, as a mask of sensors gives them. */
export const ringOfNodes = (grid, radius) =>
  Array.from({ length: grid.size }, (_, node) => grid.position(node)).filter(
    (point) => Math.abs(Math.hypot(...point) - radius) < grid.spacing[0] / 2,
  );
