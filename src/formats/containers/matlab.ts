// MATLAB's level 5 files, which `save -v6` and `-v7` write. Version 7.3 is HDF5.
import { countOf } from '../../grid/indexing.js';
import {
  checkSampleCount,
  decodeSamples,
  precisionFor,
  type SampleType,
  sampleReader,
  sampleTypeNamed,
} from '../binary/samples.js';
import { type Bytes, bytesOf, headOf, latin1, partOf, viewOf } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { inflateAll, inflateHead, type Packed } from './inflate.js';
import { type Container, MOST_VARIABLES, type Variable } from './variable.js';

const HEADER_BYTES = 128;
const MATRIX = 14;
const COMPRESSED = 15;
/** By element type. A double array may be stored in any of these that holds its values. */
const NUMBER_TYPES: Record<number, string> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};
const STRUCT_CLASS = 2;
const NUMERIC_CLASSES = { first: 6, last: 15 };
const COMPLEX_FLAG = 0x800;
const DEEPEST_STRUCT = 4;
/** Enough of a compressed array for its flags, sizes and name. */
const PEEK_BYTES = 1024;

interface Element {
  readonly type: number;
  readonly offset: number;
  readonly length: number;
  readonly next: number;
}

interface MatrixHead {
  readonly name: string;
  readonly sizes: number[];
  readonly kind: 'numbers' | 'struct' | 'other';
  /** Where its contents start. */
  readonly next: number;
}

export function isMatlab5(bytes: Bytes): boolean {
  const head = latin1(headOf(bytes, HEADER_BYTES));
  return head.endsWith('\x00\x01IM') || head.endsWith('\x01\x00MI');
}

class MatReader {
  private readonly bigEndian: boolean;

  constructor(bigEndian: boolean) {
    this.bigEndian = bigEndian;
  }

  /** An element of up to four bytes shares its eight with its tag. */
  elementAt(bytes: Bytes, at: number): Element {
    const tag = viewOf(bytes.read(at, 8));
    const [first, length] = [0, 4].map((offset) => tag.getUint32(offset, !this.bigEndian));
    if (first >>> 16) return { type: first & 0xffff, offset: at + 4, length: first >>> 16, next: at + 8 };
    return {
      type: first,
      offset: at + 8,
      length,
      next: at + 8 + (first === COMPRESSED ? length : 8 * Math.ceil(length / 8)),
    };
  }

  private typeOf({ type, length }: Element): SampleType {
    const known = sampleTypeNamed((this.bigEndian ? '>' : '<') + NUMBER_TYPES[type]);
    if (!known || length % known.bytes !== 0)
      throw badFile(
        `The file is damaged: an element of type ${type} and ${length} bytes stands where numbers should.`,
      );
    return known;
  }

  private numbersIn(bytes: Bytes, element: Element): number[] {
    if (element.length > PEEK_BYTES) throw badFile("The file is damaged: an array's header is too long.");
    return Array.from(decodeSamples(bytes.read(element.offset, element.length), this.typeOf(element)));
  }

  headOf(matrix: Bytes): MatrixHead {
    const flags = this.elementAt(matrix, 0);
    const [word = 0] = this.numbersIn(matrix, flags);
    const kind = word & 0xff;
    const isReal = kind >= NUMERIC_CLASSES.first && kind <= NUMERIC_CLASSES.last && !(word & COMPLEX_FLAG);
    // Objects and function handles have another layout from here on.
    if (!isReal && kind !== STRUCT_CLASS) return { name: '', sizes: [], kind: 'other', next: 0 };
    const dimensions = this.elementAt(matrix, flags.next);
    const name = this.elementAt(matrix, dimensions.next);
    const sizes = this.numbersIn(matrix, dimensions);
    if (!sizes.every((size) => Number.isInteger(size) && size >= 0))
      throw badFile(`The file is damaged: an array's sizes are ${sizes.join(' × ')}.`);
    return {
      name: latin1(matrix.read(name.offset, name.length)),
      sizes,
      kind: isReal ? 'numbers' : 'struct',
      next: name.next,
    };
  }

  numericVariable(name: string, { sizes, next }: MatrixHead, whole: () => Promise<Bytes>): Variable {
    const load: Variable['load'] = async () => {
      const matrix = await whole();
      const data = this.elementAt(matrix, next);
      const type = this.typeOf(data);
      checkSampleCount(partOf(matrix, data.offset, data.length).size, sizes, type);
      return { precision: precisionFor(type), read: sampleReader(matrix, data.offset, type) };
    };
    return { name, sizes, columnMajor: true, load };
  }

  /** A matrix's numeric arrays: itself, or the fields of a single struct as name.field. */
  variablesIn(matrix: Bytes, path: readonly string[]): Variable[] {
    if (matrix.size === 0) return [];
    const head = this.headOf(matrix);
    const names = path.length > 0 ? path : [head.name];
    if (head.kind === 'numbers') return [this.numericVariable(names.join('.'), head, async () => matrix)];
    if (head.kind === 'other' || countOf(head.sizes) !== 1 || names.length > DEEPEST_STRUCT) return [];
    const nameLength = this.elementAt(matrix, head.next);
    const fieldNames = this.elementAt(matrix, nameLength.next);
    const [width] = this.numbersIn(matrix, nameLength);
    const found: Variable[] = [];
    for (let start = 0, at = fieldNames.next; width >= 1 && start < fieldNames.length; start += width) {
      const field = this.elementAt(matrix, at);
      const [name] = latin1(matrix.read(fieldNames.offset + start, width)).split('\0');
      found.push(...this.variablesIn(partOf(matrix, field.offset, field.length), [...names, name]));
      at = field.next;
    }
    return found;
  }

  /** A compressed numeric array is unpacked only if it is loaded. */
  async compressedVariables(packed: Packed): Promise<Variable[]> {
    const peek = bytesOf(await inflateHead(packed, PEEK_BYTES));
    const { length } = this.elementAt(peek, 0);
    const whole = async (): Promise<Bytes> =>
      partOf(bytesOf(await inflateAll(packed, 8 + length)), 8, length);
    const head = this.headOf(partOf(peek, 8, peek.size - 8));
    if (head.kind === 'numbers') return [this.numericVariable(head.name, head, whole)];
    return head.kind === 'struct' ? this.variablesIn(await whole(), []) : [];
  }
}

export async function openMatlab5(bytes: Bytes): Promise<Container> {
  if (!isMatlab5(bytes)) throw badFile('This is no MATLAB file of version 5 to 7.3. Save it with -v7.');
  const reader = new MatReader(bytes.read(HEADER_BYTES - 1, 1)[0] === 'I'.charCodeAt(0));
  const variables: Variable[] = [];
  for (let at = HEADER_BYTES; at < bytes.size && variables.length < MOST_VARIABLES; ) {
    const { type, offset, length, next } = reader.elementAt(bytes, at);
    const element = partOf(bytes, offset, length);
    if (type === MATRIX) variables.push(...reader.variablesIn(element, []));
    else if (type === COMPRESSED)
      variables.push(...(await reader.compressedVariables({ bytes, offset, length, wrapping: 'deflate' })));
    else throw badFile(`The file is damaged: at byte ${at} stands an element of type ${type}, not an array.`);
    at = next;
  }
  return { format: 'matlab', variables: variables.filter(({ name }) => name !== '') };
}
