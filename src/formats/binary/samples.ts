// Numbers in binary files, of any real type and either byte order.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { countOf, type Precision } from '../../grid/indexing.js';
import { type Bytes, viewOf } from '../bytes.js';
import { badFile, type StoredArray } from '../stored-array.js';

export interface SampleType {
  /** Float, signed or unsigned integer, as in NumPy. */
  readonly kind: 'f' | 'i' | 'u';
  readonly bytes: number;
  readonly bigEndian: boolean;
}

export const FLOAT32: SampleType = { kind: 'f', bytes: 4, bigEndian: false };

type Decoder = (buffer: ArrayBufferLike) => ArrayLike<number>;

function halfToNumber(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return exponent ? sign * (1 + fraction) * 2 ** (exponent - 15) : sign * fraction * 2 ** -14;
}

/** NumPy's long double on x86: 80 bits, padded to 16 bytes. */
function decodeExtended(buffer: ArrayBufferLike): Float64Array {
  const view = new DataView(buffer);
  return Float64Array.from({ length: buffer.byteLength / 16 }, (_, index) => {
    const mantissa = Number(view.getBigUint64(16 * index, true)) / 2 ** 63;
    const top = view.getUint16(16 * index + 8, true);
    // The 128-bit format of other processors has no explicit leading one here.
    if (mantissa < 1 && mantissa + (top & 0x7fff) !== 0)
      throw badFile("These 16-byte floats are not x86's. Save the array as float64.");
    return (top >> 15 ? -1 : 1) * mantissa * 2 ** ((top & 0x7fff) - 16383);
  });
}

/** Each takes little-endian bytes: the order of every machine that runs Node 20 with WebAssembly SIMD. */
const DECODERS: Record<string, Decoder> = {
  f2: (buffer) => Float32Array.from(new Uint16Array(buffer), halfToNumber),
  f4: (buffer) => new Float32Array(buffer),
  f8: (buffer) => new Float64Array(buffer),
  f16: decodeExtended,
  i1: (buffer) => new Int8Array(buffer),
  i2: (buffer) => new Int16Array(buffer),
  i4: (buffer) => new Int32Array(buffer),
  i8: (buffer) => Float64Array.from(new BigInt64Array(buffer), Number),
  u1: (buffer) => new Uint8Array(buffer),
  u2: (buffer) => new Uint16Array(buffer),
  u4: (buffer) => new Uint32Array(buffer),
  u8: (buffer) => Float64Array.from(new BigUint64Array(buffer), Number),
};

const ALIASES: Record<string, string> = {
  float: 'f4',
  single: 'f4',
  double: 'f8',
  short: 'i2',
  int: 'i4',
  b1: 'u1',
};

/** A type by NumPy's name or code, such as 'float32', 'int16be' or '>f4'. */
export function sampleTypeNamed(name: string): SampleType | undefined {
  const [, mark, body, suffix] =
    /^([<>=|]?)([a-z]+?\d*)[-_]?(be|le)?$/.exec(
      name.toLowerCase().replace(/^([<>=|]?)(double|single)/, (_, order, word) => order + ALIASES[word]),
    ) ?? [];
  if (!body) return undefined;
  const byBits = body.replace(/^(f|i|u)(?:loat|nt|int)(\d+)$/, (_, kind, bits) => kind + Number(bits) / 8);
  const code = Object.hasOwn(ALIASES, body) ? ALIASES[body] : byBits;
  if (!Object.hasOwn(DECODERS, code)) return undefined;
  return {
    kind: code[0] as SampleType['kind'],
    bytes: Number(code.slice(1)),
    bigEndian: mark === '>' || suffix === 'be',
  };
}

export function checkSampleType(name: unknown): SampleType {
  const type = typeof name === 'string' ? sampleTypeNamed(name) : undefined;
  if (type) return type;
  throw new RaybeamError(
    'invalid-argument',
    `--dtype ${show(name)} is not a real number type. Try float32, float64 or int16, or float32be for big-endian.`,
  );
}

export function sampleTypeName({ kind, bytes, bigEndian }: SampleType): string {
  return `${{ f: 'float', i: 'int', u: 'uint' }[kind]}${8 * bytes}${bigEndian && bytes > 1 ? 'be' : ''}`;
}

export function precisionFor({ kind, bytes }: SampleType): Precision {
  return bytes <= (kind === 'f' ? 4 : 2) ? 'float32' : 'float64';
}

/** Reverses each group of `width` bytes in place. */
function swapBytes(data: Uint8Array, width: number): void {
  if (width === 4) {
    const view = viewOf(data);
    for (let at = 0; at < data.length; at += 4) view.setUint32(at, view.getUint32(at), true);
    return;
  }
  for (let at = 0; at < data.length; at += width) {
    for (let low = at, high = at + width - 1; low < high; low++, high--) {
      const byte = data[low];
      data[low] = data[high];
      data[high] = byte;
    }
  }
}

/** Takes over `data`, which must fill its buffer. */
export function decodeSamples(data: Uint8Array, type: SampleType): ArrayLike<number> {
  if (type.bigEndian) swapBytes(data, type.bytes);
  return DECODERS[type.kind + type.bytes](data.buffer);
}

/** `read` for samples that follow one another from `offset` on. */
export function sampleReader(bytes: Bytes, offset: number, type: SampleType): StoredArray['read'] {
  return (start, count) => decodeSamples(bytes.read(offset + start * type.bytes, count * type.bytes), type);
}

/** Refuses data that are shorter or longer than their header says. */
export function checkSampleCount(dataBytes: number, sizes: readonly number[], type: SampleType): void {
  const count = countOf(sizes);
  if (dataBytes !== count * type.bytes) {
    throw badFile(
      `The header's ${sizes.join(' × ')} needs ${count} ${sampleTypeName(type)} values (${count * type.bytes} bytes), ` +
        `but the data hold ${dataBytes / type.bytes} (${dataBytes} bytes).` +
        (dataBytes < count * type.bytes ? ' The file is cut short.' : ''),
    );
  }
}

/** Floats read in the wrong byte order have wild exponents. True if only the other order gives tame ones. */
export function looksSwapped(bytes: Bytes, type: SampleType): boolean {
  const count = Math.floor(bytes.size / type.bytes);
  const length = Math.min(count, 512);
  const wildIn = (bigEndian: boolean): number =>
    [0, 0.5, 1]
      .flatMap((share) =>
        Array.from(
          sampleReader(bytes, 0, { ...type, bigEndian })(Math.floor(share * (count - length)), length),
        ),
      )
      .filter((value) => value !== 0 && !(Math.abs(value) > 1e-15 && Math.abs(value) < 1e15)).length;
  return (
    type.kind === 'f' &&
    type.bytes <= 8 &&
    wildIn(type.bigEndian) > 0.3 * length + 2 * wildIn(!type.bigEndian)
  );
}
