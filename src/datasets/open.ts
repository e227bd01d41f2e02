// Picks the reader for a file, by its content where that tells and else by its name.
import { RaybeamError, within } from '../errors.js';
import { readNonLinLocGrid } from '../formats/binary/nonlinloc-grid.js';
import { isNpy, readNpy } from '../formats/binary/npy.js';
import { readRaw } from '../formats/binary/raw.js';
import { readRsf } from '../formats/binary/rsf.js';
import { checkSampleType, type SampleType } from '../formats/binary/samples.js';
import { type Bytes, baseName, extensionOf, type Opener } from '../formats/bytes.js';
import { withSidecar } from '../formats/sidecar.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import { looksLikeText, readText } from '../formats/text/decode.js';
import { readMatrix } from '../formats/text/matrix.js';
import { Rows } from '../formats/text/rows.js';
import { type Dataset, datasetOf } from './dataset.js';
import type { FileOptions } from './options.js';

const TEXT_EXTENSIONS = ['.txt', '.csv', '.tsv', '.asc', '.xyz'];
const RAW_EXTENSIONS = ['.bin', '.raw', '.f32'];

export function mustOpen(path: string, open: Opener): Bytes {
  const bytes = open(path);
  if (!bytes) throw new RaybeamError('cannot-read', `${path}: There is no such file.`);
  return bytes;
}

/** A NonLinLoc grid goes by either of its files, or by the name that they share. */
function nonLinLocRoot(path: string, open: Opener): string | undefined {
  if (['.hdr', '.buf'].includes(extensionOf(path))) return path.slice(0, -4);
  return !open(path) && open(`${path}.hdr`) ? path : undefined;
}

function refuseDtype(type: SampleType | undefined, format: string): void {
  if (type)
    throw new RaybeamError(
      'invalid-argument',
      `--dtype is for raw samples, but this is ${format}. Leave it out.`,
    );
}

function readArray(path: string, open: Opener, options: FileOptions): StoredArray {
  const type = options.dtype === undefined ? undefined : checkSampleType(options.dtype);
  const root = nonLinLocRoot(path, open);
  if (root)
    return readNonLinLocGrid(
      mustOpen(`${root}.hdr`, open),
      mustOpen(`${root}.buf`, open),
      `${root}.buf`,
      type,
    );

  const bytes = mustOpen(path, open);
  const extension = extensionOf(path);
  if (bytes.size === 0) throw badFile('The file is empty.');
  if (extension === '.rsf') return readRsf(path, bytes, open, type);
  if (extension === '.npy' || isNpy(bytes)) {
    refuseDtype(type, 'a .npy file, which states its own type');
    return readNpy(bytes);
  }
  if (
    TEXT_EXTENSIONS.includes(extension) ||
    (!(type && RAW_EXTENSIONS.includes(extension)) && looksLikeText(bytes))
  ) {
    refuseDtype(type, 'text');
    return readMatrix(new Rows(readText(bytes).text), options.shape !== undefined);
  }
  return readRaw(bytes, type, options.shape);
}

/** Opens a file of gridded values. `options` must have passed checkFileOptions. */
export function openArrayFile(path: string, open: Opener, options: FileOptions): Dataset {
  return within(path, () => {
    const array = readArray(path, open, options);
    const sidecar = open(`${path}.json`);
    return datasetOf(
      sidecar ? within(`${baseName(path)}.json`, () => withSidecar(array, sidecar)) : array,
      options,
    );
  });
}
