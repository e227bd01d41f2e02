// Which inversion a survey and its flags ask for.
import {
  type IterateOptions,
  invertByBornIteration,
  invertByBornSeries,
  invertWaveforms,
  type Picks,
  prepareInversion,
  type SteadySurvey,
  type WaveformFit,
  type WaveformProperty,
  type WaveformSurvey,
  waveformStart,
} from '../../../inverse/index.js';
import {
  badArgument,
  checkChoice,
  type FloatArray,
  type IsotropicMedium,
  type PoolOptions,
} from '../../../src/index.js';
import { type Backend, fluidOf } from '../../../waves/index.js';
import { refuseFlags } from '../../report.js';
import { boundariesOf } from '../../wave/inputs.js';
import type { InvertFlags } from '../inputs.js';

export interface SurveyFlags extends InvertFlags {
  method?: 'time-domain' | 'born-iteration' | 'born-series';
  start?: string;
  fit?: string;
  iterations?: number;
  subset?: number;
  totalVariation?: number;
  bands?: number[];
  sweeps?: number;
  region?: string;
  minOffset?: number;
  threshold?: number;
  megabytes?: number;
  dt?: number;
  boundary?: string;
  layer?: number;
  referenceFrequency?: number;
  backend?: Backend;
  precision?: 'float32' | 'float64';
}

const IN_TIME = [
  'bands',
  'sweeps',
  'region',
  'minOffset',
  'threshold',
  'megabytes',
  'dt',
  'boundary',
  'layer',
  'referenceFrequency',
];
const ON_DEVICE = ['subset', 'totalVariation', 'backend', 'precision'];
export const SURVEY_FLAGS = ['method', 'start', 'fit', 'iterations', ...ON_DEVICE, ...IN_TIME];

export interface Start {
  readonly medium: IsotropicMedium;
  readonly picks?: Picks;
  readonly notes: readonly string[];
}

export interface Plan {
  readonly method: string;
  /** What the progress bar counts. */
  readonly noun: string;
  start(options: PoolOptions): Promise<Start>;
  invert(start: IsotropicMedium, options: IterateOptions): Promise<WaveformFit>;
}

/** What the command has read, with speeds in lengths a second. */
export interface Given {
  readonly medium: IsotropicMedium;
  readonly bounds: { readonly minVelocity?: number; readonly maxVelocity?: number };
  readonly region?: FloatArray;
}

function propertiesOf<Name extends string>(
  { fit }: SurveyFlags,
  choices: readonly Name[],
): Name[] | undefined {
  return fit?.split(',').map((name) => checkChoice('--fit', name.trim(), choices));
}

function inTime(flags: SurveyFlags, survey: WaveformSurvey, { medium, bounds, region }: Given): Plan {
  refuseFlags(flags, ['iterations'], 'in time, where --sweeps limits the work');
  const {
    minOffset,
    referenceFrequency,
    threshold,
    bands,
    subset,
    sweeps,
    totalVariation,
    layer,
    backend,
    precision,
    threads,
  } = flags;
  const { speed } = fluidOf('invert', medium);
  const method = checkChoice('--start', flags.start ?? (typeof speed === 'number' ? 'tomography' : 'model'), [
    'tomography',
    'back-projection',
    'model',
  ]);
  if (method === 'model') refuseFlags(flags, ['threshold'], 'where the model is the start');
  const shared = { ...bounds, minOffset, referenceFrequency, threads };
  const options = {
    ...{ ...shared, bands, subset, sweeps, totalVariation, layer, backend, precision, region },
    properties: propertiesOf<WaveformProperty>(flags, ['velocity', 'absorption']),
    megabytes: flags.megabytes,
    timeStep: flags.dt,
    boundary: boundariesOf(flags.boundary),
  };
  // The start takes a while, so the inversion's own options are checked first.
  prepareInversion(medium, survey, options);
  return {
    method: 'time-domain',
    noun: 'updates',
    start: async (progress) =>
      method === 'model'
        ? { medium, notes: [] }
        : waveformStart(medium, survey, { ...shared, ...progress, method, threshold }),
    invert: (start, more) => invertWaveforms(start, survey, { ...options, ...more }),
  };
}

function bySeries(flags: SurveyFlags, survey: SteadySurvey, { bounds }: Given): Plan['invert'] {
  const { iterations, subset, totalVariation, backend, precision, threads } = flags;
  const fitted = propertiesOf(flags, ['velocity', 'absorption']);
  if (fitted && !fitted.includes('velocity'))
    throw badArgument('born-series always fits the velocity. Add it to --fit.');
  const guess = flags.start && checkChoice('--start', flags.start, ['rytov', 'traveltime', 'model']);
  const options = {
    ...{ ...bounds, iterations, subset, totalVariation, backend, precision, threads },
    firstGuess: guess === 'model' ? ('start' as const) : guess || undefined,
    fitAbsorption: fitted?.includes('absorption'),
  };
  return (start, more) => invertByBornSeries(start, survey, { ...options, ...more });
}

function byIteration(flags: SurveyFlags, survey: SteadySurvey): Plan['invert'] {
  refuseFlags(flags, [...ON_DEVICE, 'minVelocity', 'maxVelocity', 'start'], 'with born-iteration');
  const fitted = propertiesOf(flags, ['velocity', 'absorption', 'density']);
  if (fitted && !(fitted.includes('velocity') && fitted.includes('absorption')))
    throw badArgument('born-iteration always fits the velocity and the absorption. Add both to --fit.');
  const options = {
    iterations: flags.iterations,
    threads: flags.threads,
    holdDensity: fitted && !fitted.includes('density'),
  };
  return (start, more) => invertByBornIteration(start, survey, { ...options, ...more });
}

export function planOf(flags: SurveyFlags, survey: WaveformSurvey | SteadySurvey, given: Given): Plan {
  const isSteady = 'frequencies' in survey;
  if (flags.method !== undefined && (flags.method === 'time-domain') === isSteady)
    throw badArgument(
      `--method ${flags.method} is for a survey ${isSteady ? 'with a pulse' : 'with frequencies'}, and this is not one.`,
    );
  if (!isSteady) return inTime(flags, survey, given);
  refuseFlags(flags, IN_TIME, 'at single frequencies');
  const method = flags.method ?? (flags.fit?.includes('density') ? 'born-iteration' : 'born-series');
  return {
    method,
    noun: 'iterations',
    start: async () => ({ medium: given.medium, notes: [] }),
    invert: method === 'born-series' ? bySeries(flags, survey, given) : byIteration(flags, survey),
  };
}
