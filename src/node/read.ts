import { checkOptions, show } from '../checks.js';
import { openEarthModel } from '../datasets/earth.js';
import { type Model, pointSpaceOf } from '../datasets/model.js';
import { FILE_OPTIONS, type FileOptions } from '../datasets/options.js';
import { checkModelOptions, checkPath, openModel, type ReadModelOptions } from '../datasets/parse.js';
import { openRayModel, type RayModel, type RayModelOptions } from '../datasets/ray-model.js';
import { openWaveModel } from '../datasets/wave-inputs.js';
import { RaybeamError, within } from '../errors.js';
import { mustOpen, type Opener } from '../formats/bytes.js';
import type { EarthLayers } from '../formats/earth/profile.js';
import { isGeographicList, type PointList, parsePoints } from '../formats/text/points.js';
import { Grid } from '../grid/grid.js';
import type { IsotropicMedium } from '../media/isotropic.js';
import { type InputFiles, withInputFiles } from './input-files.js';

export { checkPath, type ReadModelOptions };

/** Reads a velocity model in any format that the command line takes. */
export function readModel(path: string, options: ReadModelOptions = {}): Promise<Model> {
  return withInputFiles(({ open }) => openModel('readModel', path, open, options));
}

/** The same for rays: with a JSON medium's density, and also if it has a flow. */
export async function readRayModel(
  path: string,
  options: FileOptions & RayModelOptions = {},
): Promise<RayModel> {
  checkModelOptions('readRayModel', path, options, 'smooth');
  const { topography, mask, zeroIsVoid, smooth, ...fileOptions } = options;
  return withInputFiles(({ open }) =>
    openRayModel(path, open, fileOptions, { topography, mask, zeroIsVoid, smooth }),
  );
}

/** The same for waves: with a JSON medium's density, absorption and nonlinearity. */
export async function readWaveModel(
  path: string,
  options: FileOptions & Pick<RayModelOptions, 'smooth'> = {},
): Promise<Model<IsotropicMedium>> {
  checkPath('The model', path);
  checkOptions('readWaveModel', options, [...FILE_OPTIONS, 'smooth']);
  const { smooth, ...fileOptions } = options;
  return withInputFiles(({ open }) => openWaveModel(path, open, fileOptions, { smooth }));
}

export function openEarthLayers(path: string, open: Opener): EarthLayers {
  mustOpen(path, open);
  const { rows, radius } = openEarthModel(path, open) ?? {};
  if (!rows)
    throw new RaybeamError(
      'invalid-argument',
      `${path}: Named phases need a 1-D Earth model, as a .tvel or a .nd file.`,
    );
  return { rows, radius };
}

/** Reads a .tvel or a .nd file, for `phaseArrivals`. */
export async function readEarthModel(path: string): Promise<EarthLayers> {
  checkPath('The model', path);
  return withInputFiles(async ({ open }) => openEarthLayers(path, open));
}

export async function readPointsFor(
  model: RayModel,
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
export async function readPoints(path: string, model: RayModel): Promise<PointList> {
  checkPath('The point list', path);
  if (!(model?.medium?.grid instanceof Grid))
    throw new RaybeamError(
      'invalid-argument',
      `readPoints takes a model from readModel, but got ${show(model)}.`,
    );
  return withInputFiles((inputs) => readPointsFor(model, path, inputs, false));
}
