// The properties of a JSON medium beside its speeds: layers, a flow, a density and Q.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { badFile } from '../formats/stored-array.js';
import { isJsonObject, type JsonObject, withKnownKeys } from '../formats/text/json.js';
import type { Grid } from '../grid/grid.js';
import type { FloatArray } from '../grid/indexing.js';
import type { Beyond, InterfaceOptions, OuterBoundaryOptions } from '../media/boundaries.js';
import { type LayerOptions, layered } from '../media/layered.js';
import type { Medium } from '../media/medium.js';
import type { DepthProfile } from '../media/quantity.js';
import { settleUnits, speedFactor, type Units } from '../units.js';
import { rangeOf } from './dataset.js';

/** Reads a property that is a number or a file. */
export interface PartReader {
  readonly grid: Grid;
  readonly units: Units;
  /** A value for each sample of the grid. */
  values(name: string, property: unknown): Promise<number | FloatArray>;
  /** A z for each column of nodes. */
  surface(name: string, property: unknown): Promise<number | FloatArray>;
}

export interface Described<Kind> extends Units {
  readonly medium: Kind;
  readonly notes: readonly string[];
}

type Part = number | FloatArray | DepthProfile;

export function scaledPart<Kind extends Part | undefined>(part: Kind, factor: number): Kind {
  if (part === undefined || factor === 1) return part;
  if (typeof part === 'number') return (part * factor) as Kind;
  if (!('depths' in part)) return part.map((value) => value * factor) as Kind;
  return Object.assign({}, part, { values: Array.from(part.values, (value) => value * factor) });
}

function greatestOf(part: Part | undefined): number {
  return typeof part === 'object' ? rangeOf('depths' in part ? (part.values ?? []) : part).max : (part ?? 0);
}

export function objectOf(name: string, value: unknown, keys: readonly string[]): JsonObject {
  if (!isJsonObject(value))
    throw badFile(`${name} must be an object with ${keys.join(', ')}, but is ${show(value)}.`);
  return withKnownKeys(value, keys, name);
}

function listOf(name: string, value: unknown): unknown[] {
  if (!Array.isArray(value)) throw badFile(`${name} must be a list, but is ${show(value)}.`);
  return value;
}

export function describe<Kind>(
  { units: stated, grid }: PartReader,
  greatestSpeed: number,
  make: (factor: number) => Kind,
): Described<Kind> {
  const { units, note } =
    greatestSpeed > 0 ? settleUnits(stated, grid.extent, greatestSpeed) : { units: {}, note: undefined };
  return { medium: make(speedFactor(units)), ...units, notes: note ? [note] : [] };
}

export async function optionalParts(
  reader: PartReader,
  json: JsonObject,
  names: readonly string[],
): Promise<Record<string, number | FloatArray>> {
  const parts: Record<string, number | FloatArray> = {};
  for (const name of names) if (json[name] !== undefined) parts[name] = await reader.values(name, json[name]);
  return parts;
}

async function layerOf(reader: PartReader, name: string, value: unknown): Promise<Record<string, Part>> {
  const layer: Record<string, Part> = {};
  for (const [key, property] of Object.entries(
    objectOf(name, value, ['velocity', 'vs', 'density', 'q', 'qs']),
  )) {
    const isProfile = isJsonObject(property) && !('file' in property);
    layer[key] = isProfile
      ? (property as unknown as DepthProfile)
      : await reader.values(`${key} of ${name}`, property);
  }
  return layer;
}

async function boundaryOf(reader: PartReader, name: string, value: unknown): Promise<OuterBoundaryOptions> {
  const boundary = objectOf(name, value, ['name', 'depth', 'beyond']);
  const { depth } = boundary;
  if (isJsonObject(boundary.beyond) && 'grazing' in boundary.beyond)
    throw new RaybeamError('unsupported', 'A JSON medium takes no reflection table.');
  const isFinal = depth === undefined || (isJsonObject(depth) && !('file' in depth));
  return { ...boundary, ...(!isFinal && { depth: await reader.surface(`depth of ${name}`, depth) }) };
}

function scaledBeyond(beyond: Beyond | undefined, factor: number): Beyond | undefined {
  if (typeof beyond !== 'object' || 'grazing' in beyond) return beyond;
  return [beyond].flat().map((space) => ({
    ...space,
    velocity: scaledPart(space.velocity, factor),
    vs: scaledPart(space.vs, factor),
  }));
}

export async function layeredModel(reader: PartReader, json: JsonObject): Promise<Described<Medium>> {
  const layers: Record<string, Part>[] = [];
  const interfaces: OuterBoundaryOptions[] = [];
  for (const layer of listOf('layers', json.layers))
    layers.push(await layerOf(reader, `layer ${layers.length}`, layer));
  for (const boundary of listOf('interfaces', json.interfaces ?? []))
    interfaces.push(await boundaryOf(reader, `interface ${interfaces.length + 1}`, boundary));
  const top = json.top === undefined ? undefined : await boundaryOf(reader, 'top', json.top);
  const bottom = json.bottom === undefined ? undefined : await boundaryOf(reader, 'bottom', json.bottom);
  return describe(reader, Math.max(...layers.map(({ velocity }) => greatestOf(velocity))), (factor) =>
    layered({
      grid: reader.grid,
      layers: layers.map(
        (layer): LayerOptions => ({
          ...layer,
          velocity: scaledPart(layer.velocity, factor),
          vs: scaledPart(layer.vs, factor),
        }),
      ),
      interfaces: interfaces as InterfaceOptions[],
      top: top && { ...top, beyond: scaledBeyond(top.beyond, factor) },
      bottom: bottom && { ...bottom, beyond: scaledBeyond(bottom.beyond, factor) },
    }),
  );
}
