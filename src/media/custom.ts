// A medium that the caller describes by its Hamiltonian.
import { checkOptions, show } from '../checks.js';
import { checkFlatGrid, type Grid } from '../grid/grid.js';
import { badMedium } from './quantity.js';

/**
 * H(position, slowness): smooth, zero on rays, and with H(x, p) − H(x, 0) homogeneous in p, as in
 * c|p| − 1 or (|p|² − 1/c²)/2. The arrays are reused, so do not keep or change them.
 */
export type Hamiltonian = (position: Float64Array, slowness: Float64Array) => number;

export interface HamiltonianOptions {
  /** The domain. Its spacing should resolve the medium. */
  grid: Grid;
  hamiltonian: Hamiltonian;
}

/** Make one with {@link fromHamiltonian}. */
export interface HamiltonianMedium {
  readonly kind: 'hamiltonian';
  readonly grid: Grid;
  /** @internal The same rays' Hamiltonian of degree 2 in the slowness, which is 1 on them. */
  readonly squared: Hamiltonian;
}

/** The slownesses tried, as powers of ten: from a metre a day to light in millimetres. */
const POWERS = [-12, -9, -6, -4, -2, 0, 2, 4, 6];

/** Describes a medium by its Hamiltonian. */
export function fromHamiltonian(options: HamiltonianOptions): HamiltonianMedium {
  checkOptions('fromHamiltonian', options, ['grid', 'hamiltonian']);
  const { grid, hamiltonian } = options;
  checkFlatGrid('A Hamiltonian', grid);
  if (typeof hamiltonian !== 'function')
    throw badMedium(`hamiltonian must be a function of position and slowness, but is ${show(hamiltonian)}.`);
  const zero = new Float64Array(grid.dimensions);
  // With H = K(x, p) − V(x), this is K/V.
  const ratio: Hamiltonian = (position, slowness) =>
    1 - hamiltonian(position, slowness) / hamiltonian(position, zero);

  const place = Float64Array.from(grid.pointAt(grid.shape.map((count) => 0.43 * (count - 1))));
  const ratioAt = (size: number): number =>
    ratio(
      place,
      zero.map((_, axis) => size * [0.48, 0.64, 0.6][axis]),
    );
  // Far inside the slowness surface the ratio is lost in rounding.
  const size =
    POWERS.map((power) => 10 ** power).find((candidate) => ratioAt(candidate) >= 0.5) ?? Number.NaN;
  const [measured, again] = [size, 3 * size].map((from) => Math.log2(ratioAt(2 * from) / ratioAt(from)));
  const degree = Math.abs(measured - Math.round(measured)) < 1e-9 ? Math.round(measured) : measured;
  if (!(degree > 0 && Math.abs(again - degree) < 1e-9)) {
    throw badMedium(
      `The Hamiltonian must be 0 on rays and not 0 at p = 0, and H(x, p) − H(x, 0) must be homogeneous in p, as c|p| − 1 is. At ${show(place)} that fails.`,
    );
  }
  const squared: Hamiltonian =
    degree === 2 ? ratio : (position, slowness) => ratio(position, slowness) ** (2 / degree);
  return Object.freeze({ kind: 'hamiltonian', grid, squared });
}
