// The media and surveys of Leung and Qian's tomography, on [−1, 1] × [0, 2].
import { traveltimeProblem } from 'raybeam/inverse';
import { normalStream as noiseStream } from '../../dist/compare/cases/inverse/sampling.js';
import { allPairs } from '../../dist/compare/cases/inverse/traveltimes/box.js';

export * from '../../dist/compare/cases/inverse/traveltimes/box.js';
export { noiseStream };

/** The picks with the times that the marcher gives in a medium. */
export async function marched(medium, picks, options = {}) {
  const problem = traveltimeProblem(medium, picks, options);
  const times = await problem.times(problem.slowness);
  await problem.close();
  return { ...picks, times };
}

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
