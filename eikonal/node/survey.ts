// Many sources in one medium: checked together, then solved on a pool.
import type { NamedPoint, StoredSource } from '../../src/datasets/index.js';
import {
  checkMedium,
  checkOptions,
  forTables,
  isList,
  locateInMedium,
  type Medium,
  mediumToData,
  type Point,
  RaybeamError,
  show,
} from '../../src/index.js';
import { checkPoolOptions, POOL_OPTIONS, type PoolOptions, runOnPool } from '../../src/node/index.js';
import type { Settings } from '../method.js';
import { SOLVER_OPTIONS, type SolverOptions, solverSettings } from '../settings.js';
import { checkSource, type Solution } from '../solver.js';
import type { LocatedPoint, Source } from '../sources/timed-point.js';
import type { SharedData, Task, TaskResult } from './worker.js';

export interface SurveyOptions extends SolverOptions, PoolOptions {
  /** Each is what `firstArrivals` takes, or a point with a name. Unnamed ones are numbered from 0. */
  sources: readonly (Source | NamedPoint)[];
}

interface RunOptions extends Pick<SharedData, 'estimatesError' | 'reduction'> {
  readonly inAnyOrder?: boolean;
}

const SURVEY_OPTIONS = ['sources', ...SOLVER_OPTIONS, ...POOL_OPTIONS];

function checkList(name: string, list: unknown): readonly unknown[] {
  if (!Array.isArray(list) || list.length === 0 || typeof list[0] === 'number') {
    throw new RaybeamError(
      'invalid-argument',
      `${name} must be a list of one or more points, but is ${show(list)}.`,
    );
  }
  return Array.from(list);
}

/** The item's name, and what is left of it without. */
function unnamed(kind: string, item: unknown, index: number): [string, unknown] {
  if (isList(item) || typeof item !== 'object') return [String(index), item];
  checkOptions(`${kind} ${index}`, item, ['name', 'position']);
  const { name = index, position } = item as Partial<NamedPoint>;
  return [String(name), position];
}

export class Survey {
  readonly medium: Medium;
  readonly settings: Settings;
  readonly sources: readonly StoredSource[];
  readonly points: readonly (readonly LocatedPoint[])[];
  readonly receivers: readonly NamedPoint[] | undefined;
  private readonly pool: PoolOptions;

  constructor(
    caller: string,
    medium: Medium,
    options: SurveyOptions & { receivers?: unknown },
    otherOptions: readonly string[] = [],
  ) {
    checkMedium(caller, medium);
    checkOptions(caller, options, [...SURVEY_OPTIONS, ...otherOptions]);
    checkPoolOptions(options);
    this.medium = medium;
    this.pool = options;
    this.settings = solverSettings(medium, options);

    const given = checkList('sources', options.sources).map((item, index) => unnamed('Source', item, index));
    this.points = given.map(([name, source]) =>
      checkSource(medium, this.settings, source as Source, `Source ${name}`),
    );
    this.sources = this.points.map((points, index) => {
      const [name] = given[index];
      if (points.length === 1 && points[0].time === 0) return { name, position: points[0].position };
      return { name, points: points.map(({ position, time }) => ({ position, time })) };
    });
    if (options.receivers === undefined) return;
    this.receivers = checkList('receivers', options.receivers).map((item, index) => {
      const [name, position] = unnamed('Receiver', item, index);
      locateInMedium(medium, position as Point, `Receiver ${name}`);
      return { name, position: Array.from(position as Point) };
    });
  }

  /** All that decides the results, as plain data. */
  get inputs(): object {
    const { settings, sources, receivers } = this;
    return { medium: mediumToData(forTables(this.medium)), settings, sources, receivers };
  }

  /** A result for each request, in their order unless `inAnyOrder`. */
  run(
    requests: readonly Omit<Task, 'points'>[],
    { estimatesError, reduction, inAnyOrder }: RunOptions = {},
    pool = this.pool,
  ): AsyncGenerator<TaskResult> {
    const tasks = requests.map((request): Task => ({ ...request, points: this.points[request.source] }));
    const shared: SharedData = {
      medium: mediumToData(forTables(this.medium)),
      settings: this.settings,
      receivers: this.receivers?.map(({ position }) => position),
      estimatesError,
      reduction,
    };
    // Whole tables are large, and records may be, so few may wait. Without them, a longer queue keeps every thread busy.
    const lookahead = tasks.at(-1)?.keep || reduction?.store ? 2 : 16;
    return runOnPool(
      { worker: new URL('./worker.js', import.meta.url), shared, tasks, lookahead, inAnyOrder },
      pool,
    );
  }

  /** Solves one source, and says nothing of its progress. */
  async solve(source: number, { signal } = this.pool): Promise<Solution> {
    for await (const { solution } of this.run([{ source, keep: true }], {}, { signal }))
      if (solution) return solution;
    throw new Error('The table was not sent back.');
  }
}
