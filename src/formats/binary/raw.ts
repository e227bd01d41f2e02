// Samples with no header.
import { countOf } from '../../grid/indexing.js';
import type { Bytes } from '../bytes.js';
import { badFile, type StoredArray } from '../stored-array.js';
import {
  FLOAT32,
  looksSwapped,
  precisionFor,
  type SampleType,
  sampleReader,
  sampleTypeName,
} from './samples.js';

export function readRaw(
  bytes: Bytes,
  given: SampleType | undefined,
  shape: readonly number[] | undefined,
): StoredArray {
  const type = given ?? FLOAT32;
  const name = sampleTypeName(type);
  const count = shape && countOf(shape);
  if (bytes.size % type.bytes !== 0 || (count !== undefined && bytes.size !== count * type.bytes)) {
    const need = count
      ? `${shape?.join(' × ')} needs ${count} (${count * type.bytes} bytes)`
      : 'that is no whole number';
    throw badFile(
      `The file holds ${bytes.size / type.bytes} ${name} values (${bytes.size} bytes), but ${need}. Check --shape and --dtype.`,
    );
  }
  if (looksSwapped(bytes, type)) {
    const other = sampleTypeName({ ...type, bigEndian: !type.bigEndian });
    throw badFile(
      `As ${name} the values are wild, and in the other byte order they are not. Try --dtype ${other}.`,
    );
  }
  return {
    format: 'raw',
    sizes: [bytes.size / type.bytes],
    precision: precisionFor(type),
    metadata: {},
    notes: given ? [] : ['The samples are taken as little-endian float32; --dtype says otherwise.'],
    read: sampleReader(bytes, 0, type),
  };
}
