// NAME.json beside an array file: what the array's own format cannot say. docs/formats.md specifies it.
import { checkChoice, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { axisNames, type Grid, perAxis } from '../grid/grid.js';
import { countOf } from '../grid/indexing.js';
import { checkUnits } from '../units.js';
import type { Bytes } from './bytes.js';
import {
  badFile,
  type Metadata,
  type NamedPoint,
  type StoredArray,
  type StoredSource,
} from './stored-array.js';
import { isJsonObject, type JsonObject, jsonLines, parseJsonObject } from './text/json.js';

const FORMAT = 'raybeam';
const VERSION = 1;

/** `shape` is the array's, in (x, [y,] z) order. With `receivers`, the array holds the times at those. */
export function sidecarText(
  shape: readonly number[],
  metadata: Metadata,
  receivers?: readonly NamedPoint[],
): string {
  const {
    content = 'model',
    spacing,
    origin,
    sampling = 'node',
    sources,
    method,
    order,
    projection,
  } = metadata;
  const fields = {
    format: FORMAT,
    version: VERSION,
    content: receivers ? 'receiver-times' : content,
    grid: {
      shape: shape.map((size) => (sampling === 'cell' ? size + 1 : size)),
      spacing,
      origin,
      geographic: metadata.geographic || undefined,
      radius: metadata.radius,
    },
    sampling,
    units: {
      length: metadata.lengthUnit ?? null,
      ...(sources ? { time: 's' } : { velocity: metadata.velocityUnit ?? null }),
    },
    projection,
    quantity: metadata.isTStar ? 'tstar' : undefined,
    method,
    order,
    mode: metadata.mode,
    triplicates: metadata.triplicates || undefined,
    sources,
    receivers,
  };
  return jsonLines(fields);
}

/** What an array of waves holds. Its axes are the snapshots, if there are several, and then the grid's; or else the receivers, and then the samples. */
export interface WaveDescription {
  readonly content: 'wavefield' | 'traces';
  readonly grid: Grid;
  readonly lengthUnit?: string;
  readonly method: string;
  /** The time of a field, or of each in a stack. */
  readonly times?: number | readonly number[];
  /** Of a steady field, whose values are complex. */
  readonly frequency?: number;
  readonly timeStep?: number;
  readonly sources?: readonly NamedPoint[];
  readonly receivers?: readonly NamedPoint[];
}

export function waveSidecarText({
  content,
  grid: { shape, spacing, origin },
  lengthUnit,
  ...rest
}: WaveDescription): string {
  return jsonLines({
    format: FORMAT,
    version: VERSION,
    content,
    grid: { shape, spacing, origin },
    sampling: 'node',
    units: { length: lengthUnit ?? null, time: 's' },
    ...rest,
  });
}

/** For an array whose first axis runs over the named maps. `facts` say how they were made. */
export function mapsSidecarText(
  { shape, spacing, origin, geographic, radius }: Grid,
  lengthUnit: string | undefined,
  maps: readonly string[],
  facts: object,
): string {
  return jsonLines({
    format: FORMAT,
    version: VERSION,
    content: 'other',
    grid: { shape, spacing, origin, geographic: geographic || undefined, radius },
    sampling: 'node',
    units: { length: lengthUnit ?? null },
    maps,
    comparison: facts,
  });
}

export function checkSources(list: unknown, dimensions: number): StoredSource[] {
  const isPoint = (value: unknown, length: number): boolean =>
    Array.isArray(value) && value.length === length && value.every(Number.isFinite);
  const placed = (item: unknown): boolean =>
    isJsonObject(item) &&
    isPoint(item.position, dimensions) &&
    (item.station === undefined || isPoint(item.station, 3));
  const valid = (item: unknown): boolean =>
    isJsonObject(item) &&
    typeof item.name === 'string' &&
    (placed(item) || (Array.isArray(item.points) && item.points.every(placed)));
  if (!Array.isArray(list) || list.length === 0 || !list.every(valid))
    throw badFile('Each listed point needs a name and a position.');
  return list;
}

/** A sidecar that cannot be read says no. Its fault is reported where it is used. */
export function describesSteadyField(bytes: Bytes): boolean {
  try {
    const { format, frequency } = parseJsonObject(bytes);
    return format === FORMAT && frequency !== undefined;
  } catch {
    return false;
  }
}

function asTraces(array: StoredArray, json: JsonObject, dimensions: number): StoredArray {
  const receivers = checkSources(json.receivers, dimensions) as NamedPoint[];
  const [rows, samples = 1] = array.sizes;
  if (rows !== receivers.length || array.sizes.length > 2)
    throw badFile(
      `It lists ${receivers.length} receivers, but the file holds ${array.sizes.join(' × ')}. If it is out of date, delete it.`,
    );
  const { timeStep = 1, frequency } = json as Partial<WaveDescription>;
  const metadata: Metadata = {
    content: 'traces',
    receivers,
    frequency,
    spacing: perAxis('timeStep', [1, timeStep], 2),
  };
  return { ...array, sizes: [rows, samples], axes: 'xz', metadata, notAModel: 'it holds waves at receivers' };
}

/** The array as its sidecar describes it. A JSON file that is not a sidecar of ours changes nothing. */
export function withSidecar(array: StoredArray, bytes: Bytes): StoredArray {
  return describedBy(array, parseJsonObject(bytes));
}

export function describedBy(array: StoredArray, json: JsonObject): StoredArray {
  if (json.format !== FORMAT) return array;
  if (json.version !== VERSION) {
    throw new RaybeamError(
      'unsupported',
      `Its version is ${show(json.version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
    );
  }
  const { grid, units } = json;
  if (!isJsonObject(grid) || !isJsonObject(units) || !Array.isArray(grid.shape))
    throw badFile('It lacks its grid or its units.');
  const content = checkChoice('content', json.content, [
    'model',
    'traveltimes',
    'receiver-times',
    'wavefield',
    'traces',
    'other',
  ]);
  if (content === 'traces') return asTraces(array, json, grid.shape.length);
  const sampling = checkChoice('sampling', json.sampling, ['node', 'cell']);
  const dimensions = grid.shape.length;
  const sources = content.endsWith('times') ? checkSources(json.sources, dimensions) : undefined;
  const atReceivers = content === 'receiver-times';
  const shape = atReceivers
    ? [checkSources(json.receivers, dimensions).length]
    : perAxis('shape', grid.shape, dimensions).map((nodes) => (sampling === 'cell' ? nodes - 1 : nodes));

  const stack = content === 'wavefield' ? json.times : json.maps;
  const layers = sources?.length ?? (Array.isArray(stack) ? stack.length : undefined);
  const expected = layers === undefined ? shape : [layers, ...shape];
  const long = (sizes: readonly number[]): string => sizes.filter((size) => size !== 1).join();
  const fits =
    array.sizes.length === 1 ? array.sizes[0] === countOf(expected) : long(expected) === long(array.sizes);
  if (!fits || (layers !== undefined && array.columnMajor)) {
    throw badFile(
      `It describes an array of ${expected.join(' × ')}, but the file holds ${array.sizes.join(' × ')}. If it is out of date, delete it.`,
    );
  }
  if (atReceivers)
    return {
      ...array,
      sizes: expected,
      metadata: { content: 'other' },
      notAModel: 'it holds times by source and receiver',
    };
  const metadata: Metadata = {
    content,
    times: content === 'wavefield' && json.times !== undefined ? [json.times].flat().map(Number) : undefined,
    frequency: typeof json.frequency === 'number' ? json.frequency : undefined,
    sampling,
    spacing: grid.spacing === undefined ? undefined : perAxis('spacing', grid.spacing, dimensions),
    origin: perAxis('origin', grid.origin ?? 0, dimensions),
    ...checkUnits({ lengthUnit: units.length ?? undefined, velocityUnit: units.velocity ?? undefined }),
    geographic: grid.geographic === true || undefined,
    radius: typeof grid.radius === 'number' ? grid.radius : undefined,
    sources,
    method: typeof json.method === 'string' ? json.method : undefined,
    order: ([1, 2, 3] as const).find((order) => order === json.order),
    mode: json.mode === undefined ? undefined : checkChoice('mode', json.mode, ['qP', 'qSV', 'qSH']),
    triplicates: json.triplicates === true || undefined,
    isTStar:
      json.quantity === undefined ? undefined : checkChoice('quantity', json.quantity, ['tstar']) === 'tstar',
    projection: typeof json.projection === 'string' ? json.projection.replace(/\s/g, ' ') : undefined,
  };
  return {
    ...array,
    sizes: shape,
    axes: axisNames(dimensions).join(''),
    metadata,
    notAModel:
      content === 'wavefield'
        ? 'it holds a wavefield'
        : stack
          ? 'it holds maps of a comparison'
          : array.notAModel,
    notes: [],
    centred: false,
    positions: undefined,
  };
}
