// The operator A, equations 6 to 8 of Chung, Lam and Qian. The harmonic extension of the last sample is a state of rest.
// So A h is that, plus the waves that h less its last sample sends back into a silent interior.
import { largestOf } from '../../../src/index.js';
import { checkTraceSize } from '../../../waves/index.js';
import type { SensorLayout } from '../survey.js';
import type { Enclosure } from './enclosure.js';
import { harmonicExtension } from './harmonic-extension.js';
import { type Interior, Leapfrog, type Pace } from './interior.js';
import { TimeWarp } from './warp.js';

/** Of the stable step. */
const SAFETY = 0.97;
/** The harmonic extension's residual, relative to the largest sample. */
const TOLERANCE = 1e-8;

export class BackProjection {
  private readonly interior: Interior;
  private readonly layout: SensorLayout;
  private readonly warp: TimeWarp;
  /** From the sensors to the interior's boundary points, as sparse rows. */
  private readonly starts = [0];
  private readonly sensors: Int32Array;
  private readonly weights: Float64Array;

  /** `top` is the highest angular frequency that the interior carries well. */
  constructor(interior: Interior, enclosure: Enclosure, layout: SensorLayout, top: number) {
    [this.interior, this.layout] = [interior, layout];
    this.warp = new TimeWarp(layout.steps, layout.timeStep, SAFETY * interior.stableStep, top);
    checkTraceSize(layout.sensors.length, this.warp.steps);
    const rows = interior.points.map((point) => enclosure.sharesAt(point));
    for (const [nth, { length }] of rows.entries()) this.starts.push(this.starts[nth] + length);
    this.sensors = Int32Array.from(rows.flat(), ([sensor]) => sensor);
    this.weights = Float64Array.from(rows.flat(), ([, weight]) => weight);
  }

  async apply(traces: Float64Array, pace: Pace): Promise<Float64Array> {
    const { interior, warp } = this;
    const [count, samples, { steps }] = [this.layout.sensors.length, this.layout.steps, warp];
    const frames = new Float64Array(count * (steps + 1));
    for (let sensor = 0; sensor < count; sensor++) {
      const trace = warp.apply(traces.subarray(sensor * samples, (sensor + 1) * samples));
      for (let step = 0; step <= steps; step++) frames[step * count + sensor] = trace[step];
      await pace(0, steps);
    }
    const leapfrog = new Leapfrog(interior, SAFETY * interior.stableStep);
    let [past, present, future] = [0, 1, 2].map(() => new Float64Array(interior.points.length));
    for (let step = steps; step >= 0; step--) {
      this.spread(frames.subarray(step * count), future);
      leapfrog.advance(past, present, future);
      [past, present, future] = [present, future, past];
      await pace(steps - step, steps);
    }
    const last = future;
    this.spread(
      new Float64Array(count).map((_, sensor) => traces[(sensor + 1) * samples - 1]),
      last,
    );
    const tolerance = Math.min((TOLERANCE * largestOf(traces)) / largestOf(last) || 1, 1);
    const rest = await harmonicExtension(interior, last, tolerance, () => pace(steps, steps));
    return interior.onGrid(
      rest.map((value, at) => value + leapfrog.now[at]),
      last.map((value, at) => value + present[at]),
    );
  }

  private spread(atSensors: Float64Array, atPoints: Float64Array): void {
    const { starts, sensors, weights } = this;
    for (let point = 0; point < atPoints.length; point++) {
      let total = 0;
      for (let at = starts[point]; at < starts[point + 1]; at++)
        total += weights[at] * atSensors[sensors[at]];
      atPoints[point] = total;
    }
  }
}
