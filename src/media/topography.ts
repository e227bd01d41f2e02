// A free surface, above which is air. Points here are fractional indices.
//
// Were every sample in air a wall, a wave along a slope would have to climb a staircase, and be
// late. So the samples just above the surface stay open, with the speed of the ground
// beneath. Over a hollow that band would be a short cut, so there it is slowed until it is none.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { cellAround, forEachCorner } from '../grid/cell.js';
import type { Grid } from '../grid/grid.js';
import {
  countOf,
  type FloatArray,
  flatIndex,
  forEachInBox,
  forEachIndex,
  stridesOf,
} from '../grid/indexing.js';
import { stepAt } from '../grid/metric.js';

/** The band is at most this many cells high. Steeper ground is a staircase. */
const BAND_CELLS = 4;
/** A node of the band that would be slowed more than this is a wall. */
const WALL_FACTOR = 3;
/** A point this many cells above the surface, beside what bending between columns allows, is on it. */
const SURFACE_CELLS = 0.1;

/** The factor on the slowness of each sample of the band, by flat index, where it is not 1. */
export type Penalties = ReadonlyMap<number, number>;

/**
 * In a column of ground, the upper of the two samples whose rise of slowness goes on above the surface, or −1.
 * A steady fall of the speed towards the surface goes on; a rise or a jump does not.
 */
function steadyPair([first = 0, second = first, third = second]: FloatArray): number {
  if (first === 0 || second === 0 || third === 0) return -1;
  const [upper, lower] = [1 / first - 1 / second, 1 / second - 1 / third];
  return upper > 0 && lower > 0 ? Number(lower < upper) : -1;
}

/** The speed some cells above a column of ground. */
function continuedUpward(speeds: FloatArray): (cells: number) => number {
  const [first, pair] = [speeds[0] ?? 0, steadyPair(speeds)];
  return (cells) => (pair < 0 ? first : 1 / (1 / first + cells * (1 / speeds[pair] - 1 / speeds[pair + 1])));
}

export class Surface {
  private readonly grid: Grid;
  private readonly topography: ArrayLike<number>;
  private readonly columns: readonly number[];
  private readonly strides: readonly number[];

  constructor(grid: Grid, topography: ArrayLike<number>) {
    this.grid = grid;
    this.topography = topography;
    this.columns = grid.shape.slice(0, -1);
    this.strides = stridesOf(this.columns);
  }

  /** The surface's z index over a column of nodes. Only the column's own indices are read. */
  levelOf(column: readonly number[]): number {
    const z = this.columns.length;
    const level =
      (this.topography[flatIndex(column, this.strides)] - this.grid.origin[z]) / this.grid.spacing[z];
    // Rounding, also that of a float32 file, must not lift a node of the surface into the air.
    return Math.abs(level - Math.round(level)) < 1e-4 ? Math.round(level) : level;
  }

  /** The z index of the column's first node in the ground. */
  firstGround(column: readonly number[]): number {
    return Math.max(0, Math.ceil(this.levelOf(column)));
  }

  /** The surface's z index at any point, linear between columns. */
  levelAt(at: readonly number[]): number {
    let level = 0;
    forEachCorner(cellAround(this.grid, at.slice(0, -1)), (column, weight) => {
      level += weight * this.levelOf(column);
    });
    return level;
  }

  /** The point, moved down to the surface if it is above it, but not out of the grid. */
  lowered(at: readonly number[]): number[] {
    const z = at.length - 1;
    return at.with(z, Math.min(Math.max(at[z], this.levelAt(at)), this.grid.shape[z] - 1));
  }

  isInAir(at: readonly number[]): boolean {
    const height = this.levelAt(at) - at[at.length - 1];
    if (height <= SURFACE_CELLS) return false;
    // Between columns a rounded hill stands above its chord.
    let bulge = 0;
    forEachCorner(cellAround(this.grid, at.slice(0, -1)), (column, weight) => {
      for (let axis = 0; axis < column.length; axis++)
        bulge += weight * (1 - weight) * Math.max(0, -this.sagOf(column, axis));
    });
    return height > Math.min(1, SURFACE_CELLS + bulge);
  }

  /** Sets the nodes in air to infinity. */
  clearAir(times: FloatArray): void {
    const nz = this.grid.shape[this.columns.length];
    forEachIndex(this.columns, (column, index) => {
      times.fill(Number.POSITIVE_INFINITY, index * nz, index * nz + Math.min(nz, this.firstGround(column)));
    });
  }

  /** For each column of samples, how many of them are in air. A cell is, if its centre is. */
  airCounts(byCell: boolean): Int32Array {
    const shape = this.columns.map((count) => (byCell ? count - 1 : count));
    const shift = byCell ? 0.5 : 0;
    const nz = this.grid.shape[shape.length] - 2 * shift;
    const counts = new Int32Array(countOf(shape));
    forEachIndex(shape, (column, index) => {
      const level = this.levelAt([...column.map((along) => along + shift), 0]);
      counts[index] = Math.min(Math.max(0, Math.ceil(level - shift)), nz);
    });
    return counts;
  }

  /** Overwrites the samples in air: with the ground's speed in the band, and above it with 0. */
  carve(velocity: FloatArray, byCell: boolean): Penalties {
    const penalties = new Map<number, number>();
    const airCounts = this.airCounts(byCell);
    const shape = this.grid.shape.map((count) => (byCell ? count - 1 : count));
    const nz = shape[shape.length - 1];
    forEachIndex(shape.slice(0, -1), (column, index) => {
      const { highest, lowest, curvature } = this.surroundings(column, byCell);
      const ground = airCounts[index];
      const speedAbove = continuedUpward(velocity.subarray(index * nz + ground, (index + 1) * nz));
      const foot = byCell ? lowest : this.levelOf(column);
      for (let k = 0; k < Math.min(nz, foot); k++) {
        const height = foot - k;
        // A path at a height d over ground of curvature κ is shorter by the share κ d.
        const factor = 1 + 2 * curvature * height;
        const open = k > highest - 2 && height <= BAND_CELLS && (byCell || factor <= WALL_FACTOR);
        if (k < ground) velocity[index * nz + k] = open ? speedAbove(ground - k) : 0;
        if (factor > 1 + 1e-6 && (open || k >= ground)) penalties.set(index * nz + k, factor);
      }
    });
    return penalties;
  }

  /** In a carved medium by node: each term of the band's slowness, as a sum over nodes in the ground. The nearest is first. */
  forEachBandWeight(
    velocity: FloatArray,
    visit: (node: number, ground: number, weight: number) => void,
  ): void {
    const nz = this.grid.shape[this.columns.length];
    this.airCounts(false).forEach((air, column) => {
      const ground = column * nz + air;
      const pair = steadyPair(velocity.subarray(ground, (column + 1) * nz));
      for (let cells = 1; cells <= air; cells++) {
        if (velocity[ground - cells] === 0) continue;
        visit(ground - cells, ground, 1);
        if (pair < 0) continue;
        visit(ground - cells, ground + pair, cells);
        visit(ground - cells, ground + pair + 1, -cells);
      }
    });
  }

  /** How far the column's surface lies below the mean of its neighbours', doubled: positive in a hollow. */
  private sagOf(column: readonly number[], axis: number): number {
    const along = Math.min(Math.max(column[axis], 1), this.columns[axis] - 2);
    if (along < 1) return 0;
    const [before, middle, after] = [-1, 0, 1].map((shift) => this.levelOf(column.with(axis, along + shift)));
    return 2 * middle - before - after;
  }

  /** The surface over the node columns that share a cell with a sample. `curvature` is that of hollows, per cell of depth. */
  private surroundings(
    column: readonly number[],
    byCell: boolean,
  ): Record<'highest' | 'lowest' | 'curvature', number> {
    const { grid } = this;
    const levels: number[] = [];
    let curvature = 0;
    forEachInBox(
      column.map((index) => (byCell ? index : Math.max(0, index - 1))),
      column.map((index, axis) => Math.min(index + 1, this.columns[axis] - 1)),
      (other) => {
        const aspect2 = (axis: number): number =>
          (grid.spacing[other.length] / stepAt(grid, [...other, 0], axis)) ** 2;
        levels.push(this.levelOf(other));
        curvature = Math.max(
          curvature,
          other.reduce((sum, _, axis) => sum + Math.max(0, this.sagOf(other, axis)) * aspect2(axis), 0),
        );
      },
    );
    return { highest: Math.min(...levels), lowest: Math.max(...levels), curvature };
  }
}

export function checkTopography(grid: Grid, topography: FloatArray): void {
  const bad = topography.findIndex((z) => !Number.isFinite(z));
  if (bad < 0) return;
  const place = grid.position(bad * grid.shape[grid.dimensions - 1]).slice(0, -1);
  throw new RaybeamError(
    'invalid-medium',
    `The topography is ${show(topography[bad])} at ${show(place)}. It must be finite.`,
  );
}
