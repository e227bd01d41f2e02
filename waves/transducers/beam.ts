// A transducer's job, checked. Every method works on the harmonics of one period: a tone's own, or a pulse's whole window.
import {
  badArgument,
  checkChoice,
  checkPoolOptions,
  checkPositive,
  checkWhole,
  type Grid,
  type IsotropicMedium,
  type Point,
  type PoolOptions,
  RaybeamError,
  show,
} from '../../src/index.js';
import { realFft } from '../../src/numerics/fft/index.js';
import { type Complex, complex, modulus } from '../../src/numerics/index.js';
import { type DispersionOptions, dispersionOf } from '../dispersion.js';
import { type Fluid, fluidOf } from '../fluid.js';
import { checkArray } from '../options.js';
import { bandOfEnergies, type Signal, waveformOf } from '../signals.js';
import { type Element, elementsOf, type TransducerElement } from './elements.js';

export type TransducerMethod =
  'rayleigh' | 'impulse-response' | 'angular-spectrum' | 'split-step' | 'kzk' | 'incs';

export interface TransducerOptions extends DispersionOptions, Omit<PoolOptions, 'threads'> {
  /** Default `'angular-spectrum'`, or `'split-step'` in a nonlinear medium. */
  method?: TransducerMethod;
  elements: readonly TransducerElement[];
  /** A lens delays each point of the elements, so that all their waves meet here. */
  focus?: Point;
  /** In a rigid baffle, the default, the drive is the elements' velocity. In a soft one it is their pressure. */
  baffle?: 'rigid' | 'soft';
  /** A steady tone, amplitude × cos(2π frequency t). */
  frequency?: number;
  amplitude?: number;
  /** Or a pulse, and the length of the window that follows it along z. */
  pulse?: Signal;
  time?: number;
  /** For nonlinear methods: how many multiples of the tone's frequency, or of the pulse's mean one, to keep. Default 6. */
  harmonics?: number;
  receivers?: readonly Point[];
  /** Whether to compute the field on all nodes. Default: only if there are no receivers. */
  maps?: boolean;
  /** For split-step and KZK: the longest step along z. Default: the grid's, or less. */
  step?: number;
  /** For INCS. Default: until the field changes by less than a thousandth. */
  iterations?: number;
}

export interface Beam {
  readonly grid: Grid;
  readonly speed: number;
  readonly density: number;
  /** β/ρc³, or 0 in a linear medium. */
  readonly steepening: number;
  readonly elements: readonly Element[];
  readonly isRigid: boolean;
  readonly isSteady: boolean;
  /** Angular. The nth is n + 1 times the first. */
  readonly omegas: readonly number[];
  /** With the loss and its dispersion. */
  readonly wavenumbers: readonly Complex[];
  /** The drive is Re Σ drive exp(−iωt). Later harmonics have none. */
  readonly drive: readonly Complex[];
  /** Of the drive's mean frequency, and of its highest. */
  readonly wavelength: number;
  readonly shortest: number;
  readonly receivers: readonly Point[];
  readonly hasMaps: boolean;
  readonly notes: readonly string[];
  lensDelay(x: number, y: number): number;
}

const PULSE_SAMPLES = 1 << 14;
/** A pulse's harmonics are kept up to where this share of its energy is left. */
const LEFT_OUT = 1e-8;
const MOST_HARMONICS = 2000;

function uniformFluid(caller: string, medium: IsotropicMedium): Fluid & { speed: number; density: number } {
  const fluid = fluidOf(caller, medium);
  const { grid, speed, density, absorption, nonlinearity } = fluid;
  if (
    grid.dimensions !== 3 ||
    fluid.walls ||
    [speed, density, absorption?.coefficient, nonlinearity].some((field) => typeof field === 'object')
  )
    throw new RaybeamError(
      'unsupported',
      `${caller} takes a uniform medium on a 3-D grid. In any other, give propagate a surface as its source.`,
    );
  if (grid.origin[2] < 0)
    throw badArgument(
      `The transducer lies at z = 0, so the grid must start there or beyond, not at ${show(grid.origin[2])}.`,
    );
  return { ...fluid, speed: speed as number, density: density as number };
}

export function speedIn(caller: string, medium: IsotropicMedium): number {
  return uniformFluid(caller, medium).speed;
}

/** The first harmonic's frequency, and the drive. */
function driveOf({ frequency, amplitude, pulse, time }: TransducerOptions): [number, Complex[]] {
  const isSteady = frequency !== undefined;
  if (isSteady ? (pulse ?? time) !== undefined : amplitude !== undefined || pulse === undefined)
    throw badArgument('Give either a frequency and its amplitude, or a pulse and the time of its window.');
  if (isSteady)
    return [checkPositive('frequency', frequency), [complex(checkPositive('amplitude', amplitude ?? 1))]];
  const [period, waveform] = [checkPositive('time', time), waveformOf('The pulse', pulse as Signal)];
  const { re, im } = realFft(
    new Float64Array(PULSE_SAMPLES).map((_, nth) => waveform((nth * period) / PULSE_SAMPLES)),
  );
  const drive = Array.from(re.subarray(1), (real, nth) =>
    complex((2 * real) / PULSE_SAMPLES, (-2 * im[nth + 1]) / PULSE_SAMPLES),
  );
  const energies = drive.map((value) => modulus(value) ** 2);
  let spare = LEFT_OUT * energies.reduce((total, energy) => total + energy, 0);
  if (spare === 0) throw badArgument('The pulse is silent within its window.');
  let count = drive.length;
  while (energies[count - 1] < spare) spare -= energies[--count];
  return [1 / period, drive.slice(0, count)];
}

function lensOf(focus: Point | undefined, elements: readonly Element[], speed: number): Beam['lensDelay'] {
  if (focus === undefined) return () => 0;
  if (!(focus?.length === 3 && focus.every(Number.isFinite) && focus[2] > 0))
    throw badArgument(`focus must be a point in front of the transducer, but is ${show(focus)}.`);
  const [fx, fy, fz] = focus;
  const farthest = elements.reduce((most, element) => Math.max(most, ...element.kinksAt(fx, fy)), 0);
  return (x, y) => (Math.hypot(farthest, fz) - Math.hypot(x - fx, y - fy, fz)) / speed;
}

export function beamOf(medium: IsotropicMedium, options: TransducerOptions, isNonlinear: boolean): Beam {
  const fluid = uniformFluid('transducerField', medium);
  const { grid, speed, density, nonlinearity, absorption } = fluid;
  checkPoolOptions(options);
  if (nonlinearity !== undefined && !isNonlinear)
    throw new RaybeamError(
      'unsupported',
      `The method "${options.method}" is linear, and the medium is not. Use "split-step", "kzk" or "incs", or leave out its nonlinearity.`,
    );
  if (nonlinearity === undefined && options.harmonics !== undefined)
    throw badArgument('harmonics does nothing in a linear medium. Give the medium a nonlinearity.');
  const elements = elementsOf(options.elements);
  const [first, drive] = driveOf(options);
  const { mean } = bandOfEnergies([0, ...drive.map((value) => modulus(value) ** 2)], first);
  const multiples =
    nonlinearity === undefined ? 0 : checkWhole('harmonics', options.harmonics ?? 6, 2, MOST_HARMONICS);
  const count = Math.max(
    drive.length,
    Math.round(((multiples + (drive.length > 1 ? 0.5 : 0)) * mean) / first),
  );
  if (count > MOST_HARMONICS)
    throw new RaybeamError(
      'too-large',
      `The window holds ${count} frequencies, and the limit is ${MOST_HARMONICS}. The pulse must start and end smoothly within a time not much longer than it needs.`,
    );
  const dispersion = dispersionOf(fluid, options, mean);
  const omegas = Array.from({ length: count }, (_, nth) => 2 * Math.PI * first * (nth + 1));
  const wavenumbers = omegas.map((omega) => {
    const [{ re, im }, coefficient] = [
      dispersion?.excess(complex(omega)) ?? complex(0),
      (absorption?.coefficient ?? 0) as number,
    ];
    return complex(omega / speed + coefficient * re, coefficient * im);
  });
  const receivers = checkArray('receivers', options.receivers);
  for (const [nth, receiver] of receivers.entries()) grid.locate(receiver, `Receiver ${nth}`);
  if (options.maps === false && receivers.length === 0) throw badArgument('Without maps, give receivers.');
  return {
    grid,
    speed,
    density,
    elements,
    omegas,
    wavenumbers,
    drive,
    receivers,
    steepening: nonlinearity === undefined ? 0 : (1 + (nonlinearity as number) / 2) / (density * speed ** 3),
    isRigid: checkChoice('baffle', options.baffle ?? 'rigid', ['rigid', 'soft']) === 'rigid',
    isSteady: options.frequency !== undefined,
    wavelength: speed / mean,
    shortest: speed / (first * drive.length),
    hasMaps: checkChoice('maps', options.maps ?? receivers.length === 0, [true, false]),
    notes: [...fluid.notes, ...(dispersion?.notes ?? [])],
    lensDelay: lensOf(options.focus, elements, speed),
  };
}
