import { checkChoice, checkOptions, isList, show, showNumber } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { countOf, stridesOf } from './indexing.js';

/** A position: (x, z) or (x, y, z), with z down. */
export type Point = readonly number[];

export interface GridOptions {
  /** Nodes along (x, z) or (x, y, z): at least 2 each. Waves also take a line along z. */
  shape: readonly number[];
  /** The distance between nodes: one number, or one for each axis. */
  spacing: number | readonly number[];
  /** The position of the first node. Default 0. */
  origin?: number | readonly number[];
  /** The grid is on a sphere: in degrees, x is longitude and y latitude, or in 2-D x is distance. z is depth. */
  geographic?: boolean;
  /** The sphere's radius at z = 0, in the unit of z. Default 6371, the Earth's in km. */
  radius?: number;
}

export const EARTH_RADIUS_KM = 6371;

/** The most nodes in a grid: 600³. WebAssembly's 4 GiB of addresses set this limit. */
const MAX_NODES = 216_000_000;
const MAX_NODES_PER_AXIS = 1_000_000;

/** A point this many cells from a node or an edge is on it: that much is rounding. */
const ROUNDING_CELLS = 1e-9;

export function axisNames(dimensions: number): readonly string[] {
  return dimensions === 1 ? ['z'] : dimensions === 2 ? ['x', 'z'] : ['x', 'y', 'z'];
}

/** Refuses an array of this shape if it is too large, before anything is allocated for it. */
export function checkSize(shape: readonly number[]): void {
  if (countOf(shape) > MAX_NODES || shape.some((count) => count > MAX_NODES_PER_AXIS)) {
    throw new RaybeamError(
      'too-large',
      `A grid of ${shape.join(' × ')} has ${countOf(shape)} nodes. The limit is ${MAX_NODES} (600³) in all ` +
        `and ${MAX_NODES_PER_AXIS} along one axis. Use a coarser spacing or a smaller model.`,
    );
  }
}

/** The same for a number of values whose shape is not yet known. */
export function checkCount(count: number): void {
  if (count > MAX_NODES)
    throw new RaybeamError('too-large', `The array has ${count} values. The limit is ${MAX_NODES} (600³).`);
}

/** One finite number for each axis, from a list or from one number for all. */
export function perAxis(name: string, value: unknown, dimensions: number): number[] {
  const list = isList(value) ? Array.from(value) : new Array<unknown>(dimensions).fill(value);
  if (list.length !== dimensions || !list.every((item) => Number.isFinite(item))) {
    throw new RaybeamError(
      'invalid-grid',
      `${name} must be one finite number, or ${dimensions} for (${axisNames(dimensions).join(', ')}), ` +
        `but is ${show(value)}.`,
    );
  }
  return list as number[];
}

function checkShape(shape: unknown): number[] {
  const counts = isList(shape) ? Array.from(shape) : [];
  const valid = counts.every((count) => Number.isInteger(count) && (count as number) >= 2);
  if (!valid || counts.length < 1 || counts.length > 3) {
    throw new RaybeamError(
      'invalid-grid',
      `shape must be 1 to 3 whole numbers of nodes, each at least 2, but is ${show(shape)}.`,
    );
  }
  checkSize(counts as number[]);
  return counts as number[];
}

/** Returns the radius of a geographic grid. */
function checkSphere(
  { geographic, dimensions, origin, end }: Grid,
  given: number | undefined,
): number | undefined {
  if (!geographic && given !== undefined)
    throw new RaybeamError('invalid-grid', 'A radius is only for a geographic grid.');
  if (!geographic) return undefined;
  const radius = given ?? EARTH_RADIUS_KM;
  if (!(Number.isFinite(radius) && radius > 0))
    throw new RaybeamError('invalid-grid', `The radius must be positive, but is ${show(given)}.`);
  if (end[0] - origin[0] > 360 + 1e-6 || (dimensions === 3 && Math.max(-origin[1], end[1]) > 90 + 1e-6)) {
    throw new RaybeamError(
      'invalid-grid',
      `A geographic grid spans at most 360° in x and ±90° in y, but this one runs from ${show(origin)} to ${show(end)}.`,
    );
  }
  return radius;
}

/** A regular grid of nodes. Arrays on it are flat, in C order with z fastest. */
export class Grid {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
  readonly origin: readonly number[];
  /** The position of the last node. */
  readonly end: readonly number[];
  readonly geographic: boolean;
  /** Undefined unless the grid is geographic. */
  readonly radius: number | undefined;
  readonly dimensions: 1 | 2 | 3;
  /** The number of nodes. */
  readonly size: number;
  /** How far the flat index moves for one step along each axis. */
  readonly strides: readonly number[];

  constructor(options: GridOptions) {
    checkOptions('Grid', options, ['shape', 'spacing', 'origin', 'geographic', 'radius']);
    this.shape = Object.freeze(checkShape(options.shape));
    this.dimensions = this.shape.length as 1 | 2 | 3;
    this.spacing = Object.freeze(perAxis('spacing', options.spacing, this.dimensions));
    this.origin = Object.freeze(perAxis('origin', options.origin ?? 0, this.dimensions));
    this.end = Object.freeze(this.pointAt(this.shape.map((count) => count - 1)));
    this.size = countOf(this.shape);
    this.strides = Object.freeze(stridesOf(this.shape));
    this.geographic = checkChoice('geographic', options.geographic ?? false, [true, false]);
    this.radius = checkSphere(this, options.radius);
    if (this.spacing.some((step) => step <= 0)) {
      throw new RaybeamError('invalid-grid', `spacing must be positive, but is ${show(options.spacing)}.`);
    }
    if (this.spacing.some((_, axis) => !(this.slack(axis) < 1e-3))) {
      throw new RaybeamError(
        'invalid-grid',
        `A spacing of ${show(this.spacing)} is lost in rounding at ${show(this.end)}. Move the origin nearer to 0.`,
      );
    }
  }

  /** The size of the domain along each axis. */
  get extent(): number[] {
    return this.spacing.map((step, axis) => step * (this.shape[axis] - 1));
  }

  /** The position of a node, from its flat index. */
  position(index: number): number[] {
    if (!Number.isInteger(index) || index < 0 || index >= this.size) {
      throw new RaybeamError('outside-grid', `A node's index is 0 to ${this.size - 1}, not ${show(index)}.`);
    }
    return this.pointAt(this.shape.map((count, axis) => Math.floor(index / this.strides[axis]) % count));
  }

  /** Whether a point lies in the closed domain, to within rounding. */
  contains(point: Point): boolean {
    this.checkPoint(point, 'The point');
    return this.inOwnLongitudes(point).every(
      (coordinate, axis) => !Number.isNaN(this.indexAlong(axis, coordinate)),
    );
  }

  /** @internal The position at fractional indices. */
  pointAt(indices: ArrayLike<number>): number[] {
    return this.origin.map((start, axis) => start + indices[axis] * this.spacing[axis]);
  }

  /** @internal The fractional indices of a point, which `label` names if it is refused. */
  locate(point: Point, label = 'The point'): number[] {
    this.checkPoint(point, label);
    return this.inOwnLongitudes(point).map((coordinate, axis) => {
      const index = this.indexAlong(axis, coordinate);
      if (Number.isNaN(index)) {
        throw new RaybeamError(
          'outside-grid',
          `${label} at ${show(point)} is outside the model: ${axisNames(this.dimensions)[axis]} = ` +
            `${showNumber(point[axis])}, but the model spans ${showNumber(this.origin[axis])} to ` +
            `${showNumber(this.end[axis])}. Check the point's units and the model's origin and spacing.`,
        );
      }
      return index;
    });
  }

  /** @internal The same place, with a longitude moved by whole turns to be nearest to the grid. */
  inOwnLongitudes(point: Point): number[] {
    const [x, ...rest] = point;
    const turns = this.geographic ? Math.round((x - (this.origin[0] + this.end[0]) / 2) / 360) : 0;
    return [x - 360 * turns, ...rest];
  }

  /** Rounding along an axis, in cells. */
  private slack(axis: number): number {
    const reach = Math.max(Math.abs(this.origin[axis]), Math.abs(this.end[axis]), this.geographic ? 360 : 0);
    return ROUNDING_CELLS + (4 * Number.EPSILON * reach) / this.spacing[axis];
  }

  /** NaN outside the grid. */
  private indexAlong(axis: number, coordinate: number): number {
    const raw = (coordinate - this.origin[axis]) / this.spacing[axis];
    const whole = Math.round(raw) + 0;
    const index = Math.abs(raw - whole) <= this.slack(axis) ? whole : raw;
    return index >= 0 && index <= this.shape[axis] - 1 ? index : Number.NaN;
  }

  private checkPoint(point: unknown, label: string): void {
    if (!isList(point) || point.length !== this.dimensions || !Array.from(point).every(Number.isFinite)) {
      throw new RaybeamError(
        'invalid-argument',
        `${label} must be ${this.dimensions} finite numbers (${axisNames(this.dimensions).join(', ')}) ` +
          `in this ${this.dimensions}-D model, but is ${show(point)}.`,
      );
    }
  }
}

export function checkGrid(grid: unknown, leastDimensions = 2): void {
  if (!(grid instanceof Grid))
    throw new RaybeamError('invalid-argument', `grid must be made with new Grid(…), but is ${show(grid)}.`);
  if (grid.dimensions < leastDimensions)
    throw new RaybeamError(
      'unsupported',
      `The grid is a line of ${grid.size} nodes, which only waves in a fluid take. Give it 2 or 3 axes.`,
    );
}

export function checkFlatGrid(user: string, grid: Grid): void {
  checkGrid(grid);
  if (grid.geographic)
    throw new RaybeamError('unsupported', `${user} needs a flat grid, not a geographic one.`);
}
