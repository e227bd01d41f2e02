// Writes a whole dataset in the format that a path's extension names.
import { type Dataset, gridOf } from '../datasets/dataset.js';
import {
  checkExtension,
  inNonLinLocFrame,
  layoutFor,
  nonLinLocProjection,
  TABLE_EXTENSIONS,
} from '../datasets/layouts.js';
import { unitsOf } from '../datasets/model.js';
import { RaybeamError } from '../errors.js';
import { nonLinLocHeaderText } from '../formats/nonlinloc/grid.js';
import { segyChunks } from '../formats/segy/write.js';
import { csvText } from '../formats/text/csv.js';
import { axisNames, type Grid } from '../grid/grid.js';
import type { FloatArray } from '../grid/indexing.js';
import { speedFactor, withUnit } from '../units.js';
import { type OutputFiles, writeSamples } from './output-files.js';

export const DATASET_EXTENSIONS = [...TABLE_EXTENSIONS, '.segy', '.sgy'];

const ROUNDED = 'The values are rounded to float32.';

export function tableCsvHeader(grid: Grid, withTStar = false): string {
  return `source,receiver,time,${axisNames(grid.dimensions)}${withTStar ? ',tstar' : ''}\n`;
}

/** A row for each node, which is numbered by its flat index. */
export function* tableCsvRows(
  grid: Grid,
  source: string,
  times: FloatArray,
  tStar?: FloatArray,
): Generator<string> {
  const name = csvText(source);
  for (let node = 0; node < grid.size; node++)
    yield `${name},${node},${times[node]},${grid.position(node)}${tStar ? `,${tStar[node]}` : ''}\n`;
}

function saveTablesAsCsv(dataset: Dataset, path: string, outputs: OutputFiles): string[] {
  const grid = gridOf(dataset);
  outputs.create(path, tableCsvHeader(grid));
  dataset.metadata.sources?.forEach(({ name }, layer) => {
    outputs.appendAll(path, tableCsvRows(grid, name, dataset.values(dataset.precision, layer)));
  });
  return [];
}

function saveModelAsCsv(dataset: Dataset, path: string, outputs: OutputFiles): string[] {
  const { shape, metadata } = dataset;
  const { spacing, origin } = gridOf(dataset);
  const shift = metadata.sampling === 'cell' ? 0.5 : 0;
  const degrees = shape.length === 3 ? ['longitude', 'latitude'] : [withUnit('x', 'deg')];
  const titles = axisNames(shape.length).map(
    (name, axis) => (metadata.geographic && degrees[axis]) || withUnit(name, metadata.lengthUnit),
  );
  outputs.create(path, `${titles},${withUnit('v', metadata.velocityUnit)}\n`);
  const values = dataset.values(dataset.precision);
  function* rows(): Generator<string> {
    const position = [...origin];
    for (let index = 0; index < values.length; index++) {
      for (let axis = shape.length - 1, rest = index; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
        position[axis] = origin[axis] + ((rest % shape[axis]) + shift) * spacing[axis];
      }
      yield `${position},${values[index]}\n`;
    }
  }
  outputs.appendAll(path, rows());
  return shift ? ["The rows give the cells' centres. Read them back with --sampling cell."] : [];
}

/** As SLOW_LEN, which Grid2Time needs, if the cells are cubes. A 2-D model is written twice, as NonLinLoc does. */
function saveNonLinLocModel(dataset: Dataset, path: string, outputs: OutputFiles): string[] {
  const { shape, metadata } = dataset;
  const grid = gridOf(dataset);
  const values = dataset.values(dataset.precision);
  const { units, notes } = unitsOf(dataset, values);
  const frame = { ...units, geographic: grid.geographic };
  const onNodes = metadata.sampling === 'node';
  const corner = grid.origin.map((start, axis) => start - (onNodes ? grid.spacing[axis] / 2 : 0));
  const spacing = inNonLinLocFrame(grid.spacing, frame, 'same');
  const type = !grid.geographic && spacing.every((step) => step === spacing[0]) ? 'SLOW_LEN' : 'VELOCITY';
  const toKm = speedFactor({ lengthUnit: 'km', velocityUnit: units.velocityUnit });
  for (let index = 0; index < values.length; index++) {
    values[index] = type === 'SLOW_LEN' ? spacing[0] / (toKm * values[index]) : toKm * values[index];
  }
  const header = {
    shape: [2, ...shape].slice(-3),
    origin: inNonLinLocFrame(corner, frame, 'zero'),
    spacing,
    type,
    projection: nonLinLocProjection(metadata),
  };
  const [buffer, text] = ['.buf', '.hdr'].map((extension) => path.slice(0, -4) + extension);
  const layers = (shape.length === 2 ? [0, 1] : [0]).map((plane) => ({
    path: buffer,
    offset: 4 * plane * values.length,
  }));
  const files = [
    { path: buffer, head: '' },
    { path: text, head: nonLinLocHeaderText(header) },
  ];
  for (const slot of outputs.createAll({ files, layers, precision: 'float32' })) writeSamples(slot, values);
  const moved =
    'NonLinLoc models are by cell, so each node became the centre of one: the origin is half a cell earlier.';
  return [...notes, ...(onNodes ? [moved] : [])];
}

/** Returns notes on what the format changed. */
export function saveDataset(dataset: Dataset, path: string, outputs: OutputFiles): string[] {
  const extension = checkExtension(path, DATASET_EXTENSIONS);
  const { shape, metadata, precision } = dataset;
  if (['other', 'wavefield', 'traces'].includes(metadata.content ?? ''))
    throw new RaybeamError(
      'unsupported',
      `Only models and tables can be converted, but ${dataset.notAModel}.`,
    );
  if (shape.length === 1)
    throw new RaybeamError('unsupported', 'Only arrays of 2 or 3 axes can be converted. Give their --shape.');
  if (metadata.isTStar && ['.csv', '.hdr', '.buf'].includes(extension))
    throw new RaybeamError(
      'unsupported',
      `In ${extension}, t* would pass for traveltimes. Write it as .npy, .h5, .rsf or .bin.`,
    );
  if (dataset.isAxial)
    throw new RaybeamError(
      'unsupported',
      'An anisotropic medium does not fit in one array. Convert the files that it names, one by one.',
    );
  if (extension === '.csv')
    return (metadata.sources ? saveTablesAsCsv : saveModelAsCsv)(dataset, path, outputs);
  if (!metadata.sources && (extension === '.hdr' || extension === '.buf'))
    return saveNonLinLocModel(dataset, path, outputs);

  if (extension === '.segy' || extension === '.sgy') {
    if (metadata.sources)
      throw new RaybeamError(
        'unsupported',
        'SEG-Y is written for models only. Write tables as .npy, .h5 or .rsf.',
      );
    outputs.create(path);
    for (const chunk of segyChunks(shape, metadata, dataset.values('float32'))) outputs.append(path, chunk);
    return precision === 'float32' ? [] : [ROUNDED];
  }

  const layout = layoutFor(path, shape, metadata, precision);
  outputs.createAll(layout).forEach((slot, layer) => {
    writeSamples(slot, dataset.values(layout.precision, layer));
  });
  return layout.precision === precision ? [] : [ROUNDED];
}
