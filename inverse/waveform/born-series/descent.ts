// FISTA with backtracking, on ½|y − measured|² over random subsets of the shots, plus the total variation, within a box.
import { addScaled, badArgument, dot, median, norm, show } from '../../../src/index.js';
import { productsOf } from '../../linear/operator.js';
import { difference } from '../../optimise/line-search.js';
import { accelerate } from '../../optimise/momentum.js';
import { type Box, clampTo, proximalTotalVariation } from '../../optimise/total-variation.js';
import { type InversionState, resumed } from '../iterates.js';
import { shotsAt } from '../subsets.js';
import type { Scattering, Subset } from './scattering.js';

export interface DescentSettings {
  readonly box: Box;
  readonly totalVariation: number;
  readonly shotsPerStep: number;
  /** Of the series. */
  readonly tolerance: number;
}

/** The proximal solve goes on from its last dual, so a few steps are enough. */
const INNER_ITERATIONS = 20;
/** The curvature's bound grows by the first when a step fails, and shrinks by the second before each iteration. */
const [GROWTH, RELAXATION] = [2, 0.95];
const MOST_TRIALS = 8;
/** What the series leaves of the data, in its tolerances. */
const ROUGHNESS = 1;

export class Descent {
  model: Float64Array;
  /** Of the start over all shots, and then of each iterate over those of its step. */
  readonly misfits: number[];
  /** How many steps in a row have found no better model. */
  failures: number;
  private readonly scattering: Scattering;
  private readonly settings: DescentSettings;
  private readonly ahead: Float64Array;
  private readonly dual: Float64Array;
  /** The total variation's weight for residuals of norm 1 over all shots. */
  private readonly weight: number;
  private alpha: number;
  /** On the misfit's curvature. 0 until the first step has measured it. */
  private bound: number;

  constructor(scattering: Scattering, settings: DescentSettings, state: InversionState) {
    const { survey, whole, free } = scattering;
    const { size, dimensions } = scattering.background.grid;
    this.scattering = scattering;
    this.settings = settings;
    [this.model, this.ahead] = ['model', 'ahead'].map((key) => resumed(state, key, 2 * size));
    this.dual = resumed(state, 'dual', 2 * dimensions * size);
    this.misfits = Array.from(resumed(state, 'misfits'));
    [this.alpha, this.bound, this.failures] = resumed(state, 'scalars', 3);
    if (this.misfits.length === 0 || this.alpha < 1 || this.bound < 0)
      throw badArgument(`The state to resume from is damaged: its scalars are ${show(state.scalars)}.`);
    // Noise of norm 1 gives a node a gradient of this size. Over k, a slope is a change of χ in a radian.
    const noise = Math.sqrt(median(scattering.sensitivities(whole)) / survey.scattered.re.length);
    this.weight = (settings.totalVariation * noise) / Math.max(...free.map(({ wavenumber }) => wavenumber));
  }

  static stateAt(model: Float64Array, dimensions: number, misfit: number): InversionState {
    const dual = new Float64Array(dimensions * model.length);
    return { model, ahead: model, dual, misfits: Float64Array.of(misfit), scalars: Float64Array.of(1, 0, 0) };
  }

  get state(): InversionState {
    return {
      model: this.model.slice(),
      ahead: this.ahead.slice(),
      dual: this.dual.slice(),
      misfits: Float64Array.from(this.misfits),
      scalars: Float64Array.of(this.alpha, this.bound, this.failures),
    };
  }

  async step(): Promise<void> {
    const { scattering, ahead, model } = this;
    const { box, shotsPerStep, tolerance } = this.settings;
    const { shots: count } = scattering.survey;
    const subset = { ...scattering.whole, shots: shotsAt(this.misfits.length - 1, count, shotsPerStep) };
    // Sums over the subset stand for those over all shots.
    const scale = count / subset.shots.length;
    const size = norm(scattering.measured(subset));
    const gradient = new Float64Array(model.length);
    const before = await scattering.squares(ahead, subset, gradient);
    for (let at = 0; at < gradient.length; at++) gradient[at] *= box.lower[at] < box.upper[at] ? scale : 0;
    // The misfit's noise must not read as a step that is too long.
    const slack = ROUGHNESS * tolerance * size * Math.sqrt(before) * scale;
    const first = RELAXATION * this.bound || (await this.curvatureAlong(gradient, subset, scale));
    for (let trial = 0, bound = first; first > 0 && trial < MOST_TRIALS; trial++, bound *= GROWTH) {
      const next = this.proximal(
        addScaled(ahead.slice(), -1 / bound, gradient),
        (this.weight * Math.sqrt(scale * before)) / bound,
      );
      const move = difference(next, ahead);
      const after = await scattering.squares(next, subset);
      if ((scale * (after - before)) / 2 > dot(gradient, move) + (bound * dot(move, move)) / 2 + slack)
        continue;
      // Momentum that runs against the step is dropped, which also keeps the subsets' noise from building up.
      const isOpposed = dot(move, difference(next, model)) < 0;
      this.alpha = accelerate(ahead, next, model, isOpposed ? 1 : this.alpha);
      clampTo(box, ahead);
      [this.model, this.bound, this.failures] = [next, bound, 0];
      this.misfits.push(this.relative(after, size, scale));
      return;
    }
    ahead.set(model);
    [this.alpha, this.bound, this.failures] = [1, first * GROWTH ** MOST_TRIALS, this.failures + 1];
    this.misfits.push(this.relative(await scattering.squares(model, subset), size, scale));
  }

  /** Shots whose data are all 0 are measured against the others'. */
  private relative(squares: number, size: number, scale: number): number {
    return (
      Math.sqrt(squares) / (size || norm(this.scattering.measured(this.scattering.whole)) / Math.sqrt(scale))
    );
  }

  private async curvatureAlong(direction: Float64Array, subset: Subset, scale: number): Promise<number> {
    const image = await productsOf(this.scattering.jacobian(this.ahead, subset)).forward(direction);
    return scale * (norm(image) / norm(direction)) ** 2 || 0;
  }

  /** The real and the imaginary part each have their own variation. */
  private proximal(target: Float64Array, weight: number): Float64Array {
    const { grid } = this.scattering.background;
    const { lower, upper } = this.settings.box;
    for (const nth of [0, 1]) {
      const half = (values: Float64Array): Float64Array =>
        values.subarray((nth * values.length) / 2, ((nth + 1) * values.length) / 2);
      const box = { lower: half(lower), upper: half(upper) };
      half(target).set(
        proximalTotalVariation(grid, half(target), weight, {
          iterations: INNER_ITERATIONS,
          box,
          dual: half(this.dual),
        }),
      );
    }
    return target;
  }
}
