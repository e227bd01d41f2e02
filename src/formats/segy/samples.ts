// SEG-Y's sample formats, and its EBCDIC text.
import type { Precision } from '../../grid/indexing.js';
import { decodeSamples, precisionFor, type SampleType } from '../binary/samples.js';
import { viewOf } from '../bytes.js';

export interface SegyFormat {
  readonly bytes: number;
  readonly precision: Precision;
  /** Takes over `data`, which must fill its buffer. */
  decode(data: Uint8Array, bigEndian: boolean): ArrayLike<number>;
}

/** By an IBM float's first byte: its sign times 16^(exponent − 64) / 2²⁴. */
const IBM_SCALES = Float64Array.from(
  { length: 256 },
  (_, top) => (top > 127 ? -1 : 1) * 2 ** (4 * ((top & 127) - 64) - 24),
);

const IBM: SegyFormat = {
  bytes: 4,
  precision: 'float32',
  decode(data, bigEndian) {
    const view = viewOf(data);
    const values = new Float32Array(data.buffer);
    for (let index = 0; index < values.length; index++) {
      const word = view.getUint32(4 * index, !bigEndian);
      values[index] = IBM_SCALES[word >>> 24] * (word & 0xffffff);
    }
    return values;
  },
};

function plain(kind: SampleType['kind'], bytes: number): SegyFormat {
  return {
    bytes,
    precision: precisionFor({ kind, bytes, bigEndian: true }),
    decode: (data, bigEndian) => decodeSamples(data, { kind, bytes, bigEndian }),
  };
}

function threeByte(signed: boolean): SegyFormat {
  const decode: SegyFormat['decode'] = (data, bigEndian) =>
    new Float32Array(data.length / 3).map((_, index) => {
      const [high, low] = bigEndian ? [3 * index, 3 * index + 2] : [3 * index + 2, 3 * index];
      const value = (data[high] << 16) | (data[3 * index + 1] << 8) | data[low];
      return signed ? (value << 8) >> 8 : value;
    });
  return { bytes: 3, precision: 'float32', decode };
}

/** By the code in the binary header. Code 4, fixed point with gain, is obsolete. */
export const SEGY_FORMATS: ReadonlyMap<number, SegyFormat> = new Map([
  [1, IBM],
  [2, plain('i', 4)],
  [3, plain('i', 2)],
  [5, plain('f', 4)],
  [6, plain('f', 8)],
  [7, threeByte(true)],
  [8, plain('i', 1)],
  [9, plain('i', 8)],
  [10, plain('u', 4)],
  [11, plain('u', 2)],
  [12, plain('u', 8)],
  [15, threeByte(false)],
  [16, plain('u', 1)],
]);

/** Runs of EBCDIC codes: each first code, and the characters from there on. */
const EBCDIC_RUNS: [number, string][] = [
  [0x40, ' '],
  [0x4b, '.<(+'],
  [0x5c, '*);'],
  [0x60, '-/'],
  [0x6b, ',%_>?'],
  [0x7a, ':#@\'="'],
  [0x81, 'abcdefghi'],
  [0x91, 'jklmnopqr'],
  [0xa2, 'stuvwxyz'],
  [0xc1, 'ABCDEFGHI'],
  [0xd1, 'JKLMNOPQR'],
  [0xe2, 'STUVWXYZ'],
  [0xf0, '0123456789'],
];
const EBCDIC = new Map(
  EBCDIC_RUNS.flatMap(([first, run]) =>
    [...run].map((char, index): [string, number] => [char, first + index]),
  ),
);
const FROM_EBCDIC = new Map([...EBCDIC].map(([char, code]) => [code, char]));

export function toEbcdic(text: string): Uint8Array {
  return Uint8Array.from(text, (char) => EBCDIC.get(char) ?? 0x40);
}

/** A text header in either code. Spaces fill most of one, and tell which. */
export function segyText(data: Uint8Array): string {
  const count = (code: number): number => data.filter((byte) => byte === code).length;
  const isEbcdic = count(0x40) > count(0x20);
  return Array.from(data, (byte) =>
    isEbcdic ? (FROM_EBCDIC.get(byte) ?? ' ') : String.fromCharCode(byte),
  ).join('');
}
