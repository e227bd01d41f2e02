// A medium in JSON, in which each property is a number or a file beside it. docs/formats.md specifies it.
import { checkChoice, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { type Bytes, beside, type Opener } from '../formats/bytes.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import {
  isJsonObject,
  type JsonObject,
  parseJsonObject,
  unquoted,
  withKnownKeys,
} from '../formats/text/json.js';
import { parseNumber } from '../formats/text/numbers.js';
import { axisNames } from '../grid/grid.js';
import { ANGLE_NAMES } from '../media/anisotropic.js';
import { attenuating, type VelocityMapping } from '../media/attenuating.js';
import { type IsotropicMedium, withAmplitudeProperties } from '../media/isotropic.js';
import type { Medium } from '../media/medium.js';
import { sampleShape } from '../media/property.js';
import { speedFactor } from '../units.js';
import { type Dataset, datasetOf, gridOf, type PropertyFile } from './dataset.js';
import { openEarthModel } from './earth.js';
import { layeredModel, optionalParts, type PartReader, scaledPart } from './json-parts.js';
import {
  ANISOTROPY_NAMES,
  hasParameters,
  SOLID_PARTS,
  stiffnessModel,
  withParameters,
} from './json-solid.js';
import type { Model } from './model.js';
import { readTopography } from './obstacles.js';
import { checkFileOptions, type FileOptions, overlay, refuseOptions } from './options.js';

const VERSION = 1;
const OF_LAYERS = ['interfaces', 'top', 'bottom'];
/** What any medium may say beside its properties. */
const FRAME = ['version', 'grid', 'sampling', 'lengthUnit', 'velocityUnit'];
const COMPLEX = ['imaginaryVelocity', 'mapping'];
export const WAVE_PROPERTIES = ['absorption', 'nonlinearity'];
const KEYS = [
  ...[...FRAME, 'velocity', 'vs', 'topography', 'mask', 'zeroIsVoid', 'layers', ...OF_LAYERS],
  ...['stiffness', 'flow', ...WAVE_PROPERTIES, ...SOLID_PARTS, ...ANISOTROPY_NAMES, ...COMPLEX],
];

/** What the medium says of all its files. Its grid counts nodes; a file by cell has one value fewer. */
function statedOptions(medium: JsonObject, given: FileOptions, isLayered: boolean): FileOptions {
  if (medium.grid !== undefined && !isJsonObject(medium.grid))
    throw badFile(`grid must be an object, but is ${show(medium.grid)}.`);
  const grid = withKnownKeys(
    medium.grid ?? {},
    ['shape', 'spacing', 'origin', 'geographic', 'radius'],
    'The grid',
  );
  const numeric = Object.fromEntries(Object.entries(grid).map(([key, value]) => [key, unquoted(value)]));
  const { sampling, lengthUnit, velocityUnit } = medium;
  const stated = checkFileOptions({ ...numeric, sampling, lengthUnit, velocityUnit } as FileOptions);
  const byCell = !isLayered && (given.sampling ?? stated.sampling) === 'cell';
  return { ...stated, shape: stated.shape?.map((nodes) => (byCell ? nodes - 1 : nodes)) };
}

function constantArray(value: number, shape: readonly number[] | undefined): StoredArray {
  if (!shape)
    throw new RaybeamError('missing-metadata', 'A property that is one number needs a grid with a shape.');
  return {
    format: 'constant',
    sizes: shape,
    axes: axisNames(shape.length).join(''),
    precision: 'float64',
    metadata: {},
    notes: [],
    read: (_start, count) => new Float64Array(count).fill(value),
  };
}

function propertyOf(
  name: string,
  property: unknown,
  path: string,
  open: Opener,
  isSurface = name === 'topography',
): number | PropertyFile {
  const value =
    typeof property === 'string' ? (parseNumber(property.trim()) ?? { file: property }) : property;
  if (typeof value === 'number') return value;
  const { file, ...layout } = isJsonObject(value)
    ? withKnownKeys(value, ['file', 'dtype', 'axes', 'variable'], name)
    : { file: undefined };
  if (typeof file !== 'string') {
    throw badFile(
      `${name} must be a number, a file's name, or { "file", "dtype", "axes", "variable" }, but is ${show(value)}.`,
    );
  }
  // A medium written on Windows names its files with backslashes.
  const found =
    [file, file.replaceAll('\\', '/')].map((form) => beside(path, form)).find(open) ?? beside(path, file);
  const isMap = isSurface && ['xy', 'yx'].includes(String((layout as FileOptions).axes));
  const { dtype, axes, variable } = checkFileOptions(isMap ? { ...layout, axes: undefined } : layout);
  return { path: found, dtype, variable, axes: isMap ? (layout as FileOptions).axes : axes };
}

function obstaclesOf(medium: JsonObject, path: string, open: Opener): Dataset['obstacles'] {
  const [topography, mask] = ['topography', 'mask'].map((name) =>
    medium[name] === undefined ? undefined : propertyOf(name, medium[name], path, open),
  );
  if (typeof mask === 'number') throw badFile('mask must be a file.');
  const zeroIsVoid =
    medium.zeroIsVoid === undefined ? undefined : checkChoice('zeroIsVoid', medium.zeroIsVoid, [true, false]);
  return { topography, mask, zeroIsVoid };
}

/** `taken` names the properties that the caller reads itself. */
export function checkedMedium(path: string, bytes: Bytes, taken: readonly string[]): JsonObject {
  const json = parseJsonObject(bytes);
  if (json.format === 'raybeam')
    throw badFile(`This describes the file beside it. Open ${path.replace(/\.json$/i, '')} instead.`);
  const medium = withKnownKeys(json, KEYS, 'A medium');
  if (unquoted(medium.version ?? VERSION) !== VERSION) {
    throw new RaybeamError(
      'unsupported',
      `The medium's version is ${show(medium.version)}, and this raybeam reads ${VERSION}.`,
    );
  }
  if (medium.flow !== undefined && !taken.includes('flow'))
    throw new RaybeamError(
      'unsupported',
      'The medium has flow, which only raybeam rays and raybeam arrivals take.',
    );
  if (medium.mapping !== undefined && medium.imaginaryVelocity === undefined)
    throw badFile('The medium has a mapping, but no imaginaryVelocity.');
  const stray = OF_LAYERS.find((name) => medium[name] !== undefined && medium.layers === undefined);
  if (stray) throw badFile(`The medium has ${stray}, but no layers.`);
  return medium;
}

/** Refuses whatever else is given beside a property that describes the whole medium. */
function refuseBeside(name: string, given: JsonObject, allowed: readonly string[]): void {
  const other = Object.keys(given).find(
    (key) => given[key] !== undefined && ![name, ...allowed, ...FRAME].includes(key),
  );
  if (other) throw new RaybeamError('invalid-argument', `A medium with ${name} takes no ${other}.`);
}

type FileOpener = (path: string, open: Opener, options: FileOptions) => Promise<Dataset>;

/** Reads properties on the samples of `speeds` or, without those, on the nodes of the medium's own grid. */
export function partReader(
  medium: JsonObject,
  path: string,
  open: Opener,
  given: FileOptions,
  openFile: FileOpener,
  speeds?: Dataset,
): PartReader {
  const options = {
    ...overlay(statedOptions(medium, given, false), given),
    phase: undefined,
    variable: undefined,
  };
  if (!speeds && options.sampling === 'cell')
    throw new RaybeamError('unsupported', 'Layers and a stiffness are sampled on nodes, not by cell.');
  const like = speeds ?? datasetOf(constantArray(0, options.shape), { ...options, axes: undefined });
  const grid = gridOf(like);
  const { spacing, origin, sampling, lengthUnit, geographic } = like.metadata;
  return {
    grid,
    units: options,
    async values(name, given) {
      const property = propertyOf(name, given, path, open);
      if (typeof property === 'number') return property;
      const { path: file, ...layout } = property;
      const part = await openFile(file, open, {
        ...overlay<FileOptions>(options, layout),
        shape: like.shape,
        spacing,
        origin,
        sampling,
      });
      return part.values('float64');
    },
    async surface(name, given) {
      const property = propertyOf(name, given, path, open, true);
      return typeof property === 'number'
        ? property
        : readTopography(property, open, grid, { dimensions: grid.dimensions, lengthUnit, geographic });
    },
  };
}

/** The P speeds of layers or of a stiffness, for all that takes a grid of values. */
export function layeredDataset(model: Model, format: string): Dataset {
  const { medium, lengthUnit, velocityUnit } = model;
  const { spacing, origin, geographic, radius } = medium.grid;
  const factor = speedFactor(model);
  const speeds = constantArray(0, sampleShape(medium.grid, medium.sampling));
  const read: StoredArray['read'] = (start, count) =>
    medium.velocity.subarray(start, start + count).map((speed) => speed / factor);
  const options = {
    spacing,
    origin,
    geographic,
    radius,
    sampling: medium.sampling,
    lengthUnit,
    velocityUnit,
  };
  return {
    ...datasetOf({ ...speeds, read }, options),
    format,
    obstacles: { zeroIsVoid: true },
    model,
    isAxial: medium.kind === 'anisotropic',
  };
}

/** `amplitudes` has the density and the Q that the caller takes. */
async function completed(
  model: Model<IsotropicMedium>,
  reader: PartReader,
  json: JsonObject,
  amplitudes: JsonObject,
): Promise<Medium> {
  const factor = speedFactor(model);
  if (hasParameters(json)) return withParameters(model.medium, factor, reader, json);
  const parts = await optionalParts(reader, amplitudes, ['density', 'q']);
  if (json.imaginaryVelocity === undefined) return withAmplitudeProperties(model.medium, parts);
  const { grid, sampling, velocity, hasVoid } = model.medium;
  if (hasVoid)
    throw new RaybeamError(
      'unsupported',
      'A complex velocity takes no air and no voids. Give a velocity and a q.',
    );
  const imaginaryVelocity = scaledPart(
    await reader.values('imaginaryVelocity', json.imaginaryVelocity),
    factor,
  );
  return attenuating({
    grid,
    sampling,
    velocity,
    imaginaryVelocity,
    mapping: json.mapping as VelocityMapping,
    ...parts,
  });
}

/** `openFile` opens a property's file, which may be of any other kind. */
export async function openJsonMedium(
  path: string,
  bytes: Bytes,
  open: Opener,
  given: FileOptions,
  openFile: FileOpener,
  taken: readonly string[] = [],
): Promise<Dataset> {
  const medium = checkedMedium(path, bytes, taken);
  if (medium.layers !== undefined) {
    refuseBeside('layers', { ...medium, phase: given.phase }, OF_LAYERS);
    return layeredDataset(
      await layeredModel(partReader(medium, path, open, given, openFile), medium),
      'json',
    );
  }
  const isAxial = medium.stiffness !== undefined || hasParameters(medium);
  if (isAxial && given.phase === 'S')
    throw new RaybeamError(
      'invalid-argument',
      'An anisotropic medium has two shear waves. Choose one with --mode, in place of --phase.',
    );
  if (medium.stiffness !== undefined) {
    refuseBeside('stiffness', medium, [...SOLID_PARTS, ...ANGLE_NAMES, 'topography']);
    return layeredDataset(
      await stiffnessModel(partReader(medium, path, open, given, openFile), medium),
      'json',
    );
  }
  if (medium.imaginaryVelocity !== undefined)
    refuseBeside('imaginaryVelocity', { ...medium, phase: given.phase }, ['velocity', 'mapping', 'density']);
  const name = given.phase === 'S' && medium.vs !== undefined ? 'vs' : 'velocity';
  const property = propertyOf(name, medium[name], path, open);
  const isLayered = typeof property !== 'number' && openEarthModel(property.path, open) !== undefined;
  // Without vs, S can only come from a file that has both speeds.
  const phase = name === 'velocity' && (given.phase === 'S' || isLayered) ? given.phase : undefined;
  const options = { ...overlay(statedOptions(medium, given, isLayered), given), phase };
  let speeds: Dataset;
  if (typeof property === 'number') {
    refuseOptions(options, ['dtype', 'variable', 'phase'], 'a medium whose only speed is one number');
    speeds = datasetOf(constantArray(property, options.shape), { ...options, axes: undefined });
  } else {
    const { path: file, ...layout } = property;
    speeds = await openFile(file, open, overlay<FileOptions>(layout, options));
  }
  const quality = given.phase === 'S' ? 'qs' : 'q';
  const used = isAxial ? ['velocity', 'vs', ...SOLID_PARTS] : [name, quality, ...taken];
  const unused = ['velocity', 'vs', ...SOLID_PARTS, ...WAVE_PROPERTIES].filter(
    (other) => !used.includes(other) && medium[other] !== undefined,
  );
  const notes = unused.length > 0 ? [`Properties not used: ${unused.join(', ')}.`] : [];
  const amplitudes = { q: medium[quality], density: used.includes('density') ? medium.density : undefined };
  return {
    ...speeds,
    format: 'json',
    obstacles: obstaclesOf(medium, path, open),
    isAxial,
    complete: (model) =>
      completed(model, partReader(medium, path, open, given, openFile, speeds), medium, amplitudes),
    notes: [...speeds.notes, ...notes],
  };
}
