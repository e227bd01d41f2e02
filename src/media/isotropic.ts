import { checkChoice, checkOptions, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { Grid } from '../grid/grid.js';
import type { FloatArray } from '../grid/indexing.js';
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
}

/** A medium with one speed at each place. Make one with {@link isotropic}. */
export interface IsotropicMedium {
  readonly kind: 'isotropic';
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
}

export type Medium = IsotropicMedium;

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
export function withSpeedRange(medium: Omit<Medium, 'minVelocity' | 'maxVelocity' | 'hasVoid'>): Medium {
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

/** Describes an isotropic medium, in any consistent units. Its arrays are checked and copied. */
export function isotropic(options: IsotropicOptions): IsotropicMedium {
  checkOptions('isotropic', options, ['grid', 'velocity', 'sampling', 'topography', 'mask']);
  const { grid, topography, mask } = options;
  if (!(grid instanceof Grid)) {
    throw new RaybeamError('invalid-argument', `grid must be made with new Grid(…), but is ${show(grid)}.`);
  }
  const sampling = checkChoice('sampling', options.sampling ?? 'node', ['node', 'cell']);
  const samples = samplesOf(grid, sampling);
  return adoptVelocity(grid, sampling, sampleProperty('velocity', options.velocity, samples), {
    topography:
      topography === undefined ? undefined : sampleProperty('topography', topography, columnsOf(grid)),
    mask: mask === undefined ? undefined : sampleProperty('mask', mask, samples, true),
  });
}

export function checkMedium(caller: string, medium: unknown): void {
  const candidate = medium as Partial<Medium> | null | undefined;
  if (candidate?.kind !== 'isotropic' || !(candidate.grid instanceof Grid)) {
    throw new RaybeamError(
      'invalid-argument',
      `${caller} takes a medium made with isotropic(…) first, but got ${show(medium)}.`,
    );
  }
}
