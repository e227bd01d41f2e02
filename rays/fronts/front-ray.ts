// A ray of wavefront construction: its state on each front, leg by leg. Each leg is continued for a
// few fronts beyond its ends, so that the cells between rays reach right up to walls and edges.
import { norm, unit, type Vector } from '../../src/index.js';
import type { Route } from '../interfaces/routes.js';
import { tubeJacobian } from '../tracing/caustics.js';
import { causticsAt, headingOf, jacobianOf, phaseAt, type RayEnd, strengthAt } from '../tracing/ray.js';
import type { Observer, Tracer } from '../tracing/tracer.js';

/** Where each number stands in a sample. Vectors have room for three axes. */
export const POSITION = 0;
export const SLOWNESS = 3;
export const HEADING = 6;
/** The root of the Jacobian that grows as the distance does, with a sign that flips at each caustic. */
export const WIDTH = 9;
export const STRENGTH = 10;
export const CAUSTICS = 11;
export const PHASE = 12;
export const T_STAR = 13;
export const SAMPLE_SIZE = 14;

const CONTINUED_FRONTS = 5;
/** After these a ray's wave is over. After any other end it has only met a wall or an edge. */
const FINAL_ENDS: readonly RayEnd[] = ['max-time', 'obstacle', 'singularity', 'trapped', 'failed'];

export interface FrontLeg {
  readonly signature: number;
  readonly layer: number;
  /** It has done all that its route asks. */
  readonly arrives: boolean;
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

export class FrontRay implements Observer {
  readonly direction: Vector;
  readonly legs: FrontLeg[] = [];
  /** The unit direction of travel at the source. */
  readonly takeoff: Vector;
  /** The time beyond which its samples stand for no wave. */
  readonly cutoff: number;
  private readonly interval: number;
  private readonly state: Float64Array;
  private readonly rate: Float64Array;
  private readonly laterRate: Float64Array;

  constructor(tracer: Tracer, source: Vector, route: Route, direction: Vector, interval: number) {
    this.direction = direction;
    this.interval = interval;
    [this.state, this.rate, this.laterRate] = [0, 1, 2].map(() => new Float64Array(tracer.flow.size));
    const end = tracer.trace(source, direction, route, this);
    this.takeoff = unit(headingOf(tracer.scene, tracer.launchState, tracer.launchRate));
    this.cutoff = FINAL_ENDS.includes(end) ? tracer.time : Number.POSITIVE_INFINITY;
  }

  /** About how many numbers it holds. */
  get weight(): number {
    return this.legs.reduce((sum, { samples }) => sum + samples.length, 100);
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
    const { signature, layer, time, isOnLastEvent } = tracer;
    const latest = Math.floor(time / this.interval);
    const first = Math.max(0, latest - CONTINUED_FRONTS + 1);
    this.legs.push({
      signature,
      layer,
      arrives: isOnLastEvent,
      startTime: time,
      endTime: time,
      first,
      samples: [],
    });
    this.continueLeg(tracer, latest - first + 1);
  }

  step(tracer: Tracer): void {
    const { stepper, startTime, time, caustics } = tracer;
    const { state, rate } = this;
    this.legs[tracer.leg].endTime = time;
    for (let at = this.nextTime(tracer); at <= time; at = this.nextTime(tracer)) {
      tracer.stateAt((at - startTime) / stepper.step, state);
      const tStar =
        tracer.startTStar + ((tracer.tStar - tracer.startTStar) * (at - startTime)) / (time - startTime);
      const isIsotropic = tracer.wave.speed !== undefined;
      if (!isIsotropic) tracer.flow.rate(state, rate);
      const heading = isIsotropic ? tracer.slownessOf(state) : headingOf(tracer.scene, state, rate);
      this.keep(tracer, heading, strengthAt(tracer, state), caustics.countAt(stepper.before, state), tStar);
    }
  }

  endLeg(tracer: Tracer): void {
    this.continueLeg(tracer, CONTINUED_FRONTS);
  }

  private nextTime({ leg }: Tracer): number {
    const { first, samples } = this.legs[leg];
    return (first + samples.length / SAMPLE_SIZE) * this.interval;
  }

  /** Adds samples from the Taylor series, to second order, about the tracer's state. */
  private continueLeg(tracer: Tracer, count: number): void {
    const { state, rate, laterRate } = this;
    const { rateAfter } = tracer.stepper;
    const nudge = 1e-4 * this.interval;
    for (let index = 0; index < state.length; index++)
      state[index] = tracer.state[index] + nudge * rateAfter[index];
    tracer.flow.rate(state, laterRate);
    const strength = strengthAt(tracer, tracer.state);
    const { loss } = tracer.wave;
    const lossHere = typeof loss === 'number' ? loss : loss(tracer.state);
    for (let added = 0; added < count; added++) {
      const lapse = this.nextTime(tracer) - tracer.time;
      for (let index = 0; index < state.length; index++) {
        rate[index] = rateAfter[index] + (lapse * (laterRate[index] - rateAfter[index])) / nudge;
        state[index] = tracer.state[index] + (lapse * (rateAfter[index] + rate[index])) / 2;
      }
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
    const { samples } = this.legs[tracer.leg];
    const [jacobian, caustics, speed] = [
      jacobianOf(tracer, state),
      causticsAt(tracer, state, causticsInPlane),
      norm(heading),
    ];
    const width =
      Math.sign(tubeJacobian(d, state)) * (spreadingPower(tracer) === 2 ? Math.sqrt(jacobian) : jacobian);
    samples.push(state[0], state[1], d === 3 ? state[2] : 0, state[d], state[d + 1], d === 3 ? state[5] : 0);
    samples.push(heading[0] / speed, heading[1] / speed, d === 3 ? heading[2] / speed : 0);
    samples.push(width, strength, caustics, phaseAt(tracer, caustics), tStar);
  }
}
