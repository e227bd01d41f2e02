// From a file to a medium.
import { RaybeamError, within } from '../errors.js';
import { extensionOf, type Opener } from '../formats/bytes.js';
import type { Precision } from '../grid/indexing.js';
import { adoptVelocity, type Medium, withSpeedRange } from '../media/isotropic.js';
import { type LengthUnit, settleUnits, speedFactor, type VelocityUnit } from '../units.js';
import { type Dataset, gridOf } from './dataset.js';
import { openJsonMedium } from './json-medium.js';
import { mustOpen, openArrayFile } from './open.js';
import { checkFileOptions, type FileOptions } from './options.js';

/** A medium read from a file. Its lengths are the file's, and its speeds are those lengths per second. */
export interface Model {
  readonly medium: Medium;
  /** Undefined if no unit is stated anywhere. */
  readonly lengthUnit?: LengthUnit;
  /** The unit that the file's speeds were in. */
  readonly velocityUnit?: VelocityUnit;
  /** The TRANSFORM of a NonLinLoc model, which tables written in that format repeat. */
  readonly projection?: string;
  /** What was assumed in reading the file. */
  readonly notes: readonly string[];
}

export async function openDataset(path: string, open: Opener, options: FileOptions): Promise<Dataset> {
  const checked = checkFileOptions(options);
  if (extensionOf(path) !== '.json') return openArrayFile(path, open, checked);
  return within(path, () => openJsonMedium(path, mustOpen(path, open), open, checked));
}

export function modelOf(dataset: Dataset, precision: Precision): Model {
  const { metadata } = dataset;
  const reason = metadata.content === 'traveltimes' ? 'it holds traveltimes' : dataset.notAModel;
  if (reason) throw new RaybeamError('invalid-medium', `This is no velocity model: ${reason}.`);
  const grid = gridOf(dataset);
  const velocity = dataset.values(precision);
  // Checked before any scaling, so that a refusal shows the file's own number.
  const asStored = adoptVelocity(grid, metadata.sampling, velocity);
  const { units, note } = settleUnits(metadata, grid.extent, asStored.maxVelocity);
  const factor = speedFactor(units);
  if (factor !== 1) for (let index = 0; index < velocity.length; index++) velocity[index] *= factor;
  return {
    medium: factor === 1 ? asStored : withSpeedRange(asStored),
    ...units,
    projection: metadata.projection,
    notes: note ? [...dataset.notes, note] : dataset.notes,
  };
}
