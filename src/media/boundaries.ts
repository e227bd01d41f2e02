// The surfaces between a medium's layers, and what lies beyond the outermost two.
import { checkChoice, checkOptions, show } from '../checks.js';
import type { Grid } from '../grid/grid.js';
import type { PointFunction } from '../numerics/fields/differences.js';
import type { Lattice } from '../numerics/fields/field.js';
import { Curve, readerOf } from '../numerics/fields/piecewise.js';
import { columnsOf, type Property } from './property.js';
import {
  badMedium,
  checkCovers,
  checkList,
  checkNumber,
  checkRising,
  FINITE,
  POSITIVE,
  QUALITY,
  quantityOf,
  quantityReader,
  type Rule,
  type Sampled,
} from './quantity.js';

/** A surface through points at uneven x. In 3-D it does not vary along y. */
export interface Outline {
  readonly ranges: ArrayLike<number>;
  readonly depths: ArrayLike<number>;
  /** Default `'linear'`. */
  readonly interpolation?: 'linear' | 'pchip' | 'spline';
}

/** A uniform material that reflects rays and takes the rest of their energy away. */
export interface HalfSpace {
  readonly velocity: number;
  /** Without it, or with 0, a fluid. */
  readonly vs?: number;
  /** Default: that of the layer beside it. */
  readonly density?: number;
  readonly q?: number;
  readonly qs?: number;
  /** In a list of half-spaces, the x from which this one takes over. */
  readonly from?: number;
}

/** A fluid's reflection coefficient, linear between rising grazing angles and 0 beyond them. In radians. */
export interface ReflectionTable {
  readonly grazing: ArrayLike<number>;
  readonly magnitude: ArrayLike<number>;
  readonly phase: ArrayLike<number>;
}

export type Beyond = 'vacuum' | 'rigid' | HalfSpace | readonly HalfSpace[] | ReflectionTable;

export interface InterfaceOptions {
  /** What ray codes call it. */
  name?: string;
  /** z, as a property over x, or x and y, or as an outline. */
  depth: Property | Outline;
}

export interface OuterBoundaryOptions extends Partial<InterfaceOptions> {
  beyond?: Beyond;
}

export interface Boundary {
  readonly name: string;
  readonly depth: number | Sampled | Outline;
  /** Only the outermost have it. */
  readonly beyond?: Exclude<Beyond, HalfSpace>;
}

const NOT_NEGATIVE: Rule = { wording: '0 or more', allows: (value) => value >= 0 && Number.isFinite(value) };

export function isOutline(depth: unknown): depth is Outline {
  return typeof depth === 'object' && depth !== null && 'ranges' in depth;
}

/** The bulk modulus must be positive. */
export function isSolid(velocity: number, vs: number): boolean {
  return vs < Math.sqrt(3 / 4) * velocity;
}

function checkHalfSpace(name: string, space: HalfSpace, isLater: boolean): HalfSpace {
  checkOptions(`What lies beyond ${name}`, space, ['velocity', 'vs', 'density', 'q', 'qs', 'from']);
  const optional = (key: keyof HalfSpace, rule: Rule): number | undefined =>
    space[key] === undefined ? undefined : checkNumber(`${key} beyond ${name}`, space[key], rule);
  const velocity = checkNumber(`velocity beyond ${name}`, space.velocity, POSITIVE);
  const vs = optional('vs', NOT_NEGATIVE);
  if (vs && !isSolid(velocity, vs))
    throw badMedium(
      `Beyond ${name}, vs is ${show(vs)}. It must be under 0.866 times the velocity, ${show(velocity)}.`,
    );
  const from = isLater
    ? checkNumber(`x from which a half-space lies beyond ${name}`, space.from, FINITE)
    : undefined;
  return {
    velocity,
    vs,
    density: optional('density', POSITIVE),
    q: optional('q', QUALITY),
    qs: optional('qs', QUALITY),
    from,
  };
}

function checkBeyond(name: string, beyond: Beyond): Boundary['beyond'] {
  if (typeof beyond !== 'object' || beyond === null)
    return checkChoice('beyond', beyond, ['vacuum', 'rigid']);
  if ('grazing' in beyond) {
    checkOptions('A reflection table', beyond, ['grazing', 'magnitude', 'phase']);
    const grazing = checkRising(`grazing angles of ${name}`, beyond.grazing);
    return {
      grazing,
      magnitude: checkList(`magnitudes of ${name}`, beyond.magnitude, grazing.length, NOT_NEGATIVE),
      phase: checkList(`phases of ${name}`, beyond.phase, grazing.length, FINITE),
    };
  }
  const spaces = [beyond].flat().map((space, index) => checkHalfSpace(name, space, index > 0));
  if (spaces.length === 0) throw badMedium(`The list of half-spaces beyond ${name} is empty.`);
  if (spaces.length > 2)
    checkRising(
      `starts of the half-spaces beyond ${name}`,
      spaces.slice(1).map(({ from }) => from),
    );
  return spaces;
}

function checkDepth(name: string, depth: unknown, grid: Grid): Boundary['depth'] {
  if (!isOutline(depth)) return quantityOf(`depth of ${name}`, depth, columnsOf(grid), FINITE);
  checkOptions('An outline', depth, ['ranges', 'depths', 'interpolation']);
  const ranges = checkRising(`ranges of ${name}`, depth.ranges);
  checkCovers(`ranges of ${name}`, ranges, grid.origin[0], grid.end[0]);
  return {
    ranges,
    depths: checkList(`depths of ${name}`, depth.depths, ranges.length, FINITE),
    interpolation: checkChoice('interpolation', depth.interpolation ?? 'linear', [
      'linear',
      'pchip',
      'spline',
    ]),
  };
}

/** `defaults` has `beyond` only if the boundary is an outer one. */
export function checkBoundary(
  options: OuterBoundaryOptions,
  defaults: OuterBoundaryOptions,
  grid: Grid,
): Boundary {
  checkOptions('A boundary', options, defaults.beyond ? ['name', 'depth', 'beyond'] : ['name', 'depth']);
  const { name = defaults.name, depth = defaults.depth, beyond = defaults.beyond } = options;
  if (typeof name !== 'string' || !/^[\p{L}\p{N}_.-]+$/u.test(name))
    throw badMedium(`A boundary's name is one word of letters, digits, _, . and -, not ${show(name)}.`);
  const label = `the boundary ${show(name)}`;
  return {
    name,
    depth: checkDepth(label, depth, grid),
    beyond: beyond === undefined ? undefined : checkBeyond(label, beyond),
  };
}

/** The grid's columns of nodes. */
export function columnLattice({ shape, origin, spacing }: Lattice): Lattice {
  return { shape: shape.slice(0, -1), origin: origin.slice(0, -1), spacing: spacing.slice(0, -1) };
}

export function outlineCurve(
  { ranges, depths, interpolation = 'linear' }: Outline,
  variables: number,
): Curve {
  return new Curve(variables, 0, ranges, depths, interpolation);
}

/** Reads a boundary's z over or under a point. */
export function depthReader({ depth }: Boundary, grid: Grid): PointFunction {
  return isOutline(depth)
    ? readerOf(outlineCurve(depth, grid.dimensions - 1))
    : quantityReader(depth, columnLattice(grid));
}
