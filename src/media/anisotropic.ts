// A solid whose speeds depend on the direction.
import { checkOptions, isList, show } from '../checks.js';
import { checkFlatGrid, type Grid } from '../grid/grid.js';
import { allocateFloats, type FloatArray, indicesOf, precisionOf } from '../grid/indexing.js';
import { derive, deriveAll, distinctNodes, type Gridded, nodeReader } from './elastic/derived.js';
import {
  type Checker,
  THOMSEN_NAMES,
  type ThomsenParameters,
  TSVANKIN_NAMES,
  type TsvankinParameters,
  thomsenModuli,
  tsvankinModuli,
} from './elastic/parameters.js';
import { checkStability, modulusNamed } from './elastic/stability.js';
import { Rotation, STIFFNESS_NAMES, VOIGT_PAIRS } from './elastic/voigt.js';
import { adoptVelocity, type Speeds, withSpeedRange } from './isotropic.js';
import { columnsOf, type Property, sampleProperty, samplesOf } from './property.js';
import { badMedium, FINITE, POSITIVE, QUALITY, quantityOf, type Rule, valueAt } from './quantity.js';
import { checkTopography, Surface } from './topography.js';

/** Voigt's c11 to c66, of which those left out are 0, or the symmetric 6 × 6 matrix. Axes 1, 2, 3 are the medium's own. */
export type Stiffness = { readonly [name: `c${number}`]: Property } | readonly (readonly number[])[];

/** Give a `stiffness`, or a `velocity` with Thomsen's or Tsvankin's parameters. */
export interface AnisotropicOptions extends ThomsenParameters, TsvankinParameters {
  grid: Grid;
  stiffness?: Stiffness;
  /** The angle from +z to the medium's own z axis, in radians. In 2-D it is positive towards +x. */
  tilt?: Property;
  /** In 3-D, where that axis leans: clockwise from +y. The medium's own x and y turn with it. */
  azimuth?: Property;
  /** In 3-D, a turn about that axis, in the same sense as the azimuth. */
  roll?: Property;
  /** Default 1: a stiffness is then in units of speed squared. */
  density?: Property;
  q?: Property;
  /** The quality factor of shear waves. Default `q`. */
  qs?: Property;
  /** The surface's z over x, or over x and y: one value for each column of nodes. Above it is air. */
  topography?: Property;
}

/** Make one with {@link anisotropic}. Its `velocity` is that of qP along its own z axis. */
export interface AnisotropicMedium extends Speeds {
  readonly kind: 'anisotropic';
  /** @internal Stiffness over density in the medium's own axes, in the order of VOIGT_PAIRS. */
  readonly moduli: readonly Gridded[];
  /** @internal Tilt, azimuth and roll. */
  readonly angles: readonly Gridded[];
  /** @internal The medium's own z is an axis of symmetry. In 2-D a mirror plane is enough. */
  readonly isTransverse: boolean;
  /** @internal */
  readonly qs?: Gridded;
}

export const ANGLE_NAMES = ['tilt', 'azimuth', 'roll'] as const;
const OPTIONS = [
  ...['grid', 'stiffness', 'velocity', 'vs', ...THOMSEN_NAMES, ...TSVANKIN_NAMES],
  ...[...ANGLE_NAMES, 'density', 'q', 'qs', 'topography'],
];
const ANGLE: Rule = {
  wording: 'in radians, within one turn of 0',
  allows: (value) => Math.abs(value) <= 2 * Math.PI + 1e-6,
};

type GroundReader = (name: string, property: unknown, rule: Rule) => Gridded;

/** Reads properties that are checked in the ground, and that in the air repeat the ground beneath. */
function groundReader(grid: Grid, topography: FloatArray | undefined): GroundReader {
  const nz = grid.shape[grid.dimensions - 1];
  const airCounts = topography && new Surface(grid, topography).airCounts(false);
  const isGround = (node: number): boolean => !airCounts || node % nz >= airCounts[Math.floor(node / nz)];
  const anyGround = (airCounts?.findIndex((count) => count < nz) ?? 0) * nz + nz - 1;
  if (anyGround < 0) throw badMedium('All of the model is air. A topography is z, positive down.');
  return (name, property, rule) => {
    const quantity = quantityOf(name, property, samplesOf(grid, 'node'), rule, isGround);
    if (typeof quantity === 'number') return quantity;
    airCounts?.forEach((count, column) => {
      const top = column * nz;
      quantity.values.fill(quantity.values[count < nz ? top + count : anyGround], top, top + count);
    });
    return quantity;
  };
}

function checkerOn(grid: Grid): Checker {
  return (parts, faultOf) => {
    const read = nodeReader(parts);
    const count = distinctNodes(parts);
    for (let node = 0; node < count; node++) {
      const fault = faultOf(read(node));
      if (fault)
        throw badMedium(
          `At node ${show(indicesOf(node, grid.shape))}, position ${show(grid.position(node))}, ${fault}.`,
        );
    }
  };
}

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

function moduliOf(options: AnisotropicOptions, density: Gridded, read: GroundReader): Gridded[] {
  const { grid, stiffness } = options;
  const [speed, thomsen, tsvankin] = [['velocity', 'vs'] as const, THOMSEN_NAMES, TSVANKIN_NAMES].map(
    (names) => names.find((name) => options[name] !== undefined),
  );
  if (stiffness !== undefined) {
    const other = speed ?? thomsen ?? tsvankin;
    if (other) throw badMedium(`A stiffness says all about the speeds, so it takes no ${other}.`);
    return componentsOf(stiffness).map((component, index) => {
      const modulus = read(STIFFNESS_NAMES[index], component, FINITE);
      return modulus === 0 || density === 1
        ? modulus
        : derive([modulus, density], (values) => values[0] / values[1]);
    });
  }
  if (options.velocity === undefined)
    throw badMedium('An anisotropic medium needs a stiffness or a velocity.');
  if (thomsen && tsvankin)
    throw badMedium(
      `${thomsen} is for transverse isotropy and ${tsvankin} for an orthorhombic medium. Give one kind.`,
    );
  if (tsvankin && grid.dimensions === 2)
    throw badMedium(`${tsvankin} is for 3-D grids. In 2-D give epsilon, delta and gamma.`);
  const option = (name: keyof (ThomsenParameters & TsvankinParameters), rule: Rule): Gridded =>
    read(name, options[name] ?? 0, rule);
  const named = tsvankin
    ? tsvankinModuli(option, checkerOn(grid))
    : thomsenModuli(options, option, checkerOn(grid));
  return STIFFNESS_NAMES.map((name) => named[name] ?? 0);
}

function anglesOf(options: AnisotropicOptions, read: GroundReader): Gridded[] {
  const [tilt, azimuth, roll] = ANGLE_NAMES.map((name) => read(name, options[name] ?? 0, ANGLE));
  if (options.grid.dimensions === 3) return [tilt, azimuth, roll];
  const leansAlongX =
    options.azimuth === undefined || azimuth === Math.PI / 2 || (tilt === 0 && azimuth === 0);
  if (!leansAlongX || roll !== 0)
    throw badMedium(
      'In 2-D the axis lies in the x-z plane, and the tilt alone places it. Leave out azimuth and roll.',
    );
  return tilt === 0 ? [0, 0, 0] : [tilt, Math.PI / 2, -Math.PI / 2];
}

function hasAxis(moduli: readonly Gridded[], dimensions: number): boolean {
  const [c11, c22, c12, c13, c23, c44, c55, c66] = 'c11 c22 c12 c13 c23 c44 c55 c66'
    .split(' ')
    .map((name) => modulusNamed(moduli, name));
  const isOrthorhombic = VOIGT_PAIRS.every(
    ([row, column], index) => moduli[index] === 0 || column < 3 || row === column,
  );
  if (!isOrthorhombic || dimensions === 2) return isOrthorhombic;
  const parts = [c11, c22, c12, c13, c23, c44, c55, c66];
  const read = nodeReader(parts);
  for (let node = distinctNodes(parts) - 1; node >= 0; node--) {
    const c = read(node);
    const misfit =
      Math.abs(c[0] - c[1]) +
      Math.abs(c[3] - c[4]) +
      Math.abs(c[5] - c[6]) +
      Math.abs(c[0] - c[2] - 2 * c[7]);
    if (misfit > 3e-7 * c[0]) return false;
  }
  return true;
}

/** Describes an anisotropic solid. Its arrays are on the nodes, and are checked and copied. */
export function anisotropic(options: AnisotropicOptions): AnisotropicMedium {
  checkOptions('anisotropic', options, OPTIONS);
  const { grid } = options;
  checkFlatGrid('An anisotropic medium', grid);
  const topography =
    options.topography === undefined
      ? undefined
      : sampleProperty('topography', options.topography, columnsOf(grid));
  if (topography) checkTopography(grid, topography);
  const read = groundReader(grid, topography);
  const density = read('density', options.density ?? 1, POSITIVE);
  const [q, qs] = (['q', 'qs'] as const).map((name) =>
    options[name] === undefined ? undefined : read(name, options[name], QUALITY),
  );
  const moduli = moduliOf(options, density, read);
  const angles = anglesOf(options, read);
  checkStability(moduli, grid.dimensions, options.stiffness === undefined, checkerOn(grid));

  const c33 = modulusNamed(moduli, 'c33');
  const velocity = allocateFloats(grid.size, typeof c33 === 'number' ? 'float64' : precisionOf(c33.values));
  for (let node = 0; node < grid.size; node++) velocity[node] = Math.sqrt(valueAt(c33, node));
  return Object.freeze({
    ...adoptVelocity(grid, 'node', velocity, { topography }),
    kind: 'anisotropic',
    surfaceFormula: typeof options.topography === 'function' ? options.topography : undefined,
    moduli,
    angles,
    isTransverse: hasAxis(moduli, grid.dimensions),
    density,
    q,
    qs,
  });
}

/** @internal The stiffness over density in the grid's axes. */
export function rotatedModuli({ moduli, angles }: AnisotropicMedium): readonly Gridded[] {
  if (angles.every((angle) => angle === 0)) return moduli;
  const rotation = new Rotation();
  return deriveAll([...moduli, ...angles], moduli.length, (values, results) => {
    rotation.setAngles(values[21], values[22], values[23]);
    rotation.rotate(values, results);
  });
}

/** The same medium, with all its speeds multiplied. */
export function withSpeedFactor(medium: AnisotropicMedium, factor: number): AnisotropicMedium {
  if (factor === 1) return medium;
  const scaled = new Map<Gridded, Gridded>();
  for (const modulus of new Set(medium.moduli))
    scaled.set(
      modulus,
      derive([modulus], (values) => values[0] * factor ** 2),
    );
  const velocity = allocateFloats(medium.grid.size, precisionOf(medium.velocity));
  for (let node = 0; node < velocity.length; node++) velocity[node] = factor * medium.velocity[node];
  return withSpeedRange({
    ...medium,
    velocity,
    moduli: medium.moduli.map((modulus) => scaled.get(modulus) ?? 0),
  });
}

/** @internal The first node at which shear waves cannot run, or −1. */
export function firstFluidNode({ moduli }: AnisotropicMedium): number {
  const c55 = modulusNamed(moduli, 'c55');
  return typeof c55 === 'number' ? (c55 === 0 ? 0 : -1) : c55.values.indexOf(0);
}
