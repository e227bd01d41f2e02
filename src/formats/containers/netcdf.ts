// Classic NetCDF: CDF-1, CDF-2 and CDF-5. NetCDF-4 is HDF5. The netcdfjs package lacks CDF-5, and
// would hold the whole file and a JavaScript array of each variable.
import { countOf } from '../../grid/indexing.js';
import {
  decodeSamples,
  precisionFor,
  type SampleType,
  sampleReader,
  sampleTypeNamed,
} from '../binary/samples.js';
import { type Bytes, checkRange, headOf, latin1, viewOf } from '../bytes.js';
import { badFile, type StoredArray } from '../stored-array.js';
import { type Attribute, type Container, MOST_VARIABLES, type Variable } from './variable.js';

const CHAR = 2;
/** By nc_type, from 1. */
const TYPES = ['i1', 'u1', 'i2', 'i4', 'f4', 'f8', 'u1', 'u2', 'u4', 'i8', 'u8'];
const LONGEST_ATTRIBUTE_BYTES = 1 << 24;

export function isNetcdf(bytes: Bytes): boolean {
  return ['CDF\x01', 'CDF\x02', 'CDF\x05'].includes(latin1(headOf(bytes, 4)));
}

function padded(length: number): number {
  return 4 * Math.ceil(length / 4);
}

/** Walks the header, which is big-endian and padded to four bytes. */
class Cursor {
  readonly version: number;
  private readonly bytes: Bytes;
  private at = 4;

  constructor(bytes: Bytes) {
    this.bytes = bytes;
    this.version = bytes.read(3, 1)[0];
  }

  take(length: number): Uint8Array {
    if (length > LONGEST_ATTRIBUTE_BYTES)
      throw badFile(`The header is damaged: an item claims ${length} bytes.`);
    const data = this.bytes.read(this.at, length);
    this.at += padded(length);
    return data;
  }

  integer(long: boolean): number {
    return long ? Number(viewOf(this.take(8)).getBigUint64(0)) : viewOf(this.take(4)).getUint32(0);
  }

  count(): number {
    return this.integer(this.version === 5);
  }

  name(): string {
    return new TextDecoder().decode(this.take(this.count()));
  }

  type(): { code: number; type: SampleType } {
    const code = this.integer(false);
    const type = sampleTypeNamed(`>${TYPES[code - 1]}`);
    if (!type) throw badFile(`The header is damaged: it has the type ${code}.`);
    return { code, type };
  }

  items<Item>(next: () => Item): Item[] {
    const length = this.count();
    if (length > MOST_VARIABLES) throw badFile(`The header is damaged: a list claims ${length} items.`);
    return Array.from({ length }, next);
  }

  /** A list after its tag. */
  list<Item>(next: () => Item): Item[] {
    this.integer(false);
    return this.items(next);
  }

  attributes(): Map<string, Attribute> {
    return new Map(
      this.list((): [string, Attribute] => {
        const name = this.name();
        const { code, type } = this.type();
        const data = this.take(this.count() * type.bytes);
        return [
          name,
          code === CHAR
            ? new TextDecoder().decode(data).replaceAll('\0', '')
            : Array.from(decodeSamples(data, type)),
        ];
      }),
    );
  }
}

/** A variable over the unlimited dimension has one slab in each record. */
function recordReader(
  bytes: Bytes,
  begin: number,
  type: SampleType,
  slab: number,
  recordBytes: number,
): StoredArray['read'] {
  return (start, count) => {
    const values = new Float64Array(count);
    for (let done = 0; done < count; ) {
      const [record, along] = [Math.floor((start + done) / slab), (start + done) % slab];
      const length = Math.min(slab - along, count - done);
      values.set(sampleReader(bytes, begin + record * recordBytes, type)(along, length), done);
      done += length;
    }
    return values;
  };
}

export function openNetcdf(bytes: Bytes): Container {
  const cursor = new Cursor(bytes);
  const records = cursor.count();
  const dimensions = cursor.list(() => ({ name: cursor.name(), size: cursor.count() }));
  cursor.attributes();
  const declared = cursor.list(() => {
    const name = cursor.name();
    const axes = cursor.items(() => dimensions[cursor.count()]);
    if (!axes.every(Boolean))
      throw badFile(`The header is damaged: ${name} has a dimension that does not exist.`);
    const attributes = cursor.attributes();
    const { code, type } = cursor.type();
    cursor.count();
    const inRecords = axes[0]?.size === 0;
    const slab = countOf(axes.slice(inRecords ? 1 : 0).map(({ size }) => size));
    return { name, axes, attributes, code, type, inRecords, slab, begin: cursor.integer(cursor.version > 1) };
  });

  const slabBytes = declared.filter(({ inRecords }) => inRecords).map(({ slab, type }) => slab * type.bytes);
  // A lone record variable is not padded.
  const recordBytes =
    slabBytes.length === 1 ? slabBytes[0] : slabBytes.reduce((sum, length) => sum + padded(length), 0);
  const variables = declared
    .filter(({ code }) => code !== CHAR)
    .map(({ name, axes, attributes, type, inRecords, slab, begin }): Variable => {
      checkRange(
        bytes.size,
        0,
        inRecords && records === 0
          ? 0
          : begin + (inRecords ? (records - 1) * recordBytes : 0) + slab * type.bytes,
      );
      const read = inRecords
        ? recordReader(bytes, begin, type, slab, recordBytes)
        : sampleReader(bytes, begin, type);
      return {
        name,
        sizes: axes.map(({ size }, axis) => (inRecords && axis === 0 ? records : size)),
        dimensions: axes.map((axis) => axis.name),
        attributes,
        load: async () => ({ precision: precisionFor(type), read }),
      };
    });
  return { format: 'netcdf', variables };
}
