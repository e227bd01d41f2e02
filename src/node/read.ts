import { checkChoice, checkOptions, show } from '../checks.js';
import { asSection } from '../datasets/dataset.js';
import { type Model, modelOf, openDataset, pointSpaceOf } from '../datasets/model.js';
import {
  FILE_OPTIONS,
  type FileOptions,
  OBSTACLE_OPTIONS,
  type ObstacleOptions,
} from '../datasets/options.js';
import { RaybeamError, within, withinAsync } from '../errors.js';
import { mustOpen } from '../formats/bytes.js';
import { isGeographicList, type PointList, parsePoints } from '../formats/text/points.js';
import type { Precision } from '../grid/indexing.js';
import { checkMedium } from '../media/isotropic.js';
import { type InputFiles, withInputFiles } from './input-files.js';

export interface ReadModelOptions extends FileOptions, ObstacleOptions {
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
  checkOptions('readModel', options, [...FILE_OPTIONS, ...OBSTACLE_OPTIONS, 'precision']);
  const { precision = 'float32', topography, mask, zeroIsVoid, ...fileOptions } = options;
  checkChoice('precision', precision, ['float32', 'float64']);
  checkChoice('zeroIsVoid', zeroIsVoid ?? false, [true, false]);
  for (const [name, file] of Object.entries({ topography, mask }))
    if (file !== undefined) checkPath(name, file);
  return withInputFiles(async ({ open }) => {
    const dataset = asSection(await openDataset(path, open, fileOptions));
    return withinAsync(path, () => modelOf(dataset, open, options));
  });
}

export async function readPointsFor(
  model: Model,
  path: string,
  inputs: InputFiles,
  withTimes: boolean,
): Promise<PointList> {
  const bytes = mustOpen(path, inputs.open);
  // A projection that we cannot make matters only to points that need it.
  const projection = within(path, () => model.projection && isGeographicList(bytes))
    ? model.projection
    : undefined;
  const space = await pointSpaceOf(model.medium, { lengthUnit: model.lengthUnit, projection });
  return within(path, () => parsePoints(bytes, space, withTimes));
}

/** Reads a list of sources or receivers, in the axes and the length unit of `model`. */
export async function readPoints(path: string, model: Model): Promise<PointList> {
  checkPath('The point list', path);
  checkMedium('readPoints', model?.medium);
  return withInputFiles((inputs) => readPointsFor(model, path, inputs, false));
}
