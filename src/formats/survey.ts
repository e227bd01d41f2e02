// The survey file: a JSON that says how waveforms were recorded, and in which files they are. docs/formats.md specifies it.
import { checkChoice, checkPositive, checkWhole, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import type { Point } from '../grid/grid.js';
import { checkUnits, type LengthUnit } from '../units.js';
import type { Bytes } from './bytes.js';
import { badFile } from './stored-array.js';
import {
  isJsonObject,
  type JsonObject,
  jsonLines,
  parseJsonObject,
  unquoted,
  withKnownKeys,
} from './text/json.js';

const FORMAT = 'raybeam-survey';
const VERSION = 1;

export type StoredPulse =
  | { readonly ricker: number; readonly delay?: number }
  | { readonly toneBurst: number; readonly cycles: number }
  | { readonly values: readonly number[]; readonly interval: number }
  | { readonly file: string; readonly interval?: number };

/** Paths are relative to the survey file. */
interface Layout {
  readonly lengthUnit?: LengthUnit;
  readonly model?: string;
  readonly sources?: string | readonly Point[];
  readonly receivers: string | readonly Point[];
  /** One file, or one for each index of the data's first axis. */
  readonly data: string | readonly string[];
  readonly variable?: string;
}

export interface StoredTimeSurvey extends Layout {
  readonly pulse: StoredPulse;
  readonly timeStep: number;
  readonly steps?: number;
}

export interface StoredSteadySurvey extends Layout {
  readonly frequencies: readonly number[];
  readonly planeWaves?: readonly Point[];
  /** The same recording without the object, which is taken from the data. */
  readonly reference?: Layout['data'];
  /** The data have the time factor exp(+iωt). */
  readonly conjugate?: boolean;
}

export type StoredSurvey = StoredTimeSurvey | StoredSteadySurvey;

const SHARED = ['format', 'version', 'lengthUnit', 'model', 'sources', 'receivers', 'data', 'variable'];
const IN_TIME = ['pulse', 'timeStep', 'steps'];
const STEADY = ['frequencies', 'planeWaves', 'reference', 'conjugate'];
const NAMES = ['model', 'data', 'reference', 'variable', 'file'];
const PULSES = [
  ['ricker', 'delay'],
  ['toneBurst', 'cycles'],
  ['values', 'interval'],
  ['file', 'interval'],
];

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isListOf =
  (isItem: (item: unknown) => boolean) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.length > 0 && value.every(isItem);
const isNumbers = isListOf(Number.isFinite);
const isPoints = isListOf(isNumbers);

type Rule = readonly [isValid: (value: unknown) => boolean, wording: string];
const STATIONS: Rule = [
  (value) => isText(value) || isPoints(value),
  'a list of points, or the name of a table of them',
];
const FILES: Rule = [
  (value) => isText(value) || isListOf(isText)(value),
  "a file's name, or a list of names",
];
const RULES: Record<string, Rule> = {
  model: [isText, "a file's name"],
  variable: [isText, "an array's name"],
  sources: STATIONS,
  receivers: STATIONS,
  planeWaves: [isPoints, 'a list of directions'],
  frequencies: [isNumbers, 'a list of numbers'],
  data: FILES,
  reference: FILES,
};

function pulseOf(given: unknown): StoredPulse {
  const pulse = withKnownKeys(isJsonObject(given) ? given : {}, [...new Set(PULSES.flat())], 'The pulse');
  const keys = PULSES.find(([kind]) => kind in pulse);
  if (!keys)
    throw badFile(
      `pulse must be ${PULSES.map((own) => `{ ${own.join(', ')} }`).join(' or ')}, but is ${show(given)}.`,
    );
  if (keys[0] === 'file' && !isText(pulse.file))
    throw badFile(`The pulse's file must be a name, but is ${show(pulse.file)}.`);
  return withKnownKeys(pulse, keys, 'This kind of pulse') as StoredPulse;
}

/** Names of files stay text, even if they look like numbers. */
function withNumbers(object: JsonObject): JsonObject {
  const read = (key: string, value: unknown): unknown =>
    NAMES.includes(key.toLowerCase()) ? value : isJsonObject(value) ? withNumbers(value) : unquoted(value);
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, read(key, value)]));
}

function checkVersion({ format = FORMAT, version = VERSION }: JsonObject): void {
  if (format !== FORMAT) throw badFile(`Its format is ${show(format)}, and not ${show(FORMAT)}.`);
  if (version !== VERSION)
    throw new RaybeamError(
      'unsupported',
      `Its version is ${show(version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
    );
}

export function parseSurvey(bytes: Bytes): StoredSurvey {
  const given = withNumbers(parseJsonObject(bytes));
  checkVersion(given);
  const known = withKnownKeys(given, [...SHARED, ...IN_TIME, ...STEADY], 'A survey');
  const isSteady = 'frequencies' in known;
  const json = withKnownKeys(
    known,
    [...SHARED, ...(isSteady ? STEADY : IN_TIME)],
    `A survey ${isSteady ? 'with' : 'without'} frequencies`,
  );
  const needed = [
    'receivers',
    'data',
    ...(isSteady ? [] : ['pulse', 'timeStep']),
    ...('planeWaves' in json ? [] : ['sources']),
  ];
  const missing = needed.filter((key) => !(key in json));
  if (missing.length > 0) throw badFile(`The survey lacks its ${missing.join(', ')}.`);
  if ('planeWaves' in json && 'sources' in json) throw badFile('A survey has either sources or planeWaves.');
  for (const [key, [isValid, wording]] of Object.entries(RULES))
    if (key in json && !isValid(json[key]))
      throw badFile(`${key} must be ${wording}, but is ${show(json[key])}.`);
  const layout = {
    ...(json as unknown as Layout),
    lengthUnit: checkUnits({ lengthUnit: json.lengthUnit }).lengthUnit,
  };
  if (isSteady)
    return {
      ...(layout as unknown as StoredSteadySurvey),
      conjugate: checkChoice('conjugate', json.conjugate ?? false, [true, false]),
    };
  return {
    ...layout,
    pulse: pulseOf(json.pulse),
    timeStep: checkPositive('timeStep', json.timeStep),
    steps: json.steps === undefined ? undefined : checkWhole('steps', json.steps, 2, 1e8),
  };
}

export function surveyText(survey: StoredSurvey): string {
  return jsonLines({ format: FORMAT, version: VERSION, ...survey });
}
