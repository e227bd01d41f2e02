import {
  anglesOf,
  badArgument,
  type FloatArray,
  type Grid,
  type Point,
  type RayAngles,
  RaybeamError,
  show,
} from '../../src/index.js';
import type { Mode } from '../elastic/records.js';
import type { Method, Settings, SourceFactor, Times } from '../method.js';
import type { StencilName } from '../stiffness/stencils.js';
import { traceBack } from './back-trace.js';
import type { TimeField } from './time-field.js';

/** First-arrival times from one source. Every query takes any point of the closed domain. */
export interface TraveltimeTable<Values extends FloatArray = FloatArray> {
  readonly grid: Grid;
  /** Seconds at each node, with z fastest. `Infinity` where no wave arrives. */
  readonly values: Values;
  /** The algorithm that ran. */
  readonly method: Method;
  readonly order: 1 | 2 | 3;
  readonly mode: Mode;
  /** t* = ∫ dT/Q in seconds at each node, if the medium has a Q and the method is marching or weno. */
  readonly tStar?: Values;
  /** The qSV front has three branches somewhere, and there the table holds the latest. */
  readonly triplicates: boolean;
  /** Of methods that iterate. Anisotropic marching has 0 if one pass was enough. */
  readonly iterations?: number;
  /** Of methods that have a choice. */
  readonly factor?: SourceFactor;
  /** Of anisotropic marching: its stencil, and the greatest angle between a ray and its slowness, in radians. */
  readonly stencil?: StencilName;
  readonly distortion?: number;
  /** Of pddo: the times on the scattered `points`, from which the nodes' are interpolated. */
  readonly pointTimes?: Float64Array;
  /** What a user should know of this table. */
  readonly notes: readonly string[];
  /** The time in seconds. */
  at(point: Point): number;
  /** t* in seconds. A wave of frequency f loses the factor exp(−π f t*). */
  tStarAt(point: Point): number;
  /**
   * The complex time T − (t*∕π) ln(`frequencyRatio`) + i t*∕2, with Futterman's dispersion. The ratio is that of the
   * frequency to the one at which the speeds hold. Default 1.
   */
  complexTimeAt(point: Point, frequencyRatio?: number): { re: number; im: number };
  /** The derivatives of the time by the receiver's position: the slowness vector. Zero on the source. */
  gradientAt(point: Point): number[];
  /** The derivatives of the time by the source's position. */
  sourceGradientAt(point: Point): number[];
  anglesAt(point: Point): RayAngles;
  /** The path from the source to the point, both included, in steps of about half a cell. */
  rayTo(point: Point): number[][];
}

export class SolvedTable implements TraveltimeTable {
  readonly grid: Grid;
  readonly values: FloatArray;
  readonly method: Method;
  readonly order: 1 | 2 | 3;
  readonly mode: Mode;
  readonly tStar?: FloatArray;
  readonly triplicates: boolean;
  readonly iterations?: number;
  readonly factor?: SourceFactor;
  readonly stencil?: StencilName;
  readonly distortion?: number;
  readonly pointTimes?: Float64Array;
  readonly notes: readonly string[];
  readonly #field: TimeField;

  constructor(field: TimeField, settings: Settings, times: Times) {
    this.grid = field.medium.grid;
    this.values = field.values;
    this.method = settings.method;
    this.order = settings.order;
    this.mode = settings.mode;
    this.tStar = times.tStar;
    this.triplicates = settings.triplicates;
    this.iterations = times.iterations;
    this.factor = times.factor;
    this.stencil = settings.stencil;
    this.distortion = times.distortion;
    this.pointTimes = times.pointTimes;
    this.notes = [...settings.notes, ...(times.notes ?? [])];
    this.#field = field;
  }

  at(point: Point): number {
    return this.#field.time(this.grid.locate(point));
  }

  tStarAt(point: Point): number {
    if (!this.tStar)
      throw badArgument(
        "This table has no t*. That needs a medium with a q, and the method 'marching' or 'weno'.",
      );
    return this.#field.attenuation(this.grid.locate(point), this.tStar);
  }

  complexTimeAt(point: Point, frequencyRatio = 1): { re: number; im: number } {
    if (!(Number.isFinite(frequencyRatio) && frequencyRatio > 0))
      throw badArgument(
        `The ratio of frequencies must be positive and finite, but is ${show(frequencyRatio)}.`,
      );
    const [time, tStar] = [this.at(point), this.tStarAt(point)];
    return {
      re: Number.isFinite(time) ? time - (tStar / Math.PI) * Math.log(frequencyRatio) : time,
      im: tStar / 2,
    };
  }

  gradientAt(point: Point): number[] {
    return this.#field.slownessVector(this.locateReached(point));
  }

  sourceGradientAt(point: Point): number[] {
    const { places, takeoff } = traceBack(this.#field, this.locateReached(point));
    // A source on an interface has the slowness of the side that the ray enters.
    const justInside = places[0].map((index, axis) => index + 1e-9 * (places[1][axis] - index));
    return this.#field.slownessAlong(justInside, takeoff).map((component) => 0 - component);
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
