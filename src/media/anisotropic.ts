// A solid with a general stiffness.
import { checkOptions, isList, show } from '../checks.js';
import { checkFlatGrid, type Grid } from '../grid/grid.js';
import { allocateFloats } from '../grid/indexing.js';
import { type Property, samplesOf } from './property.js';
import {
  badMedium,
  FINITE,
  type Formula,
  POSITIVE,
  QUALITY,
  quantityOf,
  type Sampled,
  valueAt,
} from './quantity.js';

/** Voigt's c11 to c66, of which those left out are 0, or the symmetric 6 × 6 matrix. Axes 1, 2, 3 are x, y, z. */
export type Stiffness = { readonly [name: `c${number}`]: Property } | readonly (readonly number[])[];

export interface AnisotropicOptions {
  grid: Grid;
  stiffness: Stiffness;
  /** Default 1: the stiffness is then in units of speed squared. */
  density?: Property;
  q?: Property;
}

/** Make one with {@link anisotropic}. */
export interface AnisotropicMedium {
  readonly kind: 'anisotropic';
  readonly grid: Grid;
  /** @internal Stiffness over density, in the order of VOIGT_PAIRS. */
  readonly moduli: readonly (number | Sampled)[];
  /** @internal */
  readonly density?: number | Sampled;
  /** @internal */
  readonly q?: number | Sampled;
}

/** The upper triangle, row by row, counted from 0. */
export const VOIGT_PAIRS = [0, 1, 2, 3, 4, 5].flatMap((row, _, all) =>
  all.slice(row).map((column) => [row, column]),
);
export const STIFFNESS_NAMES = VOIGT_PAIRS.map(([row, column]) => `c${row + 1}${column + 1}`);
/** The strains that change sign in a mirror across the x-z plane: yz and xy. */
const OUT_OF_PLANE = [3, 5];

function componentsOf(stiffness: unknown): unknown[] {
  if (!isList(stiffness)) {
    checkOptions('The stiffness', stiffness, STIFFNESS_NAMES);
    return STIFFNESS_NAMES.map((name) => (stiffness as Record<string, unknown>)[name] ?? 0);
  }
  const rows = Array.from(stiffness) as number[][];
  if (rows.length !== 6 || !rows.every((row) => isList(row) && row.length === 6))
    throw badMedium('A stiffness matrix has 6 rows of 6 numbers.');
  return VOIGT_PAIRS.map(([row, column], index) => {
    if (Math.abs(rows[row][column] - rows[column][row]) > 1e-9 * Math.abs(rows[row][row]))
      throw badMedium(
        `The stiffness is not symmetric: ${STIFFNESS_NAMES[index]} is ${show(rows[row][column])}, and its mirror ${show(rows[column][row])}.`,
      );
    return rows[row][column];
  });
}

function quotient(top: number | Sampled, bottom: number | Sampled, size: number): number | Sampled {
  if (top === 0 || bottom === 1) return top;
  if (typeof top === 'number' && typeof bottom === 'number') return top / bottom;
  const values = allocateFloats(size, 'float64');
  for (let node = 0; node < size; node++) values[node] = valueAt(top, node) / valueAt(bottom, node);
  const [above, below] = [top, bottom].map((part): Formula | undefined =>
    typeof part === 'number' ? () => part : part.formula,
  );
  return { values, formula: above && below && ((...position) => above(...position) / below(...position)) };
}

/** By elimination, on the strains that are `used`. It overwrites the matrix's upper triangle. */
function isPositiveDefinite(matrix: Float64Array, used: readonly number[]): boolean {
  for (const pivot of used) {
    if (!(matrix[7 * pivot] > 0)) return false;
    for (let row = pivot + 1; row < 6; row++)
      for (let column = row; column < 6; column++)
        matrix[6 * row + column] -=
          (matrix[6 * pivot + row] * matrix[6 * pivot + column]) / matrix[7 * pivot];
  }
  return true;
}

function checkModuli(moduli: readonly (number | Sampled)[], grid: Grid): void {
  const isGiven = (name: string): boolean => moduli[STIFFNESS_NAMES.indexOf(name)] !== 0;
  const coupling = STIFFNESS_NAMES.find(
    (name, index) =>
      isGiven(name) && VOIGT_PAIRS[index].filter((strain) => OUT_OF_PLANE.includes(strain)).length === 1,
  );
  if (grid.dimensions === 2 && coupling)
    throw badMedium(`With ${coupling}, rays would leave the x-z plane. Use a 3-D grid.`);
  const used =
    grid.dimensions === 3
      ? [0, 1, 2, 3, 4, 5]
      : isGiven('c44') || isGiven('c66')
        ? [0, 2, 3, 4, 5]
        : [0, 2, 4];
  const matrix = new Float64Array(36);
  const count = moduli.every((modulus) => typeof modulus === 'number') ? 1 : grid.size;
  for (let node = 0; node < count; node++) {
    VOIGT_PAIRS.forEach(([row, column], index) => {
      matrix[6 * row + column] = valueAt(moduli[index], node);
    });
    if (!isPositiveDefinite(matrix, used))
      throw badMedium(
        `The stiffness is not positive definite at ${show(grid.position(node))}. Check the order of its components, and that none is missing.`,
      );
  }
}

/** Describes an anisotropic solid. Its arrays are on the nodes, and are checked and copied. */
export function anisotropic(options: AnisotropicOptions): AnisotropicMedium {
  checkOptions('anisotropic', options, ['grid', 'stiffness', 'density', 'q']);
  const { grid } = options;
  checkFlatGrid('An anisotropic medium', grid);
  const nodes = samplesOf(grid, 'node');
  const density = quantityOf('density', options.density ?? 1, nodes, POSITIVE);
  const q = options.q === undefined ? undefined : quantityOf('q', options.q, nodes, QUALITY);
  const moduli = componentsOf(options.stiffness).map((component, index) =>
    quotient(quantityOf(STIFFNESS_NAMES[index], component, nodes, FINITE), density, grid.size),
  );
  checkModuli(moduli, grid);
  return Object.freeze({ kind: 'anisotropic', grid, moduli, density, q });
}
