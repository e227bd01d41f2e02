// The steady field of a point source, as a sum of Gaussian beams.
import { placeIn, sceneOf, speedAt } from '../../rays/index.js';
import {
  allocateFloats,
  badArgument,
  checkChoice,
  checkMedium,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkWhole,
  forEachIndex,
  type Grid,
  type IsotropicMedium,
  isotropic,
  POOL_OPTIONS,
  type Point,
  type PoolOptions,
  RaybeamError,
  show,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { complex } from '../../src/numerics/index.js';
import {
  checkArray,
  checkLinear,
  type DispersionOptions,
  dispersionOf,
  type Fluid,
  fluidOf,
  type Provenance,
  showRounded,
  wavenumbersOf,
} from '../../waves/index.js';
import { roughnessNotes } from '../roughness.js';
import { provenanceOf } from '../settings.js';
import { type Aiming, Radiation } from './radiation.js';

export interface BeamSumOptions extends Aiming, DispersionOptions, PoolOptions {
  source: Point;
  frequency: number;
  /** Default: the grid's nodes. A point beyond the medium's top or bottom gets 0. */
  receivers?: readonly Point[];
  /** Default true. If false, the beams' intensities add up, and the pressure is the root of that. */
  coherent?: boolean;
  /** As for rays. */
  bounces?: number;
  weakest?: number;
}

export interface BeamSum extends Provenance {
  readonly frequency: number;
  /** At each receiver: Green's function, which is exp(ikr)/4πr in a uniform 3-D medium and iH₀(kr)/4 in 2-D. */
  readonly pressure: ComplexArray<Float64Array>;
  /** In decibels under the far field of the source at a distance of 1. */
  readonly transmissionLoss: Float64Array;
  /** Of the beams. */
  readonly count: number;
}

/** Beams are a far field. They are within 2% or so from this many wavelengths on. */
const NEAR_FIELD = 3;
/** In wavelengths. A shallower duct has too few modes for rays to stand for them. */
const SHALLOWEST = 5;
const MOST_BEAMS = 1e7;

/** The nodes, or some points of the grid, one after another. */
export function coordinatesOf(grid: Grid, points?: readonly Point[]): Float64Array {
  const d = grid.dimensions;
  const coordinates = allocateFloats(d * (points?.length ?? grid.size), 'float64') as Float64Array;
  for (const [nth, point] of points?.entries() ?? [])
    coordinates.set(grid.pointAt(grid.locate(point, `Receiver ${nth}`)), d * nth);
  if (!points)
    forEachIndex(grid.shape, (indices, node) => {
      for (let axis = 0; axis < d; axis++)
        coordinates[d * node + axis] = grid.origin[axis] + indices[axis] * grid.spacing[axis];
    });
  return coordinates;
}

/** A fluid as rays of one frequency see it: with its phase speed there, and its loss as a Q. */
export function mediumAt(fluid: Fluid, frequency: number, options: DispersionOptions): IsotropicMedium {
  const { grid, speed, density, absorption } = fluid;
  const [omega, dispersion] = [2 * Math.PI * frequency, dispersionOf(fluid, options, frequency)];
  if (!absorption) return isotropic({ grid, velocity: speed, density });
  const { re, im } = wavenumbersOf(fluid, dispersion, complex(omega));
  return isotropic({
    grid,
    density,
    velocity: re.map((k) => omega / k),
    q: re.map((k, node) => k / (2 * im[node])),
  });
}

/** Refuses what steady beams cannot take. */
export function beamMediumOf(
  caller: string,
  medium: IsotropicMedium,
  frequency: number,
  options: DispersionOptions,
): IsotropicMedium {
  checkMedium(caller, medium);
  if (medium.kind !== 'isotropic' || medium.grid.geographic || medium.stack?.layers.some(({ vs }) => vs))
    throw new RaybeamError(
      'unsupported',
      'Steady beams need an isotropic fluid on a flat grid. A solid may only lie beyond its top or its bottom.',
    );
  if (medium.nonlinearity !== undefined) checkLinear(fluidOf(caller, medium));
  if (!medium.absorption && options.referenceFrequency === undefined) return medium;
  if (medium.stack)
    throw new RaybeamError(
      'unsupported',
      'In layers, steady beams take a Q, and no absorption or referenceFrequency.',
    );
  return mediumAt(fluidOf(caller, medium), frequency, options);
}

/** A note if some points are where beams do not hold. */
export function nearFieldNotes(
  medium: IsotropicMedium,
  source: Point,
  frequency: number,
  points: Float64Array,
): string[] {
  const [scene, d] = [sceneOf('sumBeams', medium), source.length];
  const least = (NEAR_FIELD * speedAt(scene, source)) / frequency;
  const axes = scene.isAxial ? 1 : d;
  let count = 0;
  for (let at = 0; at < points.length; at += d) {
    let square = 0;
    for (let axis = 0; axis < axes; axis++) square += (points[at + axis] - source[axis]) ** 2;
    if (square < least * least) count++;
  }
  const place = scene.isAxial
    ? 'the vertical through the source, where beams do not hold. On it they give 0'
    : 'the source, where beams do not hold';
  return count > 0 ? [`${count} of the points are within ${NEAR_FIELD} wavelengths of ${place}.`] : [];
}

/** A note if the medium is too fine for the wavelength. Jumps have the rays' own note, or are interfaces. */
export function scaleNotes(medium: IsotropicMedium, frequency: number): string[] {
  const { grid, stack, velocity, sampling, hasVoid, minVelocity, maxVelocity } = medium;
  const wavelength = (minVelocity + maxVelocity) / 2 / frequency;
  const { walls, isRough } = sceneOf('sumBeams', medium);
  const depth = grid.extent[grid.dimensions - 1] / wavelength;
  if (walls[0] && walls.at(-1) && depth < SHALLOWEST)
    return [
      `The model is only ${showRounded(depth)} wavelengths deep, where beams need ${SHALLOWEST}. Use a grid solver, or normal modes.`,
    ];
  return stack || hasVoid || isRough || sampling === 'cell'
    ? []
    : roughnessNotes(grid, { velocity }, wavelength, 'or use a grid solver');
}

function checkAiming({ angles, count, pattern }: Aiming, dimensions: number): void {
  if (count !== undefined) checkWhole('count', count, 1, MOST_BEAMS);
  if (pattern !== undefined && typeof pattern !== 'function')
    throw badArgument(`pattern must be a function of the angle, but is ${show(pattern)}.`);
  const width = Array.isArray(angles) && angles.length === 2 ? Math.abs(angles[1] - angles[0]) : 0;
  if (angles !== undefined && !(dimensions === 2 && width > 0 && width <= 2 * Math.PI + 1e-9))
    throw badArgument(
      `angles is for 2-D, and must be two different ones within a turn of each other, but is ${show(angles)}.`,
    );
}

/** Sums Gaussian beams along the rays from a source. Unlike the rays' own field, the sum is finite at caustics and reaches into shadows. */
export async function sumBeams(given: IsotropicMedium, options: BeamSumOptions): Promise<BeamSum> {
  checkOptions('sumBeams', options, [
    'source',
    'frequency',
    'receivers',
    'coherent',
    'angles',
    'count',
    'pattern',
    'bounces',
    'weakest',
    'referenceFrequency',
    ...POOL_OPTIONS,
  ]);
  checkPoolOptions(options);
  const { bounces, weakest, receivers } = options;
  const frequency = checkPositive('frequency', options.frequency);
  const medium = beamMediumOf('sumBeams', given, frequency, options);
  const scene = sceneOf('sumBeams', medium);
  checkAiming(options, scene.dimensions);
  const source = placeIn(medium, scene, options.source, 'The source');
  const points = coordinatesOf(
    medium.grid,
    receivers === undefined ? undefined : checkArray('receivers', receivers),
  );
  const isCoherent = checkChoice('coherent', options.coherent ?? true, [true, false]);
  const radiation = new Radiation(
    medium,
    { source, frequency, isCoherent, points, bounces, weakest },
    options,
  );
  const { pressure, count, threads, notes } = await radiation.sumOnThreads(options);
  const level =
    scene.dimensions === 3 || scene.isAxial
      ? 4 * Math.PI
      : 4 * Math.PI * Math.sqrt(frequency / speedAt(scene, source));
  return {
    ...{ frequency, pressure, count, ...provenanceOf(threads) },
    transmissionLoss: pressure.re.map(
      (re, point) => -20 * Math.log10(level * Math.hypot(re, pressure.im[point])),
    ),
    notes: [...notes, ...scaleNotes(medium, frequency), ...nearFieldNotes(medium, source, frequency, points)],
  };
}
