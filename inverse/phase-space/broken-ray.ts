// Follows a ray for a given time, through any number of reflections.
import { DormandPrince, type Field, type Stepper } from '../../src/numerics/index.js';
import { PhaseFlow, SIZE_WITH_JACOBIAN, STATE_SIZE } from './flow.js';
import type { Wall } from './walls.js';

export interface BrokenRayOptions {
  readonly mirrors: readonly Wall[];
  /** Rays stop here. */
  readonly rim?: Wall;
  readonly jacobian?: boolean;
  /** The longest step, as a length. */
  readonly stride: number;
  readonly tolerance: number;
}

/** Is shown each step, of which the ray takes the first `share`. */
export type StepObserver = (stepper: Stepper, share: number) => void;

/** A lost ray is trapped, or has met a speed that the integrator cannot follow. */
export type Ending = 'time' | 'rim' | 'lost';

/** A step beside a wall is at most this share of its least radius, so it comes closest to the wall only once. */
const SHARE_OF_RADIUS = 0.5;
const MOST_REFLECTIONS = 100;
/** A ray may take as many steps as would cross the grid this often, and on a coarse grid this many. */
const MOST_CROSSINGS = 200;
const FEWEST_ALLOWED_STEPS = 1e4;
const HIT_HALVINGS = 42;
/** The clearance is flat at its least, so the place of that needs only half the digits. */
const CLOSEST_HALVINGS = 18;

/** The share of a step at which something that holds at 0, and not at `end`, ceases to. */
function lastShareWhere(holds: (share: number) => boolean, end: number, halvings: number): number {
  let share = 0;
  for (let halving = 0, width = end / 2; halving < halvings; halving++, width /= 2)
    if (holds(share + width)) share += width;
  return share;
}

export class BrokenRay {
  /** Where the last ray ended, when, and after how many reflections. */
  readonly state: Float64Array;
  time = 0;
  reflections = 0;
  private readonly options: BrokenRayOptions;
  private readonly flow: PhaseFlow;
  private readonly stepper: Stepper;
  private readonly walls: readonly Wall[];
  /** For each wall, a distance that the ray can surely go without meeting it. */
  private readonly leeways: Float64Array;

  constructor(speed: Field, options: BrokenRayOptions) {
    this.options = options;
    this.flow = new PhaseFlow(speed, options.jacobian ? SIZE_WITH_JACOBIAN : STATE_SIZE, options.tolerance);
    this.stepper = new DormandPrince(this.flow);
    this.state = this.stepper.after;
    this.walls = options.rim ? [...options.mirrors, options.rim] : options.mirrors;
    this.leeways = new Float64Array(this.walls.length);
  }

  trace(entry: ArrayLike<number>, duration: number, observe?: StepObserver): Ending {
    const { stepper, state, walls } = this;
    this.launch(entry);
    const mostSteps = Math.max(MOST_CROSSINGS / this.options.stride, FEWEST_ALLOWED_STEPS);
    for (let steps = 0; steps < mostSteps; steps++) {
      const left = duration - this.time;
      stepper.limit = Math.min(left, this.longestStep());
      if (!stepper.advance()) return 'lost';
      let share = 1;
      let met: Wall | undefined;
      for (let nth = 0; nth < walls.length; nth++) {
        const hit = this.hitOn(nth);
        if (hit < share) [share, met] = [hit, walls[nth]];
      }
      observe?.(stepper, share);
      this.time += share * stepper.step;
      if (!met) {
        if (stepper.step === left) return 'time';
        continue;
      }
      state.set(state.map((_, index) => stepper.componentAt(index, share)));
      if (met === this.options.rim) return 'rim';
      if (++this.reflections > MOST_REFLECTIONS) return 'lost';
      this.flow.reflect(state, met);
      this.leeways.fill(0);
      stepper.restart();
    }
    return 'lost';
  }

  private launch(entry: ArrayLike<number>): void {
    const { state } = this;
    state.fill(0).set(entry);
    for (let diagonal = STATE_SIZE; diagonal < state.length; diagonal += STATE_SIZE + 1) state[diagonal] = 1;
    this.time = this.reflections = 0;
    this.leeways.fill(0);
    this.stepper.reset();
    this.stepper.restart();
  }

  private longestStep(): number {
    const { rateAfter } = this.stepper;
    let { stride } = this.options;
    for (let nth = 0; nth < this.walls.length; nth++)
      stride = Math.min(stride, Math.max(this.leeways[nth] / 2, SHARE_OF_RADIUS * this.walls[nth].sharpest));
    return stride / Math.sqrt(rateAfter[0] * rateAfter[0] + rateAfter[1] * rateAfter[1]);
  }

  /** The share of the last step at which the ray meets a wall, or 1. */
  private hitOn(nth: number): number {
    const { before, after } = this.stepper;
    const wall = this.walls[nth];
    // The sum of the two moves is at least the chord, and a step is nearly straight.
    const travel = 1.1 * (Math.abs(after[0] - before[0]) + Math.abs(after[1] - before[1]));
    this.leeways[nth] -= travel;
    if (this.leeways[nth] > 0) return 1;
    const endsNearing = this.isNearing(wall, 1);
    this.leeways[nth] = wall.clearance;
    let inside = 1;
    if (wall.clearance >= 0) {
      // Both ends are clear, but the ray may have clipped the wall between them.
      if (endsNearing || wall.clearance > travel || !this.isNearing(wall, 0)) return 1;
      inside = lastShareWhere((share) => this.isNearing(wall, share), 1, CLOSEST_HALVINGS);
      if (this.clearanceAt(wall, inside) >= 0) return 1;
    }
    return lastShareWhere((share) => this.clearanceAt(wall, share) > 0, inside, HIT_HALVINGS);
  }

  private clearanceAt(wall: Wall, share: number): number {
    wall.measure(this.stepper.componentAt(0, share), this.stepper.componentAt(1, share));
    return wall.clearance;
  }

  private isNearing(wall: Wall, share: number): boolean {
    const { stepper } = this;
    this.clearanceAt(wall, share);
    return (
      wall.normal[0] * stepper.componentAt(2, share) + wall.normal[1] * stepper.componentAt(3, share) < 0
    );
  }
}
