// Streams a survey's tables, or its times at receivers, to disk.
import {
  checkExtension,
  csvText,
  layoutFor,
  type Metadata,
  type NamedPoint,
  npyHeader,
  sidecarText,
  TABLE_EXTENSIONS,
  tableMetadata,
} from '../../src/datasets/index.js';
import { checkUnits, type LengthUnit, type Medium, type Point, RaybeamError, show } from '../../src/index.js';
import {
  checkPath,
  type OutputFiles,
  type Slot,
  tableCsvHeader,
  tableCsvRows,
  withOutputFiles,
} from '../../src/node/index.js';
import { tableOf } from '../first-arrivals.js';
import type { TraveltimeTable } from '../table/table.js';
import { Survey, type SurveyOptions } from './survey.js';
import type { TaskResult } from './worker.js';

export interface WriteTablesOptions extends SurveyOptions {
  /** The extension picks the format: .npy, .h5, .csv, .rsf, .bin, or .hdr for NonLinLoc grids. */
  out: string;
  /** Write the times at these points in place of whole tables, as .csv or .npy. */
  receivers?: readonly (Point | NamedPoint)[];
  /** The medium's length unit, to record. NonLinLoc grids need it. */
  lengthUnit?: LengthUnit;
  /** The TRANSFORM for NonLinLoc headers. Default `'NONE'`. */
  projection?: string;
}

/** Workers write to the slots themselves. Whatever needs to be in order goes through `take`. */
interface Writer {
  readonly slots?: readonly Slot[];
  readonly needsTables?: boolean;
  take?(source: string, result: TaskResult): void;
}

function receiverWriter(
  survey: Survey,
  receivers: readonly NamedPoint[],
  out: string,
  metadata: Metadata,
  outputs: OutputFiles,
): Writer {
  if (checkExtension(out, ['.csv', '.npy']) === '.csv') {
    const names = receivers.map(({ name }) => csvText(name));
    outputs.create(out, 'source,receiver,time\n');
    return {
      take: (source, { receiverTimes = [] }) =>
        outputs.append(
          out,
          names.map((name, index) => `${csvText(source)},${name},${receiverTimes[index]}\n`).join(''),
        ),
    };
  }
  const { precision } = survey.settings;
  const Samples = precision === 'float32' ? Float32Array : Float64Array;
  outputs.create(`${out}.json`, sidecarText(survey.medium.grid.shape, metadata, receivers));
  outputs.create(out, npyHeader([survey.sources.length, receivers.length], precision));
  return {
    take: (_, { receiverTimes = [] }) =>
      outputs.append(out, new Uint8Array(new Samples(receiverTimes).buffer)),
  };
}

function writerFor(survey: Survey, options: WriteTablesOptions, outputs: OutputFiles): Writer {
  const { out, projection } = options;
  const { grid } = survey.medium;
  const { method, order, precision } = survey.settings;
  checkPath('out', out);
  if (projection !== undefined && !/^[ -~]+$/.test(projection)) {
    throw new RaybeamError(
      'invalid-argument',
      `projection must be one line of plain text, but is ${show(projection)}.`,
    );
  }
  const { lengthUnit } = checkUnits(options);
  const metadata = tableMetadata(grid, { lengthUnit, sources: survey.sources, method, order, projection });
  if (survey.receivers) return receiverWriter(survey, survey.receivers, out, metadata, outputs);
  if (checkExtension(out, TABLE_EXTENSIONS) !== '.csv')
    return { slots: outputs.createAll(layoutFor(out, grid.shape, metadata, precision)) };
  outputs.create(out, tableCsvHeader(grid));
  return {
    needsTables: true,
    take: (source, { solution }) =>
      solution && outputs.appendAll(out, tableCsvRows(grid, source, solution.values)),
  };
}

/** Writes into `outputs`, for the caller to commit. Returns the first source's table if `keepFirst`. */
export async function writeSurvey(
  medium: Medium,
  options: WriteTablesOptions,
  outputs: OutputFiles,
  keepFirst: boolean,
): Promise<TraveltimeTable | undefined> {
  const survey = new Survey('writeTables', medium, options, ['out', 'receivers', 'lengthUnit', 'projection']);
  const { slots = [], needsTables = false, take } = writerFor(survey, options, outputs);
  let first: TraveltimeTable | undefined;
  let index = 0;
  for await (const result of survey.run(slots, (source) => needsTables || (keepFirst && source === 0))) {
    if (keepFirst && index === 0 && result.solution)
      first = tableOf(medium, survey.points[0], survey.settings.order, result.solution);
    take?.(survey.sources[index].name, result);
    index++;
  }
  return first;
}

/**
 * Solves on worker threads and streams the tables to disk, so memory does not grow with the number
 * of sources. The files appear only when all are whole. Returns their paths.
 */
export function writeTables(medium: Medium, options: WriteTablesOptions): Promise<string[]> {
  return withOutputFiles([], async (outputs) => {
    await writeSurvey(medium, options, outputs, false);
  });
}
