// Slowness matching and Liouville level sets for many sources, on worker threads.
import { type ArrivalLists, type MultivaluedTable, type RayMedium, tableOf } from '../../rays/index.js';
import { checkOptions, type Grid, type Point } from '../../src/index.js';
import { checkPoolOptions, POOL_OPTIONS, type PoolOptions, runOnPool } from '../../src/node/index.js';
import type { Part } from '../multivalued/method.js';
import { type ParaxialOptions, type Plan, planOf } from '../multivalued/plan.js';
import { ParaxialSolver, type TableData } from '../multivalued/solver.js';

export interface ParaxialSurveyOptions extends ParaxialOptions, PoolOptions {
  sources: readonly Point[];
}

export interface ParaxialReceiversOptions extends ParaxialSurveyOptions {
  receivers: readonly Point[];
}

export interface ParaxialShared {
  readonly plan: Plan;
  readonly parts: Map<number, Part>;
}

export interface ParaxialTask {
  readonly job: 'part' | 'table' | 'lists';
  readonly index: number;
}

/** Builds the shared parts on all threads, and then yields each source's result in order. */
async function* run<Result>(
  plan: Plan,
  sharedParts: readonly number[],
  job: ParaxialTask['job'],
  sources: readonly number[],
  options: PoolOptions,
): AsyncGenerator<Result> {
  const { threads, signal, onProgress } = options;
  const total = sharedParts.length + sources.length;
  const parts = new Map<number, Part>();
  const onPool = <Output>(
    kind: ParaxialTask['job'],
    indices: readonly number[],
    doneBefore: number,
  ): AsyncGenerator<Output> =>
    runOnPool<ParaxialTask, Output>(
      {
        worker: new URL('./paraxial-worker.js', import.meta.url),
        shared: { plan, parts } satisfies ParaxialShared,
        tasks: indices.map((index) => ({ job: kind, index })),
        lookahead: 2,
      },
      { threads, signal, onProgress: ({ done }) => onProgress?.({ done: doneBefore + done, total }) },
    );
  if (sharedParts.length > 0) {
    const built: Part[] = [];
    for await (const part of onPool<Part>('part', sharedParts, 0)) built.push(part);
    for (const [nth, part] of built.entries()) parts.set(sharedParts[nth], part);
  }
  yield* onPool<Result>(job, sources, sharedParts.length);
}

/** Yields the results of these sources, or of all. They are the same whichever others are solved with them. */
export type ParaxialRun<Result> = (pool: PoolOptions, sources?: readonly number[]) => AsyncGenerator<Result>;

/** Checks all before it returns, so that no error waits for the first result. */
function prepare<Result>(
  caller: string,
  medium: RayMedium,
  options: ParaxialSurveyOptions,
  receivers?: readonly Point[],
): ParaxialRun<Result> {
  const known = ['sources', ...(receivers ? ['receivers'] : []), ...POOL_OPTIONS];
  if (typeof options !== 'object' || options === null) checkOptions(caller, options, ['method', ...known]);
  checkPoolOptions(options);
  const plan = planOf(medium, options, { caller, sources: options.sources, receivers, known });
  const { sharedParts } = new ParaxialSolver(plan).method;
  return (pool, sources = [...plan.problem.sources.keys()]) =>
    run(plan, sharedParts, receivers ? 'lists' : 'table', sources, pool);
}

async function* onGrid(grid: Grid, tables: AsyncGenerator<TableData>): AsyncGenerator<MultivaluedTable> {
  for await (const table of tables) yield tableOf({ grid, ...table });
}

export function prepareTables(
  medium: RayMedium,
  options: ParaxialSurveyOptions,
): ParaxialRun<MultivaluedTable> {
  const tables = prepare<TableData>('multivaluedTables', medium, options);
  return (pool, sources) => onGrid(medium.grid, tables(pool, sources));
}

export function prepareLists(
  medium: RayMedium,
  options: ParaxialReceiversOptions,
): ParaxialRun<ArrivalLists> {
  return prepare('receiverArrivals', medium, options, options?.receivers ?? []);
}

/** A multivalued table for each source, in order. The sources share most of the work, and only a few tables are held at a time. */
export function multivaluedTables(
  medium: RayMedium,
  options: ParaxialSurveyOptions,
): AsyncGenerator<MultivaluedTable> {
  return prepareTables(medium, options)(options);
}

/** For each source, in order, every arrival at each receiver. */
export function receiverArrivals(
  medium: RayMedium,
  options: ParaxialReceiversOptions,
): AsyncGenerator<ArrivalLists> {
  return prepareLists(medium, options)(options);
}
