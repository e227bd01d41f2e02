// What the methods at one frequency take, and what they give.
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkRange,
  checkWhole,
  dot,
  type FloatArray,
  forEachIndex,
  type Grid,
  isList,
  type Point,
  type Property,
  RaybeamError,
  show,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { type Complex, complex, polar } from '../../src/numerics/index.js';
import type { BackendOptions, Provenance } from '../backends/open.js';
import { type Dispersion, type DispersionOptions, dispersionOf } from '../dispersion.js';
import type { Boundaries } from '../domain.js';
import { type Field, type Fluid, fieldAt, spreadOf } from '../fluid.js';
import { checkArray } from '../options.js';
import { checkResolved, showRounded } from '../resolution.js';
import { valuesOn } from '../sources.js';

export type SteadyMethod = 'born' | 'homotopy' | 'gmres' | 'pstd';

/** S in ρ∇·(∇p/ρ) + k²p = −S is the amplitude times a δ, or times a distribution. */
export type SteadySource = ({ position: Point } | { distribution: Property }) & {
  /** Default 1. */
  amplitude?: number | Complex;
};

export interface SteadyOptions extends DispersionOptions, BackendOptions {
  frequency: number;
  /** Default `'born'`. If the density varies, `'homotopy'`, or `'gmres'` on a grid too large for it. */
  method?: SteadyMethod;
  sources?: readonly SteadySource[];
  /** The direction of an incident wave of height 1, whose phase is 0 at the coordinates' origin. */
  planeWave?: Point;
  /** For Born and PSTD. Default `'absorbing'`. */
  boundary?: Boundaries;
  /** Of the last update for Born, and of the residual for the integral equation. Default 1e-6. */
  tolerance?: number;
  maxIterations?: number;
  /** For Born: an absorbing layer's thickness. Default 8, or 5 in 3-D. */
  layerWavelengths?: number;
  /** For Born: its α/k. Default: 2 over its thickness. */
  layerStrength?: number;
  /** For the homotopy series: the rank of the largest blocks to start with. */
  rank?: number;
  /** For PSTD: how long to follow the pulse. Default: until it has crossed the grid twice. */
  time?: number;
  timeStep?: number;
}

export interface SteadyField extends Provenance {
  readonly method: SteadyMethod;
  readonly grid: Grid;
  readonly frequency: number;
  /** The whole field, with the time factor exp(−iωt). */
  readonly pressure: ComplexArray;
  /** For PSTD, its steps. */
  readonly iterations: number;
  at(point: Point): Complex;
}

export interface Emitter {
  readonly amplitude: Complex;
  readonly position?: Point;
  readonly distribution?: FloatArray;
}

export interface Problem {
  readonly fluid: Fluid;
  readonly frequency: number;
  readonly dispersion?: Dispersion;
  readonly emitters: readonly Emitter[];
  /** Of length 1. */
  readonly direction?: Point;
  readonly tolerance: number;
  readonly maxIterations?: number;
  readonly notes: readonly string[];
}

export function emitterOf(source: SteadySource, nth: number, grid: Grid): Emitter {
  const label = `Source ${nth}`;
  checkOptions(label, source, ['distribution' in Object(source) ? 'distribution' : 'position', 'amplitude']);
  const { amplitude: given = 1 } = source;
  const amplitude = typeof given === 'number' ? complex(given) : given;
  if (!Number.isFinite(amplitude?.re) || !Number.isFinite(amplitude.im))
    throw badArgument(`${label}'s amplitude must be a finite number, or { re, im }, but is ${show(given)}.`);
  if ('distribution' in source)
    return { amplitude, distribution: valuesOn(grid, `${label}'s distribution`, source.distribution) };
  grid.locate(source.position, label);
  return { amplitude, position: source.position };
}

function directionOf(planeWave: Point, { dimensions }: Grid): Point {
  const length = isList(planeWave) && planeWave.length === dimensions ? Math.hypot(...planeWave) : 0;
  if (!(length > 0 && Number.isFinite(length)))
    throw badArgument(`planeWave must be a direction of ${dimensions} numbers, but is ${show(planeWave)}.`);
  return planeWave.map((part) => part / length);
}

export function checkLinear({ nonlinearity }: Fluid): void {
  if (nonlinearity !== undefined)
    throw new RaybeamError(
      'unsupported',
      'A nonlinear medium has no field of one frequency. Follow it in time by "pstd", or leave out its nonlinearity.',
    );
}

export function problemOf(fluid: Fluid, options: SteadyOptions): Problem {
  const { planeWave, maxIterations } = options;
  checkLinear(fluid);
  const frequency = checkPositive('frequency', options.frequency);
  const emitters = checkArray('sources', options.sources).map((source, nth) =>
    emitterOf(source, nth, fluid.grid),
  );
  if (emitters.length === 0 && planeWave === undefined)
    throw badArgument('Nothing would move. Give a source or a plane wave.');
  const dispersion = dispersionOf(fluid, options, frequency);
  return {
    fluid,
    frequency,
    dispersion,
    emitters,
    direction: planeWave === undefined ? undefined : directionOf(planeWave, fluid.grid),
    tolerance: checkRange('tolerance', options.tolerance ?? 1e-6, 1e-14, 0.1),
    maxIterations:
      maxIterations === undefined ? undefined : checkWhole('maxIterations', maxIterations, 1, 1e9),
    notes: [
      ...fluid.notes,
      ...checkResolved('The frequency is', frequency, fluid.grid, spreadOf(fluid.speed).min),
    ],
  };
}

/** k at each node, for an angular frequency. */
export function wavenumbersOf(
  { grid, speed, absorption }: Fluid,
  dispersion: Dispersion | undefined,
  omega: Complex,
): ComplexArray<Float64Array> {
  const excess = dispersion?.excess(omega) ?? complex(0);
  const [re, im] = (['re', 'im'] as const).map((part) =>
    new Float64Array(grid.size).map(
      (_, node) =>
        omega[part] / fieldAt(speed, node) + excess[part] * fieldAt(absorption?.coefficient ?? 0, node),
    ),
  );
  if (re.some((value) => value < 0))
    throw new RaybeamError(
      'invalid-medium',
      'The absorption is so strong that its dispersion leaves no speed at this frequency. Give a referenceFrequency near it, or no dispersion.',
    );
  return { re, im };
}

/** A property's mean over the grid's faces, and whether it is the same all over them. */
export function onEdges(grid: Grid, field: Field): { mean: number; isUniform: boolean } {
  if (typeof field === 'number') return { mean: field, isUniform: true };
  const values: number[] = [];
  forEachIndex(grid.shape, (indices, node) => {
    if (indices.some((index, axis) => index === 0 || index === grid.shape[axis] - 1))
      values.push(field[node]);
  });
  const { min, max, mean } = spreadOf(Float64Array.from(values));
  return { mean: min === max ? min : mean, isUniform: max - min <= 1e-6 * Math.abs(mean) };
}

export function planeWaveAt(direction: Point, { re, im }: Complex, point: Point): Complex {
  const distance = dot(direction, point);
  return polar(Math.exp(-im * distance), re * distance);
}

export function notConverged(
  method: string,
  iterations: number,
  residual: number,
  remedy: string,
): RaybeamError {
  return new RaybeamError(
    'not-converged',
    `${method} has only reached ${showRounded(residual)} after ${iterations} iterations. ${remedy}`,
  );
}

/** Progress as a percentage of the digits wanted. */
export function digitsDone(residual: number, tolerance: number): number {
  return Math.max(0, Math.min(Math.floor((100 * Math.log(residual)) / Math.log(tolerance)), 100)) || 0;
}
