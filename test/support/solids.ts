// The catalogue's anisotropic media, some more that are made from them, and the errors of tables.
import { anisotropic, firstArrivals } from 'raybeam';
import {
  centredGrid,
  conformalMap,
  gridded,
  orthorhombic,
} from '../../dist/compare/cases/tables/crystals.js';
import { HUANG, huangMedium, transverseTimes } from '../../dist/compare/cases/tables/transverse.js';

export * from '../../dist/compare/cases/tables/crystals.js';
export * from '../../dist/compare/cases/tables/transverse.js';

/** A medium of Thomsen's parameters seen through the conformal map, with the speeds and the axis varying. */
export function conformalTransverse({ velocity, vs, ...parameters }, nodes) {
  const grid = centredGrid(nodes, 3);
  const varying = gridded(grid, (x) => {
    const { D, O } = conformalMap(x);
    return {
      velocity: velocity * D,
      vs: vs * D,
      tilt: Math.acos(O[2][2]),
      azimuth: Math.atan2(O[2][0], O[2][1]),
    };
  });
  return anisotropic({ grid, ...varying, ...parameters });
}

/** Thomsen's own definitions, solved for the moduli. */
export function thomsenModuli({ velocity, vs = 0, epsilon = 0, delta = 0, gamma = 0 }) {
  const [a33, a44] = [velocity ** 2, vs ** 2];
  const a13 = Math.sqrt(2 * delta * a33 * (a33 - a44) + (a33 - a44) ** 2) - a44;
  return { a11: a33 * (1 + 2 * epsilon), a13, a33, a44, a66: a44 * (1 + 2 * gamma) };
}

export const hexagonal = ({ a11, a13, a33, a44, a66 }) =>
  orthorhombic([a11, a11, a33, a11 - 2 * a66, a13, a13, a44, a44, a66], 1);

/** Over every `every`th node that has an exact time. */
export function errorsOf(table, exactAt, { every = 1, values = table.values } = {}) {
  let [count, sum, squares, max, relative] = [0, 0, 0, 0, 0];
  for (let node = 0; node < values.length; node += every) {
    const exact = exactAt(table.grid.position(node));
    if (exact === undefined) continue;
    const error = Math.abs(values[node] - exact);
    [count, sum, squares, max] = [count + 1, sum + error, squares + error ** 2, Math.max(max, error)];
    if (exact > 0) relative = Math.max(relative, error / exact);
  }
  return { mean: sum / count, rms: Math.sqrt(squares / count), max, relative };
}

export const MODES = ['qP', 'qSV', 'qSH'];

/** Sweeps the uniform model of Huang et al. (2020). */
export function sweepHuang(nodes, { source = [2.5, 0], ...options }, tilt = 0, moduli = HUANG) {
  const medium = huangMedium(nodes, tilt, moduli);
  const table = firstArrivals(medium, { source, method: 'sweeping', precision: 'float64', ...options });
  const exact = transverseTimes(moduli, options.mode, tilt);
  return { table, errors: errorsOf(table, ([x, z]) => exact(x - source[0], z - source[1])) };
}
