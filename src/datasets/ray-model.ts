// From a file to any medium that rays take: the tables' media with a density, and moving fluids.
import { show } from '../checks.js';
import { RaybeamError, withinAsync } from '../errors.js';
import { extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
import { badFile } from '../formats/stored-array.js';
import type { JsonObject } from '../formats/text/json.js';
import type { FloatArray } from '../grid/indexing.js';
import { withSmoothedModuli } from '../media/elastic/smoothing.js';
import type { Medium } from '../media/medium.js';
import { type MovingFluidMedium, movingFluid } from '../media/moving-fluid.js';
import { speedFactor } from '../units.js';
import { asSection, type Dataset } from './dataset.js';
import { checkedMedium, openJsonMedium, partReader } from './json-medium.js';
import { type PartReader, scaledPart } from './json-parts.js';
import { type Model, modelOf, openDataset, openValues } from './model.js';
import { checkFileOptions, type FileOptions, type ObstacleOptions } from './options.js';
import { smoothed, smoothingMaps } from './reshape.js';

/** Like a `Model`, but its medium may be one that only rays take. */
export type RayModel = Model<Medium | MovingFluidMedium>;

export interface RayModelOptions extends ObstacleOptions {
  /** Smooths the slowness, or a stiffness, by a Gaussian of this standard deviation: one length, or one for each axis. */
  smooth?: number | readonly number[];
}

/** What this reader takes of a JSON medium, beyond what a table does. */
const RAY_PROPERTIES = ['density', 'flow'];

export async function speedModel(
  stored: Dataset,
  open: Opener,
  file: FileOptions,
  { smooth, ...obstacles }: RayModelOptions,
): Promise<Model> {
  if (smooth !== undefined && stored.model && !stored.isAxial)
    throw new RaybeamError(
      'invalid-argument',
      '--smooth does not apply to layers, whose jumps rays take as they are.',
    );
  const section = file.shape?.length === 3 ? stored : asSection(stored);
  const dataset =
    smooth === undefined || stored.isAxial
      ? section
      : smoothed(section, smooth, obstacles.zeroIsVoid ?? stored.obstacles?.zeroIsVoid ?? false);
  const model = await modelOf(dataset, open, { ...obstacles, axes: file.axes, precision: 'float64' });
  if (smooth === undefined || model.medium.kind === 'isotropic') return model;
  return { ...model, medium: withSmoothedModuli(model.medium, smoothingMaps(dataset, smooth)) };
}

async function withFlow(model: Model, reader: PartReader, json: JsonObject): Promise<RayModel> {
  const { kind, grid, velocity, sampling, hasVoid, topography } = model.medium;
  if (kind !== 'isotropic' || sampling === 'cell' || hasVoid || topography)
    throw new RaybeamError(
      'unsupported',
      'A medium with a flow must be isotropic and on nodes, without a topography or a mask.',
    );
  if (!Array.isArray(json.flow))
    throw badFile(`flow must list a number or a file for each axis, but is ${show(json.flow)}.`);
  const flow: (number | FloatArray)[] = [];
  for (const part of json.flow) flow.push(scaledPart(await reader.values('flow', part), speedFactor(model)));
  const [density, q] = [model.medium.density, model.medium.q].map((part) =>
    typeof part === 'object' ? part.values : part,
  );
  return { ...model, medium: movingFluid({ grid, velocity, flow, density, q }) };
}

async function jsonModel(
  path: string,
  open: Opener,
  file: FileOptions,
  options: RayModelOptions,
): Promise<RayModel> {
  const bytes = mustOpen(path, open);
  const dataset = await openJsonMedium(path, bytes, open, file, openValues, RAY_PROPERTIES);
  const model = await speedModel(dataset, open, file, options);
  const json = checkedMedium(path, bytes, RAY_PROPERTIES);
  return json.flow === undefined
    ? model
    : withFlow(model, partReader(json, path, open, file, openValues, dataset), json);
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
