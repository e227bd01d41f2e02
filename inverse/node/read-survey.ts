// From a survey file to what the waveform inversions take.
import {
  beside,
  FILE_OPTIONS,
  type FileOptions,
  type Model,
  mustOpen,
  openSignal,
  openSurveyData,
  openWaveModel,
  parseSurvey,
  type StoredPulse,
  type StoredSteadySurvey,
  type StoredSurvey,
} from '../../src/datasets/index.js';
import {
  badArgument,
  checkOptions,
  convertLength,
  type IsotropicMedium,
  type Point,
  RaybeamError,
  within,
  withinAsync,
} from '../../src/index.js';
import { checkPath, type InputFiles, readPointsFor, withInputFiles } from '../../src/node/index.js';
import { ricker, type Signal, toneBurst } from '../../waves/index.js';
import type { SteadySurvey, WaveformSurvey } from '../waveform/index.js';

export interface ReadSurveyOptions extends FileOptions {
  /** The file of the model, which the other options describe. Default: the one that the survey names. */
  model?: string;
}

export interface SurveyFile {
  /** Its points are in the model's unit. A survey at single frequencies has `frequencies`. */
  readonly survey: WaveformSurvey | SteadySurvey;
  readonly model: Model<IsotropicMedium>;
  readonly notes: readonly string[];
}

async function pulseOf(
  pulse: StoredPulse,
  timeStep: number,
  path: string,
  files: InputFiles,
): Promise<Signal> {
  if ('ricker' in pulse) return ricker(pulse.ricker, pulse.delay);
  if ('toneBurst' in pulse) return toneBurst(pulse.toneBurst, pulse.cycles);
  if ('values' in pulse) return { values: pulse.values, interval: pulse.interval ?? timeStep };
  const { values, interval } = await openSignal(beside(path, pulse.file), files.open);
  if (interval !== undefined && pulse.interval !== undefined)
    throw badArgument(`${pulse.file} has its own times. Leave out the pulse's interval.`);
  return { values, interval: interval ?? pulse.interval ?? timeStep };
}

const besideAll = (path: string, names: string | readonly string[]): string | string[] =>
  typeof names === 'string' ? beside(path, names) : names.map((name) => beside(path, name));

async function scatteredOf(
  { data, reference, conjugate, frequencies }: StoredSteadySurvey,
  [shots, receivers]: readonly number[],
  path: string,
  { open }: InputFiles,
): Promise<SteadySurvey['scattered']> {
  const shape = {
    names: ['frequencies', 'sources', 'receivers'],
    sizes: [frequencies.length, shots, receivers],
  };
  const partOf = async (part: 're' | 'im'): Promise<Float64Array> => {
    const whole = await openSurveyData(besideAll(path, data), open, shape, { part });
    const without = reference && (await openSurveyData(besideAll(path, reference), open, shape, { part }));
    const sign = conjugate && part === 'im' ? -1 : 1;
    return Float64Array.from(whole, (value, at) => sign * (value - (without ? without[at] : 0)));
  };
  return { re: await partOf('re'), im: await partOf('im') };
}

async function surveyOf(
  stored: StoredSurvey,
  model: Model,
  path: string,
  files: InputFiles,
): Promise<Omit<SurveyFile, 'model'>> {
  const notes: string[] = [];
  const { lengthUnit = model.lengthUnit } = stored;
  if (lengthUnit && !model.lengthUnit)
    throw new RaybeamError(
      'missing-metadata',
      `The survey is in ${lengthUnit}, but the model has no unit. Give --length-unit.`,
    );
  const scale = lengthUnit && model.lengthUnit ? convertLength(1, lengthUnit, model.lengthUnit) : 1;
  const pointsOf = async (given: string | readonly Point[]): Promise<Point[]> => {
    if (typeof given !== 'string') return given.map((point) => point.map((coordinate) => scale * coordinate));
    // A table without a unit of its own is in the survey's.
    const found = await readPointsFor({ ...model, lengthUnit }, beside(path, given), files, false);
    notes.push(...found.notes.map((note) => `${given}: ${note}`));
    return pointsOf(found.points.map(({ position }) => position));
  };
  const [sources, receivers] = [
    stored.sources && (await pointsOf(stored.sources)),
    await pointsOf(stored.receivers),
  ];
  if ('frequencies' in stored) {
    const { frequencies, planeWaves } = stored;
    const scattered = await scatteredOf(
      stored,
      [(sources || planeWaves || []).length, receivers.length],
      path,
      files,
    );
    return {
      survey: { frequencies, sources: sources || undefined, planeWaves, receivers, scattered },
      notes,
    };
  }
  const [shots, { timeStep, variable }] = [sources || [], stored];
  const shape = {
    names: ['sources', 'receivers', 'samples'],
    sizes: [shots.length, receivers.length, stored.steps],
  };
  const data = await openSurveyData(besideAll(path, stored.data), files.open, shape, { variable });
  const pulse = await pulseOf(stored.pulse, timeStep, path, files);
  const steps = data.length / (shots.length * receivers.length);
  return { survey: { sources: shots, receivers, pulse, timeStep, steps, data }, notes };
}

export async function openSurvey(
  path: string,
  files: InputFiles,
  { model: given, ...options }: ReadSurveyOptions,
): Promise<SurveyFile> {
  const bytes = mustOpen(path, files.open);
  const stored = within(path, () => parseSurvey(bytes));
  const modelPath = given ?? (stored.model && beside(path, stored.model));
  if (!modelPath)
    throw new RaybeamError(
      'missing-metadata',
      `${path} names no model. Give --model: the grid of the image, with what is known of the medium.`,
    );
  const model = await openWaveModel(modelPath, files.open, options, {});
  const { survey, notes } = await withinAsync(path, () => surveyOf(stored, model, path, files));
  return { survey, model, notes: [...model.notes, ...notes] };
}

/** Reads a survey file, its data, and the model to start from. */
export async function readSurvey(path: string, options: ReadSurveyOptions = {}): Promise<SurveyFile> {
  checkPath('The survey', path);
  checkOptions('readSurvey', options, ['model', ...FILE_OPTIONS]);
  if (options.model !== undefined) checkPath('The model', options.model);
  return withInputFiles((files) => openSurvey(path, files, options));
}
