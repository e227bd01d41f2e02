// A table's times between its nodes. Points here are fractional indices.
//
// T has a cone at a point source, which no polynomial follows. So, as in the marcher, what is
// interpolated is the smooth part: T/r, or T − k r by cell and where the medium has become fast.
import {
  type Cell,
  cellAround,
  cellsApart,
  distanceBetween,
  type FloatArray,
  flatIndex,
  forEachInBox,
  isClearOfVoids,
  isWithin,
  type Medium,
  offsetAlong,
  type Surface,
  slownessAt,
  stepAt,
  surfaceOf,
  type Vector,
} from '../../src/index.js';
import { FACTOR_CAP } from '../marching/scheme.js';
import type { DirectArrival } from '../sources/front.js';
import type { SourcePlan } from '../sources/plan.js';
import type { Emitter, LocatedPoint } from '../sources/timed-point.js';
import { derivativeInCell, interpolate, type NodeFunction } from './in-cell.js';

/** Two cells whose speeds differ by this factor meet in an interface. */
const LEAST_CONTRAST = 1.01;
/** A wave whose slowness along an interface is this share of the faster side's is a head wave. */
const GRAZING = 0.999;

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

export class TimeField {
  readonly medium: Medium;
  readonly values: FloatArray;
  readonly surface: Surface | undefined;
  private readonly plan: SourcePlan;

  /** The plan must hold only those single points that no earlier wave overtook. */
  constructor(medium: Medium, values: FloatArray, plan: SourcePlan) {
    this.medium = medium;
    this.values = values;
    this.plan = plan;
    this.surface = surfaceOf(medium);
  }

  time(at: readonly number[]): number {
    const { medium, surface } = this;
    if (at.every(Number.isInteger) && Number.isFinite(this.timeOnNode(at))) return this.timeOnNode(at);
    if (surface?.isInAir(at) || (medium.hasVoid && slownessAt(medium, at) === Number.POSITIVE_INFINITY))
      return Number.POSITIVE_INFINITY;
    return Math.min(
      this.interpolatedTime(at),
      this.plan.front?.arrivalAt(at)?.time ?? Number.POSITIVE_INFINITY,
    );
  }

  timeOnNode(indices: readonly number[]): number {
    const { shape, strides } = this.medium.grid;
    return isWithin(indices, shape) ? this.values[flatIndex(indices, strides)] : Number.POSITIVE_INFINITY;
  }

  /** The unit vector along which the wave travels. Zero on a source. */
  direction(at: readonly number[]): number[] {
    const direct = this.directArrival(at);
    const vector = direct
      ? at.map((_, axis) => offsetAlong(this.medium.grid, direct.from, at, axis))
      : this.rawGradient(at);
    const length = Math.hypot(...vector);
    return vector.map((component) => (length > 0 ? component / length : 0));
  }

  /** ∇T. The eikonal equation gives its length exactly, also where two fronts meet. */
  slownessVector(at: readonly number[]): number[] {
    return this.slownessAlong(at, this.direction(at));
  }

  /** The slowness of the ray that has this unit direction at a point. */
  slownessAlong(at: readonly number[], direction: Vector): number[] {
    const slowness = this.slowness(at);
    return direction.map((component) => slowness * component);
  }

  /** Between the nodes, t* keeps its ratio to the time since the source's start. */
  attenuation(at: readonly number[], tStar: FloatArray): number {
    const { strides } = this.medium.grid;
    const time = this.time(at);
    if (time === Number.POSITIVE_INFINITY) return time;
    const cell = this.cellOf(at);
    const grounded = (node: readonly number[]): readonly number[] =>
      this.surface
        ? node.with(
            -1,
            Math.min(
              Math.max(node[node.length - 1], this.surface.firstGround(node)),
              this.medium.grid.shape[node.length - 1] - 1,
            ),
          )
        : node;
    const mean = interpolate(cell, (node) => tStar[flatIndex(grounded(node), strides)]);
    const source = this.plan.front ? undefined : this.nearestPoint(at);
    const elapsed = source ? interpolate(cell, (node) => this.timeOnNode(grounded(node))) - source.time : 0;
    return source && elapsed > 0 ? (mean * (time - source.time)) / elapsed : mean;
  }

  /** By cell, at a point on a face across `axis`: the direction of the head wave along it, if there is one. */
  headWaveDirection(at: readonly number[], axis: number): number[] | undefined {
    if (at[axis] === 0 || at[axis] === this.medium.grid.shape[axis] - 1) return undefined;
    const sides = [-0.5, 0.5].map((shift) => this.slowness(at.with(axis, at[axis] + shift)));
    const fastest = Math.min(...sides);
    if (!(Math.max(...sides) >= LEAST_CONTRAST * fastest && Number.isFinite(fastest))) return undefined;
    const along = this.rawGradient(at).with(axis, 0);
    const slowness = Math.hypot(...along);
    return slowness > GRAZING * fastest ? along.map((component) => component / slowness) : undefined;
  }

  /** The slowness in the cell that `direction` reads, which matters on an interface. */
  slowness(at: readonly number[]): number {
    if (this.medium.sampling === 'node') return slownessAt(this.medium, at);
    return slownessAt(
      this.medium,
      this.cellOf(at).first.map((index) => index + 0.5),
    );
  }

  /** The straight ray from the front, at a point within a cell of it that no other wave reaches sooner. */
  directArrival(at: readonly number[]): DirectArrival | undefined {
    const direct = this.plan.front?.arrivalAt(at);
    if (!direct || cellsApart(direct.from, at) > 1) return undefined;
    const slack =
      0.1 * Math.min(...at.map((_, axis) => stepAt(this.medium.grid, at, axis))) * this.slowness(at);
    return direct.time <= this.interpolatedTime(at) + slack ? direct : undefined;
  }

  /** The nearest place from which a wave starts, if one is within two cells. */
  startNear(at: readonly number[]): readonly number[] | undefined {
    const point = this.nearestPoint(at);
    if (point && cellsApart(point.at, at) <= 2) return point.at;
    return this.plan.front?.arrivalAt(at)?.from;
  }

  nearestPoint(at: readonly number[]): LocatedPoint | undefined {
    const distanceTo = (point: Emitter): number => distanceBetween(this.medium.grid, point.at, at);
    let nearest: LocatedPoint | undefined;
    for (const point of this.plan.points) {
      if (!nearest || distanceTo(point) < distanceTo(nearest)) nearest = point;
    }
    return nearest;
  }

  /** The shape of T beside a source, as a length: r. */
  protected cone(source: Emitter, at: readonly number[]): number {
    return distanceBetween(this.medium.grid, source.at, at);
  }

  protected coneGradient(source: Emitter, at: readonly number[]): number[] {
    const distance = this.cone(source, at);
    return at.map((_, axis) => offsetAlong(this.medium.grid, source.at, at, axis) / distance);
  }

  /** The cell round a point. On the face of a cell that touches a void, the one on the other side. */
  private cellOf(at: readonly number[]): Cell {
    const { medium } = this;
    let cell = cellAround(medium.grid, at);
    const isWhole = (first: readonly number[]): boolean =>
      isClearOfVoids(
        medium,
        first.map((index) => index + 0.5),
      );
    if (isWhole(cell.first)) return cell;
    forEachInBox(
      at.map((index) => Math.max(0, Math.ceil(index) - 1)),
      cell.first,
      (first) => {
        if (isWhole(first))
          cell = { first: [...first], fraction: at.map((index, axis) => index - first[axis]) };
      },
    );
    return cell;
  }

  /** T/r, which on the source is its slowness. */
  private meanSlowness(source: Emitter, distance: number, elapsed: number): number {
    return distance > 0 ? elapsed / distance : slownessAt(this.medium, source.at);
  }

  /** A node's time, continued in a straight line from the ground if it is just above the surface. */
  private extendedTime(node: readonly number[], source: Emitter | undefined): number {
    const { grid } = this.medium;
    const time = this.timeOnNode(node);
    if (!this.surface || Number.isFinite(time) || !isWithin(node, grid.shape)) return time;
    const ground = this.surface.firstGround(node);
    const cellsUp = ground - node[node.length - 1];
    if (cellsUp <= 0 || cellsUp > MOST_CELLS_UP) return time;
    const [first, second] = [node.with(-1, ground), node.with(-1, ground + 1)].map((beneath) =>
      source
        ? this.meanSlowness(source, this.cone(source, beneath), this.timeOnNode(beneath) - source.time)
        : this.timeOnNode(beneath),
    );
    const extended = Number.isFinite(second) ? first + cellsUp * (first - second) : first;
    return source
      ? source.time + Math.max(extended, 1 / this.medium.maxVelocity) * this.cone(source, node)
      : extended;
  }

  private localForm(at: readonly number[], cell: Cell): LocalForm {
    const { medium } = this;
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
    const additive = medium.sampling === 'cell' || k < mean;
    const smoothPart: NodeFunction = (node) => {
      const distance = distanceTo(node);
      if (additive) return elapsed(node) - k * distance;
      return this.meanSlowness(source, distance, elapsed(node)) - k;
    };
    return { source, distance: distanceTo(at), k, additive, smoothPart };
  }

  private interpolatedTime(at: readonly number[]): number {
    const cell = this.cellOf(at);
    const { source, distance, k, additive, smoothPart } = this.localForm(at, cell);
    if (source && distance === 0) return source.time;
    const time =
      (source?.time ?? 0) + k * distance + (additive ? 1 : distance) * interpolate(cell, smoothPart);
    return Number.isNaN(time) ? Number.POSITIVE_INFINITY : time;
  }

  private rawGradient(at: readonly number[]): number[] {
    const { grid } = this.medium;
    const cell = this.cellOf(at);
    const { source, distance, k, additive, smoothPart } = this.localForm(at, cell);
    if (source && distance === 0) return at.map(() => 0);
    const radial = additive ? k : k + interpolate(cell, smoothPart);
    const cosines = source ? this.coneGradient(source, at) : at.map(() => 0);
    return cosines.map((cosine, axis) => {
      const derivative = derivativeInCell(cell, axis, smoothPart) / stepAt(grid, at, axis);
      return radial * cosine + (additive ? 1 : distance) * derivative;
    });
  }
}
