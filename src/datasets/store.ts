// Compact stores as sets of tables.
import { badArgument, checkPositive, show } from '../checks.js';
import { RaybeamError, within } from '../errors.js';
import { type Bytes, bytesOf, extensionOf } from '../formats/bytes.js';
import { describedBy } from '../formats/sidecar.js';
import {
  STORE_EXTENSION,
  type StoreFormat,
  storeHead,
  storePartsOf,
  storeTail,
} from '../formats/store/file.js';
import { type Directory, RecordCodec } from '../formats/store/record.js';
import { badFile, type Metadata, type StoredArray, type StoredSource } from '../formats/stored-array.js';
import { isJsonObject, parseJsonObject } from '../formats/text/json.js';
import type { Grid } from '../grid/grid.js';
import { allocateFloats, type FloatArray, type Precision } from '../grid/indexing.js';
import { type Dataset, datasetOf, gridOf, rangeOf } from './dataset.js';
import { type FileOptions, refuseOptions } from './options.js';

/** The least tolerance, over the longest time: two last places of a float32, or what a residual's bits can count. */
const FINEST = { float32: 2 ** -22, float64: 2 ** -30 };

/** A store and a tolerance go together. */
export function checkStorePath(path: string, tolerance: number | undefined): void {
  const isStore = extensionOf(path) === STORE_EXTENSION;
  if (isStore && tolerance === undefined)
    throw badArgument(
      `${path}: A compact store needs the error that you allow it, in seconds. Give --store-tolerance (storeTolerance), such as 1e-4.`,
    );
  if (!isStore && tolerance !== undefined)
    throw badArgument(
      `--store-tolerance is for a compact store, but ${path} does not end in ${STORE_EXTENSION}.`,
    );
}

/** `longest` is about the longest time that the store will hold. */
export function storeFormat(tolerance: unknown, precision: Precision, longest: number): StoreFormat {
  const format = { tolerance: checkPositive("The store's tolerance", tolerance), precision };
  const least = Number((FINEST[precision] * longest).toPrecision(2));
  if (format.tolerance >= least) return format;
  throw badArgument(
    `A store of ${precision} cannot hold times of about ${longest.toPrecision(2)} s to ${show(tolerance)} s. Give a tolerance of ` +
      `${show(least)} or more, or ${precision === 'float32' ? 'solve with --precision float64' : 'write .npy'}.`,
  );
}

/** A store whose head and index have been read and checked. */
export class OpenStore {
  readonly format: StoreFormat;
  readonly records: readonly Bytes[];
  /** Its description. The values come from `unpack`. */
  readonly array: StoredArray;
  readonly metadata: Metadata;
  readonly sources: readonly StoredSource[];
  readonly grid: Grid;
  readonly codec: RecordCodec;

  constructor(bytes: Bytes) {
    const { format, description, records } = storePartsOf(bytes);
    const json = parseJsonObject(bytesOf(description));
    const shape = isJsonObject(json.grid) && Array.isArray(json.grid.shape) ? json.grid.shape : [];
    const read = (): never => {
      throw new Error('A store is read by whole tables.');
    };
    const { precision } = format;
    const sizes = [records.length, ...shape];
    this.array = describedBy({ format: 'rbt', sizes, precision, metadata: {}, notes: [], read }, json);
    this.metadata = this.array.metadata;
    if (!this.metadata.sources || shape.length < 2) throw badFile('Its head describes no tables.');
    this.format = format;
    this.records = records;
    this.sources = this.metadata.sources;
    this.grid = gridOf(datasetOf(this.array, {}));
    this.codec = new RecordCodec(this.grid, format);
  }

  /** A whole record in another's place would pass its checksums, so its points are held against the head's. */
  directoryOf(source: number): Directory {
    const directory = this.codec.directoryOf(this.records[source]);
    const { position = [], points = [{ position }] } = this.sources[source];
    const places = new Set(points.map((point) => point.position.join()));
    if (directory.facts.points.every((point) => places.has(point.position.join()))) return directory;
    throw badFile('The file is damaged: this record is of another source. Write it again.');
  }

  /** Fills `values` with a source's whole table. */
  unpack(source: number, values: FloatArray): FloatArray {
    return within(`Source ${this.sources[source].name}`, () =>
      this.codec.unpack(this.records[source], this.directoryOf(source), values),
    );
  }
}

export function storeDataset(bytes: Bytes, options: FileOptions): Dataset {
  refuseOptions(options, ['shape', 'axes', 'dtype', 'sampling', 'variable', 'phase'], 'a compact store');
  const store = new OpenStore(bytes);
  const { tolerance, precision } = store.format;
  const share = (store.sources.length * store.grid.size * (precision === 'float32' ? 4 : 8)) / bytes.size;
  return {
    ...datasetOf(store.array, options),
    notes: [
      `The store holds each node to within ${show(tolerance)} s, in 1/${show(Number(share.toPrecision(3)))} of the bytes of ${precision}.`,
    ],
    values: (wanted, layer = 0) => store.unpack(layer, allocateFloats(store.grid.size, wanted)),
  };
}

/** A store of tables from a file, piece by piece. It knows nothing of their medium. */
export function* storeChunks(dataset: Dataset, tolerance: number): Generator<Uint8Array> {
  const { metadata, precision } = dataset;
  if (!metadata.sources || metadata.sampling === 'cell')
    throw new RaybeamError(
      'unsupported',
      'A compact store is for tables of times on nodes, and this file holds none.',
    );
  const grid = gridOf(dataset);
  const { min, max } = rangeOf(dataset.values(precision));
  const format = storeFormat(tolerance, precision, Math.max(-min, max) || 0);
  const codec = new RecordCodec(grid, format);
  const lengths: number[] = [];
  yield storeHead(grid.shape, metadata, format);
  for (const [layer, { position, points }] of metadata.sources.entries()) {
    // Which of several points start a wave of their own is not known here.
    const only = position ? { position, time: 0 } : points?.length === 1 ? points[0] : undefined;
    const facts = {
      points: only ? [{ position: only.position, time: metadata.isTStar ? 0 : (only.time ?? 0) }] : [],
    };
    const record = codec.pack(dataset.values(precision, layer), { start: 0, strides: grid.strides }, facts);
    lengths.push(record.length);
    yield record;
  }
  yield storeTail(lengths);
}
