// One ray from a sensor, with its spreading and its caustics: equations 7, 13, 17 and 23 of Rullan and Betcke (2018).
import { CausticCounter, freeRay, isotropicWave, RayFlow, tubeJacobian } from '../../../rays/index.js';
import { type Point, RaybeamError } from '../../../src/index.js';
import {
  ConstantField,
  DormandPrince,
  type Field,
  Spline,
  type Stepper,
} from '../../../src/numerics/index.js';
import type { Plan } from './plan.js';

/**
 * A knot is the count of caustics, the spreading, and the place in nodes of the plan's image. The spreading is
 * q/(c² c₀^(d−2) ℓ^(d−1)), which is 1 where the speed is uniform and changes sign at a caustic.
 */
export const [CAUSTICS, SPREADING, PLACE] = [0, 1, 2];

/** The error of a step is this share of so many cells. */
const [TOLERANCE, CELLS] = [2e-5, 100];
/** In knots. A longer step could pass over a small lens. */
const LONGEST_STEP = 3;
/** For each knot. A ray that needs more has met a place where the spline of the speed falls to 0. */
const MOST_STEPS = 200;

function stepperOf(speed: Field, { jacobian, lattice }: Plan): Stepper {
  const dimensions = speed.variables;
  const [size, columns] = [CELLS * Math.min(...lattice.spacing), dimensions - 1];
  if (jacobian === 'paraxial') return freeRay({ speed, isShear: false, columns, size, tolerance: TOLERANCE });
  const density = (): number => 1;
  const layers = [{ waves: [isotropicWave('P', speed, 0, density, false)], density }];
  return new DormandPrince(
    new RayFlow(
      { dimensions, layers, size, isGridded: true },
      { tolerance: TOLERANCE, jacobian, propagator: false, columns },
    ),
  );
}

/** The direction, then the ways in which it turns, in an order that makes q positive. */
function frameOf(dimensions: number, polar: number, azimuth: number): number[][] {
  const [cos, sin, up, out] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(polar), Math.sin(polar)];
  return dimensions === 2
    ? [
        [cos, sin],
        [-sin, cos],
      ]
    : [
        [out * cos, out * sin, up],
        [up * cos, up * sin, -out],
        [-sin, cos, 0],
      ];
}

export class RayTracer {
  private readonly plan: Plan;
  private readonly speed: Field;
  private readonly stepper: Stepper;
  private readonly counter: CausticCounter;
  private readonly state: Float64Array;

  constructor(plan: Plan) {
    const d = plan.lattice.shape.length;
    this.plan = plan;
    this.speed =
      typeof plan.speed === 'number'
        ? new ConstantField(d, plan.speed)
        : new Spline(plan.lattice, plan.speed);
    this.stepper = stepperOf(this.speed, plan);
    this.counter = new CausticCounter(d, true);
    this.state = new Float64Array(2 * d * d);
  }

  speedAt(point: Point): number {
    this.speed.evaluate(Float64Array.from(point), 0);
    return this.speed.value;
  }

  /** So many knots, from the sensor on. Beyond the grid the ray runs straight, so that its neighbours can be blended with it. */
  trace(sensor: Point, polar: number, azimuth: number, knots: number): Float32Array {
    const { stepper, counter, state, plan } = this;
    const { after, rateAfter } = stepper;
    const [d, knotStep, ownSpeed] = [sensor.length, plan.band * plan.frontStep, this.speedAt(sensor)];
    const ray = new Float32Array(knots * (PLACE + d));
    after.fill(0).set(sensor);
    for (const [column, vector] of frameOf(d, polar, azimuth).entries())
      for (let axis = 0; axis < d; axis++) after[d * (2 * column + 1) + axis] = vector[axis] / ownSpeed;
    stepper.reset();
    stepper.restart();
    counter.launch(after, rateAfter);
    this.record(ray, 0, after, 0, ownSpeed);
    let [knot, time, steps] = [1, 0, 0];
    for (let room = this.timeInGrid(); knot < knots && room > 0; room = this.timeInGrid()) {
      stepper.limit = Math.min(room, LONGEST_STEP * knotStep);
      if (++steps > MOST_STEPS * knot || !stepper.advance())
        throw new RaybeamError(
          'invalid-medium',
          'The speed is too rough for a ray to be traced. Give more smoothing.',
        );
      for (; knot < knots && knot * knotStep <= time + stepper.step; knot++) {
        const fraction = (knot * knotStep - time) / stepper.step;
        for (let index = 0; index < state.length; index++)
          state[index] = stepper.componentAt(index, fraction);
        this.record(ray, knot, state, counter.countAt(stepper.before, state), ownSpeed);
      }
      counter.accept(stepper.before, after);
      time += stepper.step;
    }
    for (let index = 0; index < state.length; index++) state[index] = after[index];
    for (; knot < knots; knot++) {
      for (let column = 0; column < state.length; column += 2 * d)
        for (let index = column; index < column + d; index++)
          state[index] = after[index] + (knot * knotStep - time) * rateAfter[index];
      this.record(ray, knot, state, counter.count, ownSpeed);
    }
    return ray;
  }

  /** Until the ray, going straight, is a cell outside the grid. It is 0 from half a cell outside. */
  private timeInGrid(): number {
    const { shape, origin, spacing } = this.plan.lattice;
    const { after, rateAfter } = this.stepper;
    let least = Number.POSITIVE_INFINITY;
    for (let axis = 0; axis < shape.length; axis++) {
      const index = (after[axis] - origin[axis]) / spacing[axis];
      if (!(index > -0.5 && index < shape[axis] - 0.5)) return 0;
      const cells = rateAfter[axis] > 0 ? shape[axis] - index : index + 1;
      least = Math.min(least, (cells * spacing[axis]) / Math.abs(rateAfter[axis]));
    }
    return least;
  }

  private record(
    ray: Float32Array,
    knot: number,
    state: Float64Array,
    caustics: number,
    ownSpeed: number,
  ): void {
    const { lattice, image, band, frontStep } = this.plan;
    const d = lattice.shape.length;
    const at = knot * (PLACE + d);
    const time = knot * band * frontStep;
    let squaredSlowness = 0;
    for (let axis = 0; axis < d; axis++) {
      ray[at + PLACE + axis] =
        (state[axis] - lattice.origin[axis]) / lattice.spacing[axis] - image.corner[axis];
      squaredSlowness += state[d + axis] * state[d + axis];
    }
    ray[at + CAUSTICS] = caustics;
    ray[at + SPREADING] =
      knot === 0 ? 1 : (tubeJacobian(d, state) * squaredSlowness) / (d === 2 ? time : ownSpeed * time * time);
  }
}
