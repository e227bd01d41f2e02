// A trial model, and how far its rays end from the measured exits.
import { distance, type Point } from '../../src/index.js';
import type { Lattice } from '../../src/numerics/index.js';
import type { LinearOperator } from '../linear/operator.js';
import { BrokenRay, type BrokenRayOptions } from './broken-ray.js';
import { echoMismatch } from './echoes.js';
import { STATE_SIZE } from './flow.js';
import { Linearisation, rayOperator } from './identity.js';
import type { RayRecord } from './records.js';
import { ExtendedSpeed } from './speed.js';
import type { Wall } from './walls.js';

/** In the frame's units. */
export interface Problem {
  readonly lattice: Lattice;
  readonly rays: readonly RayRecord[];
  readonly mirrors: readonly Wall[];
}

/** For each step, in the frame's units. Steps of a cell usually do better already. */
const STEP_TOLERANCE = 1e-6;

export class Trial {
  /** The speed at each node. */
  readonly values: Float64Array;
  /** For each ray: the measured last state less the model's, and the size of that over the ray's whole change of state. */
  readonly gaps: Float64Array;
  readonly mismatches: Float64Array;
  private readonly rays: readonly RayRecord[];
  private readonly speed: ExtendedSpeed;
  private readonly tracing: BrokenRayOptions;
  private readonly ray: BrokenRay;

  constructor({ lattice, rays, mirrors }: Problem, values: Float64Array) {
    [this.rays, this.values] = [rays, values];
    this.speed = new ExtendedSpeed(lattice, values);
    this.tracing = { mirrors, stride: Math.min(...lattice.spacing), tolerance: STEP_TOLERANCE };
    this.ray = new BrokenRay(this.speed, this.tracing);
    this.gaps = new Float64Array(STATE_SIZE * rays.length);
    this.mismatches = Float64Array.from(rays, ({ entry, exit, time }, nth) => {
      if (this.ray.trace(entry, time) === 'lost') return Number.POSITIVE_INFINITY;
      for (let row = 0; row < STATE_SIZE; row++)
        this.gaps[STATE_SIZE * nth + row] = exit[row] - this.ray.state[row];
      return distance(exit, this.ray.state) / distance(exit, entry);
    });
  }

  gapOf(ray: number): Float64Array {
    return this.gaps.subarray(STATE_SIZE * ray, STATE_SIZE * (ray + 1));
  }

  /** K and d of equation 15, for these rays. */
  linearised(chosen: readonly number[]): { operator: LinearOperator; data: Float64Array } {
    const linearisation = new Linearisation(this.speed, this.tracing);
    const data = new Float64Array(STATE_SIZE * chosen.length);
    const rows = chosen.map((ray, nth) => {
      data.set(this.gapOf(ray), STATE_SIZE * nth);
      return linearisation.rowsOf(this.rays[ray]);
    });
    return { operator: rayOperator(rows, this.speed.coefficientCount), data };
  }

  echoMismatchOf(ray: number): number {
    return echoMismatch(this.ray, this.rays[ray]);
  }

  /** Points at most a cell apart. */
  pathOf(ray: number): Point[] {
    const { entry, time } = this.rays[ray];
    const path = [entry.slice(0, 2)];
    this.ray.trace(entry, time, (stepper, share) => {
      path.push([stepper.componentAt(0, share), stepper.componentAt(1, share)]);
    });
    return path;
  }
}
