// What the cases with a value at each node share: their solvers, and their scores.
import { firstArrivals, multivaluedTable, type SolverOptions } from '../../../eikonal/index.js';
import { forEachIndex, type Grid, type Point } from '../../../src/index.js';
import type { Level, Score, Solver, TableCase, TableProblem } from '../../case.js';

/** A solver that is `firstArrivals` with these options. */
export interface TableSolver extends Solver<TableProblem, ArrayLike<number>> {
  readonly options: SolverOptions;
}

/** The limit at each size. */
export type Limits = Readonly<Record<number, number>>;

export type Details = Pick<Solver, 'paper' | 'reported' | 'quick' | 'leastOrder'>;

export const levelsFrom = (limits: Limits): Level[] =>
  Object.entries(limits).map(([size, limit]) => ({ size: Number(size), limit }));

export function tableSolver(
  name: string,
  options: SolverOptions,
  limits: Limits,
  details: Details = {},
): TableSolver {
  return {
    name,
    options,
    levels: levelsFrom(limits),
    ...details,
    solve: ({ medium, source }) => firstArrivals(medium, { source, ...options }).values,
  };
}

export function wavefrontSolver(
  limits: Limits,
  details: Details = {},
): Solver<TableProblem, ArrayLike<number>> {
  return {
    name: 'wavefront',
    levels: levelsFrom(limits),
    ...details,
    solve: ({ medium, source }) => multivaluedTable(medium, { source }).pick('first').time,
  };
}

const NORMS = { largest: 'max', mean: 'mean', RMS: 'rms' } as const;
export type Norm = keyof typeof NORMS;

/** The map has the size of each node's error. One NaN makes every norm NaN. */
export function scoreNodes(grid: Grid, norm: Norm, errorAt: (point: Point, node: number) => number): Score {
  const values = new Float32Array(grid.size);
  let [max, sum, squares] = [0, 0, 0];
  forEachIndex(grid.shape, (indices, node) => {
    const error = Math.abs(errorAt(grid.pointAt(indices), node));
    values[node] = error;
    max = Math.max(max, error);
    sum += error;
    squares += error ** 2;
  });
  const norms = { max, mean: sum / grid.size, rms: Math.sqrt(squares / grid.size) };
  return { error: norms[NORMS[norm]], map: { grid, values } };
}

export const NO_ANSWER: Score = { error: Number.NaN };

interface TableCaseParts extends Pick<TableCase, 'name' | 'title' | 'truth' | 'solvers' | 'time'> {
  readonly norm: Norm;
  readonly sizeName?: string;
  pose(cells: number): TableProblem;
}

export function tableCase({ norm, sizeName = 'cells a side', ...parts }: TableCaseParts): TableCase {
  return {
    ...parts,
    family: 'tables',
    measure: `${norm} error (ms)`,
    sizeName,
    score: ({ medium: { grid }, source }, times) =>
      times.length === grid.size
        ? scoreNodes(grid, norm, (point, node) => 1000 * (times[node] - parts.time(source, point)))
        : NO_ANSWER,
  };
}
