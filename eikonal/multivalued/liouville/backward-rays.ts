// The characteristics of Liouville's equation: the semi-Lagrangian scheme's samples, and the polishing of roots.
import type { KernelArray } from '../../../src/index.js';
import type { Frame, Place } from '../frame.js';
import { type Kernel, kernelFor } from '../kernel.js';
import { type Found, workingAperture } from '../method.js';
import {
  ANGLE,
  CAUSTICS,
  EXCESS,
  SAMPLE,
  START,
  START_RATE,
  T_STAR,
  TAKEOFF,
  TIME,
  TIME_RATE,
} from './fans.js';

/** What kernel/backward-ray.ts writes. */
const [X, P, X_RATE, P_RATE, RAY_TIME, RAY_T_STAR, RAY_CAUSTICS, LEAST_COSINE, OUTSIDE, Z] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
/** A sample also has the depth at which its ray ended. A ray that was given up has an infinite excess. */
const END_DEPTH = SAMPLE;
/** An excess this small is rounding. */
export const NO_EXCESS = 1e-3;
/** In cells: how far a piece's ends may be from agreeing on a line, and how far apart two lost rays may end. */
const [MOST_BEND, MOST_PARTING] = [2, 8];
const MOST_HALVINGS = 12;
/** A root is polished once it is this near, in cells and radians. What is left is corrected to second order. */
const [NEAR_MISS, NEAR_TURN] = [0.05, 2e-4];

/** Takes a piece of curve between two samples. */
export type TakePiece = (from: Float64Array, to: Float64Array) => void;

/** All rays of one call end on one target. */
export class BackwardRays {
  private readonly kernel: Kernel;
  private readonly output: KernelArray<Float64Array>;
  private readonly ray: Float64Array;
  private readonly cell: number;
  private readonly aperture: number;
  private readonly angleStep: number;
  private readonly deadCosine: number;
  private x = 0;
  private z = 0;
  private speed = 0;
  private top = 0;

  constructor(frame: Frame, aperture: number, angleStep: number) {
    const { kernel, arena } = kernelFor(frame);
    this.kernel = kernel;
    this.output = arena.allocate(Float64Array, Z + 1);
    this.ray = this.output.view();
    this.cell = frame.cell;
    this.aperture = aperture;
    this.angleStep = angleStep;
    this.deadCosine = Math.cos(workingAperture(aperture));
  }

  aim(x: number, z: number, speed: number, top: number): void {
    this.x = x;
    this.z = z;
    this.speed = speed;
    this.top = top;
  }

  /** Samples the angles from `low` to `high` in even steps, and halves those where a cubic would not do. */
  scan(low: number, high: number, steps: number, take: TakePiece): void {
    let from = this.sample(low);
    for (let step = 1; step <= steps; step++) {
      const to = this.sample(low + ((high - low) * step) / steps);
      this.refine(from, to, MOST_HALVINGS, take);
      from = to;
    }
  }

  /**
   * Solves φ = the source's x by Newton's method, falling back on bisection of [low, high], over which φ rises or falls.
   * Says whether it converged, and whether that ray stays in the aperture and the model.
   */
  polish(
    source: Place,
    start: number,
    low: number,
    high: number,
    rises: boolean,
    mostRays: number,
    found: Found,
  ): 'found' | 'outside' | 'lost' {
    const { ray } = this;
    for (let count = 0, angle = start; count < mostRays; count++) {
      if (!this.trace(angle)) return 'lost';
      const miss = source.x - ray[X];
      const turn = miss / ray[X_RATE];
      if (Math.abs(miss) <= NEAR_MISS * this.cell && Math.abs(turn) <= NEAR_TURN) {
        const p = ray[P] + turn * ray[P_RATE];
        found.time = ray[RAY_TIME] - (miss * (ray[P] + p)) / 2;
        found.tStar = ray[RAY_T_STAR];
        found.takeoff = Math.asin(p * source.speed);
        found.incidence = angle + turn;
        found.caustics = ray[RAY_CAUSTICS];
        found.spreading = spreadingOf(ray[X_RATE], found.takeoff, source, this.speed);
        // A ray that ends beside a source on the model's edge is outside by no more than its miss.
        return this.excess(Math.abs(miss)) <= NO_EXCESS ? 'found' : 'outside';
      }
      if (miss > 0 === rises) low = angle;
      else high = angle;
      angle = angle + turn > low && angle + turn < high ? angle + turn : (low + high) / 2;
    }
    return 'lost';
  }

  private trace(angle: number): boolean {
    return (
      this.kernel.traceBack(
        this.output.address,
        this.x,
        this.z,
        Math.sin(angle),
        this.top,
        this.deadCosine,
      ) !== 0
    );
  }

  private excess(allowance: number): number {
    const { ray } = this;
    return Math.max(
      (Math.acos(ray[LEAST_COSINE]) - this.aperture) / this.angleStep,
      (ray[OUTSIDE] - allowance) / this.cell,
    );
  }

  private sample(wanted: number): Float64Array {
    const { ray } = this;
    const sample = new Float64Array(SAMPLE + 1);
    // Fans are stored in float32, and must hold the angle that was traced.
    sample[ANGLE] = Math.fround(wanted);
    sample[EXCESS] = this.trace(sample[ANGLE]) ? this.excess(0) : Number.POSITIVE_INFINITY;
    sample[START] = ray[X];
    sample[START_RATE] = ray[X_RATE];
    sample[TIME] = ray[RAY_TIME];
    sample[TIME_RATE] = -ray[P] * ray[X_RATE];
    sample[TAKEOFF] = ray[P];
    sample[CAUSTICS] = ray[RAY_CAUSTICS];
    sample[T_STAR] = ray[RAY_T_STAR];
    sample[END_DEPTH] = ray[Z];
    return sample;
  }

  private refine(from: Float64Array, to: Float64Array, halvings: number, take: TakePiece): void {
    const span = to[ANGLE] - from[ANGLE];
    const rise = to[START] - from[START];
    const isWhole = Math.max(from[EXCESS], to[EXCESS]) < Number.POSITIVE_INFINITY;
    const isSettled = isWhole
      ? Math.max(Math.abs(span * from[START_RATE] - rise), Math.abs(span * to[START_RATE] - rise)) <=
        MOST_BEND * this.cell
      : Math.min(from[EXCESS], to[EXCESS]) > NO_EXCESS &&
        from[TAKEOFF] > 0 === to[TAKEOFF] > 0 &&
        Math.hypot(rise, to[END_DEPTH] - from[END_DEPTH]) <= MOST_PARTING * this.cell;
    if (isSettled || halvings === 0) {
      if (isWhole) take(from, to);
      return;
    }
    const middle = this.sample(from[ANGLE] + span / 2);
    this.refine(from, middle, halvings - 1, take);
    this.refine(middle, to, halvings - 1, take);
  }
}

/** The flow in phase space keeps areas, so ∂φ/∂p at the target is −∂x/∂p₀ from the source. */
export function spreadingOf(startRate: number, takeoff: number, source: Place, speed: number): number {
  return (Math.abs(startRate) * speed * Math.cos(takeoff)) / source.speed;
}
