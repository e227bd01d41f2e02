// The wave equation inside the enclosure, made discrete in space: M u″ = −K u + B g, where g is the pressure on the boundary.
import type { Point } from '../../../src/index.js';

/** Springs from unknowns to boundary points, which add to K and B. */
export interface Ties {
  /** For each boundary point. */
  readonly unknowns: Int32Array;
  readonly stiffness: Float64Array;
  /** The part of the stiffness that an explicit step could not bear. */
  readonly excess: Float64Array;
}

export interface Interior {
  /** Where g is wanted. */
  readonly points: readonly Point[];
  /** M, which is diagonal. */
  readonly mass: Float64Array;
  /** About the diagonal of K, without the ties. */
  readonly diagonal: Float64Array;
  readonly ties: Ties;
  /** For ever coarser lattices, each twice as wide: the cell that holds each unknown, or each cell of the one before. */
  readonly groupings: readonly Int32Array[];
  /** Leapfrog is stable up to this step. */
  readonly stableStep: number;
  /** Sets `out` to −K u + B g, without the ties. */
  force(u: Float64Array, boundary: Float64Array, out: Float64Array): void;
  /** The pressure at the grid's nodes, and 0 outside. */
  onGrid(u: Float64Array, boundary: Float64Array): Float64Array;
}

/** What to await between pieces of work. */
export type Pace = (done: number, total: number) => Promise<void>;

/** With the ties. */
export function wholeForce(
  interior: Interior,
  u: Float64Array,
  boundary: Float64Array,
  out: Float64Array,
): void {
  const { unknowns, stiffness } = interior.ties;
  interior.force(u, boundary, out);
  for (let at = 0; at < unknowns.length; at++)
    out[unknowns[at]] += stiffness[at] * (boundary[at] - u[unknowns[at]]);
}

/** Second-order steps. A tie's excess acts on the mean (¼, ½, ¼) of three times, which is stable however stiff it is. */
export class Leapfrog {
  now: Float64Array;
  before: Float64Array;
  private readonly interior: Interior;
  private readonly force: Float64Array;
  private readonly response: Float64Array;

  /** It starts from 0. */
  constructor(interior: Interior, timeStep: number) {
    const { mass, ties } = interior;
    this.interior = interior;
    [this.now, this.before, this.force] = [0, 1, 2].map(() => new Float64Array(mass.length));
    const inertia = mass.map((own) => own / timeStep ** 2);
    for (const [at, unknown] of ties.unknowns.entries()) inertia[unknown] += ties.excess[at] / 4;
    this.response = inertia.map((own) => 1 / own);
  }

  /** Takes the boundary's values a step ago, now, and a step on. */
  advance(past: Float64Array, present: Float64Array, future: Float64Array): void {
    const { now, before, force, response } = this;
    const { unknowns, excess } = this.interior.ties;
    wholeForce(this.interior, now, present, force);
    for (let at = 0; at < unknowns.length; at++)
      force[unknowns[at]] += (excess[at] / 4) * (past[at] - 2 * present[at] + future[at]);
    for (let at = 0; at < now.length; at++) before[at] = 2 * now[at] - before[at] + response[at] * force[at];
    [this.now, this.before] = [before, now];
  }
}
