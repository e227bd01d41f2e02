// One source's table in a compact store: a directory, and then its tiles.
import type { Grid, Point } from '../../grid/grid.js';
import { countOf, type FloatArray, indicesOf, withY } from '../../grid/indexing.js';
import { type Bytes, viewOf } from '../bytes.js';
import { type Box, fillDistances } from './cone.js';
import type { StoreFormat } from './file.js';
import { SEAL_BYTES, sealed, unsealed } from './sealed.js';
import { type Cone, TileCodec } from './tile.js';

/** The most nodes along a tile's edge, in 2-D and in 3-D. */
const TILE_EDGES = { 2: 65, 3: 33 };
/** Within this many cells of the source, the error falls with the distance. */
const NEAR_CELLS = 16;

/** A point from which a wave spreads. */
export interface StoredPoint {
  readonly position: Point;
  readonly time: number;
  /** The limit of time over distance on it. */
  readonly slowness?: number;
  /** In an anisotropic medium, the wave there: 7 or 21 numbers, with speeds in units of `speed`. */
  readonly wave?: { readonly speed: number; readonly moduli: readonly number[] };
}

/** What reading between the nodes needs to know of the source and the medium. */
export interface RecordFacts {
  readonly points: readonly StoredPoint[];
  /** The medium was sampled by cell. */
  readonly byCell?: boolean;
  /** The medium had a surface, above which nodes have no time. */
  readonly surface?: boolean;
}

/** Some nodes of a flat array: the first one's index, and how far the index moves along each axis. */
export interface Lattice {
  readonly start: number;
  readonly strides: readonly number[];
}

/** Copies a box of a lattice's nodes into a tile, or out of it. */
export function copyBox(
  values: FloatArray,
  { start, strides }: Lattice,
  { first, shape: [nx, ny, nz] }: Box,
  tile: FloatArray,
  way: 'gather' | 'scatter',
): void {
  const [dx, dy, dz] = withY(strides, 0);
  for (let i = 0, node = 0; i < nx; i++)
    for (let j = 0; j < ny; j++) {
      const line = start + (first[0] + i) * dx + (first[1] + j) * dy + first[2] * dz;
      if (way === 'gather') for (let k = 0; k < nz; k++) tile[node++] = values[line + k * dz];
      else for (let k = 0; k < nz; k++) values[line + k * dz] = tile[node++];
    }
}

/** A record's directory, read and checked. */
export interface Directory {
  readonly facts: RecordFacts;
  /** Where each tile starts in the record, and the last one ends. */
  readonly offsets: Uint32Array;
}

/** Packs and unpacks the records of one store. */
export class RecordCodec {
  /** Nodes along each axis of a whole tile, and tiles along each axis of the grid. */
  private readonly edges: readonly number[];
  readonly counts: readonly number[];
  private readonly grid: Grid;
  private readonly shape: readonly number[];
  private readonly format: StoreFormat;
  private readonly tiles: TileCodec;

  constructor(grid: Grid, format: StoreFormat) {
    const shape = withY(grid.shape, 1);
    this.grid = grid;
    this.shape = shape;
    this.format = format;
    this.edges = shape.map((nodes) =>
      Math.ceil(nodes / Math.ceil(nodes / TILE_EDGES[grid.dimensions as 2 | 3])),
    );
    this.counts = shape.map((nodes, axis) => Math.ceil(nodes / this.edges[axis]));
    this.tiles = new TileCodec(countOf(this.edges), format.precision);
  }

  private boxOf(tile: number): Box {
    const first = indicesOf(tile, this.counts).map((index, axis) => index * this.edges[axis]);
    const shape = this.shape.map((nodes, axis) => Math.min(this.edges[axis], nodes - first[axis]));
    return { first, shape };
  }

  /** The tile that holds a node of the grid. */
  tileOf(node: readonly number[]): number {
    const [x, y, z] = withY(node, 0);
    const { edges, counts } = this;
    return (
      (Math.floor(x / edges[0]) * counts[1] + Math.floor(y / edges[1])) * counts[2] + Math.floor(z / edges[2])
    );
  }

  /** The node's flat index in that tile. */
  placeInTile(node: readonly number[]): number {
    const indices = withY(node, 0);
    let place = 0;
    for (let axis = 0; axis < 3; axis++) {
      const inside = indices[axis] % this.edges[axis];
      place = place * Math.min(this.edges[axis], this.shape[axis] - (indices[axis] - inside)) + inside;
    }
    return place;
  }

  /** `lattice` says where the grid's nodes are in `values`, which are not copied. */
  pack(values: FloatArray, lattice: Lattice, facts: RecordFacts): Uint8Array {
    const { tolerance, precision } = this.format;
    const room = new (precision === 'float32' ? Float32Array : Float64Array)(countOf(this.edges));
    const tiles = Array.from({ length: countOf(this.counts) }, (_, tile) => {
      const box = this.boxOf(tile);
      const times = room.subarray(0, countOf(box.shape));
      copyBox(values, lattice, box, times, 'gather');
      return this.tiles.pack(times, box.shape, tolerance, this.coneOf(facts, box));
    });

    const text = new TextEncoder().encode(JSON.stringify(facts));
    let offset = 4 + text.length + 4 * tiles.length + SEAL_BYTES;
    const record = new Uint8Array(tiles.reduce((sum, { length }) => sum + length + SEAL_BYTES, offset));
    const view = viewOf(record);
    const directory = record.subarray(0, offset);
    view.setUint32(0, text.length, true);
    record.set(text, 4);
    tiles.forEach((tile, index) => {
      const length = tile.length + SEAL_BYTES;
      view.setUint32(4 + text.length + 4 * index, length, true);
      record.set(tile, offset);
      sealed(record.subarray(offset, offset + length));
      offset += length;
    });
    sealed(directory);
    return record;
  }

  directoryOf(record: Bytes): Directory {
    const textEnd = 4 + viewOf(record.read(0, 4)).getUint32(0, true);
    const count = countOf(this.counts);
    const offsets = new Uint32Array(count + 1);
    const end = Math.min(textEnd + 4 * count + SEAL_BYTES, record.size);
    const directory = unsealed(record.read(0, end), "a table's directory");
    const lengths = viewOf(directory.subarray(textEnd));
    offsets[0] = end;
    for (let tile = 0; tile < count; tile++)
      offsets[tile + 1] = offsets[tile] + lengths.getUint32(4 * tile, true);
    return { facts: JSON.parse(new TextDecoder().decode(directory.subarray(4, textEnd))), offsets };
  }

  /** The result is valid until the next call. */
  unpackTile(record: Bytes, { facts, offsets }: Directory, tile: number): FloatArray {
    const box = this.boxOf(tile);
    const bytes = unsealed(record.read(offsets[tile], offsets[tile + 1] - offsets[tile]), `tile ${tile}`);
    return this.tiles.unpack(bytes, box.shape, this.coneOf(facts, box));
  }

  /** Fills `values` with the whole table. */
  unpack(record: Bytes, directory: Directory, values: FloatArray): FloatArray {
    const lattice = { start: 0, strides: this.grid.strides };
    for (let tile = 0; tile < countOf(this.counts); tile++)
      copyBox(values, lattice, this.boxOf(tile), this.unpackTile(record, directory, tile), 'scatter');
    return values;
  }

  /** Several points have no one cone, so their times are kept as they are. */
  private coneOf({ points }: RecordFacts, box: Box): Cone | undefined {
    if (points.length !== 1) return undefined;
    const { grid } = this;
    const [{ position, time }] = points;
    return {
      start: time,
      near: NEAR_CELLS * grid.spacing[grid.dimensions - 1],
      fill: (distances) => fillDistances(distances, grid, position, box),
    };
  }
}
