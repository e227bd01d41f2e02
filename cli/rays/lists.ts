// Arrivals at receivers, as a CSV or Bellhop's .arr, and their rays.
import {
  ARRIVAL_COLUMNS,
  type Arrival,
  type ArrivalLists,
  arrivalRecord,
  checkPlace,
  isInMedium,
  type NamedArrival,
  type Ray,
  storedNumbers,
  withPattern,
} from '../../rays/index.js';
import {
  arrivalsBlock,
  arrivalsHeader,
  checkExtension,
  csvText,
  type NamedPoint,
} from '../../src/datasets/index.js';
import { badArgument, RaybeamError, show } from '../../src/index.js';
import { Job, type PoolOptions } from '../../src/node/index.js';
import type { Figure } from '../../src/plots/index.js';
import { firstOf, runJob } from '../jobs.js';
import { rayFigure } from './figures.js';
import type { RayInputs } from './inputs.js';
import { type ArrivalFlags, accountForShadow } from './methods.js';
import { decidingInputs, reportRays, startPaths } from './outputs.js';
import { searchFor } from './search.js';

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

/** What the summary needs of one source. */
interface ListFacts {
  readonly arrivals: number;
  /** The names of the receivers that nothing reaches. */
  readonly shadowed: readonly string[];
  readonly notes: readonly string[];
}

/** Takes one source's arrivals at every receiver, and may add to its notes. */
type ListWriter = (
  source: NamedPoint,
  lists: readonly (readonly NamedArrival[])[],
  notes: Set<string>,
) => void;

function startLists(
  outputs: Job<ListFacts>,
  path: string,
  flags: ArrivalFlags,
  { environment, receivers = [] }: RayInputs,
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
  return (_source, lists, notes) => {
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
  const { sources, receivers = [], environment, notes } = inputs;
  const { pick } = flags;
  const sought = reachable(inputs, receivers, flags.receivers === undefined);
  const points = sought.map(({ position }) => position);
  const search = searchFor(flags, inputs, points, files.paths !== undefined);
  const figureFrom = async (first: ArrivalLists, pool: PoolOptions): Promise<Figure> => {
    const arrivals = await search.raysToDraw(first.arrivals, pool);
    const rays = arrivals.flatMap((list) => picked(list, pick)).sort((a, b) => b.amplitude - a.amplitude);
    return rayFigure(inputs, rays.slice(0, DRAWN_ARRIVALS) as Ray[], points, flags.slice);
  };

  const job = new Job<ListFacts>(files.lists ?? files.paths ?? '', inputs.paths);
  const writeSource = files.lists === undefined ? undefined : startLists(job, files.lists, flags, inputs);
  const writePath =
    files.paths === undefined
      ? undefined
      : startPaths(job, files.paths, inputs, 'arrivals', MOST_LISTED_RAYS);
  let first: ArrivalLists | undefined;

  const solve = async (units: readonly number[], pool: PoolOptions): Promise<void> => {
    const found = new Map<NamedPoint, NamedArrival[]>();
    const ownNotes = new Set<string>();
    let done = 0;
    for await (const result of search.run(pool, units)) {
      const unit = units[Math.floor(done / sought.length)];
      const source = sources[unit];
      if (unit === 0) first ??= result;
      for (const note of result.notes) ownNotes.add(note);
      for (const arrivals of result.arrivals) {
        const receiver = sought[done++ % sought.length];
        const list = picked(
          arrivals.map((arrival) => (environment ? withPattern(arrival, environment) : arrival)),
          pick,
        );
        for (const [number, ray] of list.entries())
          writePath?.([source.name, receiver.name], ray as Ray, number);
        found.set(
          receiver,
          writePath ? list.map((arrival) => ({ ...arrival, path: undefined, times: undefined })) : list,
        );
      }
      if (done % sought.length > 0) continue;
      const lists = receivers.map((receiver) => found.get(receiver) ?? []);
      writeSource?.(source, lists, ownNotes);
      job.record(unit, {
        arrivals: lists.reduce((sum, list) => sum + list.length, 0),
        shadowed: sought.filter((receiver) => found.get(receiver)?.length === 0).map(({ name }) => name),
        notes: [...ownNotes],
      });
      ownNotes.clear();
    }
  };

  const { finished, ending } = await runJob(flags, inputs.paths, 'parts', job, (pool) => ({
    units: sources.map(({ name }) => name),
    inputs: () => [decidingInputs(inputs), search.options, pick ?? 'all'],
    check: search.check,
    solve: (units) => solve(units, pool),
    figure: async () => figureFrom(first ?? (await firstOf(search.run(pool, [0]))), pool),
  }));
  const shadowed = finished.flatMap(({ unit, facts }) =>
    facts.shadowed.map((name) => (sources.length > 1 ? `${name} from ${sources[unit].name}` : name)),
  );
  for (const note of finished.flatMap(({ facts }) => facts.notes)) notes.add(note);
  const arrivals = finished.reduce((sum, { facts }) => sum + facts.arrivals, 0);
  const shadow = accountForShadow(
    flags,
    inputs,
    [shadowed.length, finished.length * sought.length],
    'receivers',
  );
  const facts = { receivers: receivers.length, method: search.method, arrivals, shadowed, ...shadow };
  reportRays(flags, inputs, facts, ending);
}
