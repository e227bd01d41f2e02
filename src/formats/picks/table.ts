// Tables with a pick on each row. Its stations are positions, or names from lists of points.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import {
  convertLength,
  convertTime,
  type LengthUnit,
  lengthUnitNamed,
  type TimeUnit,
  timeUnitNamed,
} from '../../units.js';
import { badFile, type NamedPoint } from '../stored-array.js';
import { type Column, dataRows, type Header, numberReader } from '../text/columns.js';
import type { Row, Rows } from '../text/rows.js';
import { columnMeaning, ENDS, type End, pickHeader } from './header.js';
import type { ListedPick, PickList } from './list.js';

export interface StationLists extends Partial<Record<End, readonly NamedPoint[]>> {
  /** That of the lists, if it is known. Columns in another unit are converted to it. */
  readonly lengthUnit?: LengthUnit;
}

/** Gives each distinct station a number. */
export class StationIndex {
  readonly stations: NamedPoint[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(position: readonly number[], name?: string): number {
    const key = `${position} ${name ?? ''}`;
    if (!this.numbers.has(key))
      this.numbers.set(key, this.stations.push({ name: name ?? String(this.stations.length), position }) - 1);
    return this.numbers.get(key) ?? 0;
  }
}

function unitOf<Unit>(
  header: Header,
  column: Column | undefined,
  named: (text: string) => Unit | undefined,
): Unit | undefined {
  const unit = column?.unit ? named(column.unit) : undefined;
  if (column?.unit && !unit)
    throw badFile(`Line ${header.line}: the unit of ${show(column.title)} is not one that is known here.`);
  return unit;
}

/** The columns of one end's position, and the sign that makes the last a depth. */
function positionColumns(header: Header, end: End): { columns: Column[]; down: number } | undefined {
  const [x, y, z, elevation] = ['x', 'y', 'z', 'elevation'].map((axis) =>
    columnMeaning(header, `${end} ${axis}`),
  );
  if (!(x ?? y ?? z ?? elevation)) return undefined;
  const columns = [x, y, z ?? elevation].filter((column) => column !== undefined);
  if (!x || columns.length < 2 || (z && elevation))
    throw badFile(
      `Line ${header.line}: the ${end} needs an x, perhaps a y, and one of z, depth or elevation.`,
    );
  return { columns, down: z ? 1 : -1 };
}

/** A column whose text must be the same on every row, and that text. */
function constantIn(rows: readonly Row[], column: Column | undefined, remedy: string): string | undefined {
  const first = column && rows[0]?.cells[column.index];
  const odd = column && rows.find(({ cells }) => cells[column.index] !== first);
  if (odd)
    throw badFile(
      `Line ${odd.line}: ${column.title} is ${show(odd.cells[column.index])} after ${show(first)}. ${remedy}`,
    );
  return first;
}

function finderIn(list: readonly NamedPoint[], end: End): (name: string, line: number) => NamedPoint {
  const byName = new Map<string, NamedPoint[]>();
  for (const point of list) {
    const key = point.name.normalize();
    byName.set(key, [...(byName.get(key) ?? []), point]);
  }
  return (written, line) => {
    const name = written.normalize();
    // Our own tables guard a name that looks like a formula with an apostrophe.
    const [point, ...others] = byName.get(name) ?? byName.get(name.replace(/^'|\.0+$/, '')) ?? [];
    if (!point)
      throw badFile(
        `Line ${line}: the ${end} ${show(name)} names no station. The list starts with ${show(list[0]?.name)}.`,
      );
    if (others.some(({ position }) => String(position) !== String(point.position)))
      throw new RaybeamError(
        'ambiguous-input',
        `Line ${line}: the list has several stations named ${show(name)}.`,
      );
    return point;
  };
}

export function readPickTable(all: Rows, lists: StationLists): PickList {
  const notes: string[] = [];
  const header = pickHeader(all, notes);
  const [error, valid, phase, unit] = ['error', 'valid', 'phase', 'unit'].map((meaning) =>
    columnMeaning(header, meaning),
  );
  const time = columnMeaning(header, 'time') as Column;
  const places = ENDS.map((end) => positionColumns(header, end));
  const names = ENDS.map((end) => columnMeaning(header, end));
  const coordinates = places.flatMap((place) => place?.columns ?? []);
  const numeric = [...coordinates, time, error, valid].filter((column) => column !== undefined);
  const anyNumberIn = numberReader(all, header, numeric);
  const numberIn = (row: Row, column: Column): number => anyNumberIn(row, { ...column, role: 'time' });
  const listed = [...dataRows(all, header)];
  const rows = listed.filter((row) => !valid || numberIn(row, valid) !== 0);
  if (rows.length < listed.length)
    notes.push(`Left out as not valid: ${listed.length - rows.length} of the picks.`);
  constantIn(rows, phase, 'One model has one kind of wave, so keep the picks of one phase.');

  const lengthUnits = coordinates.map((column) => unitOf(header, column, lengthUnitNamed));
  const lengthUnit = lists.lengthUnit ?? lengthUnits.find((own) => own !== undefined);
  const rowUnit = constantIn(rows, unit, 'The units are mixed.');
  const [stated, errorUnit] = [{ ...time, unit: time.unit ?? rowUnit }, error].map((column) =>
    unitOf(header, column, timeUnitNamed),
  );
  const timeUnit: TimeUnit | undefined = stated ?? errorUnit;

  const hasErrors = error && rows.some(({ cells }) => cells[error.index]);
  const index = new StationIndex();
  const [sourceIn, receiverIn] = ENDS.map((end, side): ((row: Row) => number) => {
    const [place, name, list] = [places[side], names[side], lists[end]];
    if (place && list)
      throw badFile(
        `Line ${header.line}: the table has the ${end}s' positions, so it takes no list of them.`,
      );
    if (place) {
      const scales = place.columns.map((column, axis) => {
        const own = lengthUnits[coordinates.indexOf(column)];
        return (
          (axis === place.columns.length - 1 ? place.down : 1) *
          (own && lengthUnit ? convertLength(1, own, lengthUnit) : 1)
        );
      });
      return (row) =>
        index.numberOf(
          place.columns.map((column, axis) => 0 + scales[axis] * numberIn(row, column)),
          name && row.cells[name.index],
        );
    }
    if (!name || !list)
      throw new RaybeamError(
        'missing-metadata',
        `Line ${header.line}: the ${end}s have names but no positions. List them with --stations or --${end}s.`,
      );
    const find = finderIn(list, end);
    return (row) => {
      const point = find(row.cells[name.index] ?? '', row.line);
      return index.numberOf(point.position, point.name);
    };
  });
  const picks = rows.map(
    (row): ListedPick => ({
      place: `Line ${row.line}`,
      source: sourceIn(row),
      receiver: receiverIn(row),
      time: numberIn(row, time),
      error: hasErrors
        ? convertTime(numberIn(row, error), errorUnit ?? timeUnit ?? 's', timeUnit ?? 's')
        : undefined,
    }),
  );
  if (new Set(index.stations.map(({ position }) => position.length)).size > 1)
    throw badFile(`Line ${header.line}: the sources and the receivers must both have a y, or neither.`);
  if (places.some((place) => place?.down === -1))
    notes.push(
      "The last coordinate is taken as an elevation. The model's z is its negative, which grows downward.",
    );
  const unused = header.columns.filter(
    (column) => column.title && ![...numeric, ...names, phase, unit].includes(column),
  );
  if (unused.length > 0) notes.push(`Columns not used: ${unused.map(({ title }) => title).join(', ')}.`);
  return { format: 'table', stations: index.stations, picks, lengthUnit, timeUnit, notes };
}
