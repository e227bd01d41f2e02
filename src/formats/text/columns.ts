// What the words of a table's header mean.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { lengthUnitNamed, timeUnitNamed, velocityUnitNamed } from '../../units.js';
import { badFile } from '../stored-array.js';
import { type DecimalMark, findDecimalMark, isNumber, parseWithMark } from './numbers.js';
import type { Row, Rows } from './rows.js';

const SPELLINGS = {
  x: /^(x|east(ing)?|x ?(coord(inate)?|pos(ition)?))$/,
  y: /^(y|north(ing)?|y ?(coord(inate)?|pos(ition)?))$/,
  z: /^(z|z ?(coord(inate)?|pos(ition)?))$/,
  depth: /^(depth|dep)$/,
  elevation: /^(elev(ation)?|height|alt(itude)?)$/,
  longitude: /^(lon|long|lng|longitude)$/,
  latitude: /^(lat|latitude)$/,
  name: /^(name|station|sta|id|label|code|source|receiver|shot|event|(station|source|receiver|shot|event) ?(name|id|code))$/,
  time: /^(time|t|t0|delay|start( time)?)$/,
  velocity: /^(v|c|vel|velocity|speed|sound ?speed)$/,
  vp: /^vp$/,
  vs: /^vs$/,
};

export type Role = keyof typeof SPELLINGS;

export interface Column {
  readonly index: number;
  readonly title: string;
  /** The title in lower case, without its unit. */
  readonly word?: string;
  readonly role?: Role;
  /** As written in the header, such as "km" from "x (km)" or "x_km". */
  readonly unit?: string;
}

export interface Header {
  readonly line: number;
  /** The first line that may hold data. */
  readonly dataLine: number;
  readonly columns: readonly Column[];
}

const COORDINATES: readonly Role[] = ['x', 'y', 'z', 'depth', 'elevation', 'longitude', 'latitude'];
/** Titles and comments above a header. */
const MOST_LEADING_ROWS = 1000;

function isUnit(text: string): boolean {
  return (
    lengthUnitNamed(text) !== undefined ||
    velocityUnitNamed(text) !== undefined ||
    timeUnitNamed(text) !== undefined ||
    /^(°|deg(ree)?s?)$/i.test(text)
  );
}

export function columnOf(title: string, index: number): Column {
  const text = title.normalize('NFKC').toLowerCase();
  const bracketed = /^(.*?)\s*[([]([^[\]]*)[)\]]$/.exec(text);
  const suffixed = /^(.+?)[_/ ](?:in )?(.+)$/.exec(text);
  const lastSuffixed = /^(.+?)[_/ ](?:in )?([^_/ ]+)$/.exec(text);
  const split = bracketed ?? [suffixed, lastSuffixed].find((match) => match && isUnit(match[2]));
  const word = (split?.[1] ?? text).replace(/[\s_-]+/g, ' ').trim();
  const role = (Object.keys(SPELLINGS) as Role[]).find((candidate) => SPELLINGS[candidate].test(word));
  return { index, title, word, role, unit: split?.[2].trim() };
}

export function roleOf(title: string): Role | undefined {
  return columnOf(title, 0).role;
}

export function isCoordinate({ role }: Column): boolean {
  return role !== undefined && COORDINATES.includes(role);
}

/** With spaces as separators, "x (km)" arrives as two cells. */
function joinUnits(cells: readonly string[]): string[] {
  const titles: string[] = [];
  for (const cell of cells) {
    if (titles.length > 0 && /^[([].*[)\]]$/.test(cell)) titles[titles.length - 1] += ` ${cell}`;
    else titles.push(cell);
  }
  return titles;
}

export function hasCoordinates(least: number): (columns: readonly Column[]) => boolean {
  return (columns) => columns.filter(isCoordinate).length >= least;
}

/** The last row above the data that has the columns of a header, with any row of units beneath it. */
export function findHeader(rows: Rows, isHeader = hasCoordinates(2)): Header | undefined {
  let header: Header | undefined;
  let commentedHeader = false;
  let seen = 0;
  for (const { line, cells, commented } of rows) {
    const columns = (rows.separator === ' ' || commented ? joinUnits(cells) : cells).map(columnOf);
    const bare = cells.map((cell) => cell.replace(/^[([]|[)\]]$/g, ''));
    const numbers = cells.filter(isNumber).length;
    if (numbers === 0 && isHeader(columns)) {
      if (!header || commentedHeader || !commented)
        [header, commentedHeader] = [{ line, dataLine: line + 1, columns }, commented];
    } else if (
      header?.dataLine === line &&
      numbers === 0 &&
      bare.every((cell, index) => isUnit(cell) || /^-?$/.test(cell) || !header?.columns[index]?.role)
    ) {
      const withUnits = header.columns.map((column) =>
        isUnit(bare[column.index] ?? '') ? { ...column, unit: bare[column.index] } : column,
      );
      header = { line: header.line, dataLine: line + 1, columns: withUnits };
    } else if (header && !commented) {
      // A comment that only mentions x and z is no header.
      const spare = header.columns.length - cells.length;
      if (
        !commentedHeader ||
        spare === 0 ||
        header.columns.every(({ role }) => role) ||
        rows.separator !== ' '
      )
        return header;
      header = undefined;
    }
    if (++seen > MOST_LEADING_ROWS) break;
  }
  return header;
}

/** The one column with any of these roles. */
export function columnFor(header: Header, ...roles: Role[]): Column | undefined {
  const found = header.columns.filter(({ role }) => role && roles.includes(role));
  if (found.length > 1) {
    throw new RaybeamError(
      'ambiguous-input',
      `Line ${header.line}: the columns ${found.map(({ title }) => show(title)).join(' and ')} say the same thing. Keep one.`,
    );
  }
  return found[0];
}

/** The rows beneath a header, without comments and without repeats of the header. */
export function* dataRows(rows: Rows, header: Header): Generator<Row> {
  const { columns } = header;
  for (const row of rows) {
    if (row.line < header.dataLine || row.commented) continue;
    if (columns.every(({ index, title }) => row.cells[index] === title)) continue;
    // With spaces between cells, a missing one shifts all that follow.
    if (row.cells.length > columns.length || (rows.separator === ' ' && row.cells.length < columns.length)) {
      throw badFile(
        `Line ${row.line} has ${row.cells.length} cells, but the table has ${columns.length} columns. ` +
          'Put quotes round a name that holds the separator, and use decimal points between commas.',
      );
    }
    yield row;
  }
}

/** Reads the numbers in some columns, by the decimal mark that they share. */
export function numberReader(
  rows: Rows,
  header: Header,
  columns: readonly Column[],
): (row: Row, column: Column) => number {
  const indices = columns.map(({ index }) => index);
  const mark: DecimalMark = findDecimalMark(rows.cellsFrom(header.dataLine, indices), rows.separator === ';');
  return ({ line, cells }, { index, title, role }) => {
    const value = parseWithMark(cells[index] ?? '', mark);
    if (
      value === undefined ||
      (!Number.isFinite(value) && role && (COORDINATES.includes(role) || role === 'time'))
    ) {
      throw badFile(
        `Line ${line}: ${title} is ${cells[index] ? show(cells[index]) : 'empty'}, but must be a finite number.`,
      );
    }
    return value;
  };
}
