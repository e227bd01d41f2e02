// pyGIMLi's .sgt: blocks of points, of picks and perhaps of more topography. Each has a count, titles and rows.
import { show } from '../../checks.js';
import { convertLength, convertTime, lengthUnitNamed, type TimeUnit, timeUnitNamed } from '../../units.js';
import { badFile } from '../stored-array.js';
import { type Column, columnOf, numberReader } from '../text/columns.js';
import type { Row, Rows } from '../text/rows.js';
import type { ListedPick, PickList } from './list.js';

interface Block {
  readonly line: number;
  readonly columns?: readonly Column[];
  readonly rows: Row[];
}

const POINT_TITLES = /^[xyz]$/;
const PICK_TITLES = /^[sgt]$/;

function countIn({ cells, commented }: Row): number | undefined {
  const match = commented ? null : /^(\d+)\s*(#.*)?$/.exec(cells.join(' '));
  return match ? Number(match[1]) : undefined;
}

/** A count, then rows of points, and later another count. */
export function isSgt(rows: Rows): boolean {
  const data: Row[] = [];
  for (const row of rows) if (!row.commented && data.push(row) === 2) break;
  return data.length === 2 && countIn(data[0]) !== undefined && /^[-+.\d]/.test(data[1].cells[1] ?? '');
}

function titlesIn({ cells }: Row, known: RegExp): Column[] | undefined {
  const columns = cells.flatMap((cell) => cell.split(/\s+/)).map(columnOf);
  return columns.filter(({ word }) => known.test(word ?? '')).length >= 2 ? columns : undefined;
}

function blocksOf(rows: Rows): Block[] {
  const blocks: (Block & { count: number; columns?: readonly Column[] })[] = [];
  for (const row of rows) {
    const [block, count] = [blocks.at(-1), countIn(row)];
    if (count !== undefined) blocks.push({ line: row.line, count, rows: [] });
    else if (!row.commented && !block)
      throw badFile(`Line ${row.line}: an .sgt file starts with its count of points.`);
    else if (!row.commented) block?.rows.push(row);
    else if (block?.rows.length === 0)
      block.columns = titlesIn(row, blocks.length === 2 ? PICK_TITLES : POINT_TITLES) ?? block.columns;
  }
  const wrong = blocks.find(({ count, rows: own }) => count !== own.length);
  if (wrong)
    throw badFile(`Line ${wrong.line} announces ${wrong.count} rows, but ${wrong.rows.length} follow.`);
  if (blocks.length < 2) throw badFile('The file ends before its count of picks.');
  if (blocks.length > 3)
    throw badFile(`Line ${blocks[3].line}: nothing follows the topography of an .sgt file.`);
  return blocks;
}

/** A block's columns by their words, and a reader of its numbers. */
function tableOf(all: Rows, { line, columns: stated, rows }: Block, usual: readonly string[]) {
  const columns = stated ?? usual.slice(0, rows[0]?.cells.length).map(columnOf);
  const odd = rows.find(({ cells }) => cells.length !== columns.length);
  if (odd)
    throw badFile(
      `Line ${odd.line} has ${odd.cells.length} cells, but the columns are ${columns.map(({ title }) => title).join(' ')}.`,
    );
  const numberIn = numberReader(all, { line, dataLine: line + 1, columns }, columns);
  return { find: (name: string): Column | undefined => columns.find(({ word }) => word === name), numberIn };
}

/** As x, y and the elevation, in metres. Without a z, y is the elevation. */
function pointsOf(all: Rows, block: Block): number[][] {
  const { find, numberIn } = tableOf(all, block, ['x', 'y', 'z']);
  const columns = ['x', 'y', 'z'].map(find);
  return block.rows.map((row) =>
    columns.map((column) => {
      const unit = lengthUnitNamed(column?.unit ?? 'm');
      if (!unit)
        throw badFile(
          `Line ${block.line + 1}: the unit of ${show(column?.title)} is no length that is known here.`,
        );
      return column ? convertLength(numberIn(row, column), unit, 'm') : 0;
    }),
  );
}

function unitOf({ line }: Block, { title, unit }: Column, usual: TimeUnit): TimeUnit {
  const known = timeUnitNamed(unit ?? usual);
  if (!known) throw badFile(`Line ${line + 1}: the unit of ${show(title)} must be s, ms, us or ns.`);
  return known;
}

export function readSgt(all: Rows): PickList {
  const [pointBlock, pickBlock, surfaceBlock] = blocksOf(all);
  const points = pointsOf(all, pointBlock);
  // pyGIMLi keeps a profile's elevation in y, with z at 0.
  const isProfile = points.every(([, , z]) => z === 0);
  const placed = ([x, y, z]: readonly number[]): number[] => (isProfile ? [x, 0 - y] : [x, y, 0 - z]);

  const { find, numberIn } = tableOf(all, pickBlock, ['s', 'g', 't', 'err']);
  const [shot, geophone, time, error, valid] = ['s', 'g', 't', 'err', 'valid'].map(find);
  if (!shot || !geophone || !time)
    throw badFile(`Line ${pickBlock.line}: the picks need the columns s, g and t.`);
  const timeUnit = unitOf(pickBlock, time, 's');
  const stationIn = (row: Row, column: Column): number => {
    const number = numberIn(row, column);
    if (number - 1 in points) return number - 1;
    throw badFile(
      `Line ${row.line}: ${column.title} = ${show(number)} names no station. They are numbered 1 to ${points.length}.`,
    );
  };
  const rows = pickBlock.rows.filter((row) => !valid || numberIn(row, valid) !== 0);
  // pyGIMLi writes a column of zeros where it has no errors.
  const hasErrors = error && rows.some((row) => numberIn(row, error) !== 0);
  const picks = rows.map(
    (row): ListedPick => ({
      place: `Line ${row.line}`,
      source: stationIn(row, shot),
      receiver: stationIn(row, geophone),
      time: numberIn(row, time),
      error: hasErrors
        ? convertTime(numberIn(row, error), unitOf(pickBlock, error, timeUnit), timeUnit)
        : undefined,
    }),
  );
  const dropped = pickBlock.rows.length - rows.length;
  return {
    format: 'sgt',
    stations: points.map((point, nth) => ({ name: String(nth + 1), position: placed(point) })),
    picks,
    surface: surfaceBlock && pointsOf(all, surfaceBlock).map(placed),
    lengthUnit: 'm',
    timeUnit,
    notes: [
      `The file's ${isProfile ? 'y' : 'z'} is an elevation. The model's z is its negative, which grows downward.`,
      ...(dropped > 0 ? [`Left out as not valid: ${dropped} of the picks.`] : []),
    ],
  };
}
