// What waves read: a medium with its absorption and nonlinearity, fields on its grid, and signals.
import { show } from '../checks.js';
import { RaybeamError, withinAsync } from '../errors.js';
import { extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
import { badFile } from '../formats/stored-array.js';
import { isJsonObject, withKnownKeys } from '../formats/text/json.js';
import { readMatrix } from '../formats/text/matrix.js';
import { Rows } from '../formats/text/rows.js';
import type { Grid } from '../grid/grid.js';
import { countOf, type FloatArray } from '../grid/indexing.js';
import type { AbsorptionOptions } from '../media/absorption.js';
import { type IsotropicMedium, withWaveProperties } from '../media/isotropic.js';
import { convertLength } from '../units.js';
import { checkedMedium, openJsonMedium, partReader, WAVE_PROPERTIES } from './json-medium.js';
import { type PartReader, scaledPart } from './json-parts.js';
import { type Model, openValues } from './model.js';
import { openArrayFile, readArray } from './open.js';
import { checkFileOptions, type FileOptions } from './options.js';
import { openRayModel, type RayModelOptions, speedModel } from './ray-model.js';

const TAKEN = ['density', ...WAVE_PROPERTIES];

function fluidModel(model: Model<{ kind: string }>): Model<IsotropicMedium> {
  if (model.medium.kind === 'isotropic') return model as Model<IsotropicMedium>;
  throw new RaybeamError(
    'unsupported',
    `Waves need an isotropic fluid at rest, and this medium is of the kind ${show(model.medium.kind)}.`,
  );
}

/** Decibels are for each centimetre, whatever the model's unit. */
async function absorptionIn(
  given: unknown,
  reader: PartReader,
  { lengthUnit }: Model,
): Promise<AbsorptionOptions> {
  if (!isJsonObject(given))
    throw badFile(`absorption must be { "decibels" or "coefficient", "exponent" }, but is ${show(given)}.`);
  const { coefficient, decibels, ...rest } = withKnownKeys(
    given,
    ['coefficient', 'decibels', 'exponent', 'dispersion'],
    'The absorption',
  );
  if (decibels !== undefined && !lengthUnit)
    throw new RaybeamError(
      'missing-metadata',
      'An absorption in decibels needs the unit of length. Give lengthUnit or --length-unit.',
    );
  return {
    ...(rest as unknown as AbsorptionOptions),
    coefficient: coefficient === undefined ? undefined : await reader.values('absorption', coefficient),
    decibels:
      decibels === undefined
        ? undefined
        : scaledPart(await reader.values('absorption', decibels), convertLength(1, lengthUnit ?? 'm', 'm')),
  };
}

export async function openWaveModel(
  path: string,
  open: Opener,
  given: FileOptions,
  options: RayModelOptions,
): Promise<Model<IsotropicMedium>> {
  if (extensionOf(path) !== '.json') return fluidModel(await openRayModel(path, open, given, options));
  return withinAsync(path, async () => {
    const [file, bytes] = [checkFileOptions(given), mustOpen(path, open)];
    const dataset = await openJsonMedium(path, bytes, open, file, openValues, TAKEN);
    const model = fluidModel(await speedModel(dataset, open, file, options));
    const json = checkedMedium(path, bytes, TAKEN);
    if (WAVE_PROPERTIES.every((name) => json[name] === undefined)) return model;
    const reader = partReader(json, path, open, file, openValues, dataset);
    const absorption =
      json.absorption === undefined ? undefined : await absorptionIn(json.absorption, reader, model);
    const nonlinearity =
      json.nonlinearity === undefined ? undefined : await reader.values('nonlinearity', json.nonlinearity);
    return { ...model, medium: withWaveProperties(model.medium, { absorption, nonlinearity }) };
  });
}

/** A value for each node. Unless it says otherwise, it lies in its file with the model's `axes`. */
export async function openField(
  path: string,
  open: Opener,
  grid: Grid,
  axes: string | undefined,
): Promise<FloatArray> {
  const described = open(`${path}.json`) !== undefined;
  const dataset = await openArrayFile(path, open, { shape: grid.shape, axes: described ? undefined : axes });
  const { content = 'wavefield', frequency } = dataset.metadata;
  if (content !== 'wavefield' || frequency !== undefined)
    throw badFile(`${path}: This holds no pressure at one time.`);
  return dataset.values('float64', (dataset.metadata.times?.length ?? 1) - 1);
}

/** One column or row of samples, or two columns of even times from 0 and samples. */
export function openSignal(path: string, open: Opener): Promise<{ values: Float64Array; interval?: number }> {
  return withinAsync(path, async () => {
    const found = await readArray(path, open, { leastAxes: 1 });
    const { sizes, columnMajor, read } = found instanceof Rows ? readMatrix(found, false) : found;
    const all = Float64Array.from(read(0, countOf(sizes)));
    const long = sizes.filter((size) => size > 1);
    const isRamp =
      all.length > 2 && all[1] > 0 && all.every((value, nth) => Math.abs(value / all[1] - nth) < 0.02);
    if (long.length <= 1 && isRamp)
      throw badFile('These are even times, and there are no samples beside them.');
    if (long.length <= 1) return { values: all };
    if (long.length > 2 || long[1] !== 2)
      throw badFile(
        `A signal has one column of samples, or two of times and samples, but this is ${sizes.join(' × ')}.`,
      );
    const [times, values] = [0, 1].map((column) =>
      new Float64Array(long[0]).map((_, row) => all[columnMajor ? column * long[0] + row : 2 * row + column]),
    );
    const interval = times[times.length - 1] / (times.length - 1);
    const fault = times.findIndex((time, row) => !(Math.abs(time / interval - row) < 0.02));
    if (fault >= 0)
      throw badFile(
        `A signal's times must run evenly from 0, but that of sample ${fault} is ${show(times[fault])}.`,
      );
    return { values, interval };
  });
}
