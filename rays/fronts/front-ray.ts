// A ray of wavefront construction: its state on each front, leg by leg. Each leg is continued for a
// few fronts beyond its ends, so that the cells between rays reach right up to walls and edges.
import { norm, unit, type Vector } from '../../src/index.js';
import type { Route } from '../interfaces/routes.js';
import { slownessOf } from '../scene/scene.js';
import { tubeJacobian } from '../tracing/caustics.js';
import type { Leg } from '../tracing/leg.js';
import { causticsAt, headingOf, jacobianOf, phaseAt, type RayEnd, strengthAt } from '../tracing/ray.js';
import type { Observer, Span, Tracer } from '../tracing/tracer.js';

/** Where each number stands in a sample. The tracer's whole state comes last: position, slowness and the rest. */
export const HEADING = 0;
/** The root of the Jacobian that grows as the distance does, with a sign that flips at each caustic. */
export const WIDTH = 3;
export const STRENGTH = 4;
export const CAUSTICS = 5;
export const PHASE = 6;
export const T_STAR = 7;
export const STATE = 8;

const CONTINUED_FRONTS = 5;
/** After these a ray's wave is over. After any other end it has only met a wall or an edge. */
const FINAL_ENDS: readonly RayEnd[] = ['max-time', 'weak', 'obstacle', 'singularity', 'trapped', 'failed'];

export interface FrontLeg {
  readonly leg: Leg;
  readonly startTime: number;
  endTime: number;
  /** The front of the first sample. */
  readonly first: number;
  readonly samples: number[];
}

/** The power of the distance with which a tube's Jacobian grows. */
export function spreadingPower({ scene }: Tracer): number {
  return scene.dimensions === 3 || scene.isAxial ? 2 : 1;
}

export interface FrontSetting {
  readonly tracer: Tracer;
  readonly source: Vector;
  readonly route: Route;
  /** The time between fronts. */
  readonly interval: number;
}

export class FrontRay implements Observer {
  readonly direction: Vector;
  /** What tells it from all others, also where their directions are too close to. */
  readonly key: string;
  /** One that was taken up on its way has no samples of its earlier legs. */
  readonly legs: FrontLeg[] = [];
  readonly sampleSize: number;
  /** The unit direction of travel at the source. */
  readonly takeoff: Vector;
  /** The time beyond which its samples stand for no wave. */
  readonly cutoff: number;
  /** The time by which it had met a caustic. */
  firstCaustic = Number.POSITIVE_INFINITY;
  /** The first front on which it is needed. */
  readonly born: number;
  private readonly interval: number;
  private readonly state: Float64Array;
  private readonly rate: Float64Array;
  private readonly laterRate: Float64Array;

  constructor(
    { tracer, source, route, interval }: FrontSetting,
    key: string,
    direction: Vector,
    born: number,
    from?: Span['from'],
  ) {
    this.born = born;
    this.direction = direction;
    this.key = key;
    this.sampleSize = STATE + tracer.flow.size;
    this.interval = interval;
    [this.state, this.rate, this.laterRate] = [0, 1, 2].map(() => new Float64Array(tracer.flow.size));
    const end = tracer.trace(source, direction, route, this, { from });
    this.takeoff = unit(headingOf(tracer.scene, tracer.launchState, tracer.launchRate));
    this.cutoff = FINAL_ENDS.includes(end) ? tracer.time : Number.POSITIVE_INFINITY;
  }

  /** About how many numbers it holds. */
  get weight(): number {
    return this.legs.reduce((sum, { samples }) => sum + samples.length, 100);
  }

  /** Where the sample of a leg on a front starts, or −1 if there is none. */
  sampleAt(leg: number, front: number): number {
    const at = leg < this.legs.length ? (front - this.legs[leg].first) * this.sampleSize : -1;
    return at >= 0 && at < this.legs[leg].samples.length ? at : -1;
  }

  /** Whether it has a sample on a front, of a leg with this index and signature. */
  hasSample({ index, signature }: Leg, front: number): boolean {
    return this.sampleAt(index, front) >= 0 && this.legs[index].leg.signature === signature;
  }

  /** The same, on a front and on the next. */
  spans(leg: Leg, front: number): boolean {
    return this.hasSample(leg, front) && this.hasSample(leg, front + 1);
  }

  /** The first leg that ends at or after a time. */
  legAt(time: number): number {
    let [low, high] = [0, this.legs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.legs[middle].endTime < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  startLeg(tracer: Tracer): void {
    const { leg, time } = tracer;
    const latest = Math.floor(time / this.interval);
    const first = Math.max(this.born, latest - CONTINUED_FRONTS + 1);
    while (this.legs.length < leg.index)
      this.legs.push({ leg, startTime: -1, endTime: -1, first: 0, samples: [] });
    this.legs.push({ leg, startTime: time, endTime: time, first, samples: [] });
    this.continueLeg(tracer, latest - first + 1);
  }

  step(tracer: Tracer): void {
    const { stepper, startTime, time, caustics } = tracer;
    const { state, rate } = this;
    this.legs[tracer.leg.index].endTime = time;
    if (caustics.count !== 0) this.firstCaustic = Math.min(this.firstCaustic, startTime);
    for (let at = this.nextTime(tracer); at <= time; at = this.nextTime(tracer)) {
      tracer.stateAt((at - startTime) / stepper.step, state);
      const tStar = tracer.tStarAt(at);
      const isIsotropic = tracer.leg.wave.speed !== undefined;
      if (!isIsotropic) tracer.flow.rate(state, rate);
      const heading = isIsotropic ? slownessOf(tracer.scene, state) : headingOf(tracer.scene, state, rate);
      this.keep(tracer, heading, strengthAt(tracer, state), caustics.countAt(stepper.before, state), tStar);
    }
  }

  endLeg(tracer: Tracer, reason: string): void {
    const last = Math.floor(tracer.time / this.interval) + CONTINUED_FRONTS;
    this.continueLeg(
      tracer,
      last + 1 - Math.round(this.nextTime(tracer) / this.interval),
      reason === 'left-model',
    );
  }

  private nextTime({ leg }: Tracer): number {
    const { first, samples } = this.legs[leg.index];
    return (first + samples.length / this.sampleSize) * this.interval;
  }

  /** Adds samples from the Taylor series, to second order, about the tracer's state. */
  private continueLeg(tracer: Tracer, count: number, hasLeft = false): void {
    if (count <= 0) return;
    const { state, rate, laterRate } = this;
    const { rateAfter } = tracer.stepper;
    const nudge = 1e-4 * this.interval;
    for (let index = 0; index < state.length; index++)
      state[index] = tracer.state[index] + nudge * rateAfter[index];
    tracer.flow.rate(state, laterRate);
    const strength = strengthAt(tracer, tracer.state);
    const { loss } = tracer.leg.wave;
    const lossHere = typeof loss === 'number' ? loss : loss(tracer.state);
    const turnsBack = (axis: number, low: number): boolean =>
      (tracer.state[axis] < low || tracer.state[axis] > tracer.scene.high[axis]) &&
      rate[axis] * rateAfter[axis] < 0;
    for (let added = 0; added < count; added++) {
      const lapse = this.nextTime(tracer) - tracer.time;
      for (let index = 0; index < state.length; index++) {
        rate[index] = rateAfter[index] + (lapse * (laterRate[index] - rateAfter[index])) / nudge;
        state[index] = tracer.state[index] + (lapse * (rateAfter[index] + rate[index])) / 2;
      }
      // A ray that has left the box must not bend back into it.
      if (hasLeft && tracer.scene.low.some((low, axis) => turnsBack(axis, low))) return;
      this.keep(
        tracer,
        headingOf(tracer.scene, state, rate),
        strength,
        tracer.caustics.count,
        tracer.tStar + lapse * lossHere,
      );
    }
  }

  private keep(
    tracer: Tracer,
    heading: Vector,
    strength: number,
    causticsInPlane: number,
    tStar: number,
  ): void {
    const { state } = this;
    const d = heading.length;
    const { samples } = this.legs[tracer.leg.index];
    const [jacobian, caustics, speed] = [
      jacobianOf(tracer, state),
      causticsAt(tracer, state, causticsInPlane),
      norm(heading),
    ];
    const width =
      Math.sign(tubeJacobian(d, state)) * (spreadingPower(tracer) === 2 ? Math.sqrt(jacobian) : jacobian);
    samples.push(heading[0] / speed, heading[1] / speed, d === 3 ? heading[2] / speed : 0);
    samples.push(width, strength, caustics, phaseAt(tracer, caustics), tStar);
    for (let index = 0; index < state.length; index++) samples.push(state[index]);
  }
}
