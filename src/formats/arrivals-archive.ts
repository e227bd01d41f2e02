// Multivalued tables in an .npz. docs/formats.md specifies it.
import type { Zip } from 'fflate';
import { show } from '../checks.js';
import { RaybeamError, withinAsync } from '../errors.js';
import { Grid, type GridOptions } from '../grid/grid.js';
import { checkUnits, type LengthUnit } from '../units.js';
import { npyHeader } from './binary/npy.js';
import { type Bytes, bytesOf, extensionOf, mustOpen, type Opener } from './bytes.js';
import { ARCHIVE_DESCRIPTION, isZip, openNpz } from './containers/npz.js';
import { checkSources } from './sidecar.js';
import { badFile, type NamedPoint } from './stored-array.js';
import { isJsonObject, parseJsonObject } from './text/json.js';

const FORMAT = 'raybeam-arrivals';
const VERSION = 1;
/** A zip archive without the 64-bit extension has these limits. */
const MOST_ENTRIES = 0xffff;
const MOST_BYTES = 0xfe000000;
/** An array is deflated if this many of its values, at even steps, are at most a quarter as many different ones. */
const SAMPLED = 256;

export interface ArchiveDescription {
  readonly grid: Grid;
  readonly lengthUnit?: LengthUnit;
  readonly method: string;
  readonly sources: readonly NamedPoint[];
  /** The names of each source's arrays beside `offsets`. */
  readonly columns: readonly string[];
}

export interface StoredArrivals {
  readonly offsets: Uint32Array;
  readonly columns: Readonly<Record<string, Float32Array>>;
}

/** Phases and counts pack into almost nothing. Deflating times and angles would be slow, and gain little. */
function repeatsItself(values: ArrayLike<number>): boolean {
  const sample = Array.from(
    { length: SAMPLED },
    (_, nth) => values[Math.floor((nth * values.length) / SAMPLED)],
  );
  return values.length >= SAMPLED && new Set(sample).size <= SAMPLED / 4;
}

type ZipLibrary = typeof import('fflate');

/** Hands the archive's bytes to `write` as each source is added. */
export class ArchiveWriter {
  private readonly fflate: ZipLibrary;
  private readonly zip: Zip;
  private readonly columns: readonly string[];
  private added = 0;
  private size = 0;

  /** Every command loads this file, so the zip library is loaded only here. */
  static async start(
    description: ArchiveDescription,
    write: (data: Uint8Array) => void,
  ): Promise<ArchiveWriter> {
    return new ArchiveWriter(await import('fflate'), description, write);
  }

  private constructor(
    fflate: ZipLibrary,
    { grid, lengthUnit, method, sources, columns }: ArchiveDescription,
    write: (data: Uint8Array) => void,
  ) {
    const most = Math.floor((MOST_ENTRIES - 1) / (columns.length + 1));
    if (sources.length > most)
      throw new RaybeamError(
        'too-large',
        `An archive holds at most ${most} sources, not ${sources.length}. Split the list.`,
      );
    this.columns = columns;
    this.fflate = fflate;
    this.zip = new fflate.Zip((error, data) => {
      if (error) throw error;
      this.size += data.length;
      if (this.size > MOST_BYTES)
        throw new RaybeamError(
          'too-large',
          'The archive would pass 4 GB. Split the list of sources, or pick one arrival.',
        );
      write(data);
    });
    const { shape, spacing, origin, geographic, radius } = grid;
    const units = { length: lengthUnit ?? null, time: 's', angle: 'deg' };
    const fields = {
      format: FORMAT,
      version: VERSION,
      grid: { shape, spacing, origin, geographic, radius },
      units,
      method,
      columns,
      sources,
    };
    this.entry(ARCHIVE_DESCRIPTION, false, new TextEncoder().encode(JSON.stringify(fields)));
  }

  add({ offsets, columns }: StoredArrivals): void {
    for (const [name, values] of [
      ['offsets', offsets] as const,
      ...this.columns.map((column) => [column, columns[column]] as const),
    ]) {
      const header = npyHeader([values.length], name === 'offsets' ? 'uint32' : 'float32');
      this.entry(
        `${this.added}/${name}.npy`,
        repeatsItself(values),
        header,
        new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      );
    }
    this.added++;
  }

  finish(): void {
    this.zip.end();
  }

  private entry(name: string, deflates: boolean, ...parts: Uint8Array[]): void {
    const file = deflates
      ? new this.fflate.ZipDeflate(name, { level: 1 })
      : new this.fflate.ZipPassThrough(name);
    // A fixed date makes equal tables give equal bytes.
    file.mtime = new Date(2000, 0, 1);
    this.zip.add(file);
    for (const part of parts) file.push(part, part === parts.at(-1));
  }
}

export interface Archive extends ArchiveDescription {
  read(source: number): Promise<StoredArrivals>;
}

/** Undefined for any other file. */
export async function openArchive(bytes: Bytes): Promise<Archive | undefined> {
  const { description, variables } = isZip(bytes)
    ? await openNpz(bytes, MOST_ENTRIES)
    : { description: undefined, variables: [] };
  const json = description && parseJsonObject(bytesOf(description));
  if (json?.format !== FORMAT) return undefined;
  if (json.version !== VERSION)
    throw new RaybeamError(
      'unsupported',
      `Its version is ${show(json.version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
    );
  const { columns, units, method } = json;
  if (!Array.isArray(columns) || !isJsonObject(units)) throw badFile('It lacks its columns or its units.');
  const grid = new Grid(json.grid as GridOptions);
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  const load = async (name: string, length: number): Promise<ArrayLike<number>> => {
    const variable = byName.get(name);
    if (variable?.sizes.join() !== String(length))
      throw badFile(`It should hold an array ${name} of ${length} values.`);
    return (await variable.load()).read(0, length);
  };
  const read = async (source: number): Promise<StoredArrivals> => {
    const offsets = Uint32Array.from(await load(`${source}/offsets`, grid.size + 1));
    if (offsets.some((offset, node) => (node === 0 ? offset !== 0 : offset < offsets[node - 1])))
      throw badFile(`The offsets of source ${source} do not rise from 0.`);
    const arrays: Record<string, Float32Array> = {};
    for (const name of columns)
      arrays[name] = new Float32Array(await load(`${source}/${name}`, offsets[grid.size]));
    return { offsets, columns: arrays };
  };
  const { lengthUnit } = checkUnits({ lengthUnit: units.length ?? undefined });
  return {
    grid,
    lengthUnit,
    method: String(method),
    columns,
    sources: checkSources(json.sources, grid.dimensions) as NamedPoint[],
    read,
  };
}

/** Undefined unless the path is that of such an archive. */
export async function archiveAt(path: string, open: Opener): Promise<Archive | undefined> {
  return extensionOf(path) === '.npz'
    ? withinAsync(path, () => openArchive(mustOpen(path, open)))
    : undefined;
}
