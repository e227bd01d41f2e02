// Waves in time.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPositive,
  type IsotropicMedium,
  isList,
  show,
} from '../src/index.js';
import { BACKEND_OPTIONS, type BackendOptions } from './backends/open.js';
import type { Boundaries } from './domain.js';
import { fluidOf } from './fluid.js';
import type { WaveField, WaveOptions } from './options.js';
import { PstdRun } from './pstd/run.js';
import type { SampledSignal } from './signals.js';
import { checkSurface } from './sources.js';
import { sweep } from './steady/sweep.js';
import type { Surface } from './surfaces/surface.js';

const SHARED_OPTIONS = [
  'method',
  'time',
  'steps',
  'timeStep',
  'sources',
  'receivers',
  'boundary',
  'snapshots',
  'referenceFrequency',
  ...BACKEND_OPTIONS,
];
const OWN_OPTIONS = { pstd: ['initial', 'layer', 'referenceVelocity', 'record', 'frequencies'], born: [] };

/** The pressure that sources and an initial field lead to: at the last time, and at receivers all the while. */
export async function propagate(medium: IsotropicMedium, options: WaveOptions): Promise<WaveField> {
  const method = checkChoice('method', options?.method ?? 'pstd', ['pstd', 'born']);
  checkOptions(`propagate with the method "${method}"`, options, [...SHARED_OPTIONS, ...OWN_OPTIONS[method]]);
  const fluid = fluidOf('propagate', medium);
  return method === 'born' ? sweep(fluid, options) : new PstdRun(fluid, options).run();
}

export interface ReversalOptions
  extends BackendOptions,
    Pick<WaveOptions, 'timeStep' | 'layer' | 'referenceVelocity'> {
  /** It faces the side that the waves came from. */
  surface: Surface;
  /** A trace for each vertex. */
  pressure: readonly ArrayLike<number>[];
  /** The same for the particle velocity along the normal. Without it the result is only near to exact. */
  velocity?: readonly ArrayLike<number>[];
  /** Between the traces' samples. */
  interval: number;
  boundary?: Boundaries;
}

/** Sends recorded waves back, and returns the field as it was at time 0 (Javaherian and Setarehdan, equation 15). */
export async function reverseTime(medium: IsotropicMedium, options: ReversalOptions): Promise<WaveField> {
  checkOptions('reverseTime', options, [
    'surface',
    'pressure',
    'velocity',
    'interval',
    'boundary',
    'timeStep',
    'layer',
    'referenceVelocity',
    ...BACKEND_OPTIONS,
  ]);
  const { surface, pressure, velocity, interval, ...rest } = options;
  const { absorption, ...lossless } = fluidOf('reverseTime', medium);
  checkSurface('The surface', surface, lossless.grid);
  checkPositive('interval', interval);
  const length = pressure?.[0]?.length;
  const reversed = (name: string, traces: readonly ArrayLike<number>[], sign: number): SampledSignal[] => {
    if (
      !Array.isArray(traces) ||
      traces.length !== surface.vertices.length ||
      !traces.every((trace) => isList(trace) && trace.length === length)
    )
      throw badArgument(
        `${name} must list ${surface.vertices.length} traces of one length, one for each vertex, but is ${show(traces)}.`,
      );
    return traces.map((trace) => ({
      values: Float64Array.from(trace as number[], (value) => sign * value).reverse(),
      interval,
    }));
  };
  const source = {
    surface,
    pressure: reversed('pressure', pressure, 1),
    velocity: velocity && reversed('velocity', velocity, -1),
  };
  const notes = absorption
    ? ['The waves were sent back without loss, and what they had lost is not restored.']
    : [];
  return new PstdRun(
    { ...lossless, notes },
    { ...rest, sources: [source], time: (length - 1) * interval },
  ).run();
}
