// The reader of a compact store, which unpacks only the tiles that a question needs.
import { type Bytes, bytesOf, OpenStore, type StoredSource } from '../../src/datasets/index.js';
import {
  badArgument,
  checkOptions,
  checkRange,
  checkWhole,
  countOf,
  type FloatArray,
  type Grid,
  type LengthUnit,
  type Point,
  show,
  within,
} from '../../src/index.js';
import { Recent } from './recent.js';
import { StoredField } from './stored-field.js';

export interface TableStoreOptions {
  /** The most memory for unpacked tiles. Default 64 MiB. */
  cacheBytes?: number;
}

/** The tables of a compact store. A source is given by its index or by its name. */
export interface TableStore {
  readonly grid: Grid;
  /** A source of several points has `points` in place of a `position`. */
  readonly sources: readonly {
    readonly name: string;
    readonly position?: Point;
    readonly points?: readonly { readonly position: Point; readonly time?: number }[];
  }[];
  readonly lengthUnit?: LengthUnit;
  /** What the values are. */
  readonly quantity: 'time' | 'tstar';
  /** The most by which a node's value differs from the one that was solved, in seconds. */
  readonly tolerance: number;
  /** The value in seconds at any point of the grid. `Infinity` where no wave arrives. */
  at(source: number | string, point: Point): number;
  /** The whole table, with z fastest, in the precision of the solve. Each call unpacks it anew. */
  values(source: number | string): FloatArray;
}

const CACHE_BYTES = 64 << 20;
/** About what the objects round a cached tile or directory take, and those of each point of a source. */
const OVERHEAD_BYTES = 512;

class StoreReader implements TableStore {
  readonly grid: Grid;
  readonly sources: readonly StoredSource[];
  readonly lengthUnit?: LengthUnit;
  readonly quantity: 'time' | 'tstar';
  readonly tolerance: number;
  readonly #store: OpenStore;
  readonly #cache: Recent;
  /** Each name's source, or −1 if several have it. */
  readonly #indices = new Map<string, number>();
  /** The tile of the last node that was read, which the next is likely to share. */
  #last?: { readonly key: number; readonly values: FloatArray };

  constructor(store: OpenStore, cacheBytes: number) {
    this.grid = store.grid;
    this.sources = store.sources;
    this.lengthUnit = store.metadata.lengthUnit;
    this.quantity = store.metadata.isTStar ? 'tstar' : 'time';
    this.tolerance = store.format.tolerance;
    this.#store = store;
    this.#cache = new Recent(cacheBytes);
    for (const [index, { name }] of store.sources.entries())
      this.#indices.set(name, this.#indices.has(name) ? -1 : index);
  }

  at(source: number | string, point: Point): number {
    const index = this.#indexOf(source);
    const at = this.grid.locate(point);
    return within(`Source ${this.sources[index].name}`, () => this.#fieldOf(index).time(at));
  }

  values(source: number | string): FloatArray {
    const { precision } = this.#store.format;
    const index = this.#indexOf(source);
    return this.#store.unpack(
      index,
      new (precision === 'float32' ? Float32Array : Float64Array)(this.grid.size),
    );
  }

  #indexOf(source: number | string): number {
    if (typeof source !== 'string') return checkWhole("A source's index", source, 0, this.sources.length - 1);
    const index = this.#indices.get(source);
    if (index === undefined)
      throw badArgument(
        `The store has no source named ${show(source)}. Its first is ${show(this.sources[0].name)}, and its sources list them all.`,
      );
    if (index < 0) throw badArgument(`Several sources are named ${show(source)}. Give the index of one.`);
    return index;
  }

  #fieldOf(source: number): StoredField {
    const { codec, records, metadata } = this.#store;
    // The keys that follow are those of its tiles.
    const firstKey = source * (countOf(codec.counts) + 1);
    return this.#cache.get(firstKey, () => {
      const directory = this.#store.directoryOf(source);
      const read = (node: readonly number[]): number => {
        const tile = codec.tileOf(node);
        const key = firstKey + 1 + tile;
        if (this.#last?.key !== key) {
          const values = this.#cache.get(key, () => {
            const item = codec.unpackTile(records[source], directory, tile).slice();
            return { item, bytes: item.byteLength + OVERHEAD_BYTES };
          });
          this.#last = { key, values };
        }
        return this.#last.values[codec.placeInTile(node)];
      };
      const { facts, offsets } = directory;
      const field = new StoredField(this.grid, facts, metadata.mode === 'qSV', read);
      return { item: field, bytes: offsets.byteLength + OVERHEAD_BYTES * (1 + facts.points.length) };
    });
  }
}

/** `caller` is the public function, for messages. */
export function tableStoreOf(caller: string, bytes: Bytes, options: TableStoreOptions): TableStore {
  checkOptions(caller, options, ['cacheBytes']);
  const cacheBytes = checkRange('cacheBytes', options.cacheBytes ?? CACHE_BYTES, 0, Number.MAX_VALUE);
  return new StoreReader(new OpenStore(bytes), cacheBytes);
}

/** Opens a compact store (.rbt) from its bytes, or from anything that reads a range of them. */
export function parseTableStore(
  file: Uint8Array | ArrayBuffer | Bytes,
  options: TableStoreOptions = {},
): TableStore {
  const given = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  const bytes = given instanceof Uint8Array ? bytesOf(given) : given;
  if (typeof bytes?.read !== 'function' || !Number.isSafeInteger(bytes.size))
    throw badArgument(
      `parseTableStore takes a Uint8Array, an ArrayBuffer or { size, read(offset, length) }, but got ${show(file)}. ` +
        "For a path, use openTableStore of 'raybeam/node'.",
    );
  return tableStoreOf('parseTableStore', bytes, options);
}
