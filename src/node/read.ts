import { checkChoice, checkOptions, show } from '../checks.js';
import { asSection } from '../datasets/dataset.js';
import { type Model, modelOf, openDataset } from '../datasets/model.js';
import { mustOpen } from '../datasets/open.js';
import { FILE_OPTIONS, type FileOptions } from '../datasets/options.js';
import { RaybeamError, within } from '../errors.js';
import { type PointList, parsePoints } from '../formats/text/points.js';
import type { Precision } from '../grid/indexing.js';
import { checkMedium } from '../media/isotropic.js';
import { type InputFiles, withInputFiles } from './input-files.js';

export interface ReadModelOptions extends FileOptions {
  /** How the speeds are held. Default `'float32'`. */
  precision?: Precision;
}

export function checkPath(name: string, path: unknown): void {
  if (typeof path !== 'string' || path === '') {
    throw new RaybeamError('invalid-argument', `${name} must be a file's path, but is ${show(path)}.`);
  }
}

/** Reads a velocity model in any format that the command line takes. */
export async function readModel(path: string, options: ReadModelOptions = {}): Promise<Model> {
  checkPath('The model', path);
  checkOptions('readModel', options, [...FILE_OPTIONS, 'precision']);
  const { precision = 'float32', ...fileOptions } = options;
  checkChoice('precision', precision, ['float32', 'float64']);
  return withInputFiles(async ({ open }) => {
    const dataset = asSection(await openDataset(path, open, fileOptions));
    return within(path, () => modelOf(dataset, precision));
  });
}

export function readPointsFor(model: Model, path: string, inputs: InputFiles, withTimes: boolean): PointList {
  const space = { dimensions: model.medium.grid.dimensions, lengthUnit: model.lengthUnit };
  return within(path, () => parsePoints(mustOpen(path, inputs.open), space, withTimes));
}

/** Reads a list of sources or receivers, in the axes and the length unit of `model`. */
export async function readPoints(path: string, model: Model): Promise<PointList> {
  checkPath('The point list', path);
  checkMedium('readPoints', model?.medium);
  return withInputFiles(async (inputs) => readPointsFor(model, path, inputs, false));
}
