import { parse } from 'node:path';
import { restoreTable } from '../eikonal/index.js';
import {
  asSection,
  type Dataset,
  gridOf,
  type Model,
  modelOf,
  type ObstacleOptions,
  openDataset,
} from '../src/datasets/index.js';
import { convertLength, type Point, RaybeamError, show, within, withinAsync } from '../src/index.js';
import { type InputFiles, readPointsFor, withInputFiles, withOutputFiles } from '../src/node/index.js';
import type { Figure } from '../src/plots/index.js';
import { checkSlice, datasetFigure, finishPlot, startPlot, tableFigure } from './figures.js';
import { fileOptionsOf, report, type SharedFlags } from './report.js';

interface PlotFlags extends SharedFlags, ObstacleOptions {
  out?: string;
  model?: string;
  name?: string;
  receivers?: string;
  slice?: number[];
}

function layerNamed({ metadata }: Dataset, name: string | undefined): number {
  const layer = name === undefined ? 0 : (metadata.sources ?? []).findIndex((source) => source.name === name);
  if (layer >= 0) return layer;
  const names =
    metadata.sources
      ?.slice(0, 10)
      .map((source) => source.name)
      .join(', ') ?? 'none';
  throw new RaybeamError('invalid-argument', `The file has no source named ${show(name)}. It has: ${names}.`);
}

/** What takes a point of the tables into the model's unit. Refuses tables on another grid. */
function frameOf(tables: Dataset, { medium, lengthUnit }: Model): (point: Point) => Point {
  const from = tables.metadata.lengthUnit;
  const toModel = (point: Point): Point =>
    from && lengthUnit
      ? point.map((value, axis) =>
          medium.grid.geographic && axis < point.length - 1 ? value : convertLength(value, from, lengthUnit),
        )
      : point;
  const [own, { grid }] = [gridOf(tables), medium];
  const near = (a: Point, b: Point): boolean =>
    toModel(a).every((value, axis) => Math.abs(value - b[axis]) < 1e-3 * grid.spacing[axis]);
  if (own.shape.join() === grid.shape.join() && near(own.origin, grid.origin) && near(own.end, grid.end))
    return toModel;
  throw new RaybeamError(
    'invalid-argument',
    `The tables have ${own.shape.join(' × ')} nodes from ${show(own.origin)} to ${show(own.end)}, but the model has ` +
      `${grid.shape.join(' × ')} from ${show(grid.origin)} to ${show(grid.end)}.`,
  );
}

async function figureOverModel(
  flags: PlotFlags,
  path: string,
  modelPath: string,
  inputs: InputFiles,
): Promise<Figure> {
  const tables = await openDataset(path, inputs.open, {});
  const layer = layerNamed(tables, flags.name);
  const stored = tables.metadata.sources?.[layer];
  if (!stored || tables.metadata.isTStar)
    throw new RaybeamError(
      'invalid-argument',
      `--model goes beneath a table of times, but ${path} holds none.`,
    );
  const dataset = asSection(await openDataset(modelPath, inputs.open, fileOptionsOf(flags)));
  const model = await withinAsync(modelPath, () => modelOf(dataset, inputs.open, flags));
  checkSlice(model.medium.grid, flags.slice);
  const toModel = frameOf(tables, model);
  const points = (stored.points ?? [{ position: stored.position ?? [], time: 0 }]).map(
    ({ position, time }) => ({ position: toModel(position), time }),
  );
  const table = restoreTable(model.medium, points, tables.values('float32', layer), tables.metadata.mode);
  const receivers =
    flags.receivers === undefined
      ? undefined
      : (await readPointsFor(model, flags.receivers, inputs, false)).points;
  const view = {
    source: { name: stored.name, points },
    receivers: receivers?.map(({ position }) => position),
    slice: flags.slice,
  };
  return tableFigure(modelPath, model, table, view);
}

async function figureAlone(flags: PlotFlags, path: string, inputs: InputFiles): Promise<Figure> {
  if (flags.receivers !== undefined)
    throw new RaybeamError('invalid-argument', 'Rays to --receivers need the --model that they run in.');
  if (flags.topography ?? flags.mask ?? flags.zeroIsVoid)
    throw new RaybeamError(
      'invalid-argument',
      'Obstacles describe a --model beneath a table, and there is none.',
    );
  const dataset = await openDataset(path, inputs.open, fileOptionsOf(flags));
  return within(path, () => datasetFigure(path, dataset, layerNamed(dataset, flags.name), flags.slice));
}

export async function run(flags: PlotFlags, path: string): Promise<void> {
  const out = flags.out ?? flags.plot ?? `${parse(path).name}.png`;
  await withInputFiles(async (inputs) => {
    const figure = await (flags.model === undefined
      ? figureAlone(flags, path, inputs)
      : figureOverModel(flags, path, flags.model, inputs));
    const files = await withOutputFiles(inputs.paths, async (outputs) => {
      startPlot(outputs, out);
      await finishPlot(outputs, out, figure);
    });
    report(flags, { file: path, files, notes: [] });
  });
}
