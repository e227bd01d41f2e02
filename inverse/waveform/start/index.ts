// A model near enough for waveform inversion, from the traces' first breaks.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkRange,
  type Grid,
  type IsotropicMedium,
  POOL_OPTIONS,
  type PoolOptions,
} from '../../../src/index.js';
import { type DispersionOptions, type NodeModel, spreadOf } from '../../../waves/index.js';
import { latticeOf } from '../../first-arrival/invert.js';
import type { Picks } from '../../first-arrival/picks.js';
import { difference } from '../../optimise/line-search.js';
import { sobolevSmoother } from '../../optimise/sobolev.js';
import { shotsAt } from '../subsets.js';
import { checkedSurveyFor, type SurveyOptions } from '../time-domain/shots.js';
import { type CheckedSurvey, offsetOf, type WaveformSurvey } from '../time-domain/survey.js';
import { mediumWith, nodeModelOf, speedRange, startingFluid, Unknowns } from '../time-domain/unknowns.js';
import { fadedAtStations } from '../time-domain/weights.js';
import { backProjector } from './back-projection.js';
import { type FirstBreak, pickFirstBreaks } from './first-breaks.js';
import { type RayModel, rayTomography } from './ray-tomography.js';

export interface WaveformStartOptions extends SurveyOptions, DispersionOptions, PoolOptions {
  /** Default `'tomography'`. */
  method?: 'tomography' | 'back-projection';
  /** The first break is the first wave with this share of the trace's largest. Default 0.3. */
  threshold?: number;
}

export interface WaveformStart {
  readonly medium: IsotropicMedium;
  /** The first breaks. Their stations are the sources, and then the receivers. */
  readonly picks: Picks;
  readonly notes: readonly string[];
}

const OPTIONS = ['method', 'threshold', 'minVelocity', 'maxVelocity', 'minOffset', 'referenceFrequency'];
/** Of a period: about what rays miss of a wave's delay. */
const PICK_ERROR = 1 / 50;
/** More add time, and little to a smooth model. */
const MOST_SOURCES = 50;
/** The blur's variance is 8 times this share of the wavelength times the grid's side. */
const LOSS_BLUR = 0.15;

function picksOf({ sources, receivers, frequency }: CheckedSurvey, breaks: readonly FirstBreak[]): Picks {
  return {
    stations: [...sources, ...receivers],
    sources: Int32Array.from(breaks, ({ trace }) => Math.floor(trace / receivers.length)),
    receivers: Int32Array.from(breaks, ({ trace }) => sources.length + (trace % receivers.length)),
    times: Float64Array.from(breaks, ({ time }) => time),
    errors: PICK_ERROR / frequency,
  };
}

/** Section III.E of Pérez-Liva and others: the integrals are those beyond the uniform medium's. */
function backProjected(
  grid: Grid,
  start: RayModel,
  survey: CheckedSurvey,
  breaks: readonly FirstBreak[],
): RayModel {
  const { sources, receivers } = survey;
  const project = backProjector(
    grid,
    breaks.map(({ trace }) => ({
      from: sources[Math.floor(trace / receivers.length)],
      to: receivers[trace % receivers.length],
    })),
  );
  const imageOf = (values: Float64Array, name: 'time' | 'loss'): Float64Array => {
    const { min, max } = spreadOf(values);
    if (min !== max)
      throw badArgument(
        'Back-projection begins from a uniform medium. Give one, or start from "tomography".',
      );
    return project(breaks.map((own) => own[name] - min * offsetOf(survey, own.trace))).map(
      (excess) => min + excess,
    );
  };
  return { slowness: imageOf(start.slowness, 'time'), loss: start.loss && imageOf(start.loss, 'loss') };
}

/**
 * Lenses move energy within a Fresnel zone, which rays take for loss and gain, so only its mean over one is kept.
 * That must not spread to the stations, where the inversion could not take it away.
 */
function blurredLoss(
  grid: Grid,
  survey: CheckedSurvey,
  wavelength: number,
  known: Float64Array,
  found: Float64Array,
): Float64Array {
  const lattice = latticeOf(grid);
  const change = difference(found, known);
  const blurred = sobolevSmoother(lattice, LOSS_BLUR * lattice.longestSide * wavelength, 'free', 4)(change);
  const fade = fadedAtStations(grid, [...survey.sources, ...survey.receivers]);
  return known.map((own, node) => own + (change[node] === 0 ? 0 : fade[node] * blurred[node]));
}

/** The medium gives the grid, and what is known. If it has an absorption, that is estimated too. */
export async function waveformStart(
  medium: IsotropicMedium,
  given: WaveformSurvey,
  options: WaveformStartOptions = {},
): Promise<WaveformStart> {
  checkOptions('waveformStart', options, [...OPTIONS, ...POOL_OPTIONS]);
  checkPoolOptions(options);
  const method = checkChoice('method', options.method ?? 'tomography', ['tomography', 'back-projection']);
  const threshold = checkRange('threshold', options.threshold ?? 0.3, 1e-6, 1);
  const fluid = startingFluid('waveformStart', medium);
  const survey = checkedSurveyFor(fluid, given, options);
  const { grid, absorption } = fluid;
  const { slowest, fastest } = speedRange(fluid, options);
  const { units, limits, dispersion } = new Unknowns(fluid, survey.frequency, options);
  const breaks = pickFirstBreaks(survey, { usual: units.velocity, fastest }, threshold);
  const used = survey.isUsed.reduce((sum, isUsed) => sum + isUsed, 0);
  if (breaks.length < used / 10)
    throw badArgument(
      `Only ${breaks.length} of ${used} traces have a clear first break. Check the pulse, or invert from a model of your own.`,
    );

  // Waves show the phase speed and the loss at their own frequency.
  const power = (2 * Math.PI * survey.frequency) ** (absorption?.exponent ?? 1);
  const [known, wavelength] = [nodeModelOf(fluid), units.velocity / survey.frequency];
  const start: RayModel = {
    slowness: known.speed.map((speed, node) => 1 / speed + dispersion * known.coefficient[node]),
    loss: absorption && known.coefficient.map((coefficient) => power * coefficient),
  };
  const byRays = (): ReturnType<typeof rayTomography> => {
    const chosen = new Set(shotsAt(0, survey.sources.length, MOST_SOURCES));
    const some = breaks.filter(({ trace }) => chosen.has(Math.floor(trace / survey.receivers.length)));
    const { threads, signal, onProgress } = options;
    return rayTomography(
      grid,
      start,
      {
        picks: picksOf(survey, some),
        losses: Float64Array.from(some, ({ loss }) => loss),
        wavelength,
      },
      { threads, signal, onProgress, minVelocity: slowest, maxVelocity: fastest },
    );
  };
  const found =
    method === 'tomography' ? await byRays() : { ...backProjected(grid, start, survey, breaks), notes: [] };
  const loss = found.loss && start.loss && blurredLoss(grid, survey, wavelength, start.loss, found.loss);
  const coefficient =
    loss?.map((own) => Math.min(Math.max(own / power, 0), limits.coefficient)) ?? known.coefficient;
  const model: NodeModel = {
    speed: found.slowness.map((slowness, node) =>
      Math.min(Math.max(1 / (slowness - dispersion * coefficient[node]), slowest), fastest),
    ),
    coefficient,
  };
  const unpicked =
    breaks.length < 0.9 * used
      ? [`${used - breaks.length} of ${used} traces have no clear first break.`]
      : [];
  return {
    medium: mediumWith(fluid, model),
    picks: picksOf(survey, breaks),
    notes: [...unpicked, ...found.notes],
  };
}
