// A model as bare numbers: one to a line, or a matrix.
import { show } from '../../checks.js';
import { badFile, readerOf, type StoredArray } from '../stored-array.js';
import { findDecimalMark, isNumber, parseWithMark } from './numbers.js';
import type { Rows } from './rows.js';

interface Extent {
  firstLine: number;
  count: number;
  rowCount: number;
  width: number;
  /** The first row that is not as wide as the first. */
  ragged?: { line: number; width: number };
  titled: boolean;
}

function measure(rows: Rows): Extent {
  let extent: Extent | undefined;
  let titled = false;
  for (const { line, cells, commented } of rows) {
    if (commented) continue;
    // A row that starts with a number, or is mostly numbers, is data. A slip in it must not make it a title.
    if (!extent && !/^[+-]?\.?\d/.test(cells[0]) && 2 * cells.filter(isNumber).length <= cells.length) {
      titled = true;
      continue;
    }
    extent ??= { firstLine: line, count: 0, rowCount: 0, width: cells.length, titled };
    if (cells.length !== extent.width) extent.ragged ??= { line, width: cells.length };
    extent.count += cells.length;
    extent.rowCount++;
  }
  if (!extent) throw badFile('The file holds no numbers.');
  return extent;
}

/** `shapeGiven` allows rows of unequal length, as when values simply wrap. */
export function readMatrix(rows: Rows, shapeGiven: boolean): StoredArray {
  const { firstLine, count, rowCount, width, ragged, titled } = measure(rows);
  if (ragged && !shapeGiven) {
    throw badFile(
      `Line ${ragged.line} has ${ragged.width} values, but line ${firstLine} has ${width}. ` +
        'The file may be cut short. If its lines just wrap, give --shape.',
    );
  }
  const mark = findDecimalMark(rows.cellsFrom(firstLine), rows.separator === ';');
  const values = new Float64Array(count);
  let index = 0;
  for (const { line, cell } of rows.cellsFrom(firstLine)) {
    const value = parseWithMark(cell, mark);
    if (value === undefined)
      throw badFile(`Line ${line} has ${cell ? show(cell) : 'an empty cell'}, which is no number.`);
    values[index++] = value;
  }
  return {
    format: 'text',
    sizes: ragged || width === 1 || rowCount === 1 ? [count] : [rowCount, width],
    looseSizes: true,
    precision: 'float64',
    metadata: {},
    notes: titled ? [`The text above line ${firstLine} is taken as a title.`] : [],
    read: readerOf(values),
  };
}
