// Streams a survey's tables, or its times at receivers, to disk.
import {
  checkExtension,
  csvText,
  layoutFor,
  type Metadata,
  type NamedPoint,
  npyHeader,
  STORE_EXTENSION,
  type StoreFormat,
  sidecarText,
  storeHead,
  storeTail,
  TABLE_EXTENSIONS,
  tableMetadata,
  valuesIn,
} from '../../src/datasets/index.js';
import {
  checkChoice,
  checkUnits,
  type Grid,
  type LengthUnit,
  type Medium,
  type Point,
  RaybeamError,
  show,
} from '../../src/index.js';
import {
  checkPath,
  concatenated,
  Job,
  type JobResult,
  type JobSlot,
  type PoolOptions,
  type Shard,
  tableCsvHeader,
  tableCsvRows,
  type Work,
} from '../../src/node/index.js';
import { checkEstimable, type ErrorEstimate } from '../estimate/estimator.js';
import { tableOf } from '../first-arrivals.js';
import { givesTStar } from '../losses.js';
import type { Facts, Settings } from '../method.js';
import type { Solution } from '../solver.js';
import type { TraveltimeTable } from '../table/table.js';
import {
  planReduction,
  type Reduction,
  SMALLER_TABLES_OPTIONS,
  type SmallerTablesOptions,
} from './smaller-tables.js';
import { Survey, type SurveyOptions } from './survey.js';
import type { TaskResult } from './worker.js';

export interface WriteTablesOptions extends SurveyOptions, SmallerTablesOptions {
  /** The extension picks the format: .npy, .h5, .csv, .rsf, .bin, .hdr for NonLinLoc grids, or .rbt for a compact store. t* goes to NAME.tstar.npy and so on. */
  out: string;
  /** Write the times at these points in place of whole tables, as .csv or .npy. */
  receivers?: readonly (Point | NamedPoint)[];
  /** The medium's length unit, to record. NonLinLoc grids need it. */
  lengthUnit?: LengthUnit;
  /** The TRANSFORM for NonLinLoc headers. Default `'NONE'`. */
  projection?: string;
  /** Do only this part of the sources. The call that finishes the last part writes the files. */
  shard?: Shard;
  /** Whether a cancel, or a source that fails, leaves the finished tables for the next call, as a crash does. Default false. */
  keepUnfinished?: boolean;
}

const MOST_NOTES = 20;

/** What the report needs of one source. */
type SourceFacts = Facts & Pick<TaskResult, 'estimate'>;

/** Workers write to the slots themselves. Whatever is joined in the order of the sources goes through `take`. */
interface Writer {
  readonly slotOf?: (source: number) => JobSlot;
  readonly tStarSlotOf?: (source: number) => JobSlot;
  readonly needsTables?: boolean;
  readonly notes?: readonly string[];
  take?(source: string, result: TaskResult): void;
}

/** What a file of tables is, and where it goes. */
interface Output {
  readonly path: string;
  readonly metadata: Metadata;
}

/** Of the times, and of t* if there is one: NAME.tstar.npy beside NAME.npy. */
function outputsOf({ medium, settings, sources }: Survey, options: WriteTablesOptions, grid: Grid): Output[] {
  const { out, projection } = options;
  const { method, order, mode, triplicates } = settings;
  if (projection !== undefined && !/^[ -~]+$/.test(projection)) {
    throw new RaybeamError(
      'invalid-argument',
      `projection must be one line of plain text, but is ${show(projection)}.`,
    );
  }
  const { lengthUnit } = checkUnits(options);
  const wave = medium.kind === 'anisotropic' ? { mode, triplicates } : {};
  const metadata = tableMetadata(grid, { lengthUnit, sources, method, order, projection, ...wave });
  const tStar: Output = {
    path: out.replace(/\.[^.]*$/, '.tstar$&'),
    metadata: { ...metadata, isTStar: true },
  };
  return [{ path: out, metadata }, ...(givesTStar(medium, settings) ? [tStar] : [])];
}

function receiverWriter(
  survey: Survey,
  receivers: readonly NamedPoint[],
  files: readonly Output[],
  outputs: Job<SourceFacts>,
): Writer {
  const [{ path: out }, tStar] = files;
  if (checkExtension(out, ['.csv', '.npy']) === '.csv') {
    const names = receivers.map(({ name }) => csvText(name));
    outputs.create(out, `source,receiver,time${tStar ? ',tstar' : ''}\n`);
    return {
      take(source, { receiverTimes = [], receiverTStars }) {
        const more = (index: number): string => (receiverTStars ? `,${receiverTStars[index]}` : '');
        outputs.append(
          out,
          names
            .map((name, index) => `${csvText(source)},${name},${receiverTimes[index]}${more(index)}\n`)
            .join(''),
        );
      },
    };
  }
  const { precision } = survey.settings;
  const Samples = precision === 'float32' ? Float32Array : Float64Array;
  for (const { path, metadata } of files.toReversed()) {
    outputs.create(`${path}.json`, sidecarText(survey.medium.grid.shape, metadata, receivers));
    outputs.create(path, npyHeader([survey.sources.length, receivers.length], precision));
  }
  return {
    take(_, { receiverTimes = [], receiverTStars = [] }) {
      outputs.append(out, new Uint8Array(new Samples(receiverTimes).buffer));
      if (tStar) outputs.append(tStar.path, new Uint8Array(new Samples(receiverTStars).buffer));
    },
  };
}

/** Each store is its head, the records in order, and a tail made from their lengths. */
function storeWriter(
  grid: Grid,
  format: StoreFormat,
  files: readonly Output[],
  outputs: Job<SourceFacts>,
): Writer {
  for (const { path, metadata } of files.toReversed())
    outputs.create(path, storeHead(grid.shape, metadata, format), function* (records) {
      yield* concatenated(records);
      yield storeTail(records.map(({ size }) => size));
    });
  return {
    take(_, { records = [] }) {
      for (const [index, { path }] of files.entries()) outputs.append(path, records[index]);
    },
  };
}

/** `grid` is the one that the files describe. */
function writerFor(
  survey: Survey,
  options: WriteTablesOptions,
  outputs: Job<SourceFacts>,
  grid: Grid,
  { part, store }: Reduction,
): Writer {
  const files = outputsOf(survey, options, grid);
  if (survey.receivers) return receiverWriter(survey, survey.receivers, files, outputs);
  const [times, tStar] = files;
  const extension = checkExtension(times.path, [...TABLE_EXTENSIONS, STORE_EXTENSION]);
  if (store) return storeWriter(grid, store, files, outputs);
  if (extension === '.csv') {
    outputs.create(times.path, tableCsvHeader(grid, tStar !== undefined));
    return {
      needsTables: true,
      take: (source, { solution }) =>
        solution &&
        outputs.appendAll(
          times.path,
          tableCsvRows(
            grid,
            source,
            valuesIn(part, solution.values),
            solution.tStar && valuesIn(part, solution.tStar),
          ),
        ),
    };
  }
  const slotsOf = ({ path, metadata }: Output): Writer['slotOf'] =>
    outputs.createAll(layoutFor(path, grid.shape, metadata, survey.settings.precision));
  if (tStar && ['.hdr', '.buf'].includes(extension))
    return {
      slotOf: slotsOf(times),
      notes: ['NonLinLoc has no grid of t*, so q is not used. Other formats take it.'],
    };
  return { tStarSlotOf: tStar && slotsOf(tStar), slotOf: slotsOf(times) };
}

/** How a survey was solved. `iterations` and `distortion` are the greatest of any source. */
export interface SurveyReport extends Facts {
  readonly settings: Settings;
  /** Of the files, if a window or decimation makes it smaller than the medium's. */
  readonly outputGrid?: Grid;
  readonly notes: readonly string[];
  /** For each source, if they were asked for. */
  readonly estimates?: readonly { readonly source: string; readonly estimate?: ErrorEstimate }[];
}

function greater(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.max(a, b);
}

function reportOn(
  { settings, sources }: Survey,
  finished: JobResult<SourceFacts>['finished'],
  notes: readonly string[],
): SurveyReport {
  let report: SurveyReport = { settings, notes: [...settings.notes, ...notes] };
  for (const { unit, facts } of finished) {
    const hasRoom = report.notes.length < MOST_NOTES;
    report = {
      settings,
      factor: report.factor ?? facts.factor,
      iterations: greater(report.iterations, facts.iterations),
      distortion: greater(report.distortion, facts.distortion),
      notes: [
        ...report.notes,
        ...(hasRoom ? (facts.notes ?? []) : []).map((note) => `Source ${sources[unit].name}: ${note}`),
      ],
    };
  }
  return report;
}

/** A survey that is checked, with its files named. */
export interface SurveyJob {
  readonly job: Job<SourceFacts>;
  workOn(pool: PoolOptions): Work;
  /** It is solved again unless this run kept it. */
  firstTable(pool: PoolOptions): Promise<TraveltimeTable>;
  report(finished: JobResult<SourceFacts>['finished']): SurveyReport;
}

export function surveyJob(
  medium: Medium,
  options: WriteTablesOptions,
  inputPaths: Iterable<string>,
  { keepFirst = false, estimatesError = false } = {},
): SurveyJob {
  const survey = new Survey('writeTables', medium, options, [
    'out',
    'receivers',
    'lengthUnit',
    'projection',
    'shard',
    'keepUnfinished',
    ...SMALLER_TABLES_OPTIONS,
  ]);
  const { settings, sources } = survey;
  if (estimatesError) checkEstimable(medium, settings);
  checkPath('out', options.out);
  const { reduction, grid, notes: gridNotes } = planReduction(survey, options);
  const job = new Job<SourceFacts>(options.out, inputPaths);
  const writer = writerFor(survey, options, job, grid, reduction);
  let first: Solution | undefined;

  const solve = async (units: readonly number[], pool: PoolOptions): Promise<void> => {
    const requests = units.map((source) => ({
      source,
      slot: writer.slotOf?.(source),
      tStarSlot: writer.tStarSlotOf?.(source),
      keep: writer.needsTables || (keepFirst && source === 0),
    }));
    for await (const result of survey.run(requests, { estimatesError, reduction, inAnyOrder: true }, pool)) {
      const { source, placed, facts, estimate } = result;
      if (keepFirst && source === 0) first = result.solution;
      job.place(placed);
      writer.take?.(sources[source].name, result);
      job.record(source, { ...facts, estimate });
    }
  };
  return {
    job,
    workOn: (pool) => ({
      units: sources.map(({ name }) => name),
      inputs: () => [survey.inputs, reduction, estimatesError, options.lengthUnit, options.projection],
      solve: (units) => solve(units, pool),
    }),
    firstTable: async (pool) =>
      tableOf(medium, survey.points[0], settings, first ?? (await survey.solve(0, pool))),
    report: (finished) => ({
      ...reportOn(survey, finished, [...gridNotes, ...(writer.notes ?? [])]),
      outputGrid: grid.size < medium.grid.size ? grid : undefined,
      estimates: estimatesError
        ? finished.map(({ unit, facts }) => ({ source: sources[unit].name, estimate: facts.estimate }))
        : undefined,
    }),
  };
}

/**
 * Solves on worker threads and streams the tables to disk, so memory does not grow with the number
 * of sources. The files appear only when all are whole. Returns their paths, or none if other shards have work left.
 * After a crash, the same call goes on from the tables that were finished.
 */
export async function writeTables(medium: Medium, options: WriteTablesOptions): Promise<string[]> {
  const { job, workOn } = surveyJob(medium, options, []);
  const { shard, signal, keepUnfinished = false } = options;
  const discardsUnfinished = !checkChoice('keepUnfinished', keepUnfinished, [true, false]);
  return (await job.run(workOn(options), { shard, signal, discardsUnfinished })).files;
}
