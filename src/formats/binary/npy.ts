// NumPy's .npy, versions 1 to 3. The npyjs package needs the whole file in memory, and we stream.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import type { Precision } from '../../grid/indexing.js';
import { type Bytes, headOf, latin1, viewOf } from '../bytes.js';
import { badFile, type StoredArray } from '../stored-array.js';
import { checkSampleCount, precisionFor, type SampleType, sampleReader, sampleTypeNamed } from './samples.js';

const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 1 << 16;

export function isNpy(bytes: Bytes): boolean {
  return latin1(headOf(bytes, MAGIC.length)) === MAGIC;
}

export interface NpyHeader {
  readonly sizes: number[];
  readonly columnMajor: boolean;
  /** Undefined unless the values are real numbers. */
  readonly type?: SampleType;
  readonly descr: string;
  readonly dataOffset: number;
}

export function parseNpyHeader(bytes: Bytes): NpyHeader {
  if (!isNpy(bytes)) throw badFile('This is no .npy file: it does not start with \\x93NUMPY.');
  const lead = viewOf(bytes.read(0, 12));
  const major = lead.getUint8(6);
  if (major < 1 || major > 3) throw badFile(`The .npy version is ${major}, but only 1 to 3 exist.`);
  const [start, length] = major === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  if (length > LONGEST_HEADER)
    throw badFile(`The .npy header claims ${length} bytes. The limit is ${LONGEST_HEADER}.`);

  const header = latin1(bytes.read(start, length));
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)|(\[))/.exec(header);
  const fortran = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const shape = /['"]shape['"]\s*:\s*\(([\d\sL,]*)\)/.exec(header);
  if (!descr || !fortran || !shape) throw badFile(`The .npy header is damaged: ${show(header.trim())}.`);
  const type = descr[1] === undefined ? undefined : sampleTypeNamed(descr[1]);
  const sizes = (shape[1].match(/\d+/g) ?? []).map(Number);
  return {
    sizes,
    columnMajor: fortran[1] === 'True',
    type,
    descr: descr[1] ?? 'a record',
    dataOffset: start + length,
  };
}

export function readNpy(bytes: Bytes): StoredArray {
  const { sizes, columnMajor, type, descr, dataOffset } = parseNpyHeader(bytes);
  if (!type)
    throw new RaybeamError(
      'unsupported',
      `The array's dtype is ${show(descr)}, but real numbers are needed.`,
    );
  checkSampleCount(bytes.size - dataOffset, sizes, type);
  return {
    format: 'npy',
    sizes,
    columnMajor,
    precision: precisionFor(type),
    metadata: {},
    notes: [],
    read: sampleReader(bytes, dataOffset, type),
  };
}

/** What precedes the samples of a little-endian array in C order. */
export function npyHeader(
  shape: readonly number[],
  type: Precision | 'uint32' | 'complex64' | 'complex128',
): Uint8Array {
  const descr = { float32: '<f4', float64: '<f8', uint32: '<u4', complex64: '<c8', complex128: '<c16' }[type];
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  // The samples start on a multiple of 64 bytes.
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const text = `${MAGIC}\x01\x00${String.fromCharCode(length & 255, length >> 8)}${fields.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (char) => char.charCodeAt(0));
}

/** A real function of complex values as we write them. Undefined for any other file. */
export function readNpyComplex(
  bytes: Bytes,
  realOf: (re: number, im: number) => number,
): StoredArray | undefined {
  if (!isNpy(bytes)) return undefined;
  const { sizes, columnMajor, descr, dataOffset } = parseNpyHeader(bytes);
  const width = { '<c8': 4, '<c16': 8 }[descr];
  if (!width) return undefined;
  const read: StoredArray['read'] = (start, count) => {
    const view = viewOf(bytes.read(dataOffset + 2 * width * start, 2 * width * count));
    if (view.byteLength < 2 * width * count) throw badFile('The file is cut short.');
    const partAt = (nth: number): number =>
      width === 4 ? view.getFloat32(4 * nth, true) : view.getFloat64(8 * nth, true);
    return new Float64Array(count).map((_, at) => realOf(partAt(2 * at), partAt(2 * at + 1)));
  };
  return {
    format: 'npy',
    sizes,
    columnMajor,
    precision: width === 4 ? 'float32' : 'float64',
    metadata: {},
    notes: [],
    read,
  };
}
