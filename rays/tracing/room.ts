// The region in which a ray's equations are smooth: one layer, and one piece of each piecewise field.
// A step ignores the region's sides. Afterwards we find where, if at all, it first went through one.
import type { Field, Stepper } from '../../src/numerics/index.js';
import type { Scene, Wall } from '../scene/scene.js';

export type Exit = 'box' | 'top' | 'bottom' | 'seam' | 'obstacle';

/** A step aims this far past a side that lies straight ahead, so that it seldom falls short. */
const OVERSHOOT = 1.1;
const MOST_ITERATIONS = 60;

export class Room {
  /** Of the last step: the side that it left by, if any, that side's axis, and the share of the step before it. */
  exit: Exit | undefined;
  axis = 0;
  fraction = Number.NaN;
  private readonly scene: Scene;
  private readonly stepper: Stepper;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly boxLow: Float64Array;
  private readonly boxHigh: Float64Array;
  private readonly stride: Float64Array;
  private readonly point: Float64Array;
  private top: Wall | undefined;
  private bottom: Wall | undefined;
  /** For the top and the bottom, if curved: how far inside it the ray is, and that distance's rate. */
  private readonly clearance = new Float64Array(2);
  private readonly clearanceRate = new Float64Array(2);
  /** For the side under test: the clearance at both ends of the step, and its slopes by the fraction. */
  private readonly ends = new Float64Array(4);

  constructor(scene: Scene, stepper: Stepper) {
    this.scene = scene;
    this.stepper = stepper;
    // A wall that lies on the box's side is met first.
    this.boxLow = Float64Array.from(scene.low, (low) => low - 2 * scene.slack);
    this.boxHigh = Float64Array.from(scene.high, (high) => high + 2 * scene.slack);
    this.stride = Float64Array.from(scene.stride);
    [this.low, this.high, this.point] = [0, 1, 2].map(() => new Float64Array(scene.dimensions));
  }

  /** Takes up the region round the stepper's state, and restarts the stepper in it. */
  enter(layer: number, hamiltonian: Field): void {
    const { low, high, stepper, scene } = this;
    const z = scene.dimensions - 1;
    for (let axis = 0; axis <= z; axis++) {
      low[axis] = this.boxLow[axis];
      high[axis] = this.boxHigh[axis];
    }
    const top = scene.walls[layer];
    const bottom = scene.walls[layer + 1];
    hamiltonian.confine(stepper.after, low, high);
    if (top?.level === undefined) top?.shape.confine(stepper.after, low, high);
    else if (top.level > low[z]) low[z] = top.level;
    if (bottom?.level === undefined) bottom?.shape.confine(stepper.after, low, high);
    else if (bottom.level < high[z]) high[z] = bottom.level;
    this.top = top;
    this.bottom = bottom;
    stepper.restart();
    if (top && top.level === undefined) this.measure(top, 0);
    if (bottom && bottom.level === undefined) this.measure(bottom, 1);
  }

  /** Sets the stepper's limit, so that the next step neither skips a feature nor goes far beyond the region. */
  aim(): void {
    const { stepper, scene } = this;
    const { after, rateAfter } = stepper;
    const shortest = 1e-6 * scene.size;
    let pace = 0;
    let speed = 0;
    for (let axis = 0; axis < scene.dimensions; axis++) {
      const rate = rateAfter[axis];
      const ahead = rate > 0 ? this.high[axis] - after[axis] : after[axis] - this.low[axis];
      pace = Math.max(
        pace,
        Math.abs(rate) / Math.min(this.stride[axis], OVERSHOOT * Math.abs(ahead) + shortest),
      );
      speed += Math.abs(rate);
    }
    for (let side = 0; side < 2; side++) {
      const wall = side === 0 ? this.top : this.bottom;
      if (!wall || wall.level !== undefined) continue;
      const clearance = Math.abs(this.clearance[side]);
      const approach = -this.clearanceRate[side] / (OVERSHOOT * clearance + shortest);
      pace = Math.max(pace, approach, speed / Math.max(wall.resolution, clearance / wall.steepness));
    }
    stepper.limit = 1 / pace;
  }

  /** Sets `exit`, `axis` and `fraction` for the step just taken. */
  findExit(): void {
    const { stepper, ends, top, bottom, scene } = this;
    const { before, after, rateBefore, rateAfter, step } = stepper;
    const z = scene.dimensions - 1;
    this.exit = undefined;
    this.fraction = 1;
    for (let axis = 0; axis <= z; axis++) {
      const turns = rateBefore[axis] * rateAfter[axis] < 0;
      for (let sign = 1; sign >= -1; sign -= 2) {
        const bound = sign > 0 ? this.low[axis] : this.high[axis];
        ends[1] = sign * (after[axis] - bound);
        if (ends[1] > 0 && !turns) continue;
        ends[0] = sign * (before[axis] - bound);
        ends[2] = sign * step * rateBefore[axis];
        ends[3] = sign * step * rateAfter[axis];
        if (!this.crossesFirst(sign, axis, undefined)) continue;
        const wall = sign > 0 ? top : bottom;
        this.axis = axis;
        if (axis === z && bound === wall?.level) this.exit = sign > 0 ? 'top' : 'bottom';
        else this.exit = bound === (sign > 0 ? this.boxLow[axis] : this.boxHigh[axis]) ? 'box' : 'seam';
      }
    }
    if (top && top.level === undefined) this.testCurved(top, 0);
    if (bottom && bottom.level === undefined) this.testCurved(bottom, 1);
    if (scene.obstacles) this.testObstacles(scene.obstacles);
  }

  private measure({ shape }: Wall, side: number): void {
    const { after, rateAfter } = this.stepper;
    shape.evaluate(after, 1);
    let rate = 0;
    for (let axis = 0; axis < shape.variables; axis++) rate += shape.gradient[axis] * rateAfter[axis];
    this.clearance[side] = side === 0 ? shape.value : -shape.value;
    this.clearanceRate[side] = side === 0 ? rate : -rate;
  }

  private testCurved(wall: Wall, side: number): void {
    const { ends, clearance, clearanceRate } = this;
    ends[0] = clearance[side];
    ends[2] = this.stepper.step * clearanceRate[side];
    this.measure(wall, side);
    ends[1] = clearance[side];
    ends[3] = this.stepper.step * clearanceRate[side];
    if (this.crossesFirst(side === 0 ? 1 : -1, 0, wall.shape)) this.exit = side === 0 ? 'top' : 'bottom';
  }

  private moveTo(fraction: number): Float64Array {
    for (let axis = 0; axis < this.point.length; axis++)
      this.point[axis] = this.stepper.componentAt(axis, fraction);
    return this.point;
  }

  /**
   * Whether the step goes through the side in `ends` before `fraction`, which it then shortens. The side is
   * `shape`, or without one a bound along `axis`. A ray must go a slack beyond it, so one that runs along a
   * side stays inside, and one that crosses is strictly in the next region.
   */
  private crossesFirst(sign: number, axis: number, shape: Field | undefined): boolean {
    const { ends } = this;
    const { slack } = this.scene;
    const level = Math.min(-slack, ends[0] - slack / 4);
    // The cubic through the ends gives the guesses and the slopes. Dense output gives the values.
    const linear = ends[2];
    const quadratic = 3 * (ends[1] - ends[0]) - 2 * ends[2] - ends[3];
    const cubic = ends[1] - ends[0] - linear - quadratic;
    let inside = 0;
    let outside = 1;
    let at = 1;
    if (ends[1] >= level) {
      if (!(ends[2] < 0 && ends[3] > 0)) return false;
      at = -linear / (quadratic + Math.sqrt(quadratic * quadratic - 3 * cubic * linear));
      if (!(at > 0 && at < 1) || ends[0] + at * (linear + at * (quadratic + at * cubic)) > -0.01 * linear)
        return false;
      outside = Number.NaN;
    } else if (ends[2] < 0) at = Math.min(1, (ends[0] - level) / (ends[0] - ends[1]));
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (shape) shape.evaluate(this.moveTo(at), 0);
      const value = shape
        ? shape.value
        : this.stepper.componentAt(axis, at) - (sign > 0 ? this.low[axis] : this.high[axis]);
      const gap = sign * value - level;
      // The step's closest approach was inside after all.
      if (Number.isNaN(outside) && gap >= 0) return false;
      if (gap < 0) outside = at;
      else inside = at;
      if (Math.abs(gap) < slack / 8) break;
      const next = at - gap / (linear + at * (2 * quadratic + 3 * at * cubic));
      at = next > inside && next < outside ? next : (inside + outside) / 2;
    }
    if (at > this.fraction) return false;
    this.fraction = at;
    return true;
  }

  private testObstacles({ spacing, contains }: NonNullable<Scene['obstacles']>): void {
    const { before, after } = this.stepper;
    let looks = 1;
    for (let axis = 0; axis < spacing.length; axis++)
      looks = Math.max(looks, Math.ceil((4 * Math.abs(after[axis] - before[axis])) / spacing[axis]));
    for (let look = 1; look <= looks; look++) {
      let outside = (this.fraction * look) / looks;
      if (!contains(this.moveTo(outside))) continue;
      let inside = outside - this.fraction / looks;
      for (let halving = 0; halving < 30; halving++) {
        const middle = (inside + outside) / 2;
        if (contains(this.moveTo(middle))) outside = middle;
        else inside = middle;
      }
      this.exit = 'obstacle';
      this.fraction = inside;
      return;
    }
  }
}
