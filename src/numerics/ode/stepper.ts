// What the ODE integrators share. A caller takes one step at a time, and looks for its own events in each.

/** y′ = f(y). */
export interface OdeSystem {
  readonly size: number;
  rate(state: Float64Array, rate: Float64Array): void;
  /** Sets the error that one step from `state` may make in each component. */
  allowErrors(state: Float64Array, allowed: Float64Array): void;
}

export interface Stepper {
  /** The state and its rate at the two ends of the last step. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly rateBefore: Float64Array;
  readonly rateAfter: Float64Array;
  /** The length of the last step. */
  readonly step: number;
  /** The next step should be no longer than this. */
  limit: number;
  /** Forgets the step size, so that no solution depends on the one before it. */
  reset(): void;
  /** Sets `rateAfter`. Call it after changing `after` or the system. */
  restart(): void;
  /** Steps on from `after`. False if no step, however short, is accurate. */
  advance(): boolean;
  /** Dense output: a component at a fraction of the last step. */
  componentAt(index: number, fraction: number): number;
}
