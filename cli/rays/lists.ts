// Arrivals at receivers, as a CSV or Bellhop's .arr, and their rays.
import {
  ARRIVAL_COLUMNS,
  type Arrival,
  type ArrivalLists,
  arrivalRecord,
  checkPlace,
  isInMedium,
  type MultivaluedTableOptions,
  type NamedArrival,
  type Ray,
  storedNumbers,
  withPattern,
} from '../../rays/index.js';
import { runRayJobs } from '../../rays/node/index.js';
import {
  arrivalsBlock,
  arrivalsHeader,
  checkExtension,
  csvText,
  type NamedPoint,
} from '../../src/datasets/index.js';
import { badArgument, RaybeamError, show } from '../../src/index.js';
import type { OutputFiles, PoolOptions } from '../../src/node/index.js';
import type { Figure } from '../../src/plots/index.js';
import { rayFigure, thinned } from './figures.js';
import { inParts, inRadians, type RayFlags, type RayInputs, refuseFlags } from './inputs.js';
import { runAndReport, startPaths } from './outputs.js';

export interface ArrivalFlags extends RayFlags {
  method?: 'rays' | 'wavefront';
  pick?: 'first' | 'strongest' | 'all';
  resolution?: number;
  faintest?: number;
  paths?: string;
}

/** Each part traces its own fan, so parts are large. They do not depend on the threads, and so neither do the results. */
const RECEIVERS_IN_PART = 2000;
const MOST_SOUGHT_RECEIVERS = 5000;
const DRAWN_RECEIVERS = 24;
const DRAWN_ARRIVALS = 100;
/** What the header of a .ray of eigenrays counts. Bellhop's does not count its own either, and readers stop at the file's end. */
const MOST_LISTED_RAYS = 1_000_000;

export const ARRIVALS_HEADER = `source,receiver,${ARRIVAL_COLUMNS}`;

/** The row of a receiver that nothing reaches, up to the last of the arrival's own columns. */
export const SHADOW_CELLS = `Infinity,0${','.repeat(ARRIVAL_COLUMNS.length - 2)}`;

export function picked<Item extends Arrival>(list: Item[], pick: ArrivalFlags['pick']): Item[] {
  if (list.length === 0 || pick === undefined || pick === 'all') return list;
  return [
    pick === 'first'
      ? list[0]
      : list.reduce((best, other) => (other.amplitude > best.amplitude ? other : best)),
  ];
}

/** What the flags, or else an environment's fan, say of the search. */
export function searchOptions(
  flags: ArrivalFlags,
  { tracing, angles: own }: RayInputs,
): Omit<MultivaluedTableOptions, 'source' | 'method'> {
  const ends = flags.angles ? inRadians(flags.angles) : own && [own[own.length - 1], own[0]];
  if (ends && (ends.length !== 2 || ends[0] === ends[1]))
    throw badArgument('A search needs a range of launch angles: two different ones, as in --angles 60,120.');
  const angleRange = ends && ([Math.min(...ends), Math.max(...ends)] as const);
  return {
    ...tracing,
    angleRange,
    count: flags.count,
    code: flags.code,
    resolution: flags.resolution,
    faintest: flags.faintest,
  };
}

/** A sea's grid of receivers may reach into its floor and past its box, but not beneath its greatest depth. */
function reachable(
  { medium, environment, notes }: RayInputs,
  receivers: readonly NamedPoint[],
  isOwnGrid: boolean,
): NamedPoint[] {
  if (!environment || !isOwnGrid) return [...receivers];
  const { top, bottom, receiverDepths } = environment;
  const stray = receiverDepths.find((depth) => depth < top - 1e-4 || depth > bottom + 1e-4);
  if (stray !== undefined)
    throw new RaybeamError(
      'outside-grid',
      `A receiver is at a depth of ${show(stray)} m, but the water is from ${show(top)} to ${show(bottom)} m.`,
    );
  const inWater = receivers.filter(({ position }) => isInMedium(medium, position));
  if (inWater.length === 0)
    checkPlace(medium, receivers[0].position, 'No receiver is in the water. The first');
  if (inWater.length < receivers.length)
    notes.add(
      `${receivers.length - inWater.length} receivers are in the sea floor, above the surface or outside the box. They have no arrivals.`,
    );
  return inWater;
}

/** Takes one source's arrivals at every receiver. */
type ListWriter = (source: NamedPoint, lists: readonly (readonly NamedArrival[])[]) => void;

function startLists(
  outputs: OutputFiles,
  path: string,
  flags: ArrivalFlags,
  { environment, receivers = [], notes }: RayInputs,
): ListWriter {
  if (checkExtension(path, ['.csv', '.arr']) === '.csv') {
    outputs.create(path, `${ARRIVALS_HEADER},length,code\n`);
    return (source, lists) =>
      outputs.appendAll(
        path,
        lists.map((list, index) => {
          const rows = list.map(
            (arrival: NamedArrival & Partial<Ray>) =>
              `${storedNumbers(arrival)},${arrival.length ?? ''},${csvText(arrival.code)}`,
          );
          return (rows.length > 0 ? rows : [`${SHADOW_CELLS},,shadow`])
            .map((row) => `${csvText(source.name)},${csvText(receivers[index].name)},${row}\n`)
            .join('');
        }),
      );
  }
  if (!environment || flags.source || (flags.sources ?? flags.receivers) !== undefined)
    throw badArgument(
      `${path}: An .arr holds the arrivals at a Bellhop environment's own receivers, from its own sources. Write a .csv.`,
    );
  outputs.create(path, arrivalsHeader(environment));
  return (_source, lists) => {
    const finite = lists.map((list) => list.filter(({ amplitude }) => Number.isFinite(amplitude)));
    if (finite.some((list, index) => list.length < lists[index].length))
      notes.add('Arrivals of infinite amplitude, as at the source itself, are left out of the .arr.');
    outputs.append(
      path,
      arrivalsBlock(
        environment,
        finite.map((list) => list.map((ray) => arrivalRecord(ray, environment))),
      ),
    );
  };
}

export async function writeLists(
  flags: ArrivalFlags,
  inputs: RayInputs,
  files: { lists?: string; paths?: string },
): Promise<void> {
  const { medium, sources, receivers = [], environment, notes } = inputs;
  const needsRays = files.paths !== undefined || flags.code?.some((code) => code.includes(':h'));
  const { method = receivers.length > MOST_SOUGHT_RECEIVERS && !needsRays ? 'wavefront' : 'rays', pick } =
    flags;
  if (!flags.method && method === 'wavefront')
    notes.add(
      'With so many receivers, arrivals are interpolated between rays. --method rays finds each ray itself, more slowly.',
    );
  if (method !== 'rays') refuseFlags(flags, ['paths'], 'with wavefronts, which find no rays');
  const sought = reachable(inputs, receivers, flags.receivers === undefined);
  const parts = inParts(sought, method === 'rays' ? RECEIVERS_IN_PART : sought.length);
  const options = {
    ...searchOptions(flags, inputs),
    method,
    paths: method === 'rays' ? files.paths !== undefined : undefined,
  };
  const jobs = sources.flatMap(({ position }) =>
    parts.map((part) => ({
      ...options,
      source: position,
      receivers: part.map((receiver) => receiver.position),
    })),
  );
  const points = sought.map(({ position }) => position);
  /** A picture needs paths, which a search with few receivers can keep at little cost. */
  const drawsOwnRays = flags.plot !== undefined && method === 'rays' && sought.length <= DRAWN_RECEIVERS;
  if (drawsOwnRays) jobs[0].paths = true;
  const figureFrom = async (first: ArrivalLists, pool: PoolOptions): Promise<Figure> => {
    const again = {
      ...jobs[0],
      method: 'rays',
      resolution: undefined,
      paths: true,
      receivers: thinned(points, DRAWN_RECEIVERS),
    } as const;
    let { arrivals } = first;
    if (!drawsOwnRays)
      for await (const result of runRayJobs(medium, 'lists', [again], pool)) arrivals = result.arrivals;
    const rays = arrivals.flatMap((list) => picked(list, pick)).sort((a, b) => b.amplitude - a.amplitude);
    return rayFigure(inputs, rays.slice(0, DRAWN_ARRIVALS) as Ray[], points, flags.slice);
  };

  await runAndReport(flags, inputs, async (outputs, pool) => {
    const writeSource =
      files.lists === undefined ? undefined : startLists(outputs, files.lists, flags, inputs);
    const writePath =
      files.paths === undefined
        ? undefined
        : startPaths(outputs, files.paths, inputs, 'arrivals', MOST_LISTED_RAYS);
    const found = new Map<NamedPoint, NamedArrival[]>();
    const shadowed: string[] = [];
    let [done, count] = [0, 0];
    let first: ArrivalLists | undefined;
    for await (const result of runRayJobs(medium, 'lists', jobs, pool)) {
      first ??= result;
      const source = sources[Math.floor(done / parts.length)];
      for (const note of result.notes) notes.add(note);
      parts[done++ % parts.length].forEach((receiver, index) => {
        const list = picked(
          result.arrivals[index].map((arrival) =>
            environment ? withPattern(arrival, environment) : arrival,
          ),
          pick,
        );
        for (const [number, ray] of list.entries())
          writePath?.([source.name, receiver.name], ray as Ray, number);
        found.set(
          receiver,
          writePath ? list.map((arrival) => ({ ...arrival, path: undefined, times: undefined })) : list,
        );
        if (list.length === 0)
          shadowed.push(sources.length > 1 ? `${receiver.name} from ${source.name}` : receiver.name);
        count += list.length;
      });
      if (done % parts.length === 0)
        writeSource?.(
          source,
          receivers.map((receiver) => found.get(receiver) ?? []),
        );
    }
    if (shadowed.length > 0)
      notes.add(
        `No ray reaches ${shadowed.length} of ${sought.length * sources.length} receivers: they lie in a shadow, or beyond the limits on angles, time and bounces.`,
      );
    return {
      facts: { receivers: receivers.length, method, arrivals: count, shadowed },
      figure: () => figureFrom(first as ArrivalLists, pool),
    };
  });
}
