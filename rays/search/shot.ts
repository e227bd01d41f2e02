// A trial ray of the two-point search: where it passes near receivers, and enough of its course to
// tell whether the tube between it and a neighbour is nearly linear.
import { along, distance, dot, norm, type Vector } from '../../src/index.js';
import { turningAxes } from '../tracing/launch.js';
import { arrives } from '../tracing/leg.js';
import type { RayEnd } from '../tracing/ray.js';
import type { Observer, Tracer } from '../tracing/tracer.js';
import { aimAt, turned } from './aim.js';
import type { Family } from './family.js';
import type { PointIndex } from './point-index.js';

/** A moment at which a ray's wavefront goes through a receiver. */
export interface Pass {
  readonly leg: number;
  readonly signature: number;
  readonly time: number;
  readonly miss: number;
  /** The ray's own launch direction, and the one that Newton's method would try next. */
  readonly from: Vector;
  readonly target: Vector;
}

/** x, then the δx of each launch angle. */
type Section = number[];

interface Course {
  readonly signature: number;
  readonly firstCheck: number;
  readonly checks: Section[];
  endTime: number;
  end: Section;
  endRate: Section;
  hasFaded?: boolean;
}

export interface Survey {
  readonly tracer: Tracer;
  readonly source: Vector;
  readonly receivers: PointIndex;
  /** The layers that hold each receiver. Undefined where a leg may run through several. */
  readonly layersOf?: readonly (readonly number[])[];
  /** The time between the checks at which neighbours are compared. */
  readonly interval: number;
  /** A ray this near to a receiver hits it. */
  readonly hitDistance: number;
}

function sectionOf(d: number, valueAt: (index: number) => number): Section {
  const section = new Array<number>(d * d);
  for (let index = 0; index < d * d; index++)
    section[index] = valueAt(2 * d * Math.floor(index / d) + (index % d));
  return section;
}

/** A leg is continued beyond its ends by up to this many times the tube's width, for receivers on a wall. */
const CONTINUED_WIDTHS = 8;

export class Shot implements Observer {
  readonly direction: Vector;
  readonly legs: Course[] = [];
  /** By receiver. */
  readonly passes = new Map<number, Pass[]>();
  readonly end: RayEnd;
  /** About how many numbers it holds. */
  weight = 0;
  private readonly survey: Survey;
  /** Passes that need a larger turn than this are left to other rays. */
  private readonly reach: number;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly state: Float64Array;

  constructor(survey: Survey, family: Family, direction: Vector, reach: number) {
    const d = direction.length;
    this.survey = survey;
    this.direction = direction;
    this.reach = reach;
    [this.low, this.high, this.state] = [d, d, 2 * d * d].map((size) => new Float64Array(size));
    this.end = family.trace(direction, this);
  }

  startLeg(tracer: Tracer): void {
    const {
      leg: { signature },
      time,
    } = tracer;
    this.legs.push({
      signature,
      firstCheck: Math.floor(time / this.survey.interval) + 1,
      checks: [],
      endTime: time,
      end: [],
      endRate: [],
    });
    this.lookBeyond(tracer, -1);
  }

  step(tracer: Tracer): void {
    const { stepper, state, startTime, time } = tracer;
    const { before } = stepper;
    const d = this.direction.length;
    const { firstCheck, checks } = this.legs[this.legs.length - 1];
    for (
      let at = (firstCheck + checks.length) * this.survey.interval;
      at <= time;
      at = (firstCheck + checks.length) * this.survey.interval
    )
      checks.push(sectionOf(d, (index) => stepper.componentAt(index, (at - startTime) / stepper.step)));
    if (!arrives(tracer.leg)) return;
    let bow = 0;
    for (let axis = 0; axis < d; axis++)
      bow += Math.abs(stepper.rateAfter[axis] - stepper.rateBefore[axis]) * (time - startTime);
    const margin = Math.max(this.widthAt(before), this.widthAt(state)) + bow / 4;
    for (let axis = 0; axis < d; axis++) {
      this.low[axis] = Math.min(before[axis], state[axis]) - margin;
      this.high[axis] = Math.max(before[axis], state[axis]) + margin;
    }
    this.survey.receivers.forEachIn(this.low, this.high, (receiver, point) => {
      const [early, late] = [this.lead(point, before), this.lead(point, state)];
      if (!(early > 0 && late <= 0)) return;
      let fraction = (tracer.fraction * early) / (early - late);
      fraction += this.lead(point, tracer.stateAt(fraction, this.state)) / stepper.step;
      fraction = Math.min(Math.max(fraction, 0), tracer.fraction);
      this.notePass(
        tracer,
        receiver,
        tracer.stateAt(fraction, this.state),
        startTime + fraction * stepper.step,
      );
    });
  }

  endLeg(tracer: Tracer, reason: string): void {
    const leg = this.legs[this.legs.length - 1];
    const d = this.direction.length;
    leg.endTime = tracer.time;
    leg.end = sectionOf(d, (index) => tracer.state[index]);
    leg.endRate = sectionOf(d, (index) => tracer.stepper.rateAfter[index]);
    this.weight += 16 * (3 + leg.checks.length);
    leg.hasFaded = reason === 'weak';
    if (!leg.hasFaded) this.lookBeyond(tracer, 1);
  }

  /** About the time until the wavefront reaches the point. */
  private lead(point: Vector, state: Float64Array): number {
    let lead = 0;
    for (let axis = 0; axis < point.length; axis++)
      lead += (point[axis] - state[axis]) * state[point.length + axis];
    return lead;
  }

  /** How far to the side a turn within reach can move the ray. */
  private widthAt(state: Float64Array): number {
    const d = this.direction.length;
    let sum = 0;
    for (let axis = 0; axis < d; axis++)
      sum += state[2 * d + axis] ** 2 + (d === 3 ? state[12 + axis] ** 2 : 0);
    return this.reach * Math.sqrt(sum) + this.survey.hitDistance;
  }

  /** Notes the receivers that the leg would pass if it went on after its end (`sense` 1) or came from before its start (−1). */
  private lookBeyond(tracer: Tracer, sense: number): void {
    if (!arrives(tracer.leg)) return;
    const { state } = tracer;
    const margin = CONTINUED_WIDTHS * this.widthAt(state);
    for (let axis = 0; axis < this.low.length; axis++) {
      this.low[axis] = state[axis] - margin;
      this.high[axis] = state[axis] + margin;
    }
    this.survey.receivers.forEachIn(this.low, this.high, (receiver, point) => {
      const isAhead = this.lead(point, state) > 0;
      const layers = this.survey.layersOf?.[receiver];
      if (isAhead === sense > 0 && (layers?.includes(tracer.leg.layer) ?? true))
        this.notePass(tracer, receiver, state, tracer.time);
    });
  }

  private notePass(tracer: Tracer, receiver: number, state: Float64Array, time: number): void {
    const { delay, miss, turn } = aimAt(
      this.survey.receivers.points[receiver],
      state,
      tracer.stepper.rateAfter,
    );
    const isHit = miss <= this.survey.hitDistance;
    if (!isHit && !(norm(turn) <= this.reach)) return;
    const { direction: from } = this;
    const pass = {
      leg: tracer.leg.index,
      signature: tracer.leg.signature,
      time: time + delay,
      miss,
      from,
      target: isHit ? from : turned(from, turn),
    };
    this.passes.set(receiver, [...(this.passes.get(receiver) ?? []), pass]);
    this.weight += 32;
  }
}

/**
 * How two neighbours fail to bound a linear tube. `'bent'`: between them the wavefront curls, or is
 * wide enough to hide a feature. `'parted'`: one goes where the other does not. `'faceted'`: they meet different facets or walls.
 */
export type Flaw = 'bent' | 'parted' | 'faceted';

/** Ends that neighbours reach one after the other, with nothing new between them. */
const GRADUAL_ENDS: readonly RayEnd[] = ['left-model', 'max-time', 'weak'];
/** Each ray's prediction of the other may be wrong by this share of their distance, and by this share of the scene. */
const NONLINEARITY = 0.3;
const NEGLIGIBLE = 2e-3;

/** `widest` is how far apart the two may be along each axis. */
export function flawBetween(a: Shot, b: Shot, size: number, widest: readonly number[]): Flaw | undefined {
  const d = widest.length;
  const step = along(b.direction, -1, a.direction);
  const [turnA, turnB] = [a, b].map(({ direction }) => turningAxes(direction).map((axis) => dot(axis, step)));
  const predicted = (section: Section, turn: number[]): number[] =>
    widest.map((_, axis) => turn[0] * section[d + axis] + (d === 3 ? turn[1] * section[6 + axis] : 0));
  const isBent = (first: Section, second: Section): boolean => {
    const apart = widest.map((_, axis) => second[axis] - first[axis]);
    const [fromA, fromB] = [predicted(first, turnA), predicted(second, turnB)];
    const allowed = NONLINEARITY * Math.max(norm(fromA), norm(fromB)) + NEGLIGIBLE * size;
    return Math.max(distance(apart, fromA), distance(apart, fromB)) > allowed;
  };
  let flaw: Flaw | undefined;
  for (let index = 0; index < Math.min(a.legs.length, b.legs.length); index++) {
    const [first, second] = [a.legs[index], b.legs[index]];
    if (first.signature !== second.signature) return flaw ?? 'faceted';
    for (let check = 0; check < first.checks.length; check++) {
      const [own, other] = [first.checks[check], second.checks[check + first.firstCheck - second.firstCheck]];
      if (
        other &&
        (widest.some((width, axis) => Math.abs(own[axis] - other[axis]) > width) || isBent(own, other))
      )
        return 'bent';
    }
    if (first.hasFaded && second.hasFaded)
      return widest.some((width, axis) => Math.abs(first.end[axis] - second.end[axis]) > 4 * width)
        ? 'parted'
        : flaw;
    const time = Math.max(first.endTime, second.endTime);
    const [endA, endB] = [first, second].map(({ end, endTime, endRate }) =>
      along(end, time - endTime, endRate),
    );
    if (isBent(endA, endB)) flaw = 'parted';
  }
  const shorter = a.legs.length < b.legs.length ? a : b;
  return a.legs.length !== b.legs.length && !GRADUAL_ENDS.includes(shorter.end) ? 'parted' : flaw;
}
