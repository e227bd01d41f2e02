// What makes written tables smaller: a window, decimation, and the compact store.
import {
  checkStorePath,
  extensionOf,
  type GridPart,
  gridPart,
  RecordCodec,
  type StoreFormat,
  slabsIn,
  storeFormat,
} from '../../src/datasets/index.js';
import { badArgument, distanceBetween, type FloatArray, flagOf, Grid, type Medium } from '../../src/index.js';
import { fillSlot, type JobSlot, type Placed } from '../../src/node/index.js';
import type { Settings } from '../method.js';
import type { Solution } from '../solver.js';
import type { LocatedPoint } from '../sources/timed-point.js';
import { recordFacts, tStarFacts } from '../table/record-facts.js';

export interface SmallerTablesOptions {
  /** Write only this part of each table: the least and the greatest x, [y,] z in turn. The solve is on the whole grid. */
  window?: readonly number[];
  /** Write only every so many nodes: one factor, or one for each axis. */
  decimate?: number | readonly number[];
  /** Required for a compact store (.rbt): the most by which it may change a node's time, in seconds. */
  storeTolerance?: number;
}

export const SMALLER_TABLES_OPTIONS = ['window', 'decimate', 'storeTolerance'] as const;

/** What is kept of each table. Plain data, the same for every source, so it can go to a worker or into a hash. */
export interface Reduction {
  readonly part: GridPart;
  /** Only for a compact store. */
  readonly store?: StoreFormat;
}

type Options = SmallerTablesOptions & { readonly out: string; readonly receivers?: unknown };

/** The checks that need no model. */
export function checkSmallerTables(options: Options): void {
  const given = SMALLER_TABLES_OPTIONS.find((name) => options[name] !== undefined);
  if (given && options.receivers !== undefined)
    throw badArgument(
      `${flagOf(given)} is for whole tables, and does nothing with --receivers. Leave one out.`,
    );
  if (options.receivers === undefined) checkStorePath(options.out, options.storeTolerance);
}

interface Solves {
  readonly medium: Medium;
  readonly settings: Settings;
  readonly points: readonly (readonly LocatedPoint[])[];
}

/** The latest start, and then the grid's diagonal at the greatest speed. A store keeps longer times too, at more cost. */
function roughLongestTime({ medium: { grid, maxVelocity }, points }: Solves): number {
  const latest = points.flat().reduce((most, { time }) => Math.max(most, Math.abs(time)), 0);
  const [first, last] = [grid.shape.map(() => 0), grid.shape.map((count) => count - 1)];
  return latest + distanceBetween(grid, first, last) / maxVelocity;
}

function notesOnNonLinLoc({ medium, points }: Solves, out: string, grid: Grid): string[] {
  const wasByDistance =
    grid.dimensions === 2 &&
    medium.grid.origin[0] === 0 &&
    points.some(([{ position }]) => position[0] === 0);
  return wasByDistance && grid.origin[0] !== 0 && ['.hdr', '.buf'].includes(extensionOf(out))
    ? [
        'The window does not start at the source, so the grids are TIME, and not the TIME2D that NLLoc reads by distance.',
      ]
    : [];
}

/** Checks the options. `grid` is the one that the files describe. */
export function planReduction(
  solves: Solves,
  options: Options,
): { reduction: Reduction; grid: Grid; notes: readonly string[] } {
  checkSmallerTables(options);
  const { window, decimate, storeTolerance, out } = options;
  const { part, notes } = gridPart(solves.medium.grid, window, decimate);
  const grid = new Grid(part.grid);
  const store =
    storeTolerance === undefined
      ? undefined
      : storeFormat(storeTolerance, solves.settings.precision, roughLongestTime(solves));
  return { reduction: { part, store }, grid, notes: [...notes, ...notesOnNonLinLoc(solves, out, grid)] };
}

/** Writes what is kept of a whole table into its slot. */
export function writeKept(slot: JobSlot, values: FloatArray, reduction: Reduction | undefined): Placed[] {
  return fillSlot(slot, reduction ? slabsIn(reduction.part, values) : [values]);
}

/** One source's record for each store: that of the times, and that of t* if there is one. */
export type Packer = (points: readonly LocatedPoint[], solution: Solution) => Uint8Array[];

/** Undefined unless the tables go to a compact store. A record depends on nothing but its own source. */
export function packerFor(
  medium: Medium,
  settings: Settings,
  reduction: Reduction | undefined,
): Packer | undefined {
  if (!reduction?.store) return undefined;
  const { part, store } = reduction;
  const codec = new RecordCodec(new Grid(part.grid), store);
  return (points, solution) => {
    const facts = recordFacts(medium, settings, points, solution);
    return [
      codec.pack(solution.values, part, facts),
      ...(solution.tStar ? [codec.pack(solution.tStar, part, tStarFacts(facts))] : []),
    ];
  };
}
