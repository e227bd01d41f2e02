import {
  anglesOf,
  type FloatArray,
  type Grid,
  type Point,
  type RayAngles,
  RaybeamError,
  show,
} from '../../src/index.js';
import { traceBack } from './back-trace.js';
import type { TimeField } from './time-field.js';

/** First-arrival times from one source. Every query takes any point of the closed domain. */
export interface TraveltimeTable<Values extends FloatArray = FloatArray> {
  readonly grid: Grid;
  /** Seconds at each node, with z fastest. `Infinity` where no wave arrives. */
  readonly values: Values;
  /** The algorithm that ran. */
  readonly method: 'marching';
  readonly order: 1 | 2;
  /** The time in seconds. */
  at(point: Point): number;
  /** The derivatives of the time by the receiver's position: the slowness vector. Zero on the source. */
  gradientAt(point: Point): number[];
  /** The derivatives of the time by the source's position. */
  sourceGradientAt(point: Point): number[];
  anglesAt(point: Point): RayAngles;
  /** The path from the source to the point, both included, in steps of about half a cell. */
  rayTo(point: Point): number[][];
}

export class MarchedTable implements TraveltimeTable {
  readonly grid: Grid;
  readonly values: FloatArray;
  readonly method = 'marching';
  readonly order: 1 | 2;
  readonly #field: TimeField;

  constructor(field: TimeField, order: 1 | 2) {
    this.grid = field.medium.grid;
    this.values = field.values;
    this.order = order;
    this.#field = field;
  }

  at(point: Point): number {
    return this.#field.time(this.grid.locate(point));
  }

  gradientAt(point: Point): number[] {
    const at = this.locateReached(point);
    // The eikonal equation gives the length exactly, also where two fronts meet.
    const slowness = this.#field.slowness(at);
    return this.#field.direction(at).map((component) => slowness * component);
  }

  sourceGradientAt(point: Point): number[] {
    const { places, takeoff } = traceBack(this.#field, this.locateReached(point));
    // A source on an interface has the slowness of the side that the ray enters.
    const justInside = places[0].map((index, axis) => index + 1e-9 * (places[1][axis] - index));
    const slowness = this.#field.slowness(justInside);
    return takeoff.map((component) => 0 - slowness * component);
  }

  anglesAt(point: Point): RayAngles {
    const at = this.locateReached(point);
    const [takeoff, azimuth] = anglesOf(traceBack(this.#field, at).takeoff);
    const [incidence, incidenceAzimuth] = anglesOf(this.#field.direction(at));
    return { takeoff, incidence, azimuth, incidenceAzimuth };
  }

  rayTo(point: Point): number[][] {
    const { places } = traceBack(this.#field, this.locateReached(point));
    const path = places.map((place) => this.grid.pointAt(place));
    // The ends are the caller's own numbers, not their round trip through the indices.
    const source = this.#field.nearestPoint(places[0]);
    if (source?.at === places[0]) path[0] = Array.from(source.position);
    path[path.length - 1] = this.grid.inOwnLongitudes(point);
    return path;
  }

  private locateReached(point: Point): number[] {
    const at = this.grid.locate(point);
    if (this.#field.time(at) === Number.POSITIVE_INFINITY) {
      throw new RaybeamError('unreachable', `No wave reaches ${show(point)}, so it has no ray.`);
    }
    return at;
  }
}
