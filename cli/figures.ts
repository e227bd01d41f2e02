// What the commands draw.
import { basename } from 'node:path';
import type { TraveltimeTable } from '../eikonal/index.js';
import {
  asSection,
  checkExtension,
  type Dataset,
  gridOf,
  type Model,
  type StoredSource,
} from '../src/datasets/index.js';
import { type Grid, type Point, RaybeamError, speedFactor, surfaceOf, withUnit } from '../src/index.js';
import type { OutputFiles } from '../src/node/index.js';
import type { AnyFigure, Figure } from '../src/plots/index.js';
import { lineFigure, storedFieldFigure, storedTraceFigure } from './wave/figures.js';

export const MOST_DRAWN_RECEIVERS = 200;

const MOST_RAYS = 100;
/** Without receivers, rays are drawn to this many points on each side of the model. */
const RAYS_PER_SIDE = 6;

/** Starts the picture's file, so that a bad name is refused before the work. */
export function startPlot(outputs: OutputFiles, path: string): void {
  checkExtension(path, ['.png', '.svg']);
  outputs.create(path);
}

export async function finishPlot(outputs: OutputFiles, path: string, figure: AnyFigure): Promise<void> {
  const { renderFigure } = await import('../src/plots/node/index.js');
  outputs.append(path, await renderFigure(figure, path));
}

/** Every nth item, such that there are at most `most`. */
export function thinned<Item>(items: readonly Item[], most: number): Item[] {
  const every = Math.ceil(items.length / most);
  return items.filter((_, index) => index % every === 0);
}

/** Evenly thinned, so that they do not hide the picture. */
export function fewStations<Station>(stations: readonly Station[]): Station[] {
  return thinned(stations, MOST_DRAWN_RECEIVERS);
}

export function checkSlice(grid: Grid, slice: Point | undefined): void {
  if (slice && grid.dimensions < 3)
    throw new RaybeamError(
      'invalid-argument',
      `--slice is for 3-D grids, and this one is ${grid.dimensions}-D.`,
    );
  if (slice) grid.locate(slice, 'The slice');
}

function positionsOf(source: StoredSource | undefined): Point[] {
  return source?.position ? [source.position] : (source?.points ?? []).map(({ position }) => position);
}

/** A file by itself: a model in its own units, or one table with its isochrons. */
export function datasetFigure(path: string, stored: Dataset, layer = 0, slice?: Point): AnyFigure {
  const dataset = asSection(stored);
  if (dataset.metadata.content === 'traces') return storedTraceFigure(path, dataset);
  const { sampling, sources, spacing, lengthUnit, velocityUnit } = dataset.metadata;
  const grid = gridOf({
    shape: dataset.shape,
    metadata: { ...dataset.metadata, spacing: spacing ?? dataset.shape.map(() => 1) },
  });
  checkSlice(grid, slice);
  if (dataset.metadata.content === 'wavefield') return storedFieldFigure(path, dataset, grid, slice);
  const colours = { grid, sampling, values: dataset.values('float32', layer) };
  if (grid.dimensions === 1)
    return lineFigure(basename(path), grid, colours.values, lengthUnit, withUnit('velocity', velocityUnit));
  const source = sources?.[layer];
  const inside = positionsOf(source).filter((position) => grid.contains(position));
  return {
    title: source ? `${basename(path)}, source ${source.name}` : basename(path),
    colours,
    colourLabel: source
      ? `${dataset.metadata.isTStar ? 't*' : 'time'} (s)`
      : dataset.notAModel
        ? 'value'
        : withUnit('velocity', velocityUnit),
    lengthUnit: spacing ? lengthUnit : 'index',
    times: source && colours,
    sources: inside,
    slice: slice ?? inside[0],
  };
}

/** Points round the edge of the x-z section through `centre`. */
function rimPoints({ origin, extent, dimensions }: Grid, centre: Point): Point[] {
  const z = dimensions - 1;
  const shares = Array.from({ length: RAYS_PER_SIDE }, (_, index) => (index + 0.5) / RAYS_PER_SIDE);
  return shares
    .flatMap((share) => [
      [share, 0],
      [share, 1],
      [0, share],
      [1, share],
    ])
    .map(([across, down]) =>
      centre.with(0, origin[0] + across * extent[0]).with(z, origin[z] + down * extent[z]),
    );
}

export interface TableView {
  readonly source: StoredSource;
  readonly receivers?: readonly Point[];
  readonly slice?: Point;
}

/** The grid may be the model's own in another unit. */
export function modelColours(
  model: Model,
  grid = model.medium.grid,
): Pick<Figure, 'colours' | 'colourLabel'> {
  const { sampling, velocity, kind } = model.medium;
  const factor = speedFactor(model);
  const values = velocity.map((speed) => speed / factor || Number.NaN);
  return {
    colours: { grid, sampling, values, surface: surfaceOf(model.medium) },
    colourLabel: withUnit(kind === 'isotropic' ? 'velocity' : 'axial qP velocity', model.velocityUnit),
  };
}

/** Isochrons and rays over the model. */
export function tableFigure(
  modelPath: string,
  model: Model,
  table: TraveltimeTable,
  { source, receivers, slice }: TableView,
): Figure {
  const { grid } = model.medium;
  const sources = positionsOf(source);
  const centre = slice ?? sources[0];
  const surface = surfaceOf(model.medium);
  const ends =
    receivers ??
    rimPoints(grid, centre).map((point) =>
      surface ? grid.pointAt(surface.lowered(grid.locate(point))) : point,
    );
  const every = Math.ceil(ends.length / MOST_RAYS);
  return {
    title: `${basename(modelPath)}, source ${source.name}`,
    ...modelColours(model),
    lengthUnit: model.lengthUnit,
    times: { grid, sampling: 'node', values: table.values },
    rays: ends
      .filter((end, index) => index % every === 0 && Number.isFinite(table.at(end)))
      .map((end) => table.rayTo(end)),
    sources,
    receivers,
    slice: centre,
  };
}
