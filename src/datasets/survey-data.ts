// A survey's data from arrays of any format, checked against the shape that the survey gives them.
import { withinAsync } from '../errors.js';
import { readNpyComplex } from '../formats/binary/npy.js';
import { mustOpen, type Opener } from '../formats/bytes.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import { readMatrix } from '../formats/text/matrix.js';
import { Rows } from '../formats/text/rows.js';
import { checkCount } from '../grid/grid.js';
import {
  allocateFloats,
  countOf,
  type FloatArray,
  flatIndex,
  forEachIndex,
  stridesOf,
} from '../grid/indexing.js';
import { readArray } from './open.js';

export interface DataShape {
  /** What each axis counts. */
  readonly names: readonly string[];
  /** The last is left to the files if it is undefined. */
  readonly sizes: readonly (number | undefined)[];
}

type Part = 're' | 'im';

/** Values are copied this many at a time, so that no file is in memory twice. */
const PIECE = 1 << 20;

const longOnes = (sizes: readonly number[]): string => sizes.filter((size) => size > 1).join(' × ');

/** The array's own last size. Axes of length 1 may be left out, and the first two may be one, as in a file of traces. */
function checkShape({ sizes }: StoredArray, wanted: DataShape): number {
  const last = wanted.sizes.at(-1) ?? sizes.findLast((size) => size > 1) ?? 1;
  const full = [...(wanted.sizes.slice(0, -1) as number[]), last];
  if ([full, [countOf(full.slice(0, -1)), last]].some((shape) => longOnes(shape) === longOnes(sizes)))
    return last;
  const named = wanted.names.map((name, axis) => `${wanted.sizes[axis] ?? 'the'} ${name}`).join(' × ');
  const isPermuted =
    wanted.sizes.every((size) => size === undefined || sizes.includes(size)) && sizes.length === full.length;
  throw badFile(
    `The array is ${sizes.join(' × ')}, but the survey needs ${named}.${isPermuted ? ' Its axes seem to be in another order.' : ''}`,
  );
}

function copyInto(values: FloatArray, { sizes, columnMajor, read }: StoredArray): void {
  if (!columnMajor) {
    for (let first = 0; first < values.length; first += PIECE)
      values.set(read(first, Math.min(PIECE, values.length - first)), first);
    return;
  }
  const [stored, strides] = [read(0, values.length), stridesOf(sizes.toReversed()).toReversed()];
  forEachIndex(sizes, (indices, at) => {
    values[at] = stored[flatIndex(indices, strides)];
  });
}

async function arrayOf(
  path: string,
  open: Opener,
  variable: string | undefined,
  part?: Part,
): Promise<StoredArray> {
  if (part) {
    const bytes = mustOpen(path, open);
    const array = readNpyComplex(bytes, (re, im) => (part === 're' ? re : im));
    if (array) return array;
    throw badFile('Data at single frequencies must be a .npy of complex64 or complex128.');
  }
  const found = await readArray(path, open, { variable, flag: "the survey's variable" });
  return found instanceof Rows ? readMatrix(found, false) : found;
}

/** In C order. Several files are stacked along the first axis. `part` is that of complex data. */
export async function openSurveyData(
  paths: string | readonly string[],
  open: Opener,
  shape: DataShape,
  { variable, part }: { variable?: string; part?: Part },
): Promise<FloatArray> {
  const [list, skipped] = typeof paths === 'string' ? [[paths], 0] : [paths, 1];
  if (skipped && list.length !== shape.sizes[0])
    throw badFile(`The data are in ${list.length} files, but there are ${shape.sizes[0]} ${shape.names[0]}.`);
  const each = { names: shape.names.slice(skipped), sizes: shape.sizes.slice(skipped) };
  let values: FloatArray | undefined;
  for (const [nth, path] of list.entries())
    await withinAsync(path, async () => {
      const array = await arrayOf(path, open, variable, part);
      each.sizes[each.sizes.length - 1] = checkShape(array, each);
      const count = countOf(array.sizes);
      checkCount(list.length * count);
      values ??= allocateFloats(list.length * count, array.precision);
      copyInto(values.subarray(nth * count, (nth + 1) * count), array);
    });
  return values as FloatArray;
}
