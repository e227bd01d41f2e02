import { checkChoice, checkOptions } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { checkGrid, type Grid } from '../grid/grid.js';
import type { FloatArray } from '../grid/indexing.js';
import { type Absorption, type AbsorptionOptions, absorptionOf } from './absorption.js';
import type { Stack } from './layered.js';
import {
  checkLength,
  columnsOf,
  describeSample,
  type Property,
  type Samples,
  type Sampling,
  sampleProperty,
  samplesOf,
} from './property.js';
import { FINITE, type Formula, POSITIVE, QUALITY, quantityOf, type Sampled } from './quantity.js';
import { checkTopography, type Penalties, Surface } from './topography.js';

export interface IsotropicOptions {
  grid: Grid;
  /** By cell, an array has one value fewer along each axis, and a function is read at cell centres. */
  velocity: Property;
  /** Default `'node'`. */
  sampling?: Sampling;
  /** The surface's z over x, or over x and y: one value for each column of nodes. Above it is air. */
  topography?: Property;
  /** True or not zero at each node or cell that waves cannot enter. */
  mask?: ArrayLike<number | boolean> | ((...position: number[]) => number | boolean);
  /** Sampled like the velocity. It changes rays' amplitudes, and no time. */
  density?: Property;
  /** The quality factor, from which tables and rays get their t*. */
  q?: Property;
  /** For waves, which then leave out the Q. */
  absorption?: AbsorptionOptions;
  /** B/A. With it, waves are nonlinear. */
  nonlinearity?: Property;
}

/** What every medium with tables has: a speed at each place, and where waves cannot go. */
export interface Speeds {
  readonly grid: Grid;
  readonly sampling: Sampling;
  /** The speed at each node or cell, with z fastest, and 0 where waves cannot go. Do not change it. */
  readonly velocity: FloatArray;
  /** Of the speeds that are not 0. */
  readonly minVelocity: number;
  readonly maxVelocity: number;
  readonly topography?: FloatArray;
  /** @internal Some speeds are 0. */
  readonly hasVoid: boolean;
  /** @internal See topography.ts. */
  readonly penalties?: Penalties;
  /** @internal The function that the topography was sampled from. */
  readonly surfaceFormula?: Formula;
  /** @internal */
  readonly density?: number | Sampled;
  /** @internal */
  readonly q?: number | Sampled;
}

/** A medium with one speed at each place. Make one with `isotropic`, `attenuating`, `layered` or `ocean`. */
export interface IsotropicMedium extends Speeds {
  readonly kind: 'isotropic';
  /** @internal The function that the velocity was sampled from. */
  readonly formula?: Formula;
  /** @internal The layers that the speeds were sampled from. */
  readonly stack?: Stack;
  /** With its α₀ as a coefficient, however it was given. */
  readonly absorption?: Absorption;
  /** @internal */
  readonly nonlinearity?: number | FloatArray;
}

type SpeedRange = Pick<Speeds, 'minVelocity' | 'maxVelocity'> & { readonly hasVoid: boolean };

/** Where waves cannot go. */
export interface Obstacles {
  readonly topography?: FloatArray;
  readonly mask?: ArrayLike<number>;
  readonly zeroIsVoid?: boolean;
}

function badSpeed(samples: Samples, index: number, speed: number): RaybeamError {
  const remedy =
    speed === 0
      ? ' If waves cannot go there, as with shear waves in water, give --zero-is-void or a mask.'
      : '';
  return new RaybeamError(
    'invalid-medium',
    `${describeSample('velocity', samples, index, speed)} Speeds must be positive and finite.${remedy}`,
  );
}

/** Checks each speed where waves can go, and sets those under the mask to 0. */
function checkSpeeds(
  samples: Samples,
  velocity: FloatArray,
  isAir: (index: number) => boolean,
  { mask, zeroIsVoid }: Obstacles,
): void {
  for (let index = 0; index < velocity.length; index++) {
    const speed = velocity[index];
    if (mask && mask[index] !== 0) {
      if (Number.isNaN(mask[index]))
        throw new RaybeamError('invalid-medium', describeSample('mask', samples, index, Number.NaN));
      velocity[index] = 0;
    } else if (
      !(speed > 0 && speed < Number.POSITIVE_INFINITY) &&
      !(speed === 0 && zeroIsVoid) &&
      !isAir(index)
    ) {
      throw badSpeed(samples, index, speed);
    }
  }
}

/** The medium with the range of its speeds, which must be valid. */
export function withSpeedRange<const Kind extends Pick<Speeds, 'velocity'>>(medium: Kind): Kind & SpeedRange {
  const { velocity } = medium;
  let minVelocity = Number.POSITIVE_INFINITY;
  let maxVelocity = 0;
  let hasVoid = false;
  for (let index = 0; index < velocity.length; index++) {
    const speed = velocity[index];
    if (speed === 0) hasVoid = true;
    else if (speed < minVelocity) minVelocity = speed;
    if (speed > maxVelocity) maxVelocity = speed;
  }
  if (maxVelocity === 0) {
    throw new RaybeamError(
      'invalid-medium',
      'All of the model is air or void. A topography is z, positive down, and a mask is set where waves cannot go.',
    );
  }
  return Object.freeze({ ...medium, minVelocity, maxVelocity, hasVoid });
}

/** A medium that takes over `velocity` without a copy, for arrays that no caller can change. */
export function adoptVelocity(
  grid: Grid,
  sampling: Sampling,
  velocity: FloatArray,
  obstacles: Obstacles = {},
): IsotropicMedium {
  const { topography } = obstacles;
  const samples = samplesOf(grid, sampling);
  checkLength('velocity', samples, velocity.length);
  if (topography) checkTopography(grid, topography);
  const surface = topography && new Surface(grid, topography);
  const airCounts = surface?.airCounts(sampling === 'cell');
  const nz = samples.shape[grid.dimensions - 1];
  checkSpeeds(
    samples,
    velocity,
    (index) => index % nz < (airCounts?.[Math.floor(index / nz)] ?? 0),
    obstacles,
  );
  const penalties = surface?.carve(velocity, sampling === 'cell');
  return withSpeedRange({ kind: 'isotropic', grid, sampling, velocity, topography, penalties });
}

/** The medium with a density and a Q, which are checked where waves can go. */
export function withAmplitudeProperties(
  medium: IsotropicMedium,
  properties: Pick<IsotropicOptions, 'density' | 'q'>,
): IsotropicMedium {
  if (properties.density === undefined && properties.q === undefined) return Object.freeze(medium);
  const samples = samplesOf(medium.grid, medium.sampling);
  const surface = medium.topography && new Surface(medium.grid, medium.topography);
  const airCounts = surface?.airCounts(medium.sampling === 'cell');
  const nz = samples.shape[medium.grid.dimensions - 1];
  const isOpen = (index: number): boolean =>
    medium.velocity[index] > 0 && index % nz >= (airCounts?.[Math.floor(index / nz)] ?? 0);
  const [density, q] = (['density', 'q'] as const).map((name) =>
    properties[name] === undefined
      ? undefined
      : quantityOf(name, properties[name], samples, name === 'q' ? QUALITY : POSITIVE, isOpen),
  );
  return Object.freeze({ ...medium, density, q });
}

/** The medium with what only waves feel. */
export function withWaveProperties(
  medium: IsotropicMedium,
  { absorption, nonlinearity }: Pick<IsotropicOptions, 'absorption' | 'nonlinearity'>,
): IsotropicMedium {
  if (absorption === undefined && nonlinearity === undefined) return medium;
  const samples = samplesOf(medium.grid, medium.sampling);
  const ratio =
    nonlinearity === undefined ? undefined : quantityOf('nonlinearity', nonlinearity, samples, FINITE);
  return Object.freeze({
    ...medium,
    absorption: absorption === undefined ? undefined : absorptionOf(absorption, samples),
    nonlinearity: typeof ratio === 'object' ? ratio.values : ratio,
  });
}

/** Describes an isotropic medium, in any consistent units. Its arrays are checked and copied. */
export function isotropic(options: IsotropicOptions): IsotropicMedium {
  checkOptions('isotropic', options, [
    'grid',
    'velocity',
    'sampling',
    'topography',
    'mask',
    'density',
    'q',
    'absorption',
    'nonlinearity',
  ]);
  const { grid, velocity, topography, mask } = options;
  checkGrid(grid, 1);
  if (topography !== undefined) checkGrid(grid);
  const sampling = checkChoice('sampling', options.sampling ?? 'node', ['node', 'cell']);
  const samples = samplesOf(grid, sampling);
  const medium = adoptVelocity(grid, sampling, sampleProperty('velocity', velocity, samples), {
    topography:
      topography === undefined ? undefined : sampleProperty('topography', topography, columnsOf(grid)),
    mask: mask === undefined ? undefined : sampleProperty('mask', mask, samples, true),
  });
  const formula = typeof velocity === 'function' && sampling === 'node' ? velocity : undefined;
  const surfaceFormula = typeof topography === 'function' ? topography : undefined;
  return withWaveProperties(
    withAmplitudeProperties({ ...medium, formula, surfaceFormula }, options),
    options,
  );
}
