// One step of steepest descent on a subset of the shots: equations 7, 8 and 20 of Pérez-Liva and others.
// It lowers ½ misfit² + μ TV, where the total variation is that of the unknown over the grid's size.
import { addScaled, dot, type Grid, largestOf } from '../../../src/index.js';
import type { NodeModel } from '../../../waves/index.js';
import type { Evaluation } from '../../optimise/line-search.js';
import { smoothedVariation } from '../../optimise/total-variation.js';
import type { Shots } from './shots.js';
import type { WaveformProperty } from './unknowns.js';

export interface Stage {
  readonly property: WaveformProperty;
  readonly cutOff: number;
  /** Among the stages of its property. */
  readonly isLast: boolean;
  /** μ. */
  readonly weight: number;
  /** What a gradient is made into before it is followed. */
  readonly precondition: (gradient: Float64Array) => Float64Array;
}

/** What a subset says of a model. */
export interface Slope {
  readonly sources: readonly number[];
  readonly residuals: readonly Float64Array[];
  /** The sum of the squared data. */
  readonly energy: number;
  readonly misfit: number;
  /** Of ½ misfit². */
  readonly gradient: Float64Array;
}

/** The paper's 0.2 (m/s)² in water. */
const THETA = 0.2 / 1500 ** 2;
/** Steps are measured by the largest change of an unknown. */
export const FIRST_STEP = 2e-3;
const LONGEST_STEP = 0.05;
/** The residuals are taken as linear in the step between these multiples of a trial's. */
const [LEAST_TRUSTED, MOST_TRUSTED] = [1 / 16, 4];
const MOST_TRIALS = 3;
const LEAST_TRIED = 2;
const SHORTER = 2 ** -0.25;

export class Descent {
  private readonly shots: Shots;
  private readonly stage: Stage;
  private readonly grid: Grid;
  private readonly tangent: NodeModel<number>;

  constructor(shots: Shots, stage: Stage) {
    this.shots = shots;
    this.stage = stage;
    this.grid = shots.unknowns.fluid.grid;
    this.tangent = shots.unknowns.tangentOf(stage.property, true);
  }

  async slopeAt(model: NodeModel, sources: readonly number[], job: 'gradient' | 'residuals'): Promise<Slope> {
    const { shots, stage, tangent } = this;
    const [residuals, total]: [Float64Array[], Float64Array] = [[], new Float64Array(this.grid.size)];
    const setting = shots.settingOf(model, stage.cutOff, job === 'gradient' ? tangent : undefined);
    let [energy, squares] = [0, 0];
    await shots.fire(job, setting, sources, (echo) => {
      residuals.push(echo.traces);
      squares += dot(echo.traces, echo.traces);
      energy += echo.energy ?? 0;
      if (echo.gradient) addScaled(total, 1, echo.gradient);
    });
    return {
      sources,
      residuals,
      energy,
      misfit: Math.sqrt(squares / energy),
      gradient: total.map((value) => value / energy),
    };
  }

  /** The model at a `share` of the best step, and the step to try next time. */
  async step(
    model: NodeModel,
    slope: Slope,
    firstTrial: number,
    share: number,
  ): Promise<{ model: NodeModel; length: number }> {
    const pull = this.stage.precondition(addScaled(this.penaltyOf(model).gradient, 1, slope.gradient));
    this.shots.unknowns.dropBlocked(model, this.stage.property, pull);
    const largest = largestOf(pull);
    if (largest === 0) return { model, length: firstTrial };
    const direction = pull.map((value) => -value / largest);
    const along = (length: number): NodeModel =>
      this.shots.unknowns.moved(model, this.tangent, direction, length);
    let trial = firstTrial;
    for (let trials = 0; trials < MOST_TRIALS; trials++, trial *= LEAST_TRUSTED) {
      const length = await this.bestNear(trial, slope, dot(slope.gradient, direction), along);
      if (length > 0) return { model: along(share * length), length };
    }
    return { model, length: firstTrial };
  }

  /**
   * The misfit's slope along the line is known. Its curvature comes from how the residuals of half of the shots
   * change in one more run. The result is 0 if no step gains.
   */
  private async bestNear(
    trial: number,
    slope: Slope,
    descent: number,
    along: (length: number) => NodeModel,
  ): Promise<number> {
    const every = slope.sources.length > LEAST_TRIED ? 2 : 1;
    const some = slope.sources.filter((_, nth) => nth % every === 0);
    const { residuals, energy } = await this.slopeAt(along(trial), some, 'residuals');
    const changes = residuals.map((after, nth) => addScaled(after, -1, slope.residuals[every * nth]));
    const [linear, quadratic] = [
      descent * trial,
      changes.reduce((sum, change) => sum + dot(change, change), 0) / energy / 2,
    ];
    let best = { length: 0, value: this.penaltyOf(along(0)).value };
    for (let share = Math.min(MOST_TRUSTED, LONGEST_STEP / trial); share >= LEAST_TRUSTED; share *= SHORTER) {
      const value = share * (linear + share * quadratic) + this.penaltyOf(along(share * trial)).value;
      if (value < best.value) best = { length: share * trial, value };
      else if (best.length > 0) break;
    }
    return best.length;
  }

  private penaltyOf(model: NodeModel): Evaluation {
    const { grid, stage } = this;
    if (stage.weight === 0) return { value: 0, gradient: new Float64Array(grid.size) };
    const unit = this.shots.unknowns.units[stage.property];
    const unknown = (stage.property === 'velocity' ? model.speed : model.coefficient).map(
      (value) => value / unit,
    );
    const { value, gradient } = smoothedVariation(grid, unknown, THETA);
    const weight = stage.weight / grid.size ** (1 - 1 / grid.dimensions);
    return { value: weight * value, gradient: gradient.map((pull) => weight * pull) };
  }
}
