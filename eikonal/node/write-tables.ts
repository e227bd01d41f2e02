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
  type OutputFiles,
  type Slot,
  tableCsvHeader,
  tableCsvRows,
  withOutputFiles,
} from '../../src/node/index.js';
import { checkEstimable, type ErrorEstimate } from '../estimate/estimator.js';
import { tableOf } from '../first-arrivals.js';
import { givesTStar } from '../losses.js';
import type { Facts, Settings } from '../method.js';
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
}

const MOST_NOTES = 20;

/** Workers write to the slots themselves. Whatever needs to be in order goes through `take`. */
interface Writer {
  readonly slots?: readonly Slot[];
  readonly tStarSlots?: readonly Slot[];
  readonly needsTables?: boolean;
  readonly notes?: readonly string[];
  take?(source: string, result: TaskResult): void;
  /** After the last source. */
  finish?(): void;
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
  outputs: OutputFiles,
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
  outputs: OutputFiles,
): Writer {
  const lengths = files.map((): number[] => []);
  for (const { path, metadata } of files.toReversed())
    outputs.create(path, storeHead(grid.shape, metadata, format));
  return {
    take(_, { records = [] }) {
      for (const [index, { path }] of files.entries()) {
        outputs.append(path, records[index]);
        lengths[index].push(records[index].length);
      }
    },
    finish() {
      for (const [index, { path }] of files.entries()) outputs.append(path, storeTail(lengths[index]));
    },
  };
}

/** `grid` is the one that the files describe. */
function writerFor(
  survey: Survey,
  options: WriteTablesOptions,
  outputs: OutputFiles,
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
  const slotsOf = ({ path, metadata }: Output): Slot[] =>
    outputs.createAll(layoutFor(path, grid.shape, metadata, survey.settings.precision));
  if (tStar && ['.hdr', '.buf'].includes(extension))
    return {
      slots: slotsOf(times),
      notes: ['NonLinLoc has no grid of t*, so q is not used. Other formats take it.'],
    };
  return { tStarSlots: tStar && slotsOf(tStar), slots: slotsOf(times) };
}

/** How a survey was solved. `iterations` and `distortion` are the greatest of any source. */
export interface SurveyReport extends Facts {
  readonly settings: Settings;
  /** Of the files, if a window or decimation makes it smaller than the medium's. */
  readonly outputGrid?: Grid;
  readonly notes: readonly string[];
  readonly first?: TraveltimeTable;
  /** For each source, if they were asked for. */
  readonly estimates?: readonly { readonly source: string; readonly estimate?: ErrorEstimate }[];
}

function greater(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.max(a, b);
}

/** Writes into `outputs`, for the caller to commit. The report has the first source's table if `keepFirst`. */
export async function writeSurvey(
  medium: Medium,
  options: WriteTablesOptions,
  outputs: OutputFiles,
  { keepFirst = false, estimatesError = false } = {},
): Promise<SurveyReport> {
  const survey = new Survey('writeTables', medium, options, [
    'out',
    'receivers',
    'lengthUnit',
    'projection',
    ...SMALLER_TABLES_OPTIONS,
  ]);
  const { settings } = survey;
  if (estimatesError) checkEstimable(medium, settings);
  checkPath('out', options.out);
  const { reduction, grid, notes: gridNotes } = planReduction(survey, options);
  const {
    slots = [],
    tStarSlots,
    needsTables = false,
    notes = [],
    take,
    finish,
  } = writerFor(survey, options, outputs, grid, reduction);
  let report: SurveyReport = { settings, notes: [...settings.notes, ...gridNotes, ...notes] };
  const estimates: { source: string; estimate?: ErrorEstimate }[] = [];
  let index = 0;
  for await (const result of survey.run(
    slots,
    (source) => needsTables || (keepFirst && source === 0),
    tStarSlots,
    estimatesError,
    reduction,
  )) {
    const { name } = survey.sources[index];
    const { facts, solution } = result;
    take?.(name, result);
    if (estimatesError) estimates.push({ source: name, estimate: result.estimate });
    const hasRoom = report.notes.length < MOST_NOTES;
    report = {
      settings,
      first:
        report.first ??
        (keepFirst && solution ? tableOf(medium, survey.points[0], settings, solution) : undefined),
      factor: report.factor ?? facts.factor,
      iterations: greater(report.iterations, facts.iterations),
      distortion: greater(report.distortion, facts.distortion),
      notes: [
        ...report.notes,
        ...(hasRoom ? (facts.notes ?? []) : []).map((note) => `Source ${name}: ${note}`),
      ],
    };
    index++;
  }
  finish?.();
  if (grid.size < medium.grid.size) report = { ...report, outputGrid: grid };
  return estimatesError ? { ...report, estimates } : report;
}

/**
 * Solves on worker threads and streams the tables to disk, so memory does not grow with the number
 * of sources. The files appear only when all are whole. Returns their paths.
 */
export function writeTables(medium: Medium, options: WriteTablesOptions): Promise<string[]> {
  return withOutputFiles([], async (outputs) => {
    await writeSurvey(medium, options, outputs);
  });
}
