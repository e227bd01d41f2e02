// A stored table's times between its nodes. There is no medium: what the interpolation needs of it
// comes from the record's facts, or from the times themselves. Points here are fractional indices.
import type { RecordFacts, StoredPoint } from '../../src/datasets/index.js';
import {
  cellAround,
  distanceBetween,
  type Grid,
  isWithin,
  norm,
  stepAt,
  stepRange,
} from '../../src/index.js';
import { LocalWave } from '../elastic/local-wave.js';
import type { Emitter, LocatedPoint } from '../sources/timed-point.js';
import { FactoredTimes, MOST_CELLS_UP } from './factored-times.js';
import { interpolate, type NodeFunction } from './in-cell.js';

/** Of a cell. A table takes stations that stand a little above its surface, so a store must too. */
const SURFACE_SLACK = 0.5;

interface Start extends LocatedPoint {
  /** NaN if it was not stored. The cell's other corners then stand in for a node on the source. */
  readonly slowness: number;
  readonly wave?: LocalWave;
  /** With a wave: what turns its times into lengths. */
  readonly speed?: number;
}

function startOf(
  grid: Grid,
  { position, time, slowness = Number.NaN, wave }: StoredPoint,
  isSlowWave: boolean,
): Start {
  // A window may leave the source out.
  const at = grid.contains(position)
    ? grid.locate(position)
    : grid.inOwnLongitudes(position).map((place, axis) => (place - grid.origin[axis]) / grid.spacing[axis]);
  if (!wave) return { position, time, at, slowness };
  const medium = { grid, maxVelocity: wave.speed };
  const kind = { isGeneral: wave.moduli.length === 21, branch: isSlowWave ? -1 : 1, medium } as const;
  return {
    position,
    time,
    at,
    slowness,
    speed: 1 / slowness || wave.speed,
    wave: new LocalWave(kind, wave.moduli),
  };
}

export class StoredField extends FactoredTimes {
  private readonly read: NodeFunction;
  private readonly hasSurface: boolean;
  /** Up to this far from a point, a node's time over its distance would magnify the store's error. */
  private readonly tooNear: number;

  /** `read` gives the time on a node of the grid. `isSlowWave` is true of qSV. */
  constructor(grid: Grid, facts: RecordFacts, isSlowWave: boolean, read: NodeFunction) {
    super(
      grid,
      facts.points.map((point) => startOf(grid, point, isSlowWave)),
      facts.byCell === true,
      0,
    );
    this.read = read;
    this.hasSurface = facts.surface === true;
    // Round a source of one point, the store's error falls with the distance.
    this.tooNear = facts.points.length > 1 ? stepRange(grid).shortest / 4 : 0;
  }

  time(at: readonly number[]): number {
    if (at.every(Number.isInteger) && (!this.hasSurface || Number.isFinite(this.read(at))))
      return this.read(at);
    if (this.hasSurface && this.isInAir(at)) return Number.POSITIVE_INFINITY;
    return this.interpolatedTime(at, cellAround(this.grid, at));
  }

  timeOnNode(indices: readonly number[]): number {
    return isWithin(indices, this.grid.shape) ? this.read(indices) : Number.POSITIVE_INFINITY;
  }

  /** |∇T| across the cell. Infinite, which caps nothing, where the source's cone or a void would spoil that. */
  slowness(at: readonly number[]): number {
    const { grid } = this;
    const steps = at.map((_, axis) => stepAt(grid, at, axis));
    const source = this.nearestPoint(at);
    if (source && distanceBetween(grid, source.at, at) < Math.max(...steps)) return Number.POSITIVE_INFINITY;
    const { first, fraction } = cellAround(grid, at);
    const slopes = steps.map((step, axis) => {
      const rise: NodeFunction = (node) => this.read(node.with(axis, node[axis] + 1)) - this.read(node);
      return interpolate({ first, fraction: fraction.with(axis, 0) }, rise) / step;
    });
    return slopes.some(Number.isNaN) ? Number.POSITIVE_INFINITY : norm(slopes);
  }

  protected override cone(source: Emitter, at: readonly number[]): number {
    const { wave, speed = 1 } = source as Start;
    if (!wave) return super.cone(source, at);
    const { time } = wave.passage(
      at.map((index, axis) => (index - source.at[axis]) * this.grid.spacing[axis]),
    );
    return speed * time;
  }

  protected meanSlowness(source: Emitter, distance: number, elapsed: number): number {
    return distance > this.tooNear ? elapsed / distance : (source as Start).slowness;
  }

  protected groundUnder(node: readonly number[]): number | undefined {
    const top = node[node.length - 1];
    for (let z = top + 1; this.hasSurface && z <= top + MOST_CELLS_UP; z++)
      if (Number.isFinite(this.timeOnNode(node.with(-1, z)))) return z;
    return undefined;
  }

  /** The surface itself is not stored, so this asks whether a wave reaches the cell, or the one just beneath. */
  private isInAir(at: readonly number[]): boolean {
    const z = at.length - 1;
    return [at, at.with(z, Math.min(at[z] + SURFACE_SLACK, this.grid.shape[z] - 1))].every((place) =>
      Number.isNaN(interpolate(cellAround(this.grid, place), this.read)),
    );
  }
}
