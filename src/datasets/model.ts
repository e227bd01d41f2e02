// From a file to a medium.
import { show } from '../checks.js';
import { RaybeamError, within, withinAsync } from '../errors.js';
import { readEnvironment } from '../formats/bellhop/environment.js';
import { extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
import { transformInHeader } from '../formats/nonlinloc/transform.js';
import type { PointSpace } from '../formats/text/points.js';
import { EARTH_RADIUS_KM } from '../grid/grid.js';
import type { FloatArray, Precision } from '../grid/indexing.js';
import { adoptVelocity, withSpeedRange } from '../media/isotropic.js';
import { ocean } from '../media/layered.js';
import type { Medium } from '../media/medium.js';
import { type LengthUnit, settleUnits, speedFactor, type Units, type VelocityUnit } from '../units.js';
import { type Dataset, gridOf, rangeOf } from './dataset.js';
import { earthDataset, openEarthModel } from './earth.js';
import { layeredDataset, openJsonMedium } from './json-medium.js';
import { readMask, readTopography } from './obstacles.js';
import { openArrayFile } from './open.js';
import {
  checkFileOptions,
  FILE_OPTIONS,
  type FileOptions,
  type ObstacleOptions,
  overlay,
  refuseOptions,
} from './options.js';

/** A medium read from a file. Its lengths are the file's, and its speeds are those lengths per second. */
export interface Model<Kind = Medium> {
  readonly medium: Kind;
  /** Undefined if no unit is stated anywhere. */
  readonly lengthUnit?: LengthUnit;
  /** The unit that the file's speeds were in. */
  readonly velocityUnit?: VelocityUnit;
  /** The TRANSFORM of a NonLinLoc model. It places points given in degrees, and NonLinLoc tables repeat it. */
  readonly projection?: string;
  /** What was assumed in reading the file. */
  readonly notes: readonly string[];
}

/** Opens any file but a JSON medium. */
export async function openValues(path: string, open: Opener, options: FileOptions): Promise<Dataset> {
  const earth = openEarthModel(path, open);
  return earth ? within(path, () => earthDataset(earth, options)) : openArrayFile(path, open, options);
}

/** A Bellhop environment's water, on the grid that frames it. */
function seaDataset(path: string, open: Opener, options: FileOptions): Dataset {
  refuseOptions(options, FILE_OPTIONS as (keyof FileOptions)[], 'a Bellhop environment');
  return layeredDataset(
    { medium: ocean(readEnvironment(path, open).sea), lengthUnit: 'm', velocityUnit: 'm/s', notes: [] },
    'bellhop',
  );
}

export async function openDataset(path: string, open: Opener, options: FileOptions): Promise<Dataset> {
  const checked = checkFileOptions(options);
  if (extensionOf(path) === '.env') return within(path, () => seaDataset(path, open, checked));
  if (extensionOf(path) !== '.json') return openValues(path, open, checked);
  return withinAsync(path, () => openJsonMedium(path, mustOpen(path, open), open, checked, openValues));
}

/** On a sphere the depths need a unit, since the radius has one. */
function depthUnit(
  { metadata, shape }: Dataset,
  greatestSpeed: number,
): { lengthUnit: LengthUnit; note: string } {
  const deepest =
    (metadata.origin.at(-1) ?? 0) + (metadata.spacing?.at(-1) ?? 0) * (shape[shape.length - 1] - 1);
  const inKm = metadata.velocityUnit ? metadata.velocityUnit === 'km/s' : greatestSpeed < 20;
  if (deepest <= EARTH_RADIUS_KM && !inKm) {
    throw new RaybeamError(
      'ambiguous-input',
      `The grid is on a sphere and reaches a depth of ${show(deepest)}, which could be km or m. Say which with --length-unit.`,
    );
  }
  const lengthUnit = deepest > EARTH_RADIUS_KM ? 'm' : 'km';
  return { lengthUnit, note: `Depths are taken to be in ${lengthUnit}; --length-unit says otherwise.` };
}

/** The dataset's units, with what is not stated inferred. */
export function unitsOf(dataset: Dataset, speeds: FloatArray): { units: Units; notes: string[] } {
  const { metadata } = dataset;
  const { max } = rangeOf(speeds);
  const depth = metadata.geographic && !metadata.lengthUnit ? depthUnit(dataset, max) : undefined;
  const { extent } = gridOf(dataset);
  // A model with no good speed is refused next, with a better message.
  if (!(max > 0)) return { units: {}, notes: [] };
  const { units, note } = settleUnits(
    { ...metadata, lengthUnit: metadata.lengthUnit ?? depth?.lengthUnit },
    extent,
    max,
  );
  return { units, notes: [depth?.note, note].filter((text) => text !== undefined) };
}

export async function pointSpaceOf(
  { grid }: Pick<Medium, 'grid'>,
  { lengthUnit, projection }: Omit<Model, 'medium' | 'notes'>,
): Promise<PointSpace> {
  const projected = projection !== undefined && !/^(NONE|GLOBAL)/.test(projection);
  const project = projected ? (await transformInHeader(projection)).project : undefined;
  return { dimensions: grid.dimensions, lengthUnit, geographic: grid.geographic, project };
}

export interface ModelOptions extends ObstacleOptions {
  readonly precision?: Precision;
  /** The model's --axes, which a mask shares. */
  readonly axes?: string;
}

export async function modelOf(dataset: Dataset, open: Opener, options: ModelOptions): Promise<Model> {
  const { metadata } = dataset;
  const reason = metadata.content === 'traveltimes' ? 'it holds traveltimes' : dataset.notAModel;
  if (reason) throw new RaybeamError('invalid-medium', `This is no velocity model: ${reason}.`);
  if (dataset.model && (options.topography ?? options.mask) !== undefined)
    throw new RaybeamError(
      'invalid-argument',
      dataset.isAxial
        ? 'A stiffness takes no mask, and its topography goes in its JSON file.'
        : 'Layers take no topography and no mask. Give them a top instead.',
    );
  if (dataset.model) return dataset.model;
  // Refuses a missing spacing or a bad grid before any value is read.
  gridOf(dataset);
  const { topography, mask, zeroIsVoid } = overlay(dataset.obstacles ?? {}, {
    topography: options.topography === undefined ? undefined : { path: options.topography },
    mask: options.mask === undefined ? undefined : { path: options.mask },
    zeroIsVoid: options.zeroIsVoid,
  });
  if (dataset.isAxial && (mask || zeroIsVoid))
    throw new RaybeamError(
      'unsupported',
      'An anisotropic medium takes a topography, but no mask and no voids.',
    );
  const velocity = dataset.values(options.precision ?? 'float32');
  const maskValues = mask && (await readMask(mask, open, dataset, options.axes));
  // What lies under the mask may be a fill value, which must not decide the units.
  maskValues?.forEach((flag, index) => {
    if (flag) velocity[index] = 0;
  });
  const { units, notes } = unitsOf(dataset, velocity);
  const grid = gridOf({ shape: dataset.shape, metadata: { ...metadata, ...units } });
  const described = { ...units, projection: metadata.projection };
  const surface =
    topography === undefined
      ? undefined
      : await readTopography(topography, open, grid, await pointSpaceOf({ grid }, described));

  // Checked before any scaling, so that a refusal shows the file's own number.
  const asStored = adoptVelocity(grid, metadata.sampling, velocity, {
    topography: surface,
    mask: maskValues,
    zeroIsVoid,
  });
  const factor = speedFactor(units);
  if (factor !== 1) for (let index = 0; index < velocity.length; index++) velocity[index] *= factor;
  const medium = factor === 1 ? asStored : withSpeedRange(asStored);
  const model = { medium, ...described, notes: [...dataset.notes, ...notes] };
  return dataset.complete ? { ...model, medium: await dataset.complete(model) } : model;
}
