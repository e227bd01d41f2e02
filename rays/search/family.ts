// The rays that a search can shoot. At first those are the rays from the source. But where rays diverge
// exponentially, the integrator's noise soon hides launch angles that still lead to different places. A thin
// 2-D tube is then taken up afresh from a wavefront on which it has grown wide enough to be cut finely.
// The rays of that family are named by their small angle from the tube's first ray, which keeps all its digits.
import { along, distance, unit, type Vector } from '../../src/index.js';
import type { Route } from '../interfaces/routes.js';
import { tubeJacobian } from '../tracing/caustics.js';
import type { RayEnd } from '../tracing/ray.js';
import type { Observer, Span, Tracer } from '../tracing/tracer.js';
import { turned } from './aim.js';

type Start = NonNullable<Span['from']>;

interface Front {
  readonly parent: Family;
  /** The tube's two directions in the parent, the angle between them, and their rays on the front. */
  readonly ends: readonly Vector[];
  readonly gap: number;
  readonly starts: readonly Start[];
}

export class Family {
  readonly tracer: Tracer;
  readonly route: Route;
  /** Angles smaller than this are lost in the integrator's error. */
  readonly noise: number;
  private readonly source: Vector;
  private readonly front: Front | undefined;

  constructor(tracer: Tracer, source: Vector, route: Route, front?: Front) {
    const { flow, scene } = tracer;
    this.tracer = tracer;
    this.source = source;
    this.route = route;
    this.front = front;
    this.noise =
      flow.tolerance *
      (front ? scene.size / Math.hypot(front.starts[0].state[4], front.starts[0].state[5]) : 1);
  }

  /** Across this width, a parabola is about as good as a step of the integrator. */
  private get frontWidth(): number {
    return Math.min(10 * Math.sqrt(this.tracer.flow.tolerance), 3e-3) * this.tracer.scene.size;
  }

  /** When its rays start. */
  get time(): number {
    return this.front?.starts[0].time ?? 0;
  }

  /** The direction in which one of its rays left the source. */
  launchOf(direction: Vector): Vector {
    return this.front ? this.front.parent.launchOf(inParent(this.front, direction)) : direction;
  }

  trace(direction: Vector, observer?: Observer, to?: Span['to']): RayEnd {
    const from = this.front && startOn(this.front, direction);
    return this.tracer.trace(this.source, this.launchOf(direction), this.route, observer, { from, to });
  }

  /** The same, with the part before the front. */
  traceWhole(direction: Vector, observer: Observer, to: Span['to']): void {
    const { front } = this;
    front?.parent.traceWhole(inParent(front, direction), observer, {
      leg: front.starts[0].leg.index,
      time: this.time,
    });
    this.trace(direction, observer, to);
  }

  /** The same as `within`, for the rays round one whose tube gets this wide for a unit of angle. */
  around(direction: Vector, width: number): ReturnType<Family['within']> {
    const half = (2 * this.frontWidth) / width;
    return half < 1e-3 ? this.within([turned(direction, [-half]), turned(direction, [half])]) : undefined;
  }

  /** The family of the rays between two, and the arc that names them. Undefined if the tube does not grow enough to help. */
  within(ends: readonly Vector[]): { family: Family; arc: Vector[] } | undefined {
    const { tracer } = this;
    const gap = distance(ends[0], ends[1]);
    let to: Span['to'];
    let isWide = false;
    const watcher: Observer = {
      step: ({ state, leg, startTime, time }) => {
        isWide ||= gap * Math.hypot(state[4], state[5]) > this.frontWidth;
        if (!isWide) to = { leg: leg.index, time: (startTime + time) / 2 };
      },
    };
    this.trace(ends[0], watcher);
    if (!isWide || !to) return undefined;
    const starts = ends.map((direction) => {
      this.trace(direction, undefined, to);
      return {
        leg: tracer.leg,
        state: tracer.state.slice(),
        time: tracer.time,
        tStar: tracer.tStar,
        caustics: tracer.caustics.count,
      };
    });
    const [a, b] = starts;
    const isOneFront =
      a.time === b.time &&
      a.leg.signature === b.leg.signature &&
      a.caustics === b.caustics &&
      tubeJacobian(2, a.state) * tubeJacobian(2, b.state) > 0;
    const family = new Family(tracer, this.source, this.route, { parent: this, ends, gap, starts });
    return isOneFront && family.noise < this.noise / 10
      ? { family, arc: [[0, 1], unit([gap, 1])] }
      : undefined;
  }
}

function inParent({ ends: [a, b], gap }: Front, [x, z]: Vector): Vector {
  return unit(along(a, x / z / gap, along(b, -1, a)));
}

/** Position and slowness lie on a parabola, whose bend is the change in the paraxial column. The rest is linear. */
function startOn({ starts: [a, b], gap }: Front, [x, z]: Vector): Start {
  const share = x / z / gap;
  const state = a.state.map((value, index) => {
    const rise = b.state[index] - value;
    if (index >= 4) return value + share * rise;
    const [early, late] = [a, b].map((start) => gap * start.state[4 + index]);
    return value + share * (rise + ((1 - share) * (early - late)) / 2);
  });
  return { ...a, state, tStar: a.tStar + share * (b.tStar - a.tStar) };
}
