// Which trials to run, and what is kept of each.
import { badArgument, show } from '../src/index.js';
import { type Thumbnail, thumbnailOf } from '../src/plots/charts/index.js';
import type { Case, Solver } from './case.js';
import { CASES } from './catalogue.js';
import type { Trial } from './trial.js';

export interface Entry {
  readonly case: Case;
  readonly solver: Solver;
}

/** Plain data, so that it can leave its process. */
export interface Outcome extends Omit<Trial, 'map'> {
  readonly thumbnail?: Thumbnail;
  /** What the process grew by at its peak, with the problem and its truth. */
  readonly megabytes?: number;
}

export interface Result extends Entry, Outcome {}

export function outcomeOf({ map, ...trial }: Trial, megabytes?: number): Outcome {
  return { ...trial, thumbnail: map && thumbnailOf(map.grid, map.values), megabytes };
}

function namesOf({ case: { name, family }, solver }: Entry): (string | undefined)[] {
  return [name, family, solver.name, solver.paper, `${name}/${solver.name}`];
}

/** A name is that of a case, a family, a method or a paper, or is CASE/METHOD. No names choose everything. */
export function entriesNamed(names: readonly string[]): Entry[] {
  const all = CASES.flatMap((own) => own.solvers.map((solver) => ({ case: own, solver })));
  const unknown = names.find((name) => !all.some((entry) => namesOf(entry).includes(name)));
  if (unknown !== undefined)
    throw badArgument(
      `No case, family, method or paper is named ${show(unknown)}. raybeam compare --list shows them.`,
    );
  return all.filter(
    (entry) => names.length === 0 || namesOf(entry).some((name) => name && names.includes(name)),
  );
}

function figureOf(value: number | undefined, digits: number): string {
  if (value === undefined) return '';
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

export const COLUMNS = ['Size', 'Error', 'Limit', 'Order', 'Seconds', 'MB'];

/** Of the last level. Another program's table has no limit and no time. */
export function cellsOf({ measurements, order, megabytes }: Outcome): string[] {
  const { size, error, limit, seconds } = measurements.at(-1) ?? {};
  const isForeign = limit === Infinity;
  return [
    String(size ?? ''),
    figureOf(error, 3),
    isForeign ? '' : figureOf(limit, 4),
    order?.toFixed(1) ?? '',
    isForeign ? '' : figureOf(seconds, 2),
    megabytes?.toFixed(0) ?? '',
  ];
}
