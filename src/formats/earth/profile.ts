// Speed as a function of depth alone: linear within layers, with jumps between them.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import type { Phase } from '../stored-array.js';

export interface Layer {
  readonly top: number;
  readonly bottom: number;
  /** The speed at `depth`, which is finite even where the layer is not. */
  readonly speed: number;
  readonly depth: number;
  readonly gradient: number;
}

/** Layers from the top down, in km and km/s. The first reaches up, and the last down, for ever. */
export type Profile = readonly Layer[];

/** A row of a TauP model, in km, km/s and any unit of density. */
export interface EarthRow {
  readonly depth: number;
  readonly P: number;
  /** 0 in a fluid. */
  readonly S: number;
  readonly density?: number;
  readonly qp?: number;
  readonly qs?: number;
}

/** A spherical model that is linear between its rows. A repeated depth is a discontinuity. */
export interface EarthLayers {
  readonly rows: readonly EarthRow[];
  /** In km. Default 6371. */
  readonly radius?: number;
}

export interface EarthModel {
  /** Those of a TauP model. */
  readonly rows?: readonly EarthRow[];
  readonly format: string;
  readonly profiles: Readonly<Record<Phase, Profile>>;
  /** The depths at which the file gives speeds. */
  readonly depths: readonly number[];
  /** A whole planet's. */
  readonly radius?: number;
}

export function speedIn({ speed, depth, gradient }: Layer, z: number): number {
  return gradient === 0 ? speed : speed + gradient * (z - depth);
}

/** The parts of the layers that lie between two depths. */
export function layersBetween(profile: Profile, top: number, bottom: number): Layer[] {
  return profile
    .filter((layer) => layer.bottom > top && layer.top < bottom)
    .map((layer) => ({ ...layer, top: Math.max(layer.top, top), bottom: Math.min(layer.bottom, bottom) }));
}

/** log(1 + x)/x, which is 1 at 0. */
export function logRatio(x: number): number {
  return x === 0 ? 1 : Math.log1p(x) / x;
}

/** The time straight down between two depths. Infinite if a layer has no speed, as a fluid has for shear waves. */
export function verticalTime(profile: Profile, top: number, bottom: number): number {
  return layersBetween(profile, top, bottom).reduce((time, layer) => {
    const [upper, lower] = [speedIn(layer, layer.top), speedIn(layer, layer.bottom)];
    if (upper < 0 || lower < 0) {
      const z = upper < 0 ? layer.top : layer.bottom;
      throw new RaybeamError(
        'invalid-medium',
        `The layers give a speed of ${show(Math.min(upper, lower))} km/s at a depth of ${show(z)} km.`,
      );
    }
    return upper * lower === 0
      ? Number.POSITIVE_INFINITY
      : time + ((layer.bottom - layer.top) / upper) * logRatio(lower / upper - 1);
  }, 0);
}

/** The depths at which the speed jumps. */
export function discontinuities(profile: Profile): number[] {
  return profile.slice(1).flatMap((layer, above) => {
    const [upper, lower] = [speedIn(profile[above], layer.top), speedIn(layer, layer.top)];
    return Math.abs(upper - lower) > 1e-3 * lower ? [layer.top] : [];
  });
}
