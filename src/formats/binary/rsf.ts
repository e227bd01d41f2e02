// Madagascar's RSF: a text header of key=value words, and samples in another file or after it.
import { show } from '../../checks.js';
import { RaybeamError, within } from '../../errors.js';
import { axisNames } from '../../grid/grid.js';
import { countOf } from '../../grid/indexing.js';
import { convertLength, lengthUnitNamed, velocityUnitNamed } from '../../units.js';
import { type Bytes, baseName, beside, headOf, latin1, type Opener } from '../bytes.js';
import { badFile, type Metadata, readerOf, type StoredArray } from '../stored-array.js';
import { decodeText } from '../text/decode.js';
import { parseNumber } from '../text/numbers.js';
import { checkSampleCount, precisionFor, type SampleType, sampleReader, sampleTypeNamed } from './samples.js';

const END_OF_HEADER = '\x0c\x0c\x04';
const LONGEST_HEADER = 1 << 22;
const MOST_AXES = 9;
const TYPES: Record<string, string> = {
  float: 'f4',
  double: 'f8',
  int: 'i4',
  short: 'i2',
  long: 'i8',
  uchar: 'u1',
  char: 'i1',
};

type Keys = Map<string, string>;

/** Each program appends to the header, so the last value of a key wins. */
function parseKeys(header: string): Keys {
  const keys: Keys = new Map();
  for (const [, key, quoted, single, bare] of header.matchAll(
    /(?<!\S)(\w+)=(?:"([^"\n]*)"|'([^'\n]*)'|(\S*))/g,
  )) {
    keys.set(key, quoted ?? single ?? bare);
  }
  return keys;
}

function numberAt(keys: Keys, key: string): number | undefined {
  const text = keys.get(key);
  if (text === undefined) return undefined;
  const value = parseNumber(text);
  const isCount = key.startsWith('n');
  if (
    value === undefined ||
    !Number.isFinite(value) ||
    (isCount && !(Number.isInteger(value) && value > 0))
  ) {
    throw badFile(
      `The header has ${key}=${show(text)}, which is no ${isCount ? 'positive whole ' : ''}number.`,
    );
  }
  return value;
}

/** The numbers of the axes that are longer than one sample, slowest first. */
function longAxes(keys: Keys): number[] {
  if (!keys.has('n1')) throw badFile('This is no RSF header: it has no n1.');
  const all = Array.from({ length: MOST_AXES }, (_, index) => MOST_AXES - index);
  // Our own files say how many axes belong to the grid: by cell, one of them may have a single sample.
  const kept = numberAt(keys, 'raybeam_axes') ?? 0;
  return all.filter((axis) => axis <= kept || (numberAt(keys, `n${axis}`) ?? 1) > 1);
}

/** The axes that the labels name, with the usual order for any that they leave open. */
function axesByLabel(labels: readonly string[]): string | undefined {
  const patterns = { z: /^(z|depth)\b/i, x: /^x\b|^east|^lon/i, y: /^y\b|^north|^lat/i };
  const names = axisNames(labels.length) as readonly ('x' | 'y' | 'z')[];
  const named = labels.map((label) => names.find((name) => patterns[name].test(label)));
  const found = named.filter((name) => name !== undefined);
  if (labels.length !== names.length || found.length === 0 || new Set(found).size < found.length)
    return undefined;
  const left = names.filter((name) => !found.includes(name));
  return named.map((name) => name ?? left.shift()).join('');
}

function geometryOf(keys: Keys, axes: readonly number[], notes: string[]): Metadata {
  const units = axes.map((axis) => lengthUnitNamed(keys.get(`unit${axis}`) ?? ''));
  const lengthUnit = units.find((unit) => unit !== undefined);
  const inDegrees = axes.some((axis) => /^deg/i.test(keys.get(`unit${axis}`) ?? ''));
  if (!inDegrees && units.some((unit) => unit !== lengthUnit)) {
    notes.push(
      `The axes' units are ${units.map((unit) => unit ?? 'unstated').join(', ')}; all lengths are now in ${lengthUnit}.`,
    );
  }
  const inOneUnit = (value: number, index: number): number => {
    const unit = units[index];
    return unit && lengthUnit ? convertLength(value, unit, lengthUnit) : value;
  };
  const steps = axes.map((axis) => numberAt(keys, `d${axis}`) ?? 0);
  return {
    lengthUnit,
    geographic: inDegrees || (units[0] && units.every((unit) => unit !== undefined) ? false : undefined),
    spacing: steps.includes(0) ? undefined : steps.map(inOneUnit),
    origin: axes.map((axis) => numberAt(keys, `o${axis}`) ?? 0).map(inOneUnit),
    velocityUnit: velocityUnitNamed(keys.get('unit') ?? ''),
    sampling: keys.get('raybeam_sampling') === 'cell' ? 'cell' : undefined,
  };
}

function openSamples(path: string, name: string, open: Opener): Bytes {
  // A relative name is relative to where the author's program ran, and an absolute one is on their machine.
  const nearby = [beside(path, name), beside(path, baseName(name)), `${path}@`];
  for (const candidate of nearby) {
    const bytes = open(candidate);
    if (bytes) return bytes;
  }
  throw new RaybeamError(
    'cannot-read',
    `The samples are missing: looked for ${[...new Set(nearby)].join(' and ')}.`,
  );
}

function asciiSamples(bytes: Bytes, offset: number, sizes: readonly number[]): Float64Array {
  const words = decodeText(bytes.read(offset, bytes.size - offset)).text.match(/\S+/g) ?? [];
  if (words.length !== countOf(sizes)) {
    throw badFile(
      `The header's ${sizes.join(' × ')} needs ${countOf(sizes)} values, but the data hold ${words.length}.`,
    );
  }
  return Float64Array.from(words, (word, index) => {
    const value = parseNumber(word);
    if (value === undefined) throw badFile(`Value ${index + 1} is ${show(word)}, which is no number.`);
    return value;
  });
}

export function readRsf(
  path: string,
  bytes: Bytes,
  open: Opener,
  given: SampleType | undefined,
): StoredArray {
  const head = headOf(bytes, LONGEST_HEADER);
  const end = latin1(head).indexOf(END_OF_HEADER);
  const keys = parseKeys(decodeText(end < 0 ? head : head.subarray(0, end)).text);
  const axes = longAxes(keys);
  const sizes = axes.map((axis) => numberAt(keys, `n${axis}`) ?? 1);
  const format = keys.get('data_format') ?? 'native_float';
  const [, encoding, typeName] = /^(native|xdr|ascii)_(\w+)$/.exec(format) ?? [];
  const type =
    given ??
    (Object.hasOwn(TYPES, typeName)
      ? sampleTypeNamed((encoding === 'xdr' ? '>' : '<') + TYPES[typeName])
      : undefined);
  if (!type)
    throw new RaybeamError('unsupported', `The data_format is ${show(format)}, but real numbers are needed.`);

  const name = keys.get('in') ?? '';
  const attached = name === 'stdin' || (name === '' && end >= 0);
  if (attached && end < 0)
    throw badFile('The header says that the samples follow it, but the file ends there.');
  const data = attached ? bytes : openSamples(path, name || `${baseName(path)}@`, open);
  const offset = attached ? end + END_OF_HEADER.length : 0;
  if (encoding !== 'ascii')
    within(attached ? 'its samples' : name, () => checkSampleCount(data.size - offset, sizes, type));

  const notes: string[] = [];
  const timeAxis = axes.find((axis) => /^(s|ms|sec|seconds?)$/i.test(keys.get(`unit${axis}`) ?? ''));
  return {
    format: 'rsf',
    sizes,
    axes: axesByLabel(axes.map((axis) => keys.get(`label${axis}`) ?? '')),
    precision: encoding === 'ascii' ? 'float64' : precisionFor(type),
    metadata: geometryOf(keys, axes, notes),
    notAModel: timeAxis ? `axis ${timeAxis} is in seconds, so it needs converting to depth` : undefined,
    notes,
    read:
      encoding === 'ascii' ? readerOf(asciiSamples(data, offset, sizes)) : sampleReader(data, offset, type),
  };
}

/** The header for float32 samples in the file `samplesName` beside it. Lists are in (x, [y,] z) order. */
export function rsfHeader(shape: readonly number[], metadata: Metadata, samplesName: string): string {
  if (/["\n]/.test(samplesName)) {
    throw new RaybeamError(
      'invalid-argument',
      `An RSF header cannot hold the name ${show(samplesName)}. Choose one without quotes.`,
    );
  }
  const { spacing, origin, lengthUnit, sources, sampling } = metadata;
  const labels = shape.length === 2 ? ['X', 'Depth'] : ['X', 'Y', 'Depth'];
  const lines = shape.map((size, axis) => {
    const number = shape.length - axis;
    const step = spacing ? ` d${number}=${spacing[axis]}` : '';
    const unitName = metadata.geographic && number > 1 ? 'degree' : lengthUnit;
    const unit = unitName ? ` unit${number}="${unitName}"` : '';
    return `n${number}=${size}${step} o${number}=${origin?.[axis] ?? 0} label${number}="${labels[axis]}"${unit}`;
  });
  lines.reverse();
  const last = shape.length + 1;
  if (sources)
    lines.push(
      `n${last}=${sources.length} d${last}=1 o${last}=0 label${last}="Source"`,
      'label="Time" unit="s"',
    );
  else if (metadata.velocityUnit) lines.push(`label="Velocity" unit="${metadata.velocityUnit}"`);
  lines.push(`raybeam_axes=${shape.length} raybeam_sampling="${sampling ?? 'node'}"`);
  lines.push('data_format="native_float" esize=4', `in="${samplesName}"`);
  return `${lines.map((line) => `\t${line}\n`).join('')}`;
}
