// The stages of a fit, each with a weight of its own, kept so that an interrupted fit can go on.
import { badArgument, type IsotropicMedium, type PoolOptions } from '../../src/index.js';
import { difference } from '../optimise/line-search.js';
import { chiOf, type Stage, type StageRunner } from './discrepancy.js';
import type { CheckedPicks } from './picks.js';
import { type TraveltimeProblemOptions, traveltimeProblem } from './problem.js';
import type { Regulariser } from './regulariser.js';

/** All that a fit needs to go on: its stages so far, and the last one's ln s. */
export interface FitState {
  readonly stages: readonly Stage[];
  readonly model: Float64Array;
}

export interface LadderOptions extends TraveltimeProblemOptions, PoolOptions {
  /** Called after each stage. With the same picks and options, `resume` goes on from such a state to the same result. */
  onStage?: (state: FitState) => void | Promise<void>;
  resume?: FitState;
}

const DEFAULT_ROBUST = 2.5;
/** A pick with this error has no weight. */
const IGNORED = 1e100;
/** A first weight comes from marched times, which differ a little between releases. The later ones follow from it. */
const FIRST_WEIGHT_SLACK = 0.01;
/** For the progress bar: fits seldom take more. */
const USUAL_STAGES = 16;

export const subset = (values: Float64Array, numbers: Iterable<number>): Float64Array =>
  Float64Array.from(numbers, (pick) => values[pick]);

/** Runs stages, or replays those that an earlier run finished. */
export class Ladder {
  readonly stages: Stage[] = [];
  model: Float64Array;
  private readonly start: IsotropicMedium;
  private readonly picks: CheckedPicks;
  private readonly regulariser: Regulariser;
  private readonly options: LadderOptions;

  constructor(start: IsotropicMedium, picks: CheckedPicks, regulariser: Regulariser, options: LadderOptions) {
    [this.start, this.picks, this.regulariser, this.options] = [start, picks, regulariser, options];
    this.model = regulariser.reference;
  }

  /** Gives a search the stages of one fit, from the start, to the picks in `fitted`. */
  async climb<Result>(
    errors: Float64Array,
    fitted: readonly number[],
    tests: readonly number[],
    search: (run: StageRunner, firstWeight: number) => Promise<Result>,
  ): Promise<Result> {
    const { regulariser, picks, stages } = this;
    const {
      robust = DEFAULT_ROBUST,
      order,
      precision,
      threads,
      signal,
      resume,
      onStage,
      onProgress,
    } = this.options;
    const weighed = errors.map(() => IGNORED);
    for (const pick of fitted) weighed[pick] = errors[pick];
    const problem = traveltimeProblem(
      this.start,
      { ...picks, errors: weighed },
      { robust, order, precision, threads, signal },
    );
    this.model = regulariser.reference;
    const residualsOf = async (model: Float64Array): Promise<Float64Array> =>
      difference(await problem.times(model.map(Math.exp)), picks.times).map(
        (residual, pick) => residual / errors[pick],
      );
    const run: StageRunner = async (weight) => {
      onProgress?.({ done: stages.length, total: Math.max(USUAL_STAGES, stages.length + 1) });
      const known = resume?.stages[stages.length];
      if (known) {
        if (!(Math.abs(known.weight / weight - 1) < 1e-6))
          throw badArgument('The state to resume from is that of other picks or options.');
        this.model = resume.model;
        return stages[stages.push(known) - 1];
      }
      const { model, history, stop } = await regulariser.descend(problem, this.model, weight, signal);
      const [before, residuals] = [await residualsOf(this.model), await residualsOf(model)];
      const chi = chiOf(subset(residuals, fitted), subset(before, fitted));
      const testChi = tests.length > 0 ? chiOf(subset(residuals, tests)) : 0;
      stages.push({ weight, chi, testChi, iterations: history.length - 1, stalled: stop === 'stalled' });
      this.model = model;
      await onStage?.({ stages: [...stages], model: model.slice() });
      return stages[stages.length - 1];
    };
    try {
      const first = (await regulariser.firstWeight(problem)) || 1;
      const stored = resume?.stages[stages.length]?.weight ?? first;
      return await search(run, Math.abs(stored / first - 1) < FIRST_WEIGHT_SLACK ? stored : first);
    } finally {
      await problem.close();
    }
  }
}
