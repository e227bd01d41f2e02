// The cell between two fronts and the rays of one tube. It is cut into triangles or tetrahedra, and each
// target in one of those gets an arrival, interpolated from the corners.
import { anglesOf, type Vector, wrappedAngle } from '../../src/index.js';
import { isInLayer, isLeavingWall, type Scene } from '../scene/scene.js';
import type { Leg } from '../tracing/leg.js';
import { type NamedArrival, wrappedPhase } from '../tracing/ray.js';
import { CAUSTICS, type FrontRay, HEADING, PHASE, STATE, STRENGTH, T_STAR, WIDTH } from './front-ray.js';
import type { Targets } from './targets.js';

export interface Vertex {
  readonly ray: FrontRay;
  readonly samples: readonly number[];
  /** Where its sample starts. */
  readonly at: number;
  readonly time: number;
  /** Where the cell's corner is. That is the sample's position, except on the front at which the ray was inserted. */
  readonly place: Vector;
}

/** A target on a face must fall in one cell only, so it is tested this far off, relative to the scene. */
const NUDGE = [0.61e-8, 0.83e-8, 1e-8];
/** A target this near to the source, relative to the scene, is on it. */
const AT_SOURCE = 1e-7;

export class CellFiller {
  private readonly scene: Scene;
  private readonly targets: Targets;
  private readonly emit: (target: number, arrival: NamedArrival, launch: Vector) => void;
  private readonly power: number;
  private readonly hasWalls: boolean;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly point: Float64Array;
  /** Row i, times a point's offset from the first corner, is the weight of corner i + 1. */
  private readonly inverse = new Float64Array(9);
  private readonly edges = new Float64Array(9);
  private readonly weights = new Float64Array(4);
  private corners: readonly Vertex[] = [];
  private leg!: Leg;
  private cutoff = Number.NaN;

  /** `power` is that of the distance with which a tube's Jacobian grows. */
  constructor(scene: Scene, targets: Targets, power: number, emit: CellFiller['emit']) {
    this.scene = scene;
    this.targets = targets;
    this.power = power;
    this.emit = emit;
    this.hasWalls = scene.walls.some(Boolean);
    [this.low, this.high, this.point] = [0, 1, 2].map(() => new Float64Array(scene.dimensions));
  }

  /** Every tube must list its rays in one order, so that neighbours cut their shared face alike. */
  fill(early: readonly Vertex[], late: readonly Vertex[], leg: Leg): void {
    const prism = [...early, ...late];
    this.leg = leg;
    this.cutoff = early.reduce(
      (latest, { ray }) =>
        Math.max(latest, leg.index === ray.legs.length - 1 ? ray.cutoff : Number.POSITIVE_INFINITY),
      0,
    );
    for (let first = 0; first < early.length; first++) {
      this.corners = prism.slice(first, first + early.length + 1);
      if (this.prepare()) this.targets.forEachIn(this.low, this.high, this.visit);
    }
  }

  /** Sets the bounds and the inverse. False if the simplex is flat. */
  private prepare(): boolean {
    const { corners, low, high, edges, inverse } = this;
    const d = low.length;
    const margin = 2e-8 * this.scene.size;
    edges.fill(0);
    edges[8] = 1;
    for (let axis = 0; axis < d; axis++) {
      low[axis] = high[axis] = corners[0].place[axis];
      for (let corner = 1; corner <= d; corner++) {
        const coordinate = corners[corner].place[axis];
        edges[3 * (corner - 1) + axis] = coordinate - corners[0].place[axis];
        low[axis] = Math.min(low[axis], coordinate);
        high[axis] = Math.max(high[axis], coordinate);
      }
      low[axis] -= margin;
      high[axis] += margin;
    }
    for (let row = 0; row < 3; row++) {
      const a = 3 * ((row + 1) % 3);
      const b = 3 * ((row + 2) % 3);
      for (let axis = 0; axis < 3; axis++)
        inverse[3 * row + axis] =
          edges[a + ((axis + 1) % 3)] * edges[b + ((axis + 2) % 3)] -
          edges[a + ((axis + 2) % 3)] * edges[b + ((axis + 1) % 3)];
    }
    const volume = inverse[0] * edges[0] + inverse[1] * edges[1] + inverse[2] * edges[2];
    for (let entry = 0; entry < 9; entry++) inverse[entry] /= volume;
    return Math.abs(volume) > 0;
  }

  private readonly visit = (target: number, point: Vector): void => {
    const { inverse, weights, scene } = this;
    const d = point.length;
    const { place } = this.corners[0];
    weights[0] = 1;
    for (let row = 0; row < d; row++) {
      let weight = 0;
      for (let axis = 0; axis < d; axis++) {
        const nudge = NUDGE[axis] * scene.size;
        weight +=
          inverse[3 * row + axis] *
          (point[axis] - place[axis] + (point[axis] + nudge < scene.high[axis] ? nudge : -nudge));
      }
      if (weight < 0) return;
      weights[row + 1] = weight;
      weights[0] -= weight;
    }
    if (weights[0] >= 0) this.interpolate(target, point);
  };

  /** A number of the samples, weighed by each corner's time as well: that is exact in a cone of rays. */
  private blend(read: (corner: Vertex) => number): number {
    let sum = 0;
    let total = 0;
    for (let index = 0; index < this.corners.length; index++) {
      const corner = this.corners[index];
      sum += this.weights[index] * corner.time * read(corner);
      total += this.weights[index] * corner.time;
    }
    return sum / total;
  }

  /** T² and its gradient 2Tp are known at the corners. This rule is exact if T² is quadratic, as round a point source. */
  private timeAt(point: Vector): number {
    const { corners, weights } = this;
    let squared = 0;
    for (let axis = 0; axis < point.length; axis++) {
      let meanSlope = 0;
      let meanOffset = 0;
      for (let index = 0; index < corners.length; index++) {
        const { samples, at, time } = corners[index];
        const slope = time * samples[at + STATE + point.length + axis];
        const offset = point[axis] - samples[at + STATE + axis];
        squared += weights[index] * ((time * time) / point.length + slope * offset);
        meanSlope += weights[index] * slope;
        meanOffset += weights[index] * offset;
      }
      squared += meanSlope * meanOffset;
    }
    const { samples, at, time } = corners[0];
    const isSource =
      time === 0 &&
      this.leg.index === 0 &&
      point.every((part, axis) => Math.abs(part - samples[at + STATE + axis]) < AT_SOURCE * this.scene.size);
    return isSource ? 0 : Math.sqrt(Math.max(0, squared));
  }

  private interpolate(target: number, point: Vector): void {
    const { scene, corners, weights } = this;
    const time = this.timeAt(point);
    if (time > this.cutoff) return;
    const heading = point.map((_, axis) => this.blend(({ samples, at }) => samples[at + HEADING + axis]));
    this.point.set(point);
    if (scene.obstacles?.contains(this.point)) return;
    if (this.hasWalls && !isInLayer(scene, this.leg.layer, this.point)) return;
    if (this.leg.index > 0 && !scene.isSea && isLeavingWall(scene, this.leg.layer, this.point, heading))
      return;

    const width = time * this.blend(({ samples, at, time: own }) => own && samples[at + WIDTH] / own);
    // The count of caustics is that of the nearest corner on the same side of the last one.
    let nearest = 0;
    for (let index = 0, best = Number.NEGATIVE_INFINITY; index < corners.length; index++) {
      const score = weights[index] + Math.sign(width * corners[index].samples[corners[index].at + WIDTH]);
      if (score > best) [best, nearest] = [score, index];
    }
    const { samples, at } = corners[nearest];
    const [caustics, phase] = [samples[at + CAUSTICS], samples[at + PHASE]];
    const phaseShift = this.blend((corner) => {
      const turn =
        corner.samples[corner.at + PHASE] -
        phase +
        (Math.PI / 2) * (corner.samples[corner.at + CAUSTICS] - caustics);
      return wrappedAngle(turn);
    });
    const leaving = point.map((_, axis) => this.blend(({ ray }) => ray.takeoff[axis]));
    const [[takeoff, azimuth], [incidence, incidenceAzimuth]] = [leaving, heading].map((direction) =>
      time > 0 ? anglesOf(direction) : [0, 0],
    );
    const strength = corners.reduce(
      (sum, corner, index) => sum + weights[index] * corner.samples[corner.at + STRENGTH],
      0,
    );
    const arrival = {
      time,
      amplitude: strength / (this.power === 2 ? Math.abs(width) : Math.sqrt(Math.abs(width))),
      phase: wrappedPhase(phase + phaseShift),
      caustics,
      tStar: time * this.blend((corner) => corner.time && corner.samples[corner.at + T_STAR] / corner.time),
      takeoff,
      incidence,
      azimuth,
      incidenceAzimuth,
      code: this.leg.code,
      topBounces: this.leg.topBounces,
      bottomBounces: this.leg.bottomBounces,
    };
    this.emit(
      target,
      arrival,
      point.map((_, axis) => this.blend(({ ray }) => ray.direction[axis])),
    );
  }
}
