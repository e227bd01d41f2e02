// Dormand and Prince (1980), "A family of embedded Runge-Kutta formulae": order 5, with an error
// estimate and dense output of order 4. A step allocates nothing.
import type { OdeSystem, Stepper } from './stepper.js';

/** Each row weighs the stages before it. The last is the step itself, so its rate starts the next step. */
const TABLEAU = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
/** The quartic term that dense output adds to the cubic through the ends. */
const BULGE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];

/** All three in rows of 8, as a kernel reads them too. */
export const DORMAND_PRINCE_WEIGHTS = Float64Array.from(
  [...TABLEAU, ERROR, BULGE].flatMap((row) => [...row, ...new Array<number>(8 - row.length).fill(0)]),
);
const [ERROR_ROW, BULGE_ROW] = [6, 7];

/** A stepper's memory is this many rows: seven rates, the states before and after, and the bulge. */
export const DORMAND_PRINCE_ROWS = 10;
const MOST_REJECTIONS = 60;

export class DormandPrince implements Stepper {
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly rateBefore: Float64Array;
  readonly rateAfter: Float64Array;
  step = Number.NaN;
  limit = Number.POSITIVE_INFINITY;
  /** The last attempt's error, over what is allowed. */
  protected errorRatio = Number.NaN;
  private proposal = Number.POSITIVE_INFINITY;
  private readonly system: OdeSystem;
  private readonly memory: Float64Array;
  private readonly rates: Float64Array[];
  private readonly bulge: Float64Array;
  private readonly allowed: Float64Array;

  constructor(system: OdeSystem, memory: Float64Array = new Float64Array(DORMAND_PRINCE_ROWS * system.size)) {
    const width = memory.length / DORMAND_PRINCE_ROWS;
    const rows = Array.from({ length: DORMAND_PRINCE_ROWS }, (_, row) =>
      memory.subarray(row * width, row * width + system.size),
    );
    this.system = system;
    this.memory = memory;
    this.rates = rows.slice(0, 7);
    [this.rateBefore, this.rateAfter, this.before, this.after, this.bulge] = [rows[0], ...rows.slice(6)];
    this.allowed = new Float64Array(system.size);
  }

  reset(): void {
    this.proposal = Number.POSITIVE_INFINITY;
  }

  restart(): void {
    this.system.rate(this.after, this.rateAfter);
  }

  advance(): boolean {
    for (let rejections = 0; rejections < MOST_REJECTIONS; rejections++) {
      this.step = Math.min(this.proposal, this.limit);
      this.attempt(rejections === 0);
      // The ratio to the power −3/16. That is near enough to −1/5, and square roots are quick.
      const root = Math.sqrt(Math.sqrt(this.errorRatio));
      const factor = root > 0 ? (0.85 * Math.sqrt(Math.sqrt(root))) / root : 5;
      if (this.errorRatio <= 1) {
        const next = this.step * Math.min(factor, rejections > 0 ? 1 : 5);
        // A step that the caller cut short says little about the next.
        this.proposal =
          this.step < this.proposal && factor > 1
            ? Math.max(next, Math.min(this.proposal, 1e3 * next))
            : next;
        return true;
      }
      this.proposal = this.step * (factor > 0.2 && factor < 1 ? factor : 0.2);
    }
    this.after.set(this.before);
    return false;
  }

  componentAt(index: number, fraction: number): number {
    const rest = 1 - fraction;
    const rise = this.after[index] - this.before[index];
    const early = this.step * this.rateBefore[index] - rise;
    const late = rise - this.step * this.rateAfter[index] - early;
    return (
      this.before[index] + fraction * (rise + rest * (early + fraction * (late + rest * this.bulge[index])))
    );
  }

  /** Tries a step of `step`, and sets `errorRatio`. The first attempt takes over the end of the last step. */
  protected attempt(isFirst: boolean): void {
    const { system, memory, before, after, allowed, step } = this;
    const { size } = system;
    const weights = DORMAND_PRINCE_WEIGHTS;
    if (isFirst) {
      for (let index = 0; index < size; index++) {
        before[index] = after[index];
        this.rateBefore[index] = this.rateAfter[index];
      }
      system.allowErrors(before, allowed);
    }
    for (let stage = 1; stage <= 6; stage++) {
      for (let index = 0; index < size; index++) {
        let sum = 0;
        for (let earlier = 0; earlier < stage; earlier++)
          sum += weights[8 * (stage - 1) + earlier] * memory[earlier * size + index];
        after[index] = before[index] + step * sum;
      }
      system.rate(after, this.rates[stage]);
    }
    let ratio = 0;
    for (let index = 0; index < size; index++) {
      let error = 0;
      let bulge = 0;
      for (let stage = 0; stage <= 6; stage++) {
        error += weights[8 * ERROR_ROW + stage] * memory[stage * size + index];
        bulge += weights[8 * BULGE_ROW + stage] * memory[stage * size + index];
      }
      this.bulge[index] = step * bulge;
      ratio = Math.max(ratio, Math.abs(step * error) / allowed[index]);
    }
    this.errorRatio = ratio;
  }
}
