// Picks from files, with their units settled.
import {
  inFewestAxes,
  type Model,
  mustOpen,
  type PickList,
  type PointList,
  parsePicks,
  parsePoints,
  statedLengthUnit,
} from '../../src/datasets/index.js';
import {
  badArgument,
  checkMedium,
  checkOptions,
  checkTimeUnit,
  checkUnits,
  convertLength,
  convertTime,
  distance,
  type LengthUnit,
  locateInMedium,
  type Point,
  RaybeamError,
  show,
  type TimeUnit,
  within,
  withinAsync,
} from '../../src/index.js';
import { checkPath, type InputFiles, readPointsFor, withInputFiles } from '../../src/node/index.js';
import type { Picks } from '../first-arrival/picks.js';

export interface ReadPicksOptions {
  /** For a table that names its stations: the list of all of them, or one for each role. */
  stations?: string;
  sources?: string;
  receivers?: string;
  /** For a file that states none. */
  lengthUnit?: LengthUnit;
  timeUnit?: TimeUnit;
  /** The stations must lie in this model, and are given in its axes and its length unit. */
  model?: Model;
}

export interface PickFile {
  /** Its times are in seconds, or as the file has them if no unit is stated. z is down. */
  readonly picks: Picks;
  /** Of the stations. */
  readonly names: readonly string[];
  /** More points of the ground's surface. */
  readonly surface?: readonly Point[];
  readonly lengthUnit?: LengthUnit;
  /** The unit that the file's times were in. */
  readonly timeUnit?: TimeUnit;
  readonly notes: readonly string[];
}

/** In m/s. Times in ms that pass for seconds stay under this, and the slowest soils do not. */
const LEAST_SPEED = 10;

function isCrawl({ stations, picks }: PickList, seconds: number): boolean {
  return picks.every(
    ({ source, receiver, time }) =>
      distance(stations[source].position, stations[receiver].position) <= LEAST_SPEED * seconds * time,
  );
}

/** The stations in the model's axes and unit. */
function inModel(list: PickList, model: Model): PickList {
  const { medium, lengthUnit = list.lengthUnit } = model;
  const scale = lengthUnit && list.lengthUnit ? convertLength(1, list.lengthUnit, lengthUnit) : 1;
  const flat = medium.grid.dimensions === 2 ? inFewestAxes(list) : list;
  const stations = flat.stations.map(({ name, position }) => ({
    name,
    position: position.map((place) => scale * place),
  }));
  const placed = new Set<number>();
  for (const { place, source, receiver } of list.picks)
    for (const nth of [source, receiver].filter((own) => !placed.has(own))) {
      within(place, () =>
        locateInMedium(medium, stations[nth].position, `The station ${show(stations[nth].name)}`),
      );
      placed.add(nth);
    }
  return { ...flat, stations, lengthUnit, surface: undefined };
}

export async function openPicks(
  path: string,
  files: InputFiles,
  options: ReadPicksOptions,
): Promise<PickFile> {
  const { model, stations, sources = stations, receivers = stations } = options;
  const stated = { lengthUnit: checkUnits(options).lengthUnit, timeUnit: checkTimeUnit(options.timeUnit) };
  if (stations !== undefined && options.sources !== undefined && options.receivers !== undefined)
    throw badArgument('stations does nothing beside both sources and receivers. Leave it out.');
  const notes = new Set<string>();
  let listUnit = model?.lengthUnit ?? stated.lengthUnit;
  const pointsIn = async (own: string | undefined): Promise<PointList['points'] | undefined> => {
    if (own === undefined) return undefined;
    const bytes = mustOpen(own, files.open);
    listUnit ??= within(own, () => statedLengthUnit(bytes));
    const list = model
      ? await readPointsFor(model, own, files, false)
      : within(own, () => parsePoints(bytes, { lengthUnit: listUnit }));
    for (const note of list.notes) notes.add(`${own}: ${note}`);
    return list.points;
  };
  const lists = {
    source: await pointsIn(sources),
    receiver: await pointsIn(receivers),
    lengthUnit: listUnit,
  };

  return withinAsync(path, async () => {
    const read = await parsePicks(path, mustOpen(path, files.open), lists);
    if (model?.medium.grid.geographic && !(lists.source && lists.receiver))
      throw new RaybeamError(
        'unsupported',
        'On a sphere, picks name their stations, and lists give those in degrees.',
      );
    if (read.format === 'table' && stated.timeUnit && read.timeUnit && stated.timeUnit !== read.timeUnit)
      throw badArgument(`Its times are in ${read.timeUnit}, not in ${stated.timeUnit}.`);
    // The metres and seconds of an .sgt file are only a custom, so what the caller states comes first.
    const timeUnit = stated.timeUnit ?? read.timeUnit;
    const own = {
      ...read,
      lengthUnit: read.format === 'table' ? read.lengthUnit : (stated.lengthUnit ?? read.lengthUnit),
    };
    const list = model ? inModel(own, model) : inFewestAxes(own);
    const seconds = convertTime(1, timeUnit ?? 's', 's');
    if (read.format === 'sgt' && !stated.timeUnit && !stated.lengthUnit && isCrawl(own, seconds))
      throw new RaybeamError(
        'ambiguous-input',
        `In metres and ${timeUnit}, every pick travels at under ${LEAST_SPEED} m/s, the first on ${own.picks[0].place.toLowerCase()}. ` +
          'The units seem mixed. State them with --time-unit or --length-unit.',
      );
    if (!timeUnit)
      notes.add(
        `No unit of time is stated, so ${model?.velocityUnit ? 'it is taken as seconds' : "speeds are lengths over the picks' own times"}.`,
      );
    return {
      picks: {
        stations: list.stations.map(({ position }) => position),
        sources: Int32Array.from(list.picks, ({ source }) => source),
        receivers: Int32Array.from(list.picks, ({ receiver }) => receiver),
        times: Float64Array.from(list.picks, ({ time }) => seconds * time),
        errors:
          list.picks[0].error === undefined
            ? undefined
            : Float64Array.from(list.picks, ({ error = 0 }) => seconds * error),
      },
      names: list.stations.map(({ name }) => name),
      surface: list.surface,
      lengthUnit: list.lengthUnit,
      timeUnit,
      notes: [...list.notes, ...notes],
    };
  });
}

/** Reads picks from an .sgt file, a table or a MATLAB file. */
export async function readPicks(path: string, options: ReadPicksOptions = {}): Promise<PickFile> {
  checkPath('The picks', path);
  checkOptions('readPicks', options, ['stations', 'sources', 'receivers', 'lengthUnit', 'timeUnit', 'model']);
  for (const name of ['stations', 'sources', 'receivers'] as const)
    if (options[name] !== undefined) checkPath(name, options[name]);
  if (options.model !== undefined) checkMedium("readPicks' model", options.model?.medium);
  return withInputFiles((files) => openPicks(path, files, options));
}
