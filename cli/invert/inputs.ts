// What raybeam invert starts from: the picks, a model, and the units in which it answers.
import { type SpeedBounds, startingModel } from '../../inverse/index.js';
import { openPicks, type PickFile, type ReadPicksOptions } from '../../inverse/node/index.js';
import {
  asSection,
  FILE_OPTIONS,
  type Model,
  modelOf,
  mustOpen,
  type ObstacleOptions,
  openDataset,
  parsePoints,
} from '../../src/datasets/index.js';
import {
  badArgument,
  checkPositive,
  checkUnits,
  distanceBetween,
  type IsotropicMedium,
  speedFactor,
  type VelocityUnit,
  within,
  withinAsync,
} from '../../src/index.js';
import type { InputFiles } from '../../src/node/index.js';
import { fileOptionsOf, refuseFlags, type SharedFlags } from '../report.js';

export interface InvertFlags
  extends SharedFlags,
    ObstacleOptions,
    Pick<ReadPicksOptions, 'stations' | 'sources' | 'receivers' | 'timeUnit'> {
  out?: string;
  model?: string;
  surface?: boolean;
  error?: number;
  robust?: number;
  layering?: number;
  holdBack?: number;
  minVelocity?: number;
  maxVelocity?: number;
  threads?: number;
  slice?: number[];
}

export interface Inputs {
  readonly file: PickFile;
  readonly start: Model<IsotropicMedium>;
}

/** A model whose times are further than this from the picks is in other units. */
const MOST_SPEED_RATIO = 30;
/** The unit of speed that users of each length expect. */
const USUAL_SPEEDS: Record<string, VelocityUnit> = { km: 'km/s', ft: 'ft/s', kft: 'kft/s' };

function velocityUnitFor({ lengthUnit, timeUnit }: PickFile, flags: InvertFlags): VelocityUnit | undefined {
  const { velocityUnit } = checkUnits(flags);
  if (lengthUnit && timeUnit)
    return velocityUnit ?? (timeUnit === 'ns' ? 'm/ns' : (USUAL_SPEEDS[lengthUnit] ?? 'm/s'));
  refuseFlags(flags, ['velocityUnit'], 'unless the picks have units: see --length-unit and --time-unit');
  return undefined;
}

function checkSameUnits({ picks }: PickFile, { grid, minVelocity, maxVelocity }: IsotropicMedium): void {
  const { stations, sources, receivers, times } = picks;
  const lengthOf = (pick: number): number =>
    distanceBetween(grid, grid.locate(stations[sources[pick]]), grid.locate(stations[receivers[pick]]));
  const [length, time] = [Array.from(times, (_, pick) => lengthOf(pick)), Array.from(times)].map((parts) =>
    parts.reduce((sum, part) => sum + part),
  );
  if (length / time > MOST_SPEED_RATIO * maxVelocity || length / time < minVelocity / MOST_SPEED_RATIO)
    throw badArgument(
      `The picks travel at about ${(length / time).toPrecision(3)} lengths a second, but the model's speeds are ${minVelocity.toPrecision(3)} to ${maxVelocity.toPrecision(3)}. ` +
        'The units are mixed. State them with --time-unit, --length-unit and --velocity-unit.',
    );
}

export async function readInputs(flags: InvertFlags, path: string, files: InputFiles): Promise<Inputs> {
  const { model: modelPath, stations, sources, receivers, timeUnit, lengthUnit, topography } = flags;
  const lists = { stations, sources, receivers, timeUnit, lengthUnit };
  if (modelPath !== undefined) {
    if (flags.surface === false) throw badArgument('--no-surface does nothing with --model. Leave it out.');
    const dataset = asSection(await openDataset(modelPath, files.open, fileOptionsOf(flags)));
    const model = await withinAsync(modelPath, () => modelOf(dataset, files.open, flags));
    const file = await openPicks(path, files, { ...lists, model });
    const start = { ...model, medium: model.medium as IsotropicMedium };
    checkSameUnits(file, start.medium);
    return { file, start };
  }

  const ofModels = FILE_OPTIONS.filter((name) => !['spacing', 'lengthUnit', 'velocityUnit'].includes(name));
  refuseFlags(flags, [...ofModels, 'mask', 'zeroIsVoid'], 'without --model');
  if (flags.surface === false) refuseFlags(flags, ['topography'], 'with --no-surface');
  const file = await openPicks(path, files, lists);
  const space = { dimensions: file.picks.stations[0].length as 2 | 3, lengthUnit: file.lengthUnit };
  const surface =
    topography === undefined
      ? file.surface
      : within(topography, () =>
          parsePoints(mustOpen(topography, files.open), space).points.map(({ position }) => position),
        );
  const medium = await startingModel(file.picks, {
    spacing: flags.spacing,
    surface: flags.surface !== false && surface,
  });
  return {
    file,
    start: { medium, lengthUnit: file.lengthUnit, velocityUnit: velocityUnitFor(file, flags), notes: [] },
  };
}

/** The flags are in the model's unit of speed. */
export function boundsOf(flags: InvertFlags, start: Model): SpeedBounds {
  const [minVelocity, maxVelocity] = (['minVelocity', 'maxVelocity'] as const).map((name) =>
    flags[name] === undefined ? undefined : checkPositive(name, flags[name]) * speedFactor(start),
  );
  return { minVelocity, maxVelocity };
}
