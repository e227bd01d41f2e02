// The catalogue's smooth media, and the errors of tables in them.
import { firstArrivals, isotropic } from 'raybeam';
import { cube, sourceIn } from '../../dist/compare/cases/tables/smooth-media.js';

export * from '../../dist/compare/cases/tables/smooth-media.js';

export const distance = (a, b) => Math.sqrt(a.reduce((sum, value, axis) => sum + (value - b[axis]) ** 2, 0));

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
