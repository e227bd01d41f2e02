// NumPy's .npz: a zip archive of .npy files, stored or deflated.
import { RaybeamError } from '../../errors.js';
import { parseNpyHeader, readNpy } from '../binary/npy.js';
import { type Bytes, bytesOf, headOf, latin1, partOf, viewOf } from '../bytes.js';
import { crc32 } from '../crc.js';
import { badFile } from '../stored-array.js';
import { inflateAll, inflateHead, type Packed } from './inflate.js';
import { type Container, MOST_VARIABLES, type Variable } from './variable.js';

/** The entry in which an archive of ours describes itself. */
export const ARCHIVE_DESCRIPTION = 'raybeam.json';
const END_RECORD = 'PK\x05\x06';
const END_RECORD_BYTES = 22;
/** In a 32-bit field: the value is in a Zip64 record. */
const ELSEWHERE = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEAD = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

interface Entry {
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
}

export function isZip(bytes: Bytes): boolean {
  return latin1(headOf(bytes, 4)) === 'PK\x03\x04';
}

function directoryOffset(bytes: Bytes): number {
  const tailStart = Math.max(0, bytes.size - END_RECORD_BYTES - 0xffff);
  const found = latin1(bytes.read(tailStart, bytes.size - tailStart)).lastIndexOf(END_RECORD);
  if (found < 0) throw badFile('The archive has no directory at its end: it is cut short.');
  const offset = viewOf(bytes.read(tailStart + found, END_RECORD_BYTES)).getUint32(16, true);
  if (offset !== ELSEWHERE) return offset;
  const longAt = (position: number): number => Number(viewOf(bytes.read(position, 8)).getBigUint64(0, true));
  return longAt(longAt(tailStart + found - 12) + 48);
}

/** The 64-bit values in an entry's Zip64 field, which replace those that did not fit, in order. */
function longValues(extra: Bytes): number[] {
  for (let at = 0; at + 4 <= extra.size; ) {
    const field = viewOf(extra.read(at, 4));
    const length = field.getUint16(2, true);
    if (field.getUint16(0, true) === 1)
      return Array.from(new BigUint64Array(extra.read(at + 4, length & ~7).buffer), Number);
    at += 4 + length;
  }
  return [];
}

function* entriesOf(bytes: Bytes, most: number): Generator<Entry> {
  for (
    let at = directoryOffset(bytes), count = 0;
    latin1(bytes.read(at, 4)) === 'PK\x01\x02' && count < most;
    count++
  ) {
    const view = viewOf(bytes.read(at, 46));
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) =>
      view.getUint16(offset, true),
    );
    const long = longValues(partOf(bytes, at + 46 + nameLength, extraLength));
    const [size, packedSize, headerOffset] = [24, 20, 42]
      .map((offset) => view.getUint32(offset, true))
      .map((value) => (value === ELSEWHERE ? (long.shift() ?? value) : value));
    const name = new TextDecoder().decode(bytes.read(at + 46, nameLength));
    yield {
      name,
      method: view.getUint16(10, true),
      crc: view.getUint32(16, true),
      size,
      packedSize,
      headerOffset,
    };
    at += 46 + nameLength + extraLength + commentLength;
  }
}

function checkCrc(data: Bytes, { name, crc: expected }: Entry): void {
  let crc = 0;
  for (let at = 0; at < data.size; at += 1 << 20)
    crc = crc32(data.read(at, Math.min(1 << 20, data.size - at)), crc);
  if (crc !== expected) throw badFile(`${name} is damaged: its checksum is wrong.`);
}

function dataOffset(bytes: Bytes, { headerOffset }: Entry): number {
  const local = viewOf(bytes.read(headerOffset, 30));
  return headerOffset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
}

async function variablesIn(bytes: Bytes, entry: Entry): Promise<Variable[]> {
  const { name, method, size, packedSize } = entry;
  if (method !== STORED && method !== DEFLATED)
    throw new RaybeamError(
      'unsupported',
      `${name} is packed by zip method ${method}, but only deflate is read.`,
    );
  const offset = dataOffset(bytes, entry);
  const stored = partOf(bytes, offset, packedSize);
  const tail = new Uint8Array(Uint32Array.of(entry.crc, size).buffer);
  const packed: Packed = { bytes, offset, length: packedSize, wrapping: { head: GZIP_HEAD, tail } };
  const { sizes, columnMajor, type } = parseNpyHeader(
    method === STORED ? stored : bytesOf(await inflateHead(packed, 1 << 16)),
  );
  const load: Variable['load'] = async () => {
    if (method === STORED) checkCrc(stored, entry);
    return readNpy(method === STORED ? stored : bytesOf(await inflateAll(packed, size)));
  };
  return type ? [{ name: name.slice(0, -4), sizes, columnMajor, load }] : [];
}

export async function openNpz(bytes: Bytes, mostEntries = MOST_VARIABLES): Promise<Container> {
  const variables: Variable[] = [];
  let description: Uint8Array | undefined;
  for (const entry of entriesOf(bytes, mostEntries)) {
    if (entry.name.endsWith('.npy')) variables.push(...(await variablesIn(bytes, entry)));
    if (entry.name !== ARCHIVE_DESCRIPTION || entry.method !== STORED) continue;
    description = bytes.read(dataOffset(bytes, entry), entry.size);
    checkCrc(bytesOf(description), entry);
  }
  return { format: 'npz', variables, description };
}
