// Where a dataset's bytes go in each binary format. Knowing that beforehand lets workers write
// their tables straight into place, in any order.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { npyHeader } from '../formats/binary/npy.js';
import { rsfHeader } from '../formats/binary/rsf.js';
import { baseName, extensionOf } from '../formats/bytes.js';
import { DESCRIPTION_NAME, hdf5Header, type PlannedDataset } from '../formats/containers/hdf5-header.js';
import { checkStationLabel, nonLinLocHeaderText } from '../formats/nonlinloc/grid.js';
import { sidecarText } from '../formats/sidecar.js';
import type { Metadata, StoredSource } from '../formats/stored-array.js';
import { axisNames, type Grid } from '../grid/grid.js';
import { countOf, type Precision } from '../grid/indexing.js';
import { convertLength } from '../units.js';

export interface Layout {
  /** Each file with its first bytes. The last is the one that users name, so it should appear last. */
  readonly files: readonly { readonly path: string; readonly head: Uint8Array | string }[];
  /** The place of each array of little-endian samples. */
  readonly layers: readonly { readonly path: string; readonly offset: number }[];
  readonly precision: Precision;
}

function stacked(
  path: string,
  start: number,
  shape: readonly number[],
  metadata: Metadata,
  precision: Precision,
): Layout['layers'] {
  const layerBytes = countOf(shape) * (precision === 'float32' ? 4 : 8);
  return Array.from({ length: metadata.sources?.length ?? 1 }, (_, layer) => ({
    path,
    offset: start + layer * layerBytes,
  }));
}

function sidecarOf(path: string, shape: readonly number[], metadata: Metadata): Layout['files'][number] {
  return { path: `${path}.json`, head: sidecarText(shape, metadata) };
}

function npyLayout(path: string, shape: readonly number[], metadata: Metadata, precision: Precision): Layout {
  const head = npyHeader(metadata.sources ? [metadata.sources.length, ...shape] : shape, precision);
  return {
    files: [sidecarOf(path, shape, metadata), { path, head }],
    layers: stacked(path, head.length, shape, metadata, precision),
    precision,
  };
}

/** The samples' positions along each axis, the sidecar's JSON, then the values. */
function hdf5Layout(
  path: string,
  shape: readonly number[],
  metadata: Metadata,
  precision: Precision,
): Layout {
  const { spacing, origin, sampling, sources } = metadata;
  const coordinates = (spacing ?? []).map((step, axis): PlannedDataset => {
    const positions = new Float64Array(shape[axis]).map(
      (_, index) => (origin?.[axis] ?? 0) + (index + (sampling === 'cell' ? 0.5 : 0)) * step,
    );
    return {
      name: axisNames(shape.length)[axis],
      shape: [shape[axis]],
      type: 'float64',
      data: new Uint8Array(positions.buffer),
    };
  });
  const description = new TextEncoder().encode(sidecarText(shape, metadata));
  const head = hdf5Header([
    ...coordinates,
    { name: DESCRIPTION_NAME, shape: [], type: description.length, data: description },
    sources
      ? { name: 'traveltimes', shape: [sources.length, ...shape], type: precision }
      : { name: 'velocity', shape, type: precision },
  ]);
  return {
    files: [{ path, head }],
    layers: stacked(path, head.length, shape, metadata, precision),
    precision,
  };
}

function rawLayout(path: string, shape: readonly number[], metadata: Metadata): Layout {
  return {
    files: [sidecarOf(path, shape, metadata), { path, head: '' }],
    layers: stacked(path, 0, shape, metadata, 'float32'),
    precision: 'float32',
  };
}

function rsfLayout(path: string, shape: readonly number[], metadata: Metadata): Layout {
  const samples = `${path}@`;
  const header = { path, head: rsfHeader(shape, metadata, baseName(samples)) };
  return {
    files: [{ path: samples, head: '' }, sidecarOf(path, shape, metadata), header],
    layers: stacked(samples, 0, shape, metadata, 'float32'),
    precision: 'float32',
  };
}

/** Positions or steps along (x, y, z), in km or degrees. A 2-D grid lies along NonLinLoc's y, and has `across` for its x. */
export function inNonLinLocFrame(
  lengths: readonly number[] | undefined,
  { lengthUnit, geographic }: Metadata,
  across: 'zero' | 'same',
): number[] {
  if (!lengths)
    throw new RaybeamError('missing-metadata', 'A NonLinLoc grid needs a spacing. Give --spacing.');
  if (!lengthUnit)
    throw new RaybeamError(
      'missing-metadata',
      'NonLinLoc grids are in km, and no length unit is stated. Give --length-unit.',
    );
  const km = lengths.map((length, axis) =>
    geographic && axis < lengths.length - 1 ? length : convertLength(length, lengthUnit, 'km'),
  );
  return km.length === 3 ? km : [across === 'zero' ? 0 : km[0], ...km];
}

export function nonLinLocProjection({ geographic, projection }: Metadata): string | undefined {
  return geographic ? 'GLOBAL' : projection;
}

export function checkDistinctLabels(sources: readonly { readonly name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of sources) {
    checkStationLabel(name);
    // Many file systems do not tell the cases apart.
    if (seen.has(name.toLowerCase()))
      throw new RaybeamError(
        'invalid-argument',
        `Two sources are named ${show(name)}, and would share a file.`,
      );
    seen.add(name.toLowerCase());
  }
}

/** A pair of files for each source: ROOT.NAME.time.hdr and .buf. One unnamed source keeps the name as given. */
function nonLinLocLayout(path: string, shape: readonly number[], metadata: Metadata): Layout {
  const sources = metadata.sources ?? [];
  const stem = path.slice(0, -4);
  const origin = inNonLinLocFrame(metadata.origin, metadata, 'zero');
  const spacing = inNonLinLocFrame(metadata.spacing, metadata, 'same');
  checkDistinctLabels(sources);
  const rootOf = ({ name }: StoredSource): string => {
    const named = stem.replace(/\.time$/, '');
    if (sources.length === 1 && (name === '0' || named.endsWith(`.${name}`))) return stem;
    return `${named}.${name}.time`;
  };
  const files = sources.flatMap((source) => {
    if (!source.position)
      throw new RaybeamError(
        'unsupported',
        'A NonLinLoc grid belongs to one station, not to a source of several points.',
      );
    const position = inNonLinLocFrame(source.position, metadata, 'zero');
    // TIME2D says that y is the distance from the station, which holds only if that is where y starts.
    const type =
      shape.length === 2 && (source.station || (position[1] === 0 && origin[1] === 0)) ? 'TIME2D' : 'TIME';
    const station = { name: source.name, position: source.station ?? position };
    const header = {
      shape: [1, ...shape].slice(-3),
      origin,
      spacing,
      type,
      station,
      projection: nonLinLocProjection(metadata),
    };
    return [
      { path: `${rootOf(source)}.buf`, head: '' },
      { path: `${rootOf(source)}.hdr`, head: nonLinLocHeaderText(header) },
    ];
  });
  return {
    files,
    layers: sources.map((source) => ({ path: `${rootOf(source)}.buf`, offset: 0 })),
    precision: 'float32',
  };
}

const LAYOUTS = new Map([
  ['.npy', npyLayout],
  ['.h5', hdf5Layout],
  ['.hdf5', hdf5Layout],
  ['.rsf', rsfLayout],
  ['.bin', rawLayout],
  ['.hdr', nonLinLocLayout],
  ['.buf', nonLinLocLayout],
]);

/** Refuses a path whose extension is not among these. Returns the extension. */
/** What a file of tables on this grid says of itself. */
export function tableMetadata({ spacing, origin, geographic, radius }: Grid, rest: Metadata): Metadata {
  return { content: 'traveltimes', spacing, origin, geographic, radius, ...rest };
}

export function checkExtension(path: string, known: readonly string[]): string {
  const extension = extensionOf(path);
  if (known.includes(extension)) return extension;
  throw new RaybeamError(
    'invalid-argument',
    `${path}: The extension picks the format, and must be one of ${known.join(', ')}.`,
  );
}

export const TABLE_EXTENSIONS = [...LAYOUTS.keys(), '.csv'];

/** Only .npy and HDF5 keep float64: the other formats' readers expect float32. */
export function layoutFor(
  path: string,
  shape: readonly number[],
  metadata: Metadata,
  precision: Precision,
): Layout {
  const layout = LAYOUTS.get(checkExtension(path, [...LAYOUTS.keys()])) ?? npyLayout;
  return layout(path, shape, metadata, precision);
}
