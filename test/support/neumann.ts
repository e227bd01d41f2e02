// Cases for the Neumann series, for its tests and its benchmark.
import { isotropic } from 'raybeam';
import {
  inDisc,
  recorded,
  sheppLogan,
  wavy,
} from '../../dist/compare/cases/inverse/photoacoustics/shepp-logan.js';
import { centred } from '../../dist/compare/cases/inverse/sampling.js';
import { randomStream } from './checks.js';
import { gaussianAt, gaussianTrace, ringOf } from './photoacoustics.js';
import { onNodes } from './wave-truths.js';
import { relativeError } from './waves.js';

export { centred, recorded, sheppLogan, wavy };

export const polarCurve = (count, radiusAt) =>
  ringOf(count, 1).map(([x, z]) => [x, z].map((part) => part * radiusAt(Math.atan2(z, x))));

/** It is not convex. */
export const trefoil = (count) => polarCurve(count, (angle) => 0.8 + 0.15 * Math.cos(3 * angle));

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
