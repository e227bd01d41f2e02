// From a file to any medium that rays take: the tables' media with a density and Q, and the kinds that only rays have.
import { show } from '../checks.js';
import { RaybeamError, withinAsync } from '../errors.js';
import { extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
import { badFile } from '../formats/stored-array.js';
import type { JsonObject } from '../formats/text/json.js';
import type { FloatArray } from '../grid/indexing.js';
import type { AnisotropicMedium } from '../media/anisotropic.js';
import { type Medium, withAmplitudeProperties } from '../media/isotropic.js';
import { type MovingFluidMedium, movingFluid } from '../media/moving-fluid.js';
import { speedFactor } from '../units.js';
import { asSection, type Dataset } from './dataset.js';
import { checkedMedium, openJsonMedium, partReader, refuseBeside } from './json-medium.js';
import { optionalParts, type PartReader, scaledPart, stiffnessModel } from './json-parts.js';
import { type Model, modelOf, openDataset, openValues } from './model.js';
import { checkFileOptions, type FileOptions, type ObstacleOptions } from './options.js';
import { smoothed } from './reshape.js';

/** Like a `Model`, but its medium may be one that only rays take. */
export interface RayModel extends Omit<Model, 'medium'> {
  readonly medium: Medium | AnisotropicMedium | MovingFluidMedium;
}

export interface RayModelOptions extends ObstacleOptions {
  /** Smooths the slowness by a Gaussian of this standard deviation: one length, or one for each axis. */
  smooth?: number | readonly number[];
}

/** What this reader takes of a JSON medium, beyond what a table does. */
const RAY_PROPERTIES = ['density', 'q', 'qs', 'flow'];

function speedModel(
  stored: Dataset,
  open: Opener,
  file: FileOptions,
  { smooth, ...obstacles }: RayModelOptions,
): Promise<Model> {
  if (smooth !== undefined && stored.model)
    throw new RaybeamError(
      'invalid-argument',
      '--smooth does not apply to layers, whose jumps rays take as they are.',
    );
  const section = file.shape?.length === 3 ? stored : asSection(stored);
  const dataset =
    smooth === undefined
      ? section
      : smoothed(section, smooth, obstacles.zeroIsVoid ?? stored.obstacles?.zeroIsVoid ?? false);
  return modelOf(dataset, open, { ...obstacles, axes: file.axes, precision: 'float64' });
}

async function withFlow(
  model: Model,
  reader: PartReader,
  json: JsonObject,
  parts: Record<string, number | FloatArray>,
): Promise<RayModel> {
  const { grid, velocity, sampling, hasVoid, topography } = model.medium;
  if (sampling === 'cell' || hasVoid || topography)
    throw new RaybeamError(
      'unsupported',
      'A medium with a flow must be on nodes, without a topography or a mask.',
    );
  if (!Array.isArray(json.flow))
    throw badFile(`flow must list a number or a file for each axis, but is ${show(json.flow)}.`);
  const flow: (number | FloatArray)[] = [];
  for (const part of json.flow) flow.push(scaledPart(await reader.values('flow', part), speedFactor(model)));
  return { ...model, medium: movingFluid({ grid, velocity, flow, ...parts }) };
}

async function jsonModel(
  path: string,
  open: Opener,
  file: FileOptions,
  options: RayModelOptions,
): Promise<RayModel> {
  const bytes = mustOpen(path, open);
  const json = checkedMedium(path, bytes, ['flow', 'stiffness']);
  if (json.stiffness !== undefined) {
    refuseBeside('stiffness', { ...json, ...options, phase: file.phase }, ['density', 'q']);
    return stiffnessModel(partReader(json, path, open, file, openValues), json);
  }
  const dataset = await openJsonMedium(path, bytes, open, file, openValues, RAY_PROPERTIES);
  const model = await speedModel(dataset, open, file, options);
  if (dataset.model) return model;
  const reader = partReader(json, path, open, file, openValues, dataset);
  const parts = await optionalParts(reader, { ...json, q: file.phase === 'S' ? json.qs : json.q }, [
    'density',
    'q',
  ]);
  return json.flow === undefined
    ? { ...model, medium: withAmplitudeProperties(model.medium, parts) }
    : withFlow(model, reader, json, parts);
}

export async function openRayModel(
  path: string,
  open: Opener,
  file: FileOptions,
  options: RayModelOptions,
): Promise<RayModel> {
  if (extensionOf(path) === '.json')
    return withinAsync(path, () => jsonModel(path, open, checkFileOptions(file), options));
  const dataset = await openDataset(path, open, file);
  return withinAsync(path, () => speedModel(dataset, open, file, options));
}
