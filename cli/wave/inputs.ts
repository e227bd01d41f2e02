// Reads what `raybeam wave` is given.
import type { BeamOptions } from '../../beams/index.js';
import type { ScattererBox } from '../../hybrid/index.js';
import {
  type ListedPoint,
  type Model,
  openField,
  openSignal,
  openWaveModel,
} from '../../src/datasets/index.js';
import { badArgument, type FloatArray, type IsotropicMedium } from '../../src/index.js';
import { type InputFiles, readPointsFor } from '../../src/node/index.js';
import {
  type Backend,
  type Boundaries,
  ricker,
  type Signal,
  type SourceKind,
  type SteadyMethod,
} from '../../waves/index.js';
import { fileOptionsOf, refuseFlags, type SharedFlags } from '../report.js';

export interface WaveFlags extends SharedFlags, BeamOptions {
  out: string;
  field?: string;
  initial?: string;
  source?: number[][];
  sources?: string;
  receivers?: string;
  ricker?: number;
  signal?: string;
  signalDt?: number;
  sourceKind?: SourceKind;
  time?: number;
  steps?: number;
  dt?: number;
  snapshots?: number[];
  frequency?: number;
  frequencies?: number[];
  survey?: string;
  planeWave?: number[];
  method?: SteadyMethod | 'beams' | 'hybrid';
  box?: number[];
  crossover?: number;
  count?: number;
  incoherent?: boolean;
  boundary?: string;
  layer?: number;
  backend?: Backend;
  precision?: 'float32' | 'float64';
  threads?: number;
  referenceVelocity?: number;
  referenceFrequency?: number;
  tolerance?: number;
  maxIterations?: number;
  rank?: number;
  smooth?: number | number[];
  plotTraces?: string;
  isochrons?: boolean;
  slice?: number[];
}

export interface WaveInputs {
  readonly path: string;
  readonly model: Model<IsotropicMedium>;
  readonly sources: readonly ListedPoint[];
  readonly receivers?: readonly ListedPoint[];
  readonly initial?: FloatArray;
  readonly signal?: Signal;
  /** When the signal is largest. */
  readonly peakTime: number;
  readonly notes: readonly string[];
  readonly paths: Iterable<string>;
}

const OF_SIGNAL = ['ricker', 'signal', 'signalDt', 'sourceKind'];

const OF_BEAMS_IN_TIME = ['crossover', 'scale', 'reinitialise', 'interval', 'correct'];

export function usesBeams({ method }: WaveFlags): boolean {
  return method === 'beams' || method === 'hybrid';
}

function checkBeamFlags(flags: WaveFlags): void {
  refuseFlags(flags, ['incoherent'], 'without a Bellhop environment');
  if (flags.method !== 'hybrid') refuseFlags(flags, ['box', 'crossover'], 'without --method hybrid');
  if (!usesBeams(flags))
    refuseFlags(flags, [...OF_BEAMS_IN_TIME, 'count'], 'without --method beams or hybrid');
  else
    refuseFlags(
      flags,
      ['backend', 'precision', 'layer', 'referenceVelocity', 'planeWave', 'rank'],
      `with --method ${flags.method}`,
    );
  if (flags.frequency === undefined) refuseFlags(flags, ['count'], 'without --frequency');
  else refuseFlags(flags, OF_BEAMS_IN_TIME, 'with --frequency');
}

/** Two opposite corners, from a flag that has the two ends of each axis in turn. */
export function cornersOf(flag: string, ends: readonly number[], dimensions: number): number[][] {
  if (ends.length !== 2 * dimensions)
    throw badArgument(
      `${flag} takes the two ends of each of the ${dimensions} axes, but has ${ends.length} numbers.`,
    );
  return [0, 1].map((end) => ends.filter((_, nth) => nth % 2 === end));
}

export function boxOf({ box }: WaveFlags, dimensions: number): ScattererBox | undefined {
  if (!box) return undefined;
  const [from, to] = cornersOf('--box', box, dimensions);
  return { from, to };
}

export function checkFlags(flags: WaveFlags): void {
  if (flags.out === undefined) throw badArgument('Name the output with --out.');
  checkBeamFlags(flags);
  const hasPoints = (flags.source ?? flags.sources) !== undefined;
  if (flags.frequency !== undefined)
    refuseFlags(
      flags,
      [...OF_SIGNAL, 'initial', 'steps', 'snapshots', 'plotTraces', 'layer', 'referenceVelocity'],
      'with --frequency',
    );
  else {
    refuseFlags(
      flags,
      ['planeWave', 'maxIterations', 'rank', ...(usesBeams(flags) ? [] : ['tolerance'])],
      'without --frequency',
    );
    if (hasPoints && (flags.ricker ?? flags.signal) === undefined)
      throw badArgument(
        'Sources need a signal: --ricker FREQUENCY or --signal FILE. For a steady field, give --frequency.',
      );
    if ((flags.time ?? flags.steps) === undefined)
      throw badArgument('Give the --time at which to stop, or the number of --steps.');
  }
  if (!hasPoints) refuseFlags(flags, [...OF_SIGNAL, 'isochrons'], 'without a source');
  if (flags.signal === undefined) refuseFlags(flags, ['signalDt'], 'without --signal');
  if (flags.receivers === undefined) refuseFlags(flags, ['field', 'plotTraces'], 'without --receivers');
  else if (flags.field === undefined)
    refuseFlags(flags, ['snapshots'], 'with --receivers, unless --field names their file');
  if (flags.plot === undefined)
    refuseFlags(flags, flags.plotTraces === undefined ? ['slice', 'isochrons'] : ['slice'], 'without --plot');
}

/** Axes are parted by commas, and an axis's two sides by a slash. */
export function boundariesOf(text: string | undefined): Boundaries | undefined {
  const axes = text
    ?.split(',')
    .map((axis) => (axis.includes('/') ? axis.split('/').map((side) => side.trim()) : axis.trim()));
  return (axes?.length === 1 && typeof axes[0] === 'string' ? axes[0] : axes) as Boundaries | undefined;
}

async function signalOf(
  flags: WaveFlags,
  files: InputFiles,
): Promise<Pick<WaveInputs, 'signal' | 'peakTime'>> {
  if (flags.ricker !== undefined) return { signal: ricker(flags.ricker), peakTime: 1.5 / flags.ricker };
  if (flags.signal === undefined) return { peakTime: 0 };
  const { values, interval: stated } = await openSignal(flags.signal, files.open);
  if (stated !== undefined) refuseFlags(flags, ['signalDt'], 'with a signal that has its times');
  const interval = stated ?? flags.signalDt ?? flags.dt;
  if (interval === undefined)
    throw badArgument(`${flags.signal} does not say how far apart its samples are. Give --signal-dt.`);
  const peak = values.reduce((best, value, at) => (Math.abs(value) > Math.abs(values[best]) ? at : best), 0);
  return { signal: { values, interval }, peakTime: peak * interval };
}

export async function readInputs(flags: WaveFlags, path: string, files: InputFiles): Promise<WaveInputs> {
  const model = await openWaveModel(path, files.open, fileOptionsOf(flags), { smooth: flags.smooth });
  const notes = [...model.notes];
  const pointsIn = async (
    list: string | undefined,
    withTimes: boolean,
  ): Promise<ListedPoint[] | undefined> => {
    if (list === undefined) return undefined;
    const found = await readPointsFor(model, list, files, withTimes);
    notes.push(...found.notes.map((note) => `${list}: ${note}`));
    return found.points;
  };
  return {
    path,
    model,
    sources:
      (await pointsIn(flags.sources, true)) ??
      flags.source?.map((position, nth) => ({ name: String(nth), position })) ??
      [],
    receivers: await pointsIn(flags.receivers, false),
    initial:
      flags.initial === undefined
        ? undefined
        : await openField(flags.initial, files.open, model.medium.grid, flags.axes),
    ...(await signalOf(flags, files)),
    notes,
    paths: files.paths,
  };
}
