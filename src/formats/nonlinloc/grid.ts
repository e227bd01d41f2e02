// NonLinLoc's grids: a text .hdr and a headerless .buf. Lengths are in km; models are by cell, times by node.
import { show } from '../../checks.js';
import { RaybeamError, within } from '../../errors.js';
import type { VelocityUnit } from '../../units.js';
import {
  checkSampleCount,
  looksSwapped,
  precisionFor,
  type SampleType,
  sampleReader,
} from '../binary/samples.js';
import { type Bytes, baseName, headOf } from '../bytes.js';
import { badFile, type Metadata, type NamedPoint, type StoredArray } from '../stored-array.js';
import { decodeText } from '../text/decode.js';
import { parseNumber } from '../text/numbers.js';

export interface NonLinLocHeader {
  /** All three are (x, y, z). */
  readonly shape: readonly number[];
  readonly origin: readonly number[];
  readonly spacing: readonly number[];
  readonly type: string;
  readonly double?: boolean;
  readonly station?: NamedPoint;
  /** The TRANSFORM line, without that word. */
  readonly projection?: string;
}

interface ModelType {
  readonly unit: VelocityUnit;
  toSpeed(value: number, dx: number): number;
  fromSpeed(speed: number, dx: number): number;
}

const same = (value: number): number => value;
const inverse = (value: number): number => 1 / value;
const inverseRoot = (value: number): number => 1 / Math.sqrt(value);
const inverseSquare = (speed: number): number => 1 / speed ** 2;
const perStep = (value: number, dx: number): number => dx / value;

export const MODEL_TYPES: ReadonlyMap<string, ModelType> = new Map([
  ['VELOCITY', { unit: 'km/s', toSpeed: same, fromSpeed: same }],
  ['VELOCITY_METERS', { unit: 'm/s', toSpeed: same, fromSpeed: same }],
  ['SLOWNESS', { unit: 'km/s', toSpeed: inverse, fromSpeed: inverse }],
  ['SLOW_LEN', { unit: 'km/s', toSpeed: perStep, fromSpeed: perStep }],
  ['VEL2', { unit: 'km/s', toSpeed: Math.sqrt, fromSpeed: (speed) => speed ** 2 }],
  ['SLOW2', { unit: 'km/s', toSpeed: inverseRoot, fromSpeed: inverseSquare }],
  ['SLOW2_METERS', { unit: 'm/s', toSpeed: inverseRoot, fromSpeed: inverseSquare }],
]);

export function parseNonLinLocHeader(bytes: Bytes): NonLinLocHeader {
  const lines = decodeText(headOf(bytes, 1 << 16))
    .text.split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '');
  const words = (lines[0] ?? '').split(/\s+/);
  const numbers = words.slice(0, 9).map((word) => parseNumber(word) ?? Number.NaN);
  const [shape, origin, spacing] = [0, 3, 6].map((start) => numbers.slice(start, start + 3));
  const counted = shape.every((count) => Number.isInteger(count) && count > 0);
  if (
    words.length < 10 ||
    !numbers.every(Number.isFinite) ||
    !counted ||
    !/^(FLOAT|DOUBLE)$/.test(words[10] ?? 'FLOAT')
  ) {
    throw badFile(
      `Line 1 should be "nx ny nz x0 y0 z0 dx dy dz TYPE [FLOAT|DOUBLE]", but is ${show(lines[0] ?? '')}.`,
    );
  }
  if (lines.some((line) => line.startsWith('CASCADING_GRID'))) {
    throw new RaybeamError(
      'unsupported',
      'This is a CASCADING_GRID, whose cells grow with depth. Use a regular grid.',
    );
  }
  const header = {
    shape,
    origin,
    spacing,
    type: words[9],
    double: words[10] === 'DOUBLE',
    projection: lines.find((line) => /^TRANSFORM\s+[A-Z]/.test(line))?.replace(/^TRANSFORM\s+/, ''),
  };
  if (!/^(TIME|ANGLE)/.test(header.type)) return header;
  const [name, ...place] = (lines[1] ?? '').split(/\s+/);
  const position = place.map((word) => parseNumber(word) ?? Number.NaN);
  if (position.length !== 3 || !position.every(Number.isFinite)) {
    throw badFile(
      `Line 2 of a ${header.type} header should be "label x y z", but is ${show(lines[1] ?? '')}.`,
    );
  }
  return { ...header, station: { name, position } };
}

/** Six decimals, as NonLinLoc writes, or all the digits if those would round the number. */
function decimal(value: number): string {
  const short = value.toFixed(6);
  return Math.abs(Number(short) - value) <= 1e-12 * Math.abs(value) ? short : String(value);
}

export function nonLinLocHeaderText(header: NonLinLocHeader): string {
  const triple = (values: readonly number[]): string => values.map(decimal).join(' ');
  const { shape, origin, spacing, type, station } = header;
  const lines = [`${shape.join(' ')}  ${triple(origin)}  ${triple(spacing)} ${type} FLOAT`];
  if (station) lines.push(`${station.name} ${triple(station.position)}`);
  return `${lines.join('\n')}\nTRANSFORM  ${header.projection ?? 'NONE'}\n\n`;
}

/** A label is one word of a header and part of a file's name. */
export function checkStationLabel(name: string): void {
  if (!/^(?!\.)[^\s\p{C}/\\<>:"|?*]+$/u.test(name) || new TextEncoder().encode(name).length > 63) {
    throw new RaybeamError(
      'invalid-argument',
      `The name ${show(name)} cannot label a NonLinLoc grid. Use up to 63 characters, with no dot first, no space and none of / \\ < > : " | ? *`,
    );
  }
}

function planesAreEqual(read: StoredArray['read'], planeSize: number): boolean {
  const [first, second] = [read(0, planeSize), read(planeSize, planeSize)];
  for (let index = 0; index < planeSize; index++) if (first[index] !== second[index]) return false;
  return true;
}

export function readNonLinLocGrid(
  headerBytes: Bytes,
  buffer: Bytes,
  bufferPath: string,
  given: SampleType | undefined,
): StoredArray {
  const header = parseNonLinLocHeader(headerBytes);
  const stated: SampleType = given ?? { kind: 'f', bytes: header.double ? 8 : 4, bigEndian: false };
  const modelType = MODEL_TYPES.get(header.type);
  const isTime = header.type.startsWith('TIME');
  // Some versions of Grid2Time give a 2-D grid the model's nx of 2. Only its first plane means anything.
  const flat = header.shape[0] === 1 || header.type.endsWith('2D');
  const firstPlaneOnly = flat && buffer.size === header.shape[1] * header.shape[2] * stated.bytes;
  if (!firstPlaneOnly)
    within(baseName(bufferPath), () => checkSampleCount(buffer.size, header.shape, stated));
  // The byte order is the writing machine's, and is not recorded.
  const swapped = !given && (isTime || modelType !== undefined) && looksSwapped(buffer, stated);
  const samples = sampleReader(buffer, 0, { ...stated, bigEndian: stated.bigEndian || swapped });

  const inPlane = <Item>(list: readonly Item[]): readonly Item[] => (flat ? list.slice(1) : list);
  const { station } = header;
  // On a 2-D grid, y is the distance from the station.
  const place =
    station &&
    (header.type.endsWith('2D')
      ? { position: [header.origin[1], station.position[2]], station: station.position }
      : { position: inPlane(station.position) });
  const metadata: Metadata = {
    content: isTime ? 'traveltimes' : modelType ? 'model' : 'other',
    spacing: inPlane(header.spacing),
    origin: inPlane(header.origin),
    sampling: modelType ? 'cell' : 'node',
    lengthUnit: 'km',
    geographic: header.projection === 'GLOBAL',
    velocityUnit: modelType?.unit,
    sources: isTime && station ? [{ name: station.name, ...place }] : undefined,
    projection: header.projection,
  };
  if (metadata.spacing?.some((step) => step <= 0))
    throw badFile(`The spacing ${show(header.spacing)} must be positive.`);
  return {
    format: 'nonlinloc',
    sizes: inPlane(header.shape),
    axes: flat ? 'xz' : 'xyz',
    precision: precisionFor(stated),
    metadata,
    extruded:
      modelType && header.shape[0] === 2 && planesAreEqual(samples, header.shape[1] * header.shape[2]),
    notAModel: modelType ? undefined : `its type is ${header.type}`,
    notes: swapped ? ['The samples are big-endian.'] : [],
    read: modelType
      ? (start, count) =>
          Float64Array.from(samples(start, count)).map((value) => modelType.toSpeed(value, header.spacing[0]))
      : samples,
  };
}
