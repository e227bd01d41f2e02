// A compact store: a head, a record for each source, and a tail of their lengths. docs/formats.md specifies it.
import { RaybeamError } from '../../errors.js';
import type { Precision } from '../../grid/indexing.js';
import { type Bytes, headOf, latin1, partOf, viewOf } from '../bytes.js';
import { sidecarText } from '../sidecar.js';
import { badFile, type Metadata } from '../stored-array.js';
import { SEAL_BYTES, sealed, unsealed } from './sealed.js';

export const STORE_EXTENSION = '.rbt';

const MAGIC = 'RAYBEAMT';
const VERSION = 1;
/** The magic, the version, the bytes of a sample, the tolerance and the description's length. */
const FIXED_BYTES = 28;

/** What all the records of a store share, beside their grid. */
export interface StoreFormat {
  /** The most by which a node's value is off, in seconds. */
  readonly tolerance: number;
  readonly precision: Precision;
}

export function storeHead(shape: readonly number[], metadata: Metadata, format: StoreFormat): Uint8Array {
  const description = new TextEncoder().encode(sidecarText(shape, metadata));
  const head = new Uint8Array(FIXED_BYTES + description.length + SEAL_BYTES);
  const view = viewOf(head);
  head.set(new TextEncoder().encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, format.precision === 'float32' ? 4 : 8, true);
  view.setFloat64(16, format.tolerance, true);
  view.setUint32(24, description.length, true);
  head.set(description, FIXED_BYTES);
  return sealed(head);
}

/** What follows the last record, from the length of each. */
export function storeTail(lengths: readonly number[]): Uint8Array {
  const tail = new Uint8Array(4 * lengths.length + 4 + SEAL_BYTES);
  for (const [index, value] of [...lengths, lengths.length].entries())
    viewOf(tail).setUint32(4 * index, value, true);
  return sealed(tail);
}

export function isStore(bytes: Bytes): boolean {
  return latin1(headOf(bytes, MAGIC.length)) === MAGIC;
}

export interface StoreParts {
  readonly format: StoreFormat;
  /** The JSON of a sidecar. */
  readonly description: Uint8Array;
  readonly records: readonly Bytes[];
}

/** Reads and checks the head and the tail alone. */
export function storePartsOf(bytes: Bytes): StoreParts {
  if (!isStore(bytes)) throw badFile(`It does not start as a compact store (${STORE_EXTENSION}) does.`);
  const fixed = viewOf(bytes.read(0, FIXED_BYTES));
  const version = fixed.getUint32(8, true);
  if (version !== VERSION)
    throw new RaybeamError(
      'unsupported',
      `Its version is ${version}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
    );
  let offset = FIXED_BYTES + fixed.getUint32(24, true) + SEAL_BYTES;
  const description = unsealed(bytes.read(0, offset), 'its head').subarray(FIXED_BYTES);

  const count = viewOf(bytes.read(bytes.size - 4 - SEAL_BYTES, 4)).getUint32(0, true);
  const tailStart = bytes.size - 4 * count - 4 - SEAL_BYTES;
  // Each source takes far more of the head than of the tail, so a damaged count never leads to a long read.
  if (4 * count > description.length || tailStart < offset)
    throw badFile('The file is damaged or cut short: it does not end in its index. Write it again.');
  const tail = viewOf(unsealed(bytes.read(tailStart, bytes.size - tailStart), 'its index'));
  const records = Array.from({ length: count }, (_, index) => {
    const record = partOf(bytes, offset, tail.getUint32(4 * index, true));
    offset += record.size;
    return record;
  });
  if (offset !== tailStart) throw badFile('The file is damaged: its records do not fill it. Write it again.');
  const precision = fixed.getUint32(12, true) === 4 ? 'float32' : 'float64';
  return { format: { tolerance: fixed.getFloat64(16, true), precision }, description, records };
}
