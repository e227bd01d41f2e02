// Media whose first arrivals have closed forms, all on a square or cube of 4000 m.
import { firstArrivals, Grid, isotropic } from 'raybeam';

export const WIDTH = 4000;

export const distance = (a, b) => Math.sqrt(a.reduce((sum, value, axis) => sum + (value - b[axis]) ** 2, 0));

/** Speed v0 + g·x: rays are arcs of circles. */
export function linearSpeed(v0, gradientFor) {
  const velocity = (...p) => gradientFor(p.length).reduce((v, g, axis) => v + g * p[axis], v0);
  return {
    velocity,
    time(source, p) {
      const g = Math.hypot(...gradientFor(p.length));
      return (
        (2 / g) *
        Math.asinh((g * distance(source, p)) / (2 * Math.sqrt(velocity(...source) * velocity(...p))))
      );
    },
  };
}

/** v = 2000 + 0.5 z. */
export const caseG = linearSpeed(2000, (dimensions) => (dimensions === 2 ? [0, 0.5] : [0, 0, 0.5]));

/** Squared slowness s0² + 2 g z: rays are parabolas. */
export const linearSloth = (() => {
  const g = -2e-11;
  const sloth = (p) => 1 / 2000 ** 2 + 2 * g * p.at(-1);
  return {
    velocity: (...p) => 1 / Math.sqrt(sloth(p)),
    time(source, p) {
      const mean = (sloth(source) + sloth(p)) / 2;
      const r2 = distance(source, p) ** 2;
      const sigma = Math.sqrt((2 * r2) / (mean + Math.sqrt(mean ** 2 - g * g * r2)));
      return mean * sigma - (g * g * sigma ** 3) / 6;
    },
  };
})();

/** Maxwell's fisheye, v = v0 (1 + ρ²/a²): the stereographic image of a uniform sphere. */
export function fisheyeOf(a) {
  const stretch = (p) => 1 + p.reduce((sum, value) => sum + (value - WIDTH / 2) ** 2, 0) / a ** 2;
  return {
    velocity: (...p) => 2000 * stretch(p),
    time: (source, p) =>
      (a / 2000) * Math.asin(distance(source, p) / (a * Math.sqrt(stretch(source) * stretch(p)))),
  };
}

export const fisheye = fisheyeOf(5000);

export const cube = (nodes, dimensions) =>
  new Grid({ shape: Array(dimensions).fill(nodes), spacing: WIDTH / (nodes - 1) });

/** Mid-width, 1000 m down, moved by a fraction of a cell along each axis. */
export const sourceIn = (grid, cells = [0, 0, 0]) =>
  grid.spacing.map((step, axis) => (axis === grid.dimensions - 1 ? 1000 : 2000) + cells[axis] * step);

/** The largest error at any node. NaN if any time is. */
export function maxError(table, exactAt) {
  let worst = 0;
  table.values.forEach((time, node) => {
    worst = Math.max(worst, Math.abs(time - exactAt(table.grid.position(node))));
  });
  return worst;
}

/** The largest error in milliseconds of one of the media above. */
export function errorMs(model, nodes, dimensions, { cells, sampling, ...options } = {}) {
  const grid = cube(nodes, dimensions);
  const source = sourceIn(grid, cells);
  const table = firstArrivals(isotropic({ grid, velocity: model.velocity, sampling }), {
    source,
    ...options,
  });
  return 1000 * maxError(table, (p) => model.time(source, p));
}

/** The order of convergence from errors on two grids, the second twice as fine. */
export const observedOrder = (coarse, fine) => Math.log2(coarse / fine);
