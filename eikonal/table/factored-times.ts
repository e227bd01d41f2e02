// Times between the nodes, wherever those are kept. Points here are fractional indices.
//
// T has a cone at a point source, which no polynomial follows. So, as in the marcher, what is
// interpolated is the smooth part: T/r, or T − k r by cell and where the medium has become fast.
import { type Cell, cellsApart, distanceBetween, type Grid, isWithin } from '../../src/index.js';
import { FACTOR_CAP } from '../marching/scheme.js';
import type { Emitter, LocatedPoint } from '../sources/timed-point.js';
import { interpolate, type NodeFunction } from './in-cell.js';

/** Nodes in air get a time from the ground this many cells beneath, at most. */
export const MOST_CELLS_UP = 3;

/** Near one point, T = source.time + r (k + f) or source.time + k r + f, with f the smooth part. */
interface LocalForm {
  readonly source: Emitter | undefined;
  readonly distance: number;
  readonly k: number;
  readonly additive: boolean;
  readonly smoothPart: NodeFunction;
}

export abstract class FactoredTimes {
  protected readonly grid: Grid;
  private readonly points: readonly LocatedPoint[];
  private readonly byCell: boolean;
  private readonly leastSlowness: number;

  constructor(grid: Grid, points: readonly LocatedPoint[], byCell: boolean, leastSlowness: number) {
    this.grid = grid;
    this.points = points;
    this.byCell = byCell;
    this.leastSlowness = leastSlowness;
  }

  /** Infinite beyond the grid. */
  abstract timeOnNode(indices: readonly number[]): number;

  abstract slowness(at: readonly number[]): number;

  /** T/r, which on the source is its slowness. */
  protected abstract meanSlowness(source: Emitter, distance: number, elapsed: number): number;

  /** The index in z of the first node of ground in a node's column, if there is a surface. */
  protected abstract groundUnder(node: readonly number[]): number | undefined;

  nearestPoint(at: readonly number[]): LocatedPoint | undefined {
    const distanceTo = (point: Emitter): number => distanceBetween(this.grid, point.at, at);
    let nearest: LocatedPoint | undefined;
    for (const point of this.points) {
      if (!nearest || distanceTo(point) < distanceTo(nearest)) nearest = point;
    }
    return nearest;
  }

  /** The shape of T beside a source, as a length: r. */
  protected cone(source: Emitter, at: readonly number[]): number {
    return distanceBetween(this.grid, source.at, at);
  }

  /** A node's time, continued in a straight line from the ground if it is just above the surface. */
  private extendedTime(node: readonly number[], source: Emitter | undefined): number {
    const time = this.timeOnNode(node);
    if (Number.isFinite(time) || !isWithin(node, this.grid.shape)) return time;
    const ground = this.groundUnder(node) ?? 0;
    const cellsUp = ground - node[node.length - 1];
    if (cellsUp <= 0 || cellsUp > MOST_CELLS_UP) return time;
    const [first, second] = [node.with(-1, ground), node.with(-1, ground + 1)].map((beneath) =>
      source
        ? this.meanSlowness(source, this.cone(source, beneath), this.timeOnNode(beneath) - source.time)
        : this.timeOnNode(beneath),
    );
    const extended = Number.isFinite(second) ? first + cellsUp * (first - second) : first;
    return source ? source.time + Math.max(extended, this.leastSlowness) * this.cone(source, node) : extended;
  }

  protected localForm(at: readonly number[], cell: Cell): LocalForm {
    const source = this.nearestPoint(at);
    if (!source)
      return {
        source,
        distance: 0,
        k: 0,
        additive: true,
        smoothPart: (node) => this.extendedTime(node, undefined),
      };

    const elapsed: NodeFunction = (node) => this.extendedTime(node, source) - source.time;
    const distanceTo: NodeFunction = (node) => this.cone(source, node);
    const reachedDistance: NodeFunction = (node) =>
      Number.isFinite(elapsed(node)) ? distanceTo(node) : Number.NaN;
    const mean = interpolate(cell, elapsed) / interpolate(cell, reachedDistance);
    // Beside the source k stays uncapped, so that T vanishes on it.
    const k = cellsApart(source.at, at) < 1 ? mean : Math.min(mean, FACTOR_CAP * this.slowness(at));
    const additive = this.byCell || k < mean;
    const smoothPart: NodeFunction = (node) => {
      const distance = distanceTo(node);
      if (additive) return elapsed(node) - k * distance;
      return this.meanSlowness(source, distance, elapsed(node)) - k;
    };
    return { source, distance: distanceTo(at), k, additive, smoothPart };
  }

  protected interpolatedTime(at: readonly number[], cell: Cell): number {
    const { source, distance, k, additive, smoothPart } = this.localForm(at, cell);
    if (source && distance === 0) return source.time;
    const time =
      (source?.time ?? 0) + k * distance + (additive ? 1 : distance) * interpolate(cell, smoothPart);
    return Number.isNaN(time) ? Number.POSITIVE_INFINITY : time;
  }
}
