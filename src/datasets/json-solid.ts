// The anisotropy of a JSON medium: a stiffness, or parameters beside its speeds.
import { RaybeamError } from '../errors.js';
import type { JsonObject } from '../formats/text/json.js';
import type { FloatArray } from '../grid/indexing.js';
import { RADIANS_PER_DEGREE } from '../grid/metric.js';
import { ANGLE_NAMES, anisotropic, type Stiffness, withSpeedFactor } from '../media/anisotropic.js';
import { THOMSEN_NAMES, TSVANKIN_NAMES } from '../media/elastic/parameters.js';
import { STIFFNESS_NAMES } from '../media/elastic/voigt.js';
import type { IsotropicMedium } from '../media/isotropic.js';
import type { Medium } from '../media/medium.js';
import {
  type Described,
  describe,
  objectOf,
  optionalParts,
  type PartReader,
  scaledPart,
} from './json-parts.js';

export const ANISOTROPY_NAMES = [...THOMSEN_NAMES, ...TSVANKIN_NAMES, ...ANGLE_NAMES];
export const SOLID_PARTS = ['density', 'q', 'qs'];

/** A medium whose parameters are all 0 is isotropic, unless it also has a vs for its shear modes. */
export function hasParameters(json: JsonObject): boolean {
  return ANISOTROPY_NAMES.some(
    (name) => json[name] !== undefined && (json[name] !== 0 || json.vs !== undefined),
  );
}

async function anglesIn(reader: PartReader, json: JsonObject): Promise<Record<string, number | FloatArray>> {
  const degrees = await optionalParts(reader, json, ANGLE_NAMES);
  return Object.fromEntries(
    Object.entries(degrees).map(([name, part]) => [name, scaledPart(part, RADIANS_PER_DEGREE)]),
  );
}

/** The stiffness over the density is in the velocity unit, squared. */
export async function stiffnessModel(reader: PartReader, json: JsonObject): Promise<Described<Medium>> {
  const components = Array.isArray(json.stiffness)
    ? undefined
    : await optionalParts(reader, objectOf('stiffness', json.stiffness, STIFFNESS_NAMES), STIFFNESS_NAMES);
  const asStored = anisotropic({
    grid: reader.grid,
    stiffness: (components ?? json.stiffness) as Stiffness,
    topography:
      json.topography === undefined ? undefined : await reader.surface('topography', json.topography),
    ...(await anglesIn(reader, json)),
    ...(await optionalParts(reader, json, SOLID_PARTS)),
  });
  return describe(reader, asStored.maxVelocity, (factor) => withSpeedFactor(asStored, factor));
}

/** `axial` has the speeds along the axis, which `factor` took from the file's unit to the medium's. */
export async function withParameters(
  axial: IsotropicMedium,
  factor: number,
  reader: PartReader,
  json: JsonObject,
): Promise<Medium> {
  const { grid, velocity, sampling, topography } = axial;
  if (sampling === 'cell')
    throw new RaybeamError('unsupported', 'An anisotropic medium is sampled on nodes, not by cell.');
  const { vs, vx, ...parts } = await optionalParts(reader, json, [
    'vs',
    ...THOMSEN_NAMES,
    ...TSVANKIN_NAMES,
    ...SOLID_PARTS,
  ]);
  const isUniform = velocity.every((speed) => speed === velocity[0]);
  return anisotropic({
    grid,
    velocity: isUniform ? velocity[0] : velocity,
    vs: scaledPart(vs, factor),
    vx: scaledPart(vx, factor),
    topography,
    ...parts,
    ...(await anglesIn(reader, json)),
  });
}
