import { checkChoice, checkOptions, isList, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { Grid } from '../grid/grid.js';
import { allocateFloats, countOf, type FloatArray, forEachIndex, indicesOf } from '../grid/indexing.js';

/** Whether values sit on the nodes, with slowness linear between them, or fill the cells. */
export type Sampling = 'node' | 'cell';

/** One number, a flat array with z fastest, or a function of (x, z) or (x, y, z). */
export type Property = number | ArrayLike<number> | ((...position: number[]) => number);

export interface IsotropicOptions {
  grid: Grid;
  /** By cell, an array has one value fewer along each axis, and a function is read at cell centres. */
  velocity: Property;
  /** Default `'node'`. */
  sampling?: Sampling;
}

/** A medium with one speed at each place. Make one with {@link isotropic}. */
export interface IsotropicMedium {
  readonly kind: 'isotropic';
  readonly grid: Grid;
  readonly sampling: Sampling;
  /** The speed at each node or cell, with z fastest. Do not change it. */
  readonly velocity: FloatArray;
  readonly minVelocity: number;
  readonly maxVelocity: number;
}

export type Medium = IsotropicMedium;

/** The shape of a property's array. */
export function sampleShape(grid: Grid, sampling: Sampling): readonly number[] {
  return sampling === 'cell' ? grid.shape.map((count) => count - 1) : grid.shape;
}

function samplePosition(grid: Grid, sampling: Sampling, indices: readonly number[]): number[] {
  return grid.pointAt(sampling === 'cell' ? indices.map((index) => index + 0.5) : indices);
}

function badSpeed(grid: Grid, sampling: Sampling, index: number, value: unknown): RaybeamError {
  const indices = indicesOf(index, sampleShape(grid, sampling));
  return new RaybeamError(
    'invalid-medium',
    `The velocity is ${show(value)} at ${sampling} ${show(indices)}, position ` +
      `${show(samplePosition(grid, sampling, indices))}. Speeds must be positive and finite.`,
  );
}

function checkLength(grid: Grid, sampling: Sampling, length: number): void {
  const shape = sampleShape(grid, sampling);
  if (length !== countOf(shape)) {
    throw new RaybeamError(
      'invalid-medium',
      `velocity has ${length} values, but ${shape.join(' × ')} ${sampling}s need ${countOf(shape)}. ` +
        'Give one flat array, with z fastest.',
    );
  }
}

function sampleVelocity(grid: Grid, sampling: Sampling, velocity: unknown): FloatArray {
  const shape = sampleShape(grid, sampling);
  if (typeof velocity === 'number') {
    const precision = Math.fround(velocity) === velocity ? 'float32' : 'float64';
    return allocateFloats(countOf(shape), precision).fill(velocity);
  }
  if (isList(velocity)) checkLength(grid, sampling, velocity.length);
  else if (typeof velocity !== 'function') {
    throw new RaybeamError(
      'invalid-medium',
      `velocity must be a number, an array or a function of position, but is ${show(velocity)}.`,
    );
  }
  const values = allocateFloats(countOf(shape), velocity instanceof Float32Array ? 'float32' : 'float64');
  if (velocity instanceof Float32Array || velocity instanceof Float64Array) {
    values.set(velocity);
    return values;
  }
  forEachIndex(shape, (indices, index) => {
    const value = isList(velocity) ? velocity[index] : velocity(...samplePosition(grid, sampling, indices));
    if (typeof value !== 'number') throw badSpeed(grid, sampling, index, value);
    values[index] = value;
  });
  return values;
}

/** A medium that takes over `velocity` without a copy, for arrays that no caller can change. */
export function adoptVelocity(grid: Grid, sampling: Sampling, velocity: FloatArray): IsotropicMedium {
  checkLength(grid, sampling, velocity.length);
  let minVelocity = Number.POSITIVE_INFINITY;
  let maxVelocity = 0;
  for (let index = 0; index < velocity.length; index++) {
    const speed = velocity[index];
    if (!(speed > 0 && speed < Number.POSITIVE_INFINITY)) throw badSpeed(grid, sampling, index, speed);
    if (speed < minVelocity) minVelocity = speed;
    if (speed > maxVelocity) maxVelocity = speed;
  }
  return Object.freeze({ kind: 'isotropic', grid, sampling, velocity, minVelocity, maxVelocity });
}

/** Describes an isotropic medium, in any consistent units. The velocity is checked and copied. */
export function isotropic(options: IsotropicOptions): IsotropicMedium {
  checkOptions('isotropic', options, ['grid', 'velocity', 'sampling']);
  const { grid } = options;
  if (!(grid instanceof Grid)) {
    throw new RaybeamError('invalid-argument', `grid must be made with new Grid(…), but is ${show(grid)}.`);
  }
  const sampling = checkChoice('sampling', options.sampling ?? 'node', ['node', 'cell']);
  return adoptVelocity(grid, sampling, sampleVelocity(grid, sampling, options.velocity));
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
