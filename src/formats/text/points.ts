// Lists of sources or receivers: columns x, [y,] z and a name, with or without a header.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { axisNames } from '../../grid/grid.js';
import { convertLength, convertTime, type LengthUnit, lengthUnitNamed, timeUnitNamed } from '../../units.js';
import type { Bytes } from '../bytes.js';
import { badFile, type NamedPoint } from '../stored-array.js';
import {
  type Column,
  columnFor,
  dataRows,
  findHeader,
  type Header,
  hasCoordinates,
  isCoordinate,
  numberReader,
} from './columns.js';
import { readText } from './decode.js';
import { fdsnStations } from './fdsn.js';
import { isNumber } from './numbers.js';
import { type Row, Rows } from './rows.js';

export interface ListedPoint extends NamedPoint {
  /** From a column named time, in seconds. */
  readonly time?: number;
}

export interface PointList {
  readonly points: ListedPoint[];
  /** What was assumed or left out in reading the file. */
  readonly notes: string[];
}

/** The model that the points are for. */
export interface PointSpace {
  /** Without it, the file decides. */
  readonly dimensions?: 1 | 2 | 3;
  /** Columns that state another unit are converted to this one. */
  readonly lengthUnit?: LengthUnit;
  /** x and y are degrees. */
  readonly geographic?: boolean;
  /** A flat model's map projection, to km. */
  readonly project?: (longitude: number, latitude: number) => number[];
}

/** The header of a file that has none: numbers in axis order, with perhaps a name before or after them. */
function impliedHeader(rows: Rows, space: PointSpace, notes: string[]): Header {
  const all = [...rows].filter(({ commented }) => !commented);
  const last = all.at(-1);
  if (!last?.cells.some(isNumber))
    throw badFile('The file lists no points. It needs rows of x, z or x, y, z.');
  const width = last.cells.length;
  // A row as wide as the data that holds a number is a point, perhaps mistyped, and never a title.
  const first = all.findIndex(
    ({ cells }) => cells.filter(isNumber).length >= (cells.length === width ? 1 : 2) || cells.every(isNumber),
  );
  const above: Row | undefined = all[first - 1];
  if (above?.cells.length === width && rows.separator !== ' ') {
    throw badFile(
      `Line ${above.line}: the header ${show(above.cells.join(', '))} does not name the columns x, [y,] z and name.`,
    );
  }
  if (above) notes.push(`The text down to line ${above.line} is taken as a title.`);

  const data = all.slice(first);
  const wordy = (column: number): boolean =>
    data.filter(({ cells }) => !isNumber(cells[column] ?? '0')).length * 2 >= data.length;
  const nameAt = [0, width - 1].find(wordy);
  const count = width - (nameAt === undefined ? 0 : 1);
  if (count !== (space.dimensions ?? Math.min(Math.max(count, 2), 3))) {
    const needed = axisNames(space.dimensions ?? 3);
    throw new RaybeamError(
      'ambiguous-input',
      `Line ${last.line} has ${count} numbers, but a point of this model has ${needed.length} (${needed.join(', ')}). ` +
        'If there are other columns, add a header that names them.',
    );
  }
  const titles = axisNames(count).toSpliced(nameAt ?? 0, 0, ...(nameAt === undefined ? [] : ['name']));
  const columns = titles.map((title, index) => ({ index, title, role: title as Column['role'] }));
  return { line: data[0].line, dataLine: data[0].line, columns };
}

function isInDegrees({ role }: Column): boolean {
  return role === 'longitude' || role === 'latitude';
}

/** What turns each column's numbers into the model's length unit. */
function lengthScales(
  header: Header,
  columns: readonly Column[],
  space: PointSpace,
  notes: string[],
): number[] {
  const units = columns.map((column, axis) => {
    const { title, unit } = column;
    const isAngle = isInDegrees(column) || (space.geographic && axis < columns.length - 1);
    if (isAngle && unit && !/^(°|deg)/.test(unit))
      throw badFile(`Line ${header.line}: ${show(title)} must be in degrees here.`);
    if (isAngle) return undefined;
    const known = unit ? lengthUnitNamed(unit) : undefined;
    if (unit && !known)
      throw badFile(`Line ${header.line}: the unit of ${show(title)} is no length that is known here.`);
    return known;
  });
  const stated = [...new Set(units.filter((unit) => unit !== undefined))];
  const { lengthUnit } = space;
  if (lengthUnit) return units.map((unit) => convertLength(1, unit ?? lengthUnit, lengthUnit));
  if (stated.length > 1) {
    throw new RaybeamError(
      'ambiguous-input',
      `Line ${header.line}: the columns are in ${stated.join(' and ')}, and the model states no unit. Give --length-unit.`,
    );
  }
  if (stated.length === 1) notes.push(`The points are in ${stated[0]}, and the model is taken to be so too.`);
  return units.map(() => 1);
}

/** Where a table has both, x and y count: they need no projection. */
function listsDegrees(header: Header): boolean {
  return header.columns.filter(isInDegrees).length === 2 && !columnFor(header, 'x');
}

/** Whether a point list has columns of longitude and latitude. */
export function isGeographicList(bytes: Bytes): boolean {
  const header = findHeader(new Rows(readText(bytes).text));
  return header !== undefined && listsDegrees(header);
}

/** The first length unit that a point list's header gives. */
export function statedLengthUnit(bytes: Bytes): LengthUnit | undefined {
  const columns = findHeader(new Rows(readText(bytes).text))?.columns.filter(isCoordinate) ?? [];
  return columns.map(({ unit = '' }) => lengthUnitNamed(unit)).find((unit) => unit !== undefined);
}

/** What takes a longitude and a latitude to the model's x and y. */
function placerFor(
  { line }: Header,
  { dimensions, geographic, project, lengthUnit = 'km' }: PointSpace,
): (position: readonly number[]) => number[] {
  if (dimensions === 2 || !(geographic || project)) {
    const fault =
      dimensions === 2 ? 'a 2-D section, whose points have a distance x' : 'flat, with no map projection';
    throw new RaybeamError(
      'invalid-argument',
      `Line ${line}: the points have longitude and latitude, but the model is ${fault}.`,
    );
  }
  return ([longitude, latitude, z]) =>
    project && !geographic
      ? [...project(longitude, latitude).map((km) => convertLength(km, 'km', lengthUnit)), z]
      : [longitude, latitude, z];
}

function coordinateColumns(header: Header, space: PointSpace): Column[] {
  const [x, y] = listsDegrees(header)
    ? [columnFor(header, 'longitude'), columnFor(header, 'latitude')]
    : [columnFor(header, 'x'), columnFor(header, 'y')];
  const z = columnFor(header, 'z', 'depth', 'elevation');
  if (z && !x && space.dimensions === 1) return [z];
  if (!x || !z || space.dimensions === 1 || (!y && space.dimensions === 3)) {
    throw badFile(
      `Line ${header.line}: the header has ${header.columns.map(({ title }) => title).join(', ')}, but this model needs ` +
        `${['only', 'x and', 'x, y and'][(space.dimensions ?? 2) - 1]} one of z, depth or elevation.`,
    );
  }
  return y ? [x, y, z] : [x, z];
}

function secondsPer(header: Header, { title, unit = 's' }: Column): number {
  const known = timeUnitNamed(unit);
  if (known) return convertTime(1, known, 's');
  throw badFile(`Line ${header.line}: the unit of ${show(title)} must be s, ms, us or ns.`);
}

function noPoints({ line }: Header): RaybeamError {
  return badFile(`The file lists no points beneath its header on line ${line}.`);
}

function checkName(name: string, line: number, guessedCodePage: boolean, notes: string[]): void {
  if (/^(total|sum|mean|average)$/i.test(name)) {
    throw new RaybeamError(
      'ambiguous-input',
      `Line ${line}: ${show(name)} looks like a summary, not a point. Delete or rename it.`,
    );
  }
  if (!guessedCodePage || !/[^ -~]/.test(name)) return;
  // Western names have an accent here and there. Other code pages, read as theirs, give runs of them.
  if (/[^ -~]{3}|[ÃÂ][^ -~]|[^ -~À-ÿŠšŽžŒœ’]/.test(name)) {
    throw new RaybeamError(
      'ambiguous-input',
      `Line ${line}: the name ${show(name)} is in an unknown code page. Save the file as UTF-8.`,
    );
  }
  const note =
    'The file is not Unicode, so names are read as Windows-1252. If they look wrong, save it as UTF-8.';
  if (!notes.includes(note)) notes.push(note);
}

/** `withTimes` reads the column named time, which is otherwise passed over like any unknown one. */
export function parsePoints(bytes: Bytes, space: PointSpace, withTimes = false): PointList {
  const { text, guessedCodePage } = readText(bytes);
  return pointsIn(new Rows(text), space, withTimes, guessedCodePage);
}

export function pointsIn(
  rows: Rows,
  space: PointSpace,
  withTimes = false,
  guessedCodePage = false,
): PointList {
  const notes: string[] = [];
  const header =
    findHeader(rows, hasCoordinates(space.dimensions === 1 ? 1 : 2)) ?? impliedHeader(rows, space, notes);
  const place = listsDegrees(header) ? placerFor(header, space) : (position: readonly number[]) => position;
  const stations = fdsnStations(rows, header, notes);
  if (stations?.length === 0) throw noPoints(header);
  if (stations) {
    const inModel = ([x, y, metres]: readonly number[]): readonly number[] =>
      place([x, y, convertLength(metres, 'm', space.lengthUnit ?? 'km')]);
    return { points: stations.map(({ name, position }) => ({ name, position: inModel(position) })), notes };
  }
  const coordinates = coordinateColumns(header, space);
  const scales = lengthScales(header, coordinates, space, notes);
  const names = header.columns.filter(({ role }) => role === 'name');
  const name = names.find(({ title }) => /name/i.test(title)) ?? names.at(0);
  const time = withTimes ? columnFor(header, 'time') : undefined;
  const numberIn = numberReader(rows, header, time ? [...coordinates, time] : coordinates);

  const points: ListedPoint[] = [];
  let section: number | undefined;
  for (const row of dataRows(rows, header)) {
    const position = coordinates.map((column, axis) => {
      const value = scales[axis] * numberIn(row, column);
      return column.role === 'elevation' ? 0 - value : value;
    });
    if (position.length === 3 && space.dimensions === 2) {
      const [y] = position.splice(1, 1);
      section ??= y;
      if (y !== section)
        throw badFile(`Line ${row.line}: y is ${y} after ${section}, but the model is 2-D, in x and z.`);
    }
    const point = {
      name: (name && row.cells[name.index]) || String(points.length),
      position: place(position),
    };
    checkName(point.name, row.line, guessedCodePage, notes);
    points.push(time ? { ...point, time: secondsPer(header, time) * numberIn(row, time) } : point);
  }
  if (points.length === 0) throw noPoints(header);

  const unused = header.columns.filter(
    (column) => column.title && ![...coordinates, name, time].includes(column),
  );
  if (unused.length > 0) notes.push(`Columns not used: ${unused.map(({ title }) => title).join(', ')}.`);
  return { points, notes };
}
