// Takes a beam, and all that comes of it at walls and by splitting, up to a time.
import { type Beam, blankBeam, setCovariance } from '../beam.js';
import { type Span, wallSign } from '../frame.js';
import { DEPTH, ENERGY, MODE, POSITION, TIME, WIDEST } from '../layout.js';
import { type LocalSpeed, reflectAtClamp, reflectSound } from './reflection.js';
import { Rider } from './rider.js';
import { sharpen, split, widestAxis } from './splitting.js';
import type { Terrain } from './terrain.js';

/** What is done about beams that grow wide. `'field'` is not the flight's business. */
export type Reinitialisation = 'field' | 'split' | 'sharpen' | 'none';

export interface FlightPlan {
  readonly terrain: Terrain;
  readonly spans: readonly Span[];
  readonly scale: number;
  /** Of a ray's step, relative to the scale. */
  readonly rayTolerance: number;
  readonly reinitialise: Reinitialisation;
}

export interface Watcher {
  /** The rider has taken a step, of which this share is in the frame. */
  follow?(rider: Rider, fraction: number): void;
  /** A beam has reached the time. The record is used again. */
  land(beam: Beam): void;
}

/** A beam that walls or splitting leave shallower than this is dropped. */
const LEAST_DEPTH = 2;
/** A beam that clings to a wall, or that cannot get on, is dropped after so many steps. */
const MOST_STEPS = 1e6;
const BISECTIONS = 48;

export class Flight {
  /** The energy of the beams that were given up. */
  lost = 0;
  readonly riders: readonly Rider[];
  private readonly plan: FlightPlan;
  private readonly first: number;
  private readonly now = blankBeam();
  private readonly covariance = new Float64Array(9);
  /** Of the last step: the record's axis and the side of the wall that it met, and the share of the step before that. */
  private hitAxis = -1;
  private hitSide = 0;
  private hitFraction = Number.NaN;
  private stepsLeft = 0;

  constructor(plan: FlightPlan) {
    this.plan = plan;
    this.first = 3 - plan.spans.length;
    this.riders = plan.terrain.speeds.map(
      (_, mode) => new Rider(plan.terrain, mode, plan.scale, plan.rayTolerance),
    );
  }

  fly(launched: Beam, until: number, watcher: Watcher): void {
    const waiting = [launched];
    this.stepsLeft = MOST_STEPS;
    for (let beam = waiting.pop(); beam; beam = waiting.pop()) {
      if (beam[DEPTH] < LEAST_DEPTH) this.lost += beam[ENERGY];
      else if (beam[TIME] >= until) watcher.land(beam);
      else this.flyLeg(beam, until, watcher, waiting);
    }
  }

  private flyLeg(beam: Beam, until: number, watcher: Watcher, waiting: Beam[]): void {
    const { now } = this;
    const rider = this.riders[beam[MODE]];
    rider.launch(beam);
    while (this.stepsLeft-- > 0 && rider.step(until - rider.time)) {
      const isLast = rider.stepper.step >= until - rider.time;
      this.findWall(rider);
      watcher.follow?.(rider, this.hitFraction);
      if (this.hitAxis >= 0) {
        rider.read(this.hitFraction, now);
        waiting.push(...this.reflected(now));
        return;
      }
      rider.finishStep(now);
      if (!this.keepInFrame(rider)) return;
      if (isLast) {
        watcher.land(now);
        return;
      }
      if (now[WIDEST] < Number.POSITIVE_INFINITY && this.hasSplit(now, waiting)) return;
    }
    this.lost += beam[ENERGY];
  }

  private findWall({ stepper, shift }: Rider): void {
    const { spans } = this.plan;
    this.hitAxis = -1;
    this.hitFraction = 1;
    for (let axis = this.first; axis < 3; axis++) {
      const span = spans[axis - this.first];
      const end = stepper.after[axis - shift];
      const side = Number(end > 0);
      if ((end >= 0 && end <= span.extent) || wallSign(span, side) === 0) continue;
      let [inside, outside] = [0, 1];
      for (let round = 0; round < BISECTIONS; round++) {
        const middle = (inside + outside) / 2;
        const place = stepper.componentAt(axis - shift, middle);
        if (side === 0 ? place < 0 : place > span.extent) outside = middle;
        else inside = middle;
      }
      if (inside >= this.hitFraction) continue;
      this.hitAxis = axis;
      this.hitSide = side;
      this.hitFraction = inside;
    }
  }

  private reflected(beam: Beam): Beam[] {
    const { hitAxis, hitSide } = this;
    const span = this.plan.spans[hitAxis - this.first];
    beam[POSITION + hitAxis] = hitSide * span.extent;
    const speeds = this.riders.map((rider): LocalSpeed => {
      const { value, gradient } = rider.speedAt(beam);
      return { value, gradient: [0, ...gradient].slice(-3) };
    });
    const { beams, lost } =
      speeds.length > 1
        ? reflectAtClamp(beam, speeds, hitAxis)
        : reflectSound(beam, speeds[0], hitAxis, wallSign(span, hitSide));
    this.lost += lost;
    return beams;
  }

  /** Brings the beam round a period. False if it has left by an open side. */
  private keepInFrame(rider: Rider): boolean {
    const { now } = this;
    for (let axis = this.first; axis < 3; axis++) {
      const { period, extent, sides } = this.plan.spans[axis - this.first];
      const place = now[POSITION + axis];
      if (place >= 0 && place <= extent) continue;
      if (sides[0] !== 'periodic') return false;
      const distance = -period * Math.floor(place / period);
      now[POSITION + axis] += distance;
      rider.move(axis, distance);
    }
    return true;
  }

  /** Replaces a beam that is too wide. */
  private hasSplit(beam: Beam, waiting: Beam[]): boolean {
    const { covariance, plan } = this;
    setCovariance(beam, covariance);
    let spread = 0;
    for (let axis = this.first; axis < 3; axis++) spread += covariance[4 * axis];
    if (spread <= beam[WIDEST]) return false;
    const widest = widestAxis(beam, plan.spans.length);
    if (widest.sharpness * beam[WIDEST] >= 1) return false;
    const parts = plan.reinitialise === 'split' ? split(beam, widest) : sharpen(beam, widest);
    for (const part of parts) {
      // Sharpening narrows by a few per cent, so it is done again only at twice the width.
      if (plan.reinitialise === 'sharpen') part[WIDEST] *= 4;
      // A beam that straddles a wall is left whole until it is clear.
      if (this.isBeyondWall(part)) return false;
    }
    waiting.push(...parts);
    return true;
  }

  private isBeyondWall(beam: Beam): boolean {
    return this.plan.spans.some((span, axis) => {
      const place = beam[POSITION + this.first + axis];
      return (place < 0 || place > span.extent) && wallSign(span, Number(place > 0)) !== 0;
    });
  }
}
