import {
  type Archive,
  archiveAt,
  checkFileOptions,
  type Dataset,
  type EarthModel,
  FILE_OPTIONS,
  openDataset,
  openEarthModel,
  rangeOf,
  speedIn,
  type ValueRange,
} from '../src/datasets/index.js';
import { within, withinAsync } from '../src/index.js';
import { type InputFiles, jobStatus, withInputFiles, withOutputFiles } from '../src/node/index.js';
import type { AnyFigure } from '../src/plots/index.js';
import { datasetFigure, finishPlot, startPlot } from './figures.js';
import {
  datasetSummary,
  fileOptionsOf,
  gridSummary,
  refuseFlags,
  report,
  type SharedFlags,
  type Summary,
} from './report.js';
import { controlStatus, unfinishedSummary } from './unfinished.js';

function rangeOver(dataset: Dataset): ValueRange {
  const ranges = (dataset.metadata.sources ?? dataset.metadata.times ?? [undefined]).map((_, layer) =>
    rangeOf(dataset.values(dataset.precision, layer)),
  );
  const { min, max } = rangeOf(ranges.flatMap((range) => [range.min, range.max]));
  return { min, max, notFinite: ranges.reduce((sum, range) => sum + range.notFinite, 0) };
}

function notesOn(dataset: Dataset, { min, notFinite }: ValueRange): string[] {
  if (dataset.metadata.frequency !== undefined)
    return ['The values are complex, and these are their moduli.'];
  if (['traveltimes', 'wavefield', 'traces'].includes(dataset.metadata.content ?? '')) return [];
  if (dataset.notAModel) return [`This is no velocity model: ${dataset.notAModel}.`];
  const notes =
    min > 0 && notFinite === 0 ? [] : ['Not all values are positive and finite, as speeds must be.'];
  return dataset.extruded ? [...notes, 'Its two planes are equal, so it serves as a 2-D model.'] : notes;
}

/** A 1-D model as its file has it, before any grid. */
function earthSummary({ format, profiles, depths, radius }: EarthModel, phase: 'P' | 'S'): Summary {
  const [top, bottom] = [depths[0], depths[depths.length - 1]];
  const layers = profiles[phase].filter((layer) => layer.bottom > top && layer.top <= bottom);
  const { min, max } = rangeOf(
    layers.flatMap((layer) =>
      [Math.max(layer.top, top), Math.min(layer.bottom, bottom)].map((z) => speedIn(layer, z)),
    ),
  );
  const notes = ['This is a 1-D model. --shape and --spacing lay it on a grid.'];
  return {
    format,
    content: 'model',
    shape: [depths.length],
    depths: [top, bottom],
    radius,
    phase,
    units: { length: 'km', velocity: 'km/s' },
    min,
    max,
    notes,
  };
}

async function archiveSummary({
  grid,
  lengthUnit,
  method,
  sources,
  columns,
  read,
}: Archive): Promise<Summary> {
  let arrivals = 0;
  for (const source of sources.keys()) arrivals += (await read(source)).offsets[grid.size];
  const units = { length: lengthUnit ?? null, time: 's', angle: 'deg' };
  return {
    format: 'npz',
    content: 'arrivals',
    ...gridSummary(grid),
    units,
    sources,
    method,
    columns,
    arrivals,
    notes: [],
  };
}

async function describe(flags: SharedFlags, path: string, inputs: InputFiles): Promise<void> {
  const { plot } = flags;
  const draw = async (figure: () => AnyFigure | Promise<AnyFigure>): Promise<string[] | undefined> =>
    plot === undefined
      ? undefined
      : withOutputFiles(inputs.paths, async (outputs) => {
          startPlot(outputs, plot);
          await finishPlot(outputs, plot, await figure());
        });
  const archive = await archiveAt(path, inputs.open);
  if (archive) {
    const summary = await withinAsync(path, () => archiveSummary(archive));
    const files = await draw(async () =>
      (await import('./plot.js')).archiveFigure({}, path, archive, inputs),
    );
    return report(flags, { file: path, ...summary, files });
  }
  const earth = flags.shape || plot !== undefined ? undefined : openEarthModel(path, inputs.open);
  if (earth)
    return report(flags, {
      file: path,
      ...earthSummary(earth, checkFileOptions(fileOptionsOf(flags)).phase ?? 'P'),
    });
  const dataset = await openDataset(path, inputs.open, fileOptionsOf(flags));
  const range = within(path, () => rangeOver(dataset));
  const files = await draw(() => datasetFigure(path, dataset));
  const notes = [...dataset.notes, ...notesOn(dataset, range)];
  report(flags, {
    file: path,
    ...datasetSummary(dataset),
    ...range,
    files,
    notes,
  });
}

export async function run(flags: SharedFlags, path: string): Promise<void> {
  const modelFlags = ['plot', ...FILE_OPTIONS];
  // A control file with layers is a model too, and these flags say that it is meant as one.
  const isAsModel = Object.keys(flags).some((name) => modelFlags.includes(name));
  await withInputFiles(async (inputs) => {
    const status = jobStatus(path) ?? (isAsModel ? undefined : await controlStatus(path, inputs));
    if (!status) return describe(flags, path, inputs);
    refuseFlags(flags, modelFlags, `while the output is unfinished, as ${status.folder} says`);
    report(flags, { file: path, ...unfinishedSummary(status, flags.json) });
  });
}
