// Numbers as people, spreadsheets and Fortran write them.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Fortran writes D for E, and drops the letter before a three-digit exponent. */
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))d([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$/i;

/** A number with a decimal point. NaN and infinities count, so that a later check can name their place. */
export function parseNumber(word: string): number | undefined {
  if (PLAIN.test(word)) return Number(word);
  const text = (/[\uff00-\uffef]/.test(word) ? word.normalize('NFKC') : word).replace(/\u2212/g, '-');
  if (PLAIN.test(text)) return Number(text);
  const fortran = FORTRAN.exec(text);
  if (fortran) return Number(`${fortran[1] ?? fortran[3]}e${fortran[2] ?? fortran[4]}`);
  if (/^[+-]?nan$/i.test(text)) return Number.NaN;
  if (/^[+-]?inf(inity)?$/i.test(text))
    return text.startsWith('-') ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return undefined;
}

export type DecimalMark = '.' | ',';

/** The number that a cell holds if the decimal mark is `mark`. The other mark, a space or ' may group thousands. */
export function parseWithMark(cell: string, mark: DecimalMark): number | undefined {
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  const text = mark === '.' ? cell : cell.replace(/[.,]/g, (char) => (char === '.' ? ',' : '.'));
  const grouped = /^[+\u2212-]?[1-9]\d{0,2}([,'’ \u00a0\u202f])\d{3}(\1\d{3})*(\.\d*)?$/.exec(text);
  return parseNumber(grouped ? text.replaceAll(grouped[1], '') : text);
}

export function isNumber(cell: string): boolean {
  return parseWithMark(cell, '.') !== undefined || parseWithMark(cell, ',') !== undefined;
}

export interface PlacedCell {
  readonly line: number;
  readonly cell: string;
}

/**
 * The decimal mark of a file, from the first cell that can be read in one way only. If every
 * marked cell is like 1,500, that is refused; so is 1.500 where semicolons hint at a decimal comma.
 */
export function findDecimalMark(cells: Iterable<PlacedCell>, semicolons: boolean): DecimalMark {
  let doubtful: PlacedCell | undefined;
  for (const placed of cells) {
    const { cell } = placed;
    if (!/[.,]/.test(cell)) continue;
    const [withPoint, withComma] = [parseWithMark(cell, '.'), parseWithMark(cell, ',')];
    if ((withPoint === undefined) !== (withComma === undefined)) return withPoint === undefined ? ',' : '.';
    if (withPoint !== undefined && (semicolons || cell.includes(','))) doubtful ??= placed;
  }
  if (!doubtful) return '.';
  const { line, cell } = doubtful;
  throw new RaybeamError(
    'ambiguous-input',
    `Line ${line}: ${show(cell)} could be ${parseWithMark(cell, '.')} or ${parseWithMark(cell, ',')}. ` +
      'Save the file with decimal points, commas between the columns, and no separator of thousands.',
  );
}
