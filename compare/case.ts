// A problem with a known answer, and the solvers that take it.
import type { Grid, Medium, Point } from '../src/index.js';
import type { PaperName } from './papers.js';

/** Values on a grid's nodes. */
export interface NodeValues {
  readonly grid: Grid;
  readonly values: ArrayLike<number>;
}

export interface Score {
  /** In the case's measure. It is NaN or infinite for an answer that is no answer. */
  readonly error: number;
  /** Where the error lies, if the answer is on a grid. */
  readonly map?: NodeValues;
}

export interface Level {
  /** The resolution, such as nodes along a side. It grows as the step shrinks. */
  readonly size: number;
  /** The largest error that passes. */
  readonly limit: number;
}

export interface Solver<Problem = unknown, Answer = unknown> {
  readonly name: string;
  /** The paper whose method this is, and what it reports for this case or the nearest, in words that say which. */
  readonly paper?: PaperName;
  readonly reported?: string;
  /** By rising size. */
  readonly levels: readonly Level[];
  /** How many of the levels a quick run takes. Default 1, and with 0 it is left out. */
  readonly quick?: number;
  /** The least order of convergence that passes, between the last two levels that were run. */
  readonly leastOrder?: number;
  /** Only this is timed. It runs on one thread. */
  solve(problem: Problem): Answer | Promise<Answer>;
}

export interface Case<Problem = unknown, Answer = unknown> {
  /** In lower case, with dashes. */
  readonly name: string;
  readonly family: 'tables' | 'arrivals' | 'waves' | 'inverse';
  /** A sentence on the problem, and one on where its answer comes from. */
  readonly title: string;
  readonly truth: string;
  /** What the error and the size are, such as "largest error (ms)" and "nodes a side". */
  readonly measure: string;
  readonly sizeName: string;
  readonly solvers: readonly Solver<Problem, Answer>[];
  pose(size: number): Problem | Promise<Problem>;
  score(problem: Problem, answer: Answer): Score | Promise<Score>;
}

export interface TableProblem {
  readonly medium: Medium;
  readonly source: Point;
}

/** Its answer is the first arrival's time at each node, so other programs can take it too. */
export interface TableCase extends Case<TableProblem, ArrayLike<number>> {
  readonly family: 'tables';
  /** The exact time. */
  time(source: Point, point: Point): number;
}
