// Picks the reader for a file, by its content where that tells and else by its name.
import { RaybeamError, within, withinAsync } from '../errors.js';
import { isNpy, readNpy, readNpyComplex } from '../formats/binary/npy.js';
import { readRaw } from '../formats/binary/raw.js';
import { readRsf } from '../formats/binary/rsf.js';
import { checkSampleType } from '../formats/binary/samples.js';
import { type Bytes, baseName, bytesOf, extensionOf, mustOpen, type Opener } from '../formats/bytes.js';
import { arrayIn, type Choice } from '../formats/containers/choose.js';
import { isHdf5, openHdf5 } from '../formats/containers/hdf5.js';
import { isMatlab5, openMatlab5 } from '../formats/containers/matlab.js';
import { isNetcdf, openNetcdf } from '../formats/containers/netcdf.js';
import { isZip, openNpz } from '../formats/containers/npz.js';
import type { Container } from '../formats/containers/variable.js';
import { readNonLinLocGrid } from '../formats/nonlinloc/grid.js';
import { looksLikeSegy } from '../formats/segy/layout.js';
import { readSegy } from '../formats/segy/read.js';
import { describesSteadyField, withSidecar } from '../formats/sidecar.js';
import { isStore, STORE_EXTENSION } from '../formats/store/file.js';
import { badFile, type StoredArray } from '../formats/stored-array.js';
import { findHeader } from '../formats/text/columns.js';
import { looksLikeText, readText } from '../formats/text/decode.js';
import { readMatrix } from '../formats/text/matrix.js';
import { Rows } from '../formats/text/rows.js';
import { onGrid, parseSampleTable, type SampleTable, tableOfMatrix } from '../formats/text/sample-table.js';
import { countOf } from '../grid/indexing.js';
import { type Dataset, datasetOf } from './dataset.js';
import { scatteredDataset, unevenDataset } from './irregular.js';
import { type FileOptions, refuseOptions } from './options.js';
import { storeDataset } from './store.js';

const TEXT_EXTENSIONS = ['.txt', '.csv', '.tsv', '.asc', '.xyz'];
const RAW_EXTENSIONS = ['.bin', '.raw', '.f32'];
const SEGY_EXTENSIONS = ['.segy', '.sgy', '.seg'];
const CONTAINER_EXTENSIONS = ['.mat', '.h5', '.hdf5', '.hdf', '.nc', '.nc4', '.npz'];
/** A headerless matrix of 3 or 4 columns and more rows than this is likelier a list of samples than a model. */
const MOST_MATRIX_ROWS = 12;

export function isContainerPath(path: string): boolean {
  return CONTAINER_EXTENSIONS.includes(extensionOf(path));
}

/** A NonLinLoc grid goes by either of its files, or by the name that they share. */
function nonLinLocRoot(path: string, open: Opener): string | undefined {
  if (['.hdr', '.buf'].includes(extensionOf(path))) return path.slice(0, -4);
  return !open(path) && open(`${path}.hdr`) ? path : undefined;
}

async function openContainer(bytes: Bytes, extension: string): Promise<Container | undefined> {
  if (isHdf5(bytes)) return openHdf5(bytes);
  if (isNetcdf(bytes)) return openNetcdf(bytes);
  if (isZip(bytes)) return openNpz(bytes);
  if (isMatlab5(bytes) || extension === '.mat') return openMatlab5(bytes);
  if (CONTAINER_EXTENSIONS.includes(extension))
    throw badFile(`It does not start as a ${extension} file does.`);
  return undefined;
}

async function readContainer(container: Container, options: FileOptions & Choice): Promise<StoredArray> {
  try {
    refuseOptions(options, ['dtype'], 'a file that states its own types');
    const { description } = container;
    if (description && container.format === 'npz')
      throw new RaybeamError(
        'unsupported',
        'This holds multivalued tables. raybeam info describes them, and raybeam arrivals --pick writes one arrival as a plain table.',
      );
    const array = await arrayIn(container, options);
    return description ? withSidecar(array, bytesOf(description)) : array;
  } finally {
    container.close?.();
  }
}

/** The array in a binary file, or the rows of a text. */
export async function readArray(
  path: string,
  open: Opener,
  options: FileOptions & Choice,
): Promise<StoredArray | Rows> {
  const type = options.dtype === undefined ? undefined : checkSampleType(options.dtype);
  const single = (array: StoredArray): StoredArray => {
    refuseOptions(options, ['variable', 'phase'], 'a file of one array');
    return array;
  };
  const root = nonLinLocRoot(path, open);
  if (root)
    return single(
      readNonLinLocGrid(mustOpen(`${root}.hdr`, open), mustOpen(`${root}.buf`, open), `${root}.buf`, type),
    );

  const bytes = mustOpen(path, open);
  const extension = extensionOf(path);
  if (bytes.size === 0) throw badFile('The file is empty.');
  if (extension === '.rsf') return single(readRsf(path, bytes, open, type));
  const container = await openContainer(bytes, extension);
  if (container) return readContainer(container, options);
  const isRaw = RAW_EXTENSIONS.includes(extension);
  if (type && (isRaw || !(isNpy(bytes) || SEGY_EXTENSIONS.includes(extension) || looksLikeText(bytes))))
    return single(readRaw(bytes, type, options.shape));

  refuseOptions(options, ['dtype'], 'a file that states its own type');
  if (extension === '.npy' || isNpy(bytes)) return single(readNpy(bytes));
  if (SEGY_EXTENSIONS.includes(extension) || (!isRaw && looksLikeSegy(bytes)))
    return single(readSegy(bytes, options.shape));
  if (TEXT_EXTENSIONS.includes(extension) || looksLikeText(bytes)) return new Rows(readText(bytes).text);
  return single(readRaw(bytes, undefined, options.shape));
}

function regularDataset(array: StoredArray, options: FileOptions): Dataset {
  return array.positions ? unevenDataset(array, array.positions, options) : datasetOf(array, options);
}

async function tableDataset(table: SampleTable, options: FileOptions): Promise<Dataset> {
  refuseOptions(options, ['axes'], 'a table, whose columns name the axes');
  const gridding = onGrid(table);
  if ('array' in gridding) return regularDataset(gridding.array, options);
  const { sizes, missing } = gridding;
  const gap = `The ${table.values.length} rows do not fill a grid: ${missing} of the ${sizes.join(' × ')} places that they span are missing.`;
  return scatteredDataset(table, gap, options);
}

async function textDataset(rows: Rows, extension: string, options: FileOptions): Promise<Dataset> {
  const header = findHeader(rows);
  if (header && header.columns.length > 2)
    return tableDataset(parseSampleTable(rows, header, options), options);
  refuseOptions(options, ['variable', 'phase'], 'a text without a header');
  const matrix = readMatrix(rows, options.shape !== undefined);
  const [rowCount, width] = matrix.sizes;
  const isMatrix =
    options.axes !== undefined ||
    (options.shape !== undefined && countOf(options.shape) === countOf(matrix.sizes));
  if (isMatrix || (width !== 3 && width !== 4)) return datasetOf(matrix, options);

  const table = tableOfMatrix(matrix);
  if (
    extension === '.xyz' ||
    (table.coordinates.every(({ positions }) => positions.every(Number.isFinite)) && 'array' in onGrid(table))
  )
    return tableDataset(table, options);
  if (rowCount <= MOST_MATRIX_ROWS) return datasetOf(matrix, options);
  throw new RaybeamError(
    'ambiguous-input',
    `The ${rowCount} rows of ${width} numbers fill no grid as x, [y,] z, v. If they are scattered samples, add that header; if a matrix of speeds, give --axes.`,
  );
}

/** Opens a file of values on a grid, or that can be put on one. `options` must have passed checkFileOptions. */
export function openArrayFile(path: string, open: Opener, options: FileOptions): Promise<Dataset> {
  return withinAsync(path, async () => {
    const bytes = open(path);
    if (bytes && (extensionOf(path) === STORE_EXTENSION || isStore(bytes)))
      return storeDataset(bytes, options);
    const sidecar = open(`${path}.json`);
    const moduli =
      sidecar && describesSteadyField(sidecar) ? readNpyComplex(mustOpen(path, open), Math.hypot) : undefined;
    const array = moduli ?? (await readArray(path, open, options));
    if (array instanceof Rows) return textDataset(array, extensionOf(path), options);
    return regularDataset(
      sidecar ? within(`${baseName(path)}.json`, () => withSidecar(array, sidecar)) : array,
      options,
    );
  });
}
