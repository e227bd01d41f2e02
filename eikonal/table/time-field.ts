// A table's times between its nodes. Points here are fractional indices.
import {
  type Cell,
  cellAround,
  cellsApart,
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
import type { DirectArrival } from '../sources/front.js';
import type { SourcePlan } from '../sources/plan.js';
import type { Emitter } from '../sources/timed-point.js';
import { FactoredTimes } from './factored-times.js';
import { derivativeInCell, interpolate } from './in-cell.js';

/** Two cells whose speeds differ by this factor meet in an interface. */
const LEAST_CONTRAST = 1.01;
/** A wave whose slowness along an interface is this share of the faster side's is a head wave. */
const GRAZING = 0.999;

export class TimeField extends FactoredTimes {
  readonly medium: Medium;
  readonly values: FloatArray;
  readonly surface: Surface | undefined;
  private readonly plan: SourcePlan;

  /** The plan must hold only those single points that no earlier wave overtook. */
  constructor(medium: Medium, values: FloatArray, plan: SourcePlan) {
    super(medium.grid, plan.points, medium.sampling === 'cell', 1 / medium.maxVelocity);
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
      this.interpolatedTime(at, this.cellOf(at)),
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
    return direct.time <= this.interpolatedTime(at, this.cellOf(at)) + slack ? direct : undefined;
  }

  /** The nearest place from which a wave starts, if one is within two cells. */
  startNear(at: readonly number[]): readonly number[] | undefined {
    const point = this.nearestPoint(at);
    if (point && cellsApart(point.at, at) <= 2) return point.at;
    return this.plan.front?.arrivalAt(at)?.from;
  }

  protected meanSlowness(source: Emitter, distance: number, elapsed: number): number {
    return distance > 0 ? elapsed / distance : slownessAt(this.medium, source.at);
  }

  protected groundUnder(node: readonly number[]): number | undefined {
    return this.surface?.firstGround(node);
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
