import { SOLVER_OPTIONS, type SolverOptions } from '../eikonal/index.js';
import {
  checkSmallerTables,
  type SmallerTablesOptions,
  type SurveyReport,
  surveyJob,
} from '../eikonal/node/index.js';
import {
  asSection,
  checkExtension,
  isGeographicList,
  type ListedPoint,
  type Model,
  modelOf,
  mustOpen,
  type ObstacleOptions,
  openDataset,
  parsePoints,
  STORE_EXTENSION,
  TABLE_EXTENSIONS,
} from '../src/datasets/index.js';
import {
  type Medium,
  RADIANS_PER_DEGREE,
  RaybeamError,
  speedFactor,
  within,
  withinAsync,
} from '../src/index.js';
import { type InputFiles, readPointsFor, threadCount, withInputFiles } from '../src/node/index.js';
import { checkSlice, tableFigure } from './figures.js';
import { type JobFlags, runJob } from './jobs.js';
import { fileOptionsOf, gridSummary, report } from './report.js';

interface TableFlags extends JobFlags, Omit<SolverOptions, 'points'>, ObstacleOptions, SmallerTablesOptions {
  points?: string;
  source?: number[][];
  sources?: string;
  combine?: boolean;
  estimateError?: boolean;
  receivers?: string;
  out: string;
  slice?: number[];
}

interface Inputs {
  readonly model: Model;
  readonly sources: readonly ListedPoint[];
  readonly receivers?: readonly ListedPoint[];
  readonly points?: readonly ListedPoint[];
  readonly notes: readonly string[];
  readonly paths: Iterable<string>;
}

function checkFlags(flags: TableFlags): void {
  if ((flags.source === undefined) === (flags.sources === undefined)) {
    throw new RaybeamError(
      'invalid-argument',
      'Give the sources with either --source X,Z or --sources FILE.',
    );
  }
  if (flags.slice && flags.plot === undefined)
    throw new RaybeamError('invalid-argument', '--slice does nothing without --plot.');
  checkExtension(
    flags.out,
    flags.receivers === undefined ? [...TABLE_EXTENSIONS, STORE_EXTENSION] : ['.csv', '.npy'],
  );
  checkSmallerTables(flags);
}

/** Points in longitude and latitude say that the model is on a sphere, unless its own file says otherwise. */
function impliedGeographic(flags: TableFlags, files: InputFiles): string | undefined {
  return [flags.sources, flags.receivers].find(
    (path) => path !== undefined && within(path, () => isGeographicList(mustOpen(path, files.open))),
  );
}

/** A NonLinLoc model of two equal planes is 2-D or 3-D, as the sources are. */
function sourceDimensions({ source, sources = '' }: TableFlags, files: InputFiles): number {
  return (
    source?.[0] ??
    within(sources, () => parsePoints(mustOpen(sources, files.open), { lengthUnit: 'km' }).points[0].position)
  ).length;
}

async function readInputs(flags: TableFlags, modelPath: string, files: InputFiles): Promise<Inputs> {
  const options = fileOptionsOf(flags);
  const inDegrees = impliedGeographic(flags, files);
  let stored = await openDataset(modelPath, files.open, options);
  const notes: string[] = [];
  if (inDegrees && stored.metadata.geographic === undefined) {
    stored = await openDataset(modelPath, files.open, { ...options, geographic: true });
    notes.push(`${inDegrees} has longitudes and latitudes, so the model's x and y are taken as degrees.`);
  }
  const dataset =
    stored.extruded && !inDegrees && sourceDimensions(flags, files) === 2 ? asSection(stored) : stored;
  const model = await withinAsync(modelPath, () => modelOf(dataset, files.open, flags));
  notes.push(...model.notes);
  const pointsIn = async (path: string, withTimes: boolean): Promise<ListedPoint[]> => {
    const list = await readPointsFor(model, path, files, withTimes);
    notes.push(...list.notes.map((note) => `${path}: ${note}`));
    return list.points;
  };
  const typed = flags.source?.map((position, index) => ({ name: String(index), position }));
  const sources = typed ?? (await pointsIn(flags.sources ?? '', flags.combine === true));
  const receivers = flags.receivers === undefined ? undefined : await pointsIn(flags.receivers, false);
  const points = flags.points === undefined ? undefined : await pointsIn(flags.points, false);
  return { model, sources, receivers, points, notes, paths: files.paths };
}

function methodSummary(medium: Medium, { settings, factor, iterations, distortion }: SurveyReport): object {
  const { method, mode, order, precision, stencil, triplicates } = settings;
  return {
    method,
    ...(medium.kind === 'anisotropic' && { mode, triplicates: mode === 'qSV' ? triplicates : undefined }),
    order,
    factor,
    stencil,
    distortion: distortion && distortion / RADIANS_PER_DEGREE,
    iterations,
    precision,
  };
}

/** JSON has an object for each source. People get a line for each. */
function errorSummary({ estimates }: SurveyReport, isJson = false): object {
  if (!estimates) return {};
  const rounded = (value?: number): number | null =>
    typeof value === 'number' ? Number(value.toPrecision(2)) : null;
  const errors = estimates.map(({ source, estimate }) => ({
    source,
    max: rounded(estimate?.max),
    rms: rounded(estimate?.rms),
    order: rounded(estimate?.order),
  }));
  if (isJson) return { errors };
  return Object.fromEntries(
    errors.map(({ source, max, rms, order }, index) => [
      `estimate ${index}`,
      (source === String(index) ? '' : `${source}: `) +
        (max === null
          ? 'none'
          : `largest error ${max.toExponential(1)} s; RMS ${rms?.toExponential(1)} s; order ${order}`),
    ]),
  );
}

export async function run(flags: TableFlags, modelPath: string): Promise<void> {
  const started = performance.now();
  checkFlags(flags);
  const { out, plot, slice, window, decimate, storeTolerance } = flags;
  const solver = Object.fromEntries(Object.entries(flags).filter(([name]) => SOLVER_OPTIONS.includes(name)));
  const { model, receivers, notes, paths, ...inputs } = await withInputFiles((files) =>
    readInputs(flags, modelPath, files),
  );
  const { medium, lengthUnit, projection } = model;
  checkSlice(medium.grid, slice);
  const combined = flags.combine
    ? inputs.sources.map(({ position, time }) => ({ position, time }))
    : undefined;
  const sources = combined ? [combined] : inputs.sources;

  const points = inputs.points?.map(({ position }) => position);
  const smaller = { window, decimate, storeTolerance };
  const options = { ...solver, ...smaller, points, sources, receivers, out, lengthUnit, projection };
  const survey = surveyJob(medium, options, paths, {
    keepFirst: plot !== undefined,
    estimatesError: flags.estimateError,
  });
  const source = combined ? { name: '0', points: combined } : inputs.sources[0];
  const view = { source, receivers: receivers?.map(({ position }) => position), slice };
  const { finished, ending } = await runJob(flags, paths, 'sources', survey.job, (pool) => ({
    ...survey.workOn(pool),
    figure: async () => tableFigure(modelPath, model, await survey.firstTable(pool), view),
  }));
  const solved = survey.report(finished);
  const factor = speedFactor(model);
  report(flags, {
    model: modelPath,
    grid: gridSummary(medium.grid),
    outputGrid: solved.outputGrid && gridSummary(solved.outputGrid),
    sampling: medium.sampling,
    velocity: { min: medium.minVelocity / factor, max: medium.maxVelocity / factor },
    units: { length: lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    sources: sources.length,
    receivers: receivers?.length,
    ...methodSummary(medium, solved),
    ...errorSummary(solved, flags.json),
    threads: flags.slurm === undefined ? threadCount(flags, sources.length) : undefined,
    seconds: Math.round(performance.now() - started) / 1000,
    ...ending,
    notes: [...notes, ...solved.notes, ...ending.notes],
  });
}
