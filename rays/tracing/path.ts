import { distance, vectorAt } from '../../src/index.js';
import type { Scene } from '../scene/scene.js';
import { positionOf } from './ray.js';
import type { Observer, Tracer } from './tracer.js';

/** The path's chords stay this near to the ray, relative to the scene's size. */
const SAG = 2e-5;

/** Keeps a ray's path: at each multiple of `timeStep` or, without one, as densely as its bends need. Corners are always kept. */
export class PathRecorder implements Observer {
  readonly path: number[][] = [];
  readonly times: number[] = [];
  private readonly scene: Scene;
  private readonly timeStep: number | undefined;
  private readonly point: Float64Array;

  constructor(scene: Scene, source: readonly number[], timeStep?: number) {
    this.scene = scene;
    this.timeStep = timeStep;
    this.point = new Float64Array(scene.dimensions);
    this.keep(source, 0);
  }

  step(tracer: Tracer): void {
    const { startTime, time, stepper, fraction } = tracer;
    const { timeStep, point } = this;
    if (timeStep) {
      for (let tick = Math.floor(startTime / timeStep) + 1; tick * timeStep <= time; tick++)
        this.keep(tracer.stateAt((tick * timeStep - startTime) / stepper.step, point), tick * timeStep);
      return;
    }
    // A ray that starts on a seam crosses it at once.
    if (distance(vectorAt(stepper.before, 0, point.length), tracer.state) < 1e3 * this.scene.slack) return;
    let turning = 0;
    for (let axis = 0; axis < point.length; axis++)
      turning += (stepper.rateAfter[axis] - stepper.rateBefore[axis]) ** 2;
    const sag = (Math.sqrt(turning) * stepper.step * fraction ** 2) / 8;
    const parts = Math.ceil(Math.sqrt(sag / (SAG * this.scene.size)));
    for (let part = 1; part < parts; part++)
      this.keep(
        tracer.stateAt((fraction * part) / parts, point),
        startTime + ((time - startTime) * part) / parts,
      );
    this.keep(tracer.state, time);
  }

  endLeg({ state, time }: Tracer): void {
    this.keep(state, time);
  }

  /** Moves the last point onto the receiver, which the ray has all but hit. */
  endAt(position: number[], time: number): void {
    const last = Math.max(1, this.path.length - 1);
    this.path[last] = position;
    this.times[last] = time;
  }

  private keep(at: ArrayLike<number>, time: number): void {
    if (time <= (this.times.at(-1) ?? -1) * (1 + 1e-14)) return;
    this.path.push(positionOf(this.scene, at));
    this.times.push(time);
  }
}
