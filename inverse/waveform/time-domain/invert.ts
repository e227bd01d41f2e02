// Pérez-Liva and others (2017), "Time domain reconstruction of sound speed and attenuation in ultrasound computed
// tomography using full wave inversion": the speed and then the absorption, by descent on ordered subsets of the shots.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkRange,
  checkWhole,
  type IsotropicMedium,
  type Property,
  show,
} from '../../../src/index.js';
import { type NodeModel, showRounded, valuesOn } from '../../../waves/index.js';
import { latticeOf } from '../../first-arrival/invert.js';
import { sobolevSmoother } from '../../optimise/sobolev.js';
import {
  checkIterateOptions,
  type InversionState,
  ITERATE_OPTIONS,
  type IterateOptions,
  resumed,
  type WaveformFit,
} from '../iterates.js';
import { shotsAt } from '../subsets.js';
import { hasLevelled, shareOfStep } from './course.js';
import { Probe } from './cycles.js';
import { Descent, FIRST_STEP, type Stage } from './descent.js';
import { endNotes, stageNotes, startNotes } from './notes.js';
import { PROPERTIES } from './problem.js';
import { SHOT_OPTIONS, type ShotOptions, Shots } from './shots.js';
import type { WaveformSurvey } from './survey.js';
import { mediumWith, nodeModelOf, type WaveformProperty } from './unknowns.js';
import { fadedAtStations } from './weights.js';

export interface WaveformInversionOptions extends ShotOptions, IterateOptions {
  /** What to fit, in turn. Default: the velocity, and then the absorption if the start has one. */
  properties?: readonly WaveformProperty[];
  /** Rising cut-off frequencies for the first property, of which the last may be Infinity. Default: from the highest at which the start skips no cycles. */
  bands?: readonly number[];
  /** Sources for each update. Default 4. */
  subset?: number;
  /** The most passes through the sources, for each property and band. It need not be whole. Default 2, or enough for 24 updates. */
  sweeps?: number;
  /** A stage ends once a sweep lowers the misfit by less than this share. Default 0.02. */
  tolerance?: number;
  /** The weight μ of the total variation. Default 0.005. */
  totalVariation?: number;
  /** From 0 where the model is known to 1 where it is free. Default 1. */
  region?: Property;
}

export interface WaveformStage {
  readonly property: WaveformProperty;
  readonly cutOff: number;
  readonly updates: number;
}

export interface WaveformInversion extends WaveformFit {
  readonly stages: readonly WaveformStage[];
}

const OPTIONS = ['properties', 'bands', 'subset', 'sweeps', 'tolerance', 'totalVariation', 'region'];
const LEAST_UPDATES = 24;
const USUAL_VARIATION = 0.005;
/** The absorption's gradient is smoothed over this many wavelengths. */
const ABSORPTION_SMOOTHING = 0.5;

export interface Settings {
  readonly properties: readonly WaveformProperty[];
  /** The most sources in an update, and the updates in a sweep. */
  readonly subset: number;
  readonly subsets: number;
  /** The most in a stage. */
  readonly updates: number;
  readonly tolerance: number;
  readonly weight: number;
  readonly freedom: Float64Array;
}

/** Where an inversion stands. */
interface Position {
  model: NodeModel;
  /** The step to try next. */
  length: number;
  /** Of each stage that has begun. */
  readonly updates: number[];
  /** Of each model before this one. */
  readonly misfits: number[];
}

function settingsOf(
  { unknowns, survey, live }: Shots,
  subset: number,
  options: WaveformInversionOptions,
): Settings {
  const { grid, absorption } = unknowns.fluid;
  const { properties = absorption ? PROPERTIES : ['velocity'], bands, region = 1 } = options;
  if (!Array.isArray(properties) || properties.length === 0)
    throw badArgument(
      `properties must be a list of "velocity" and "absorption", but is ${show(properties)}.`,
    );
  for (const property of properties)
    unknowns.tangentOf(checkChoice('A property', property, PROPERTIES), true);
  const least = survey.frequency / 20;
  if (
    bands !== undefined &&
    !(
      Array.isArray(bands) &&
      bands.length > 0 &&
      bands.every((band, nth) => band > (bands[nth - 1] ?? least))
    )
  )
    throw badArgument(
      `bands must be a list of rising frequencies above ${showRounded(least)}, but is ${show(bands)}.`,
    );
  const free = valuesOn(grid, 'region', region);
  if (free.some((value) => value < 0 || value > 1) || !free.some(Boolean))
    throw badArgument('region must lie from 0 to 1 at every node, and be above 0 at some.');
  const subsets = Math.ceil(live.length / subset);
  return {
    properties,
    subset,
    subsets,
    updates: Math.ceil(
      subsets *
        checkRange('sweeps', options.sweeps ?? Math.max(2, Math.ceil(LEAST_UPDATES / subsets)), 1e-3, 1e6),
    ),
    tolerance: checkRange('tolerance', options.tolerance ?? 0.02, 0, 1),
    weight: checkRange('totalVariation', options.totalVariation ?? USUAL_VARIATION, 0, Number.MAX_VALUE),
    freedom: fadedAtStations(grid, [...survey.sources, ...survey.receivers]).map(
      (fade, node) => fade * free[node],
    ),
  };
}

function stagesOf(
  { unknowns, survey }: Shots,
  { properties, weight, freedom }: Settings,
  bands: readonly number[],
): Stage[] {
  const wavelength = unknowns.units.velocity / survey.frequency;
  const smooth = sobolevSmoother(
    latticeOf(unknowns.fluid.grid),
    (ABSORPTION_SMOOTHING * wavelength) ** 2,
    'free',
  );
  const roots = freedom.map(Math.sqrt);
  const faded = (values: Float64Array): Float64Array => values.map((value, node) => value * roots[node]);
  return properties.flatMap((property, nth) =>
    bands.slice(nth === 0 ? 0 : -1).map((cutOff) => ({
      property,
      cutOff,
      weight,
      isLast: cutOff === bands.at(-1) && properties.lastIndexOf(property) === nth,
      precondition: (gradient) => faded(property === 'velocity' ? faded(gradient) : smooth(faded(gradient))),
    })),
  );
}

function stateOf({ model, length, updates, misfits }: Position): InversionState {
  const lists = { length: [length], updates, misfits };
  return {
    speed: model.speed.slice(),
    coefficient: model.coefficient.slice(),
    ...Object.fromEntries(Object.entries(lists).map(([key, list]) => [key, Float64Array.from(list)])),
  };
}

function positionOf(state: InversionState, size: number): Position {
  const [updates, misfits] = ['updates', 'misfits'].map((key) => Array.from(resumed(state, key)));
  return {
    model: { speed: resumed(state, 'speed', size), coefficient: resumed(state, 'coefficient', size) },
    length: resumed(state, 'length', 1)[0],
    updates,
    misfits,
  };
}

async function invertOn(
  shots: Shots,
  settings: Settings,
  options: WaveformInversionOptions,
): Promise<WaveformInversion> {
  const { fluid } = shots.unknowns;
  const { subsets, updates, tolerance } = settings;
  const start = nodeModelOf(fluid);
  const probe = await Probe.of(shots, start);
  const bands = options.bands ?? probe.safeBands(shots.survey.frequency);
  const notes = [...shots.notes, ...startNotes(probe, bands)];
  const stages = stagesOf(shots, settings, bands);
  const at: Position = options.resume
    ? positionOf(options.resume, fluid.grid.size)
    : { model: start, length: FIRST_STEP, updates: [0], misfits: [] };
  const resumedAt = at.misfits.length;
  const misfitsOf = (stage: number): number[] => {
    const first = at.updates.slice(0, stage).reduce((sum, count) => sum + count, 0);
    return at.misfits.slice(first, first + at.updates[stage]);
  };

  for (;;) {
    const stage = at.updates.length - 1;
    const done = at.updates[stage];
    const isOver =
      done >= updates || (done % subsets === 0 && hasLevelled(misfitsOf(stage), subsets, tolerance));
    if (isOver && stage + 1 < stages.length) {
      at.updates.push(0);
      at.length = FIRST_STEP;
      continue;
    }
    const total = stages.length * updates;
    options.onProgress?.({ done: isOver ? total : stage * updates + done, total });
    // A model's misfit is that of the next subset, which it has not just been fitted to.
    const descent = new Descent(shots, stages[stage]);
    const sources = shotsAt(at.misfits.length, shots.live.length, settings.subset).map(
      (nth) => shots.live[nth],
    );
    const slope = await descent.slopeAt(at.model, sources, isOver ? 'residuals' : 'gradient');
    const iteration = at.misfits.length;
    if (iteration > resumedAt)
      await options.onIterate?.({
        iteration,
        medium: mediumWith(fluid, at.model),
        misfit: slope.misfit,
        state: stateOf(at),
        notes,
      });
    at.misfits.push(slope.misfit);
    if (isOver) break;
    const share = stages[stage].isLast && subsets > 1 ? shareOfStep(done, updates) : 1;
    Object.assign(at, await descent.step(at.model, slope, at.length, share));
    at.updates[stage]++;
  }

  notes.push(...stages.flatMap((stage, nth) => stageNotes(stage, misfitsOf(nth))));
  notes.push(
    ...endNotes(shots, await Probe.of(shots, at.model), at.model, bands, at.misfits[at.misfits.length - 1]),
  );
  return {
    medium: mediumWith(fluid, at.model),
    misfits: at.misfits,
    stages: stages.map(({ property, cutOff }, nth) => ({ property, cutOff, updates: at.updates[nth] })),
    notes,
  };
}

/** Checks everything, and starts nothing. */
export function prepareInversion(
  start: IsotropicMedium,
  survey: WaveformSurvey,
  options: WaveformInversionOptions,
): { shots: Shots; settings: Settings } {
  checkOptions('invertWaveforms', options, [...OPTIONS, ...SHOT_OPTIONS, ...ITERATE_OPTIONS]);
  checkIterateOptions(options);
  const subset = checkWhole('subset', options.subset ?? 4, 1, 1e9);
  const shots = new Shots('invertWaveforms', start, survey, options, subset);
  return { shots, settings: settingsOf(shots, subset, options) };
}

/** Fits whole traces. `waveformStart` gives a start that is near enough. */
export async function invertWaveforms(
  start: IsotropicMedium,
  survey: WaveformSurvey,
  options: WaveformInversionOptions = {},
): Promise<WaveformInversion> {
  const { shots, settings } = prepareInversion(start, survey, options);
  try {
    return await invertOn(shots, settings, options);
  } finally {
    await shots.close();
  }
}
