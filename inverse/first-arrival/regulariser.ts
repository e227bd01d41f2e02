// One rung of a regularised fit: the least of misfit + ½ α (m − m₀)·(I − νΔ)^p (m − m₀), with m = ln s.
import { addScaled, dot, type IsotropicMedium } from '../../src/index.js';
import { type Minimum, minimise } from '../optimise/lbfgs.js';
import { difference, type Evaluation } from '../optimise/line-search.js';
import { type Smoother, sobolevSmoother } from '../optimise/sobolev.js';
import { latticeOf, MISFIT_JUMPS, type SpeedBounds, speedBounds } from './invert.js';
import type { TraveltimeProblem } from './problem.js';

/** √ν over the grid's longest side. */
const CORRELATION_SHARE = 0.25;
const STAGE = { iterations: 30, tolerance: 3e-3, firstStep: 0.05, jumps: MISFIT_JUMPS };

export class Regulariser {
  /** m₀. */
  readonly reference: Float64Array;
  private readonly smooth: Smoother;
  private readonly roughen: Smoother;
  private readonly bounds: { lower: number; upper: number };

  /** The model is `layering` times smoother along the level than in depth. */
  constructor(start: IsotropicMedium, layering: number, bounds: SpeedBounds) {
    const { shape, spacing, longestSide } = latticeOf(start.grid);
    const lattice = { shape, spacing: spacing.with(-1, layering * spacing[spacing.length - 1]) };
    // A lower power leaves streaks along single rays. A higher one carries trends far beyond the rays, and converges slowly.
    const [nu, power] = [(CORRELATION_SHARE * longestSide) ** 2, shape.length / 2];
    this.smooth = sobolevSmoother(lattice, nu, 'free', power);
    this.roughen = sobolevSmoother(lattice, nu, 'free', -power);
    const { lower, upper } = speedBounds(start, bounds);
    this.bounds = { lower: -Math.log(upper), upper: -Math.log(lower) };
    this.reference = Float64Array.from(
      start.velocity,
      (speed) => -Math.log(Math.min(Math.max(speed, lower), upper)),
    );
  }

  /** An α at which the model only begins to move. */
  async firstWeight(problem: TraveltimeProblem): Promise<number> {
    const { value, gradient } = await misfitOfLogs(problem, this.reference);
    return dot(gradient, this.smooth(gradient)) / value;
  }

  descend(
    problem: TraveltimeProblem,
    from: Float64Array,
    weight: number,
    signal?: AbortSignal,
  ): Promise<Minimum> {
    const objective = async (model: Float64Array): Promise<Evaluation> => {
      const { value, gradient } = await misfitOfLogs(problem, model);
      const departure = difference(model, this.reference);
      const pull = this.roughen(departure);
      return {
        value: value + (weight * dot(departure, pull)) / 2,
        gradient: addScaled(gradient, weight, pull),
      };
    };
    return minimise(objective, from, { ...STAGE, ...this.bounds, precondition: this.smooth, signal });
  }
}

async function misfitOfLogs(problem: TraveltimeProblem, model: Float64Array): Promise<Evaluation> {
  const slowness = model.map(Math.exp);
  const { value, gradient } = await problem.misfit(slowness);
  return { value, gradient: gradient.map((bySlowness, node) => bySlowness * slowness[node]) };
}
