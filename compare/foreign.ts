// Tables that other programs computed for a case.
import { badArgument, checkWhole, isList, show } from '../src/index.js';
import type { Case, Score, TableCase, TableProblem } from './case.js';
import { orderOf, type Trial } from './trial.js';

export interface ForeignTable {
  /** In nodes. */
  readonly shape: readonly number[];
  /** Seconds, with z fastest. */
  readonly values: ArrayLike<number>;
}

export function isTableCase(own: Case): own is TableCase {
  return 'time' in own;
}

/** The size at which a case has a grid of this shape. */
async function posedFor(
  own: TableCase,
  shape: readonly number[],
): Promise<{ size: number; problem: TableProblem }> {
  const counts = shape.map((count) => checkWhole("A table's count of nodes", count, 3, 1e5));
  // A size counts the cells or the nodes along some axis.
  const sizes = new Set(counts.flatMap((count) => [count - 1, count]));
  const { size: usual } = own.solvers[0].levels[0];
  const { grid } = (await own.pose(usual)).medium;
  for (const size of grid.dimensions === shape.length ? sizes : []) {
    const problem = await own.pose(size);
    if (`${problem.medium.grid.shape}` === `${shape}`) return { size, problem };
  }
  throw badArgument(
    `The table has ${shape.join(' × ')} nodes, which is no grid of the case ${own.name}. At the size ${usual} that has ${grid.shape.join(' × ')}.`,
  );
}

/** Scores tables of one case, on one grid or on several. It fails only if a table has no time at some node. */
export async function scoreTables(own: TableCase, tables: readonly ForeignTable[]): Promise<Trial> {
  if (
    !Array.isArray(tables) ||
    tables.length === 0 ||
    !tables.every((table) => isList(table?.shape) && isList(table.values))
  )
    throw badArgument(`The tables must be a list of { shape, values }, but are ${show(tables)}.`);
  const scores: (Score & { size: number })[] = [];
  for (const { shape, values } of tables) {
    const { size, problem } = await posedFor(own, shape);
    if (values.length !== problem.medium.grid.size)
      throw badArgument(`A table of ${shape.join(' × ')} nodes has ${values.length} values.`);
    scores.push({ size, ...(await own.score(problem, values)) });
  }
  scores.sort((a, b) => a.size - b.size);
  const measurements = scores.map(({ size, error }) => ({
    size,
    error,
    limit: Infinity,
    seconds: Number.NaN,
  }));
  const faults = scores
    .filter(({ error }) => !Number.isFinite(error))
    .map(({ size }) => `At ${size} some nodes have no time.`);
  return { measurements, order: orderOf(measurements), map: scores[scores.length - 1].map, faults };
}
