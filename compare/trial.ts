// One solver on one case: its errors, its order and its time, and whether those pass.
import { showRounded } from '../waves/index.js';
import type { Case, Level, NodeValues, Solver } from './case.js';

export interface Measurement extends Level {
  readonly error: number;
  readonly seconds: number;
}

export interface Trial {
  readonly measurements: readonly Measurement[];
  /** Between the last two levels. */
  readonly order?: number;
  /** Of the last level. */
  readonly map?: NodeValues;
  /** What missed its threshold. It is empty if the trial passed. */
  readonly faults: readonly string[];
}

export function levelsOf({ levels, quick = 1 }: Solver, isQuick: boolean): readonly Level[] {
  return isQuick ? levels.slice(0, quick) : levels;
}

export function orderOf(measurements: readonly Pick<Measurement, 'size' | 'error'>[]): number | undefined {
  const [fine, coarse] = measurements.toReversed();
  const order = coarse && Math.log(coarse.error / fine.error) / Math.log(fine.size / coarse.size);
  return Number.isFinite(order) ? order : undefined;
}

/** A first call that is this brief is mostly compiling, so it is made again. */
const BRIEF_SECONDS = 0.1;

async function timed<Answer>(
  work: () => Answer | Promise<Answer>,
): Promise<{ answer: Answer; seconds: number }> {
  const started = performance.now();
  const answer = await work();
  return { answer, seconds: (performance.now() - started) / 1000 };
}

/** Any solver may be tried, and not only the case's own. One that throws has failed. */
export async function runTrial<Problem, Answer>(
  tried: Case<Problem, Answer>,
  solver: Solver<Problem, Answer>,
  { quick = false }: { quick?: boolean } = {},
): Promise<Trial> {
  const [measurements, faults]: [Measurement[], string[]] = [[], []];
  let map: NodeValues | undefined;
  for (const level of levelsOf(solver, quick)) {
    const problem = await tried.pose(level.size);
    try {
      const first = await timed(() => solver.solve(problem));
      const isCold = measurements.length === 0 && first.seconds < BRIEF_SECONDS;
      const { answer, seconds } = isCold ? await timed(() => solver.solve(problem)) : first;
      const score = await tried.score(problem, answer);
      map = score.map;
      measurements.push({ ...level, error: score.error, seconds });
      if (!(score.error <= level.limit))
        faults.push(
          `At ${level.size} the error is ${showRounded(score.error)}, and the limit ${level.limit}.`,
        );
    } catch (error) {
      faults.push(`At ${level.size} it stopped: ${error instanceof Error ? error.message : error}`);
    }
  }
  const order = orderOf(measurements);
  if (solver.leastOrder !== undefined && order !== undefined && order < solver.leastOrder)
    faults.push(`The order is ${showRounded(order)}, and the least ${solver.leastOrder}.`);
  return { measurements, order, map, faults };
}
