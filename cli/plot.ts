import { basename, parse } from 'node:path';
import { restoreTable } from '../eikonal/index.js';
import { restoredTable } from '../rays/index.js';
import {
  type Archive,
  archiveAt,
  asSection,
  FILE_OPTIONS,
  gridOf,
  type Model,
  modelOf,
  OBSTACLE_OPTIONS,
  type ObstacleOptions,
  openDataset,
} from '../src/datasets/index.js';
import {
  convertLength,
  Grid,
  type LengthUnit,
  type Point,
  RaybeamError,
  show,
  within,
  withinAsync,
} from '../src/index.js';
import { type InputFiles, readPointsFor, withInputFiles, withOutputFiles } from '../src/node/index.js';
import type { AnyFigure, Figure } from '../src/plots/index.js';
import { checkSlice, datasetFigure, finishPlot, modelColours, startPlot, tableFigure } from './figures.js';
import { branchFigure } from './rays/fronts.js';
import { fileOptionsOf, refuseFlags, report, type SharedFlags } from './report.js';

interface PlotFlags extends SharedFlags, ObstacleOptions {
  out?: string;
  model?: string;
  name?: string;
  receivers?: string;
  slice?: number[];
}

function layerNamed(
  metadata: { readonly sources?: readonly { readonly name: string }[] },
  name: string | undefined,
): number {
  const layer = name === undefined ? 0 : (metadata.sources ?? []).findIndex((source) => source.name === name);
  if (layer >= 0) return layer;
  const names =
    metadata.sources
      ?.slice(0, 10)
      .map((source) => source.name)
      .join(', ') ?? 'none';
  throw new RaybeamError('invalid-argument', `The file has no source named ${show(name)}. It has: ${names}.`);
}

/** What takes a point of the tables into the model's unit. */
function frameOf(from: LengthUnit | undefined, { medium, lengthUnit }: Model): (point: Point) => Point {
  return (point) =>
    from && lengthUnit
      ? point.map((value, axis) =>
          medium.grid.geographic && axis < point.length - 1 ? value : convertLength(value, from, lengthUnit),
        )
      : point;
}

/** Refuses tables whose nodes are not the model's: all of them, or if `mayBePart` a window or every so many. */
function checkNodes(own: Grid, toModel: (point: Point) => Point, grid: Grid, mayBePart: boolean): void {
  const indicesOf = (point: Point): number[] =>
    toModel(point).map((value, axis) => (value - grid.origin[axis]) / grid.spacing[axis]);
  const [first, last] = [own.origin, own.end].map(indicesOf);
  const fits = own.shape.every((count, axis) => {
    const [low, high] = [first[axis], last[axis]].map(Math.round);
    const onNodes = Math.abs(first[axis] - low) < 1e-3 && Math.abs(last[axis] - high) < 1e-3;
    const isEven = high > low && (high - low) % (count - 1) === 0;
    return (
      onNodes && isEven && low >= 0 && high < grid.shape[axis] && (mayBePart || count === grid.shape[axis])
    );
  });
  if (fits && own.dimensions === grid.dimensions) return;
  throw new RaybeamError(
    'invalid-argument',
    `The tables have ${own.shape.join(' × ')} nodes from ${show(own.origin)} to ${show(own.end)}, but the model has ` +
      `${grid.shape.join(' × ')} from ${show(grid.origin)} to ${show(grid.end)}.`,
  );
}

async function modelBeneath(flags: PlotFlags, path: string, inputs: InputFiles): Promise<Model> {
  const dataset = asSection(await openDataset(path, inputs.open, fileOptionsOf(flags)));
  const model = await withinAsync(path, () => modelOf(dataset, inputs.open, flags));
  checkSlice(model.medium.grid, flags.slice);
  return model;
}

/** One source's fronts, over the number of its arrivals or else the model. */
export async function archiveFigure(
  flags: PlotFlags,
  path: string,
  archive: Archive,
  inputs: InputFiles,
): Promise<Figure> {
  refuseFlags(flags, ['receivers'], 'with a multivalued table, which holds no rays');
  if (flags.model === undefined)
    refuseFlags(flags, [...FILE_OPTIONS, ...OBSTACLE_OPTIONS], 'without --model');
  checkSlice(archive.grid, flags.slice);
  const layer = layerNamed(archive, flags.name);
  const table = await withinAsync(path, async () => restoredTable(archive, await archive.read(layer)));
  const figure = branchFigure(path, archive.sources[layer], table, archive.lengthUnit, flags.slice);
  if (flags.model === undefined) return figure;
  const model = await modelBeneath(flags, flags.model, inputs);
  checkNodes(archive.grid, frameOf(archive.lengthUnit, model), model.medium.grid, false);
  return { ...figure, ...modelColours(model, archive.grid) };
}

async function figureOverModel(
  flags: PlotFlags,
  path: string,
  modelPath: string,
  inputs: InputFiles,
): Promise<Figure> {
  const tables = await openDataset(path, inputs.open, {});
  const layer = layerNamed(tables.metadata, flags.name);
  const stored = tables.metadata.sources?.[layer];
  if (!stored || tables.metadata.isTStar)
    throw new RaybeamError(
      'invalid-argument',
      `--model goes beneath a table of times, but ${path} holds none.`,
    );
  const model = await modelBeneath(flags, modelPath, inputs);
  const [own, toModel] = [gridOf(tables), frameOf(tables.metadata.lengthUnit, model)];
  checkNodes(own, toModel, model.medium.grid, true);
  const points = (stored.points ?? [{ position: stored.position ?? [], time: 0 }]).map(
    ({ position, time }) => ({ position: toModel(position), time }),
  );
  const values = tables.values('float32', layer);
  if (own.size < model.medium.grid.size) {
    refuseFlags(flags, ['receivers'], 'with a window of a table or a decimated one, which holds no rays');
    const { shape, geographic, radius } = own;
    const grid = new Grid({
      shape,
      spacing: toModel(own.spacing),
      origin: toModel(own.origin),
      geographic,
      radius,
    });
    const sources = points.map(({ position }) => position);
    return {
      title: `${basename(modelPath)}, source ${stored.name}`,
      ...modelColours(model),
      lengthUnit: model.lengthUnit,
      times: { grid, sampling: 'node', values, isPart: true },
      sources,
      slice:
        flags.slice ??
        sources.find((source) => grid.contains(source)) ??
        grid.pointAt(shape.map((count) => count >> 1)),
    };
  }
  const table = restoreTable(model.medium, points, values, tables.metadata.mode);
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

async function figureAlone(flags: PlotFlags, path: string, inputs: InputFiles): Promise<AnyFigure> {
  if (flags.receivers !== undefined)
    throw new RaybeamError('invalid-argument', 'Rays to --receivers need the --model that they run in.');
  if (flags.topography ?? flags.mask ?? flags.zeroIsVoid)
    throw new RaybeamError(
      'invalid-argument',
      'Obstacles describe a --model beneath a table, and there is none.',
    );
  const dataset = await openDataset(path, inputs.open, fileOptionsOf(flags));
  return within(path, () =>
    datasetFigure(path, dataset, layerNamed(dataset.metadata, flags.name), flags.slice),
  );
}

export async function run(flags: PlotFlags, path: string): Promise<void> {
  const out = flags.out ?? flags.plot ?? `${parse(path).name}.png`;
  await withInputFiles(async (inputs) => {
    const archive = await archiveAt(path, inputs.open);
    const figure = await (archive
      ? archiveFigure(flags, path, archive, inputs)
      : flags.model === undefined
        ? figureAlone(flags, path, inputs)
        : figureOverModel(flags, path, flags.model, inputs));
    const files = await withOutputFiles(inputs.paths, async (outputs) => {
      startPlot(outputs, out);
      await finishPlot(outputs, out, figure);
    });
    report(flags, { file: path, files, notes: [] });
  });
}
