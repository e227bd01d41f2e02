// The media and surveys of Leung and Qian's tomography, on [−1, 1] × [0, 2].
import { Grid, isotropic } from 'raybeam';
import { screenedExtension, traveltimeProblem } from 'raybeam/inverse';
import { randomStream } from './checks.js';

export const waveguide = (x) => 3 - 2.5 * Math.exp((-x * x) / 2);
export const twoLenses = (x, z) =>
  3 - 0.5 * Math.exp(-4 * (x * x + (z - 0.5) ** 2)) - Math.exp(-4 * (x * x + (z - 1.25) ** 2));
export const bump = (x, z, depth = 1) => Math.exp(-(x * x + (z - depth) ** 2) / 0.09);

export const boxGrid = (count, dimensions = 2) =>
  new Grid({
    shape: new Array(dimensions).fill(count),
    spacing: 2 / (count - 1),
    origin: [...new Array(dimensions - 1).fill(-1), 0],
  });

export const onNodes = (grid, formula) =>
  new Float64Array(grid.size).map((_, node) => formula(...grid.position(node)));

export function edgeNodes({ size, shape, strides }) {
  const isEdge = (node) =>
    shape.some((count, axis) => (Math.floor(node / strides[axis]) % count) % (count - 1) === 0);
  return Array.from({ length: size }, (_, node) => node).filter(isEdge);
}

export const edgePoints = (grid) => edgeNodes(grid).map((node) => grid.position(node));

export const PAPER_SOURCES = [0.1, 1.9].flatMap((z) => [-0.5, -0.25, 0, 0.25, 0.5].map((x) => [x, z]));

/** A pick from each source to each receiver. */
export function allPairs(sources, receivers, timeOf = (_source, _receiver) => 0) {
  const pairs = new Int32Array(sources.length * receivers.length).map((_, pick) => pick);
  const stations = [...sources, ...receivers];
  const from = pairs.map((pick) => Math.floor(pick / receivers.length));
  const to = pairs.map((pick) => sources.length + (pick % receivers.length));
  const times = Float64Array.from(pairs, (pick) => timeOf(stations[from[pick]], stations[to[pick]]));
  return { stations, sources: from, receivers: to, times };
}

/** The picks with the times that the marcher gives in a medium. */
export async function marched(medium, picks, options = {}) {
  const problem = traveltimeProblem(medium, picks, options);
  const times = await problem.times(problem.slowness);
  await problem.close();
  return { ...picks, times };
}

/** The paper's start: (I − νΔ) c = 0, with the true speeds on the edges. */
export const paperStart = ({ grid, velocity }, nu = 1) =>
  isotropic({ grid, velocity: screenedExtension(grid, nu, velocity) });

/** The greatest and the root mean square relative error of the speed. */
export function speedErrors(found, truth) {
  const errors = Float64Array.from(found.velocity, (speed, node) =>
    Math.abs(speed / truth.velocity[node] - 1),
  );
  return {
    max: errors.reduce((most, error) => Math.max(most, error)),
    rms: Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length),
  };
}

/** Normal numbers, by Box and Muller. */
export function noiseStream(seed) {
  const random = randomStream(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export const withNoise = (picks, error, noise = noiseStream(5)) => ({
  ...picks,
  times: picks.times.map((time) => time + error * noise()),
});

export const along = (count, place) => Array.from({ length: count }, (_, nth) => place(nth / (count - 1)));

/** The first-arrival time where the speed is `speedAt`, which must be linear with a gradient of that size. */
export const linearTime = (speedAt, gradient) => (from, to) =>
  Math.acosh(
    1 +
      (gradient * Math.hypot(...from.map((part, axis) => part - to[axis]))) ** 2 /
        (2 * speedAt(...from) * speedAt(...to)),
  ) / gradient;

/** Two boreholes 40 m apart, in a speed that grows along x too, which no starting model does. */
export const boreholes = (() => {
  const speedAt = (x, z) => 2000 + 9 * x + 12 * z;
  const [sources, receivers] = [along(5, (u) => [0, 5 + 50 * u]), along(11, (u) => [40, 5 + 50 * u])];
  const timeOf = linearTime(speedAt, 15);
  const across = allPairs([...sources, [20, 5], [20, 55]], [...receivers, [10, 55], [30, 5]], timeOf);
  return { speedAt, picks: withNoise(across, 2e-5) };
})();

/** A pick on each row, in metres and milliseconds. */
export function pickTable({ stations, sources, receivers, times }, error) {
  const axes = stations[0].length === 2 ? ['x', 'z'] : ['x', 'y', 'z'];
  const titles = ['source', 'receiver'].flatMap((end) => axes.map((axis) => `${end} ${axis} (m)`));
  const rows = Array.from(times, (time, pick) => [
    ...stations[sources[pick]],
    ...stations[receivers[pick]],
    1000 * time,
    ...(error ? [1000 * error] : []),
  ]);
  return `${[[...titles, 'time (ms)', ...(error ? ['error (ms)'] : [])], ...rows].join('\n')}\n`;
}
