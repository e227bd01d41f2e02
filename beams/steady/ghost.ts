// A beam's side reaches points that are abreast of no part of its ray, since the ray has met a wall or the grid's edge
// before it got there. So each leg is carried on beyond its ends, in a medium that keeps its gradient, until the beam is clear.
import { clearanceOf, freeRay, type Scene } from '../../rays/index.js';
import { Field, type Stepper } from '../../src/numerics/index.js';
import type { PointSums } from './points.js';
import type { Station, Tube } from './tube.js';

/** An end of a leg. */
export interface LegEnd {
  readonly station: Station;
  readonly layer: number;
  readonly turn: number;
  readonly isStart: boolean;
  /** 1/Q. */
  readonly loss: number;
}

class LinearField extends Field {
  readonly base = new Float64Array(this.variables + 1);

  evaluate(at: Float64Array): void {
    const { base, gradient, variables } = this;
    this.value = base[variables];
    for (let axis = 0; axis < variables; axis++) this.value += gradient[axis] * (at[axis] - base[axis]);
  }
}

const MOST_KNOTS = 2000;

export class Ghost {
  private readonly scene: Scene;
  private readonly speed: LinearField;
  private readonly stepper: Stepper;
  private readonly state: Float64Array;
  private readonly columns: number;
  /** Near the source, beams are as wide as at this distance. */
  private readonly nearest: number;
  private readonly leastMu: number;

  constructor(scene: Scene, columns: number, nearest: number, leastMu: number) {
    this.leastMu = leastMu;
    this.scene = scene;
    this.columns = columns;
    this.nearest = nearest;
    this.speed = new LinearField(scene.dimensions);
    this.stepper = freeRay({ speed: this.speed, isShear: false, columns, size: scene.size, tolerance: 1e-8 });
    this.state = new Float64Array(this.stepper.after.length);
  }

  follow({ station, layer, turn, isStart, loss }: LegEnd, tube: Tube, sums: PointSums): void {
    const { stepper, speed, nearest } = this;
    const [d, sense] = [speed.variables, isStart ? -1 : 1];
    const { gradient, strength, phase, orientation } = station;
    const freeMu = Math.sqrt(Math.max(0, station.mu ** 2 - this.leastMu ** 2));
    const lengthIndex = 2 * d * (1 + this.columns);
    speed.base.set([...station.state.subarray(0, d), station.speed]);
    speed.gradient.set(station.gradient);
    stepper.after.set(this.turned(station.state, sense));
    stepper.after[lengthIndex] = 0;
    stepper.reset();
    stepper.restart();
    tube.turn = turn;
    tube.lift();
    tube.extend(station, sums);
    for (
      let [now, knots, outside, elapsed] = [station, 0, 0, 0];
      knots < MOST_KNOTS && outside < tube.reachAt(now);
      knots++
    ) {
      stepper.limit =
        Math.min(tube.strideAt(now), isStart ? now.length : Number.POSITIVE_INFINITY) / now.speed;
      if (!(stepper.limit * now.speed > this.scene.slack) || !stepper.advance()) return;
      elapsed += sense * stepper.step;
      speed.evaluate(stepper.after);
      const length = station.length + sense * stepper.after[lengthIndex];
      const mu = Math.hypot((freeMu * (station.length + nearest)) / (length + nearest), this.leastMu);
      now = {
        state: this.turned(stepper.after, sense),
        time: station.time + elapsed,
        tStar: station.tStar + loss * elapsed,
        speed: speed.value,
        gradient,
        length,
        strength,
        phase,
        orientation,
        mu,
      };
      tube.extend(now, sums, isStart);
      const further = this.outside(layer, stepper.after);
      // One that bends back would come in again as a ray that does not exist.
      if (further < outside - this.scene.slack) return;
      outside = further;
    }
  }

  /** The state of the same ray run backwards, if the sense is −1. */
  private turned(state: Float64Array, sense: number): Float64Array {
    const d = this.speed.variables;
    for (let index = 0; index < state.length; index++)
      this.state[index] = index % (2 * d) < d ? state[index] : sense * state[index];
    return this.state;
  }

  private outside(layer: number, at: Float64Array): number {
    const { scene } = this;
    const beyondBox = scene.low.map((low, axis) => Math.max(low - at[axis], at[axis] - scene.high[axis]));
    return Math.max(...beyondBox, -clearanceOf(scene, layer, 0, at), -clearanceOf(scene, layer, 1, at));
  }
}
