// What all methods of first arrivals share.
import {
  type FloatArray,
  type Grid,
  indicesOf,
  type Point,
  type Precision,
  RaybeamError,
  show,
} from '../src/index.js';
import type { Mode } from './elastic/records.js';
import type { Front } from './sources/front.js';
import type { Emitter } from './sources/timed-point.js';
import type { StencilName } from './stiffness/stencils.js';

export type Method = 'marching' | 'sweeping' | 'pddo' | 'weno' | 'upwind';

/**
 * How the cone of a point source is taken out of the times. The cone is that of a uniform medium like the one at
 * the source. `'averaged'` subtracts its mean with the cone of the medium at each node.
 */
export type SourceFactor = 'none' | 'additive' | 'multiplicative' | 'averaged';

/** Checked options with their defaults, as plain data that can pass between threads. */
export interface Settings {
  readonly method: Method;
  readonly mode: Mode;
  readonly order: 1 | 2 | 3;
  readonly precision: Precision;
  /** Undefined leaves it to the method. */
  readonly factor?: SourceFactor;
  readonly stencil?: StencilName;
  /** Θ(N) of the sampled nodes. */
  readonly distortion?: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly points?: readonly Point[];
  readonly angleCount?: number;
  readonly triplicates: boolean;
  readonly notes: readonly string[];
}

/** What a method says of one solve. */
export interface Facts {
  readonly iterations?: number;
  readonly factor?: SourceFactor;
  readonly distortion?: number;
  readonly notes?: readonly string[];
}

/** The arrays may be the solver's own, and valid only until its next solve. */
export interface Times extends Facts {
  readonly values: FloatArray;
  readonly tStar?: FloatArray;
  readonly pointTimes?: Float64Array;
}

/** Solves for one source after another in one medium. */
export interface MethodSolver {
  fromPoint(source: Emitter): Times;
  fromFront?(front: Front): Times;
  /** Gives up the solver's memory. */
  release?(): void;
}

export function floatsFor({ size }: Grid, { precision }: Settings): FloatArray {
  return precision === 'float32' ? new Float32Array(size) : new Float64Array(size);
}

export function describeNode(grid: Grid, node: number): string {
  return `node ${show(indicesOf(node, grid.shape))}, position ${show(grid.position(node))}`;
}

/** `change` is in the measure that the tolerance bounds. */
export function stalled(
  { method, tolerance }: Settings,
  { iterations, change, place }: { iterations: number; change: number; place: string },
  remedy: string,
): RaybeamError {
  return new RaybeamError(
    'not-converged',
    `After ${iterations} iterations ${method} is still ${show(Number(change.toPrecision(2)))} from settling, most at ${place}, ` +
      `and the tolerance is ${show(tolerance)}. Raise maxIterations or the tolerance, or ${remedy}.`,
  );
}
