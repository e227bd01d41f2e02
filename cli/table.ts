import type { SolverOptions } from '../eikonal/index.js';
import { writeSurvey } from '../eikonal/node/index.js';
import {
  asSection,
  checkExtension,
  type ListedPoint,
  type Model,
  modelOf,
  openDataset,
  TABLE_EXTENSIONS,
} from '../src/datasets/index.js';
import { RaybeamError, speedFactor, within } from '../src/index.js';
import {
  type InputFiles,
  readPointsFor,
  threadCount,
  withInputFiles,
  withOutputFiles,
} from '../src/node/index.js';
import { checkSlice, finishPlot, startPlot, tableFigure } from './figures.js';
import { withProgress } from './progress.js';
import { fileOptionsOf, gridSummary, report, type SharedFlags } from './report.js';

interface TableFlags extends SharedFlags, SolverOptions {
  source?: number[][];
  sources?: string;
  combine?: boolean;
  receivers?: string;
  out: string;
  threads?: number;
  slice?: number[];
}

interface Inputs {
  readonly model: Model;
  readonly sources: readonly ListedPoint[];
  readonly receivers?: readonly ListedPoint[];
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
  checkExtension(flags.out, flags.receivers === undefined ? TABLE_EXTENSIONS : ['.csv', '.npy']);
}

async function readInputs(flags: TableFlags, modelPath: string, files: InputFiles): Promise<Inputs> {
  const stored = await openDataset(modelPath, files.open, fileOptionsOf(flags));
  const dataset = flags.source?.[0].length === 3 ? stored : asSection(stored);
  const model = within(modelPath, () => modelOf(dataset, flags.precision ?? 'float32'));
  const notes = [...model.notes];
  const pointsIn = (path: string, withTimes: boolean): ListedPoint[] => {
    const list = readPointsFor(model, path, files, withTimes);
    notes.push(...list.notes.map((note) => `${path}: ${note}`));
    return list.points;
  };
  const typed = flags.source?.map((position, index) => ({ name: String(index), position }));
  const sources = typed ?? pointsIn(flags.sources ?? '', flags.combine === true);
  const receivers = flags.receivers === undefined ? undefined : pointsIn(flags.receivers, false);
  return { model, sources, receivers, notes, paths: files.paths };
}

export async function run(flags: TableFlags, modelPath: string): Promise<void> {
  const started = performance.now();
  checkFlags(flags);
  const { out, plot, slice, method, order, precision, threads } = flags;
  const { model, receivers, notes, paths, ...inputs } = await withInputFiles((files) =>
    readInputs(flags, modelPath, files),
  );
  const { medium, lengthUnit, projection } = model;
  checkSlice(medium.grid, slice);
  const combined = flags.combine
    ? inputs.sources.map(({ position, time }) => ({ position, time }))
    : undefined;
  const sources = combined ? [combined] : inputs.sources;

  const files = await withProgress((progress) =>
    withOutputFiles(paths, async (outputs) => {
      if (plot !== undefined) startPlot(outputs, plot);
      const options = {
        sources,
        receivers,
        out,
        method,
        order,
        precision,
        threads,
        lengthUnit,
        projection,
        ...progress,
      };
      const first = await writeSurvey(medium, options, outputs, plot !== undefined);
      if (plot === undefined || !first) return;
      const source = combined ? { name: '0', points: combined } : inputs.sources[0];
      const view = { source, receivers: receivers?.map(({ position }) => position), slice };
      await finishPlot(outputs, plot, tableFigure(modelPath, model, first, view));
    }),
  );
  const factor = speedFactor(model);
  report(flags, {
    model: modelPath,
    grid: gridSummary(medium.grid),
    sampling: medium.sampling,
    velocity: { min: medium.minVelocity / factor, max: medium.maxVelocity / factor },
    units: { length: lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    sources: sources.length,
    receivers: receivers?.length,
    method: method ?? 'marching',
    order: order ?? 2,
    precision: precision ?? 'float32',
    threads: threadCount(flags, sources.length),
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes,
  });
}
