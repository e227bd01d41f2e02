// A medium in JSON, in which each property is a number or a file beside it. docs/formats.md specifies it.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { type Bytes, beside, type Opener } from '../formats/bytes.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import { isJsonObject, type JsonObject, parseJsonObject, withKnownKeys } from '../formats/text/json.js';
import { parseNumber } from '../formats/text/numbers.js';
import { type Dataset, datasetOf } from './dataset.js';
import { openArrayFile } from './open.js';
import { checkFileOptions, type FileOptions, overlay } from './options.js';

const VERSION = 1;
/** Properties that would change a first arrival, and that no solver takes yet. */
const UNSUPPORTED = ['epsilon', 'delta', 'gamma', 'tilt', 'azimuth', 'stiffness', 'topography'];
/** Properties on which an isotropic first arrival does not depend. */
const UNUSED = ['vs', 'density', 'q', 'absorption'];
const KEYS = [
  'version',
  'grid',
  'sampling',
  'lengthUnit',
  'velocityUnit',
  'velocity',
  ...UNUSED,
  ...UNSUPPORTED,
];

/** Some programs write numbers as strings. */
function unquoted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (typeof item === 'string' ? unquoted(item) : item));
  return typeof value === 'string' ? (parseNumber(value.trim()) ?? value) : value;
}

/** What the medium says of all its files. Its grid counts nodes; a file by cell has one value fewer. */
function statedOptions(medium: JsonObject, given: FileOptions): FileOptions {
  if (medium.grid !== undefined && !isJsonObject(medium.grid))
    throw badFile(`grid must be an object, but is ${show(medium.grid)}.`);
  const grid = withKnownKeys(medium.grid ?? {}, ['shape', 'spacing', 'origin'], 'The grid');
  const numeric = Object.fromEntries(Object.entries(grid).map(([key, value]) => [key, unquoted(value)]));
  const { sampling, lengthUnit, velocityUnit } = medium;
  const stated = checkFileOptions({ ...numeric, sampling, lengthUnit, velocityUnit } as FileOptions);
  const byCell = (given.sampling ?? stated.sampling) === 'cell';
  return { ...stated, shape: stated.shape?.map((nodes) => (byCell ? nodes - 1 : nodes)) };
}

function constantArray(value: number, shape: readonly number[] | undefined): StoredArray {
  if (!shape)
    throw new RaybeamError('missing-metadata', 'A property that is one number needs a grid with a shape.');
  return {
    format: 'constant',
    sizes: shape,
    axes: shape.length === 2 ? 'xz' : 'xyz',
    precision: 'float64',
    metadata: {},
    notes: [],
    read: (_start, count) => new Float64Array(count).fill(value),
  };
}

function openProperty(
  name: string,
  property: unknown,
  path: string,
  open: Opener,
  options: FileOptions,
): Dataset {
  const value =
    typeof property === 'string' ? (parseNumber(property.trim()) ?? { file: property }) : property;
  if (typeof value === 'number')
    return datasetOf(constantArray(value, options.shape), { ...options, axes: undefined });
  const { file, ...layout } = isJsonObject(value)
    ? withKnownKeys(value, ['file', 'dtype', 'axes'], name)
    : { file: undefined };
  if (typeof file !== 'string') {
    throw badFile(
      `${name} must be a number, a file's name, or { "file", "dtype", "axes" }, but is ${show(value)}.`,
    );
  }
  // A medium written on Windows names its files with backslashes.
  const filePath =
    [file, file.replaceAll('\\', '/')].map((form) => beside(path, form)).find(open) ?? beside(path, file);
  return openArrayFile(filePath, open, overlay(checkFileOptions(layout as FileOptions), options));
}

export function openJsonMedium(path: string, bytes: Bytes, open: Opener, given: FileOptions): Dataset {
  const json = parseJsonObject(bytes);
  if (json.format === 'raybeam')
    throw badFile(`This describes the file beside it. Open ${path.replace(/\.json$/i, '')} instead.`);
  const medium = withKnownKeys(json, KEYS, 'A medium');
  if ((medium.version ?? VERSION) !== VERSION) {
    throw new RaybeamError(
      'unsupported',
      `The medium's version is ${show(medium.version)}, and this raybeam reads ${VERSION}.`,
    );
  }
  const unsupported = UNSUPPORTED.find((name) => medium[name] !== undefined && medium[name] !== 0);
  if (unsupported)
    throw new RaybeamError('unsupported', `The medium has ${unsupported}, which raybeam cannot take yet.`);

  const velocity = openProperty(
    'velocity',
    medium.velocity,
    path,
    open,
    overlay(statedOptions(medium, given), given),
  );
  const unused = UNUSED.filter((name) => medium[name] !== undefined);
  const notes = unused.length > 0 ? [`Properties not used: ${unused.join(', ')}.`] : [];
  return { ...velocity, format: 'json', notes: [...velocity.notes, ...notes] };
}
