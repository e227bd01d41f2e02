// Gragg-Bulirsch-Stoer extrapolation, by the odex package. It shares no arithmetic with Dormand-Prince,
// so each checks the other, and its order rises to meet the tightest tolerances.
import { type Segment, Solver } from 'odex';
import type { OdeSystem, Stepper } from './stepper.js';

/** odex does not notice NaN, so the rate function throws this to leave it. */
const NOT_FINITE = new Error('The rate is not finite.');
const MOST_RETRIES = 30;

export class Extrapolation implements Stepper {
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly rateBefore: Float64Array;
  readonly rateAfter: Float64Array;
  step = Number.NaN;
  limit = Number.POSITIVE_INFINITY;
  private readonly system: OdeSystem;
  private segments?: Generator<Segment, undefined>;
  private segment?: Segment;
  /** The longest step, and odex's unit of time, since some of its constants are absolute. */
  private unit = Number.NaN;

  constructor(system: OdeSystem) {
    this.system = system;
    [this.before, this.after, this.rateBefore, this.rateAfter] = [0, 1, 2, 3].map(
      () => new Float64Array(system.size),
    );
  }

  reset(): void {
    this.segments = undefined;
  }

  restart(): void {
    this.reset();
    this.system.rate(this.after, this.rateAfter);
  }

  advance(): boolean {
    this.before.set(this.after);
    this.rateBefore.set(this.rateAfter);
    // A solver's longest step is fixed, so a new limit needs a new solver.
    if (!this.segments || this.limit < this.unit / 2 || this.limit > 4 * this.unit)
      this.startSolver(this.limit);
    for (let retries = 0; retries < MOST_RETRIES; retries++) {
      try {
        this.segment = this.segments?.next().value;
        if (!this.segment) return false;
        this.step = this.unit * (this.segment.x1 - this.segment.x0);
        this.after.set(this.segment.y);
        this.system.rate(this.after, this.rateAfter);
        return true;
      } catch (error) {
        if (error !== NOT_FINITE) throw error;
        this.startSolver(this.unit / 4);
      }
    }
    return false;
  }

  componentAt(index: number, fraction: number): number {
    const { x0, x1, f } = this.segment as Segment;
    return f(index, x0 + fraction * (x1 - x0));
  }

  private startSolver(unit: number): void {
    const { system } = this;
    const [state, rate, allowed] = [0, 1, 2].map(() => new Float64Array(system.size));
    system.allowErrors(this.before, allowed);
    const scaledRate = (_time: number, y: number[], scaled: number[]): void => {
      state.set(y);
      system.rate(state, rate);
      for (let index = 0; index < system.size; index++) scaled[index] = unit * rate[index];
      if (!rate.every(Number.isFinite)) throw NOT_FINITE;
    };
    const solver = new Solver(scaledRate, system.size, {
      rawFunction: true,
      initialStepSize: 0.5,
      maxStepSize: 1,
      maxSteps: 1e6,
      absoluteTolerance: Array.from(allowed),
      relativeTolerance: 1e-14,
    });
    this.unit = unit;
    this.segments = solver.solutionSegments(0, Array.from(this.before));
  }
}
