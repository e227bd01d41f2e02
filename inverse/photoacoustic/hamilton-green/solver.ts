// What one thread does for a few sensors.
import { type Fan, fanOf } from './fan.js';
import { GreenKernel } from './green.js';
import type { Plan } from './plan.js';
import { RayTracer } from './rays.js';
import { Sweeper } from './sweeper.js';

export interface Batch {
  /** Each with its fan if that was kept. `isNew` asks for the fan back. */
  readonly sensors: readonly { readonly nth: number; readonly fan?: Fan; readonly isNew: boolean }[];
  readonly isAdjoint: boolean;
  /** The image's coefficients, or for the adjoint these sensors' traces. */
  readonly given: Float64Array;
}

export interface Answer {
  /** The traces, or for the adjoint the coefficients. */
  readonly values: Float64Array;
  readonly fans: readonly (Fan | undefined)[];
}

export class Solver {
  private readonly plan: Plan;
  private readonly sweeper: Sweeper;
  private readonly green: GreenKernel;
  private readonly tracer: RayTracer;

  constructor(plan: Plan) {
    this.plan = plan;
    this.sweeper = new Sweeper(plan);
    this.green = new GreenKernel(plan);
    this.tracer = new RayTracer(plan);
  }

  solve({ sensors, isAdjoint, given }: Batch): Answer {
    const { plan, sweeper, green } = this;
    const { steps } = plan;
    const traces = isAdjoint ? given : new Float64Array(sensors.length * steps);
    if (isAdjoint) sweeper.image.view().fill(0);
    else sweeper.image.view().set(given);
    const fans = sensors.map(({ nth, fan: kept, isNew }, row) => {
      const fan = kept ?? fanOf(this.tracer, plan, plan.sensors[nth]);
      const trace = traces.subarray(row * steps, (row + 1) * steps);
      if (isAdjoint) sweeper.scatter(fan, green.meansOf(trace, fan.radii.length * plan.band));
      else trace.set(green.traceOf(sweeper.gather(fan)));
      return isNew ? fan : undefined;
    });
    return { values: isAdjoint ? sweeper.image.view().slice() : traces, fans };
  }
}
