// Splits a text into rows of cells, whatever separates them.
import { type Line, linesOf } from './decode.js';
import { isNumber } from './numbers.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** The whole line is a comment. It may still be the header, as NumPy and FDSN services write it. */
  readonly commented: boolean;
}

/** A space stands for any run of white space. */
export type Separator = ',' | ';' | '|' | '\t' | ' ';

/** A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment that hides its row. */
const HASH = String.raw`#(?!N/A|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?|#+(?:[,;\t]))`;
const COMMENT_START = new RegExp(String.raw`^\s*(${HASH}#*|%+|!+|//|\x60{3})`);
const TRAILING_COMMENT = new RegExp(String.raw`\s${HASH}(?!\d)`);
const QUOTED = /"(?:[^"]|"")*"/g;
/** Lines that vote on the separator. */
const SAMPLE_LINES = 200;

/** `#` starts a comment after white space, unless a digit follows, as in "Well #3". */
function withoutTrailingComment(text: string): string {
  if (!text.includes('#')) return text;
  const masked = text.replace(QUOTED, (quoted) => '"'.repeat(quoted.length));
  const start = masked.search(TRAILING_COMMENT);
  return start < 0 ? text : text.slice(0, start);
}

function splitCells(text: string, separator: Separator): string[] {
  let cells: string[];
  if (separator === ' ') cells = text.match(/"(?:[^"]|"")*"|\S+/g) ?? [];
  else if (!text.includes('"')) cells = text.split(separator);
  else {
    // Separators inside quotes do not count.
    const masked = text.replace(QUOTED, (quoted) => '"'.repeat(quoted.length));
    let start = 0;
    cells = masked.split(separator).map(({ length }) => {
      start += length + 1;
      return text.slice(start - length - 1, start - 1);
    });
  }
  cells = cells.map((cell) => {
    const trimmed = cell.trim();
    const quoted = trimmed.length > 1 && trimmed.startsWith('"') && trimmed.endsWith('"');
    return quoted ? trimmed.slice(1, -1).replaceAll('""', '"').trim() : trimmed;
  });
  // Spreadsheets pad short rows with empty cells.
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** The separator that yields the most numbers on a line. A comma loses to any that leaves only whole numbers. */
function separatorOf({ text }: Line): Separator | undefined {
  const bare = text.replace(QUOTED, '""');
  const explicit = (['|', ';'] as const).find(
    (separator) => bare.includes(separator) && splitCells(text, separator).some(isNumber),
  );
  if (explicit) return explicit;
  const numbersWith = (separator: Separator): number => splitCells(text, separator).filter(isNumber).length;
  const blank =
    bare.includes('\t') && numbersWith('\t') >= numbersWith(' ') && !/\t\s*\t|\d +[\d+-]/.test(bare.trim())
      ? '\t'
      : ' ';
  if (bare.includes(',')) {
    // In "1,5 2,5" the commas are decimal: splitting at them would leave "5 2".
    const commaCells = splitCells(text, ',');
    const straddles = commaCells.some(
      (cell) => /\s/.test(cell) && !isNumber(cell) && cell.split(/\s+/).every(isNumber),
    );
    if (!straddles && !(bare.includes('\t') && !/,\s/.test(bare)))
      return numbersWith(',') > 0 ? ',' : undefined;
  }
  return numbersWith(blank) > 0 ? blank : undefined;
}

/** A spreadsheet's tabs: as many on each line, and a first line of words with none missing. Cells may then be empty or hold spaces. */
function isTabTable(text: string): boolean {
  const lines = text
    .slice(0, 1 << 16)
    .split(/[\r\n]+/)
    .filter((line) => line.includes('\t'))
    .slice(0, 3);
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  return (
    rows.length > 0 &&
    header.every((cell) => /^\W*\p{L}[^,;|]*$/u.test(cell)) &&
    rows.every((cells) => cells.length === header.length)
  );
}

function findSeparator(text: string): Separator {
  const votes = new Map<Separator, number>();
  let sampled = 0;
  for (const line of linesOf(text)) {
    const declared = /^"?sep=([,;|\t])"?\s*$/i.exec(line.text);
    if (declared) return declared[1] as Separator;
    if (COMMENT_START.test(line.text)) continue;
    const separator = separatorOf({ ...line, text: withoutTrailingComment(line.text) });
    // Later lines weigh a little more, so that a title does not tie with a single row.
    if (separator) votes.set(separator, (votes.get(separator) ?? 0) + 1 + ++sampled / 1e6);
    if (sampled === SAMPLE_LINES) break;
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? ',';
}

/** The rows of a text that have any cell. They are split anew at each pass, so a large text is held once. */
export class Rows implements Iterable<Row> {
  readonly separator: Separator;
  private readonly text: string;
  /** Otherwise a leading tab is only an indent. */
  private readonly keepsEmptyCells: boolean;

  constructor(text: string) {
    this.text = text;
    this.keepsEmptyCells = isTabTable(text);
    this.separator = this.keepsEmptyCells ? '\t' : findSeparator(text);
  }

  *[Symbol.iterator](): Generator<Row> {
    for (const { number, text } of linesOf(this.text)) {
      const commented = COMMENT_START.test(text);
      const body = commented ? text.replace(COMMENT_START, '') : withoutTrailingComment(text);
      // A commented header is often spaced although the rows have commas.
      const separator = commented && !body.includes(this.separator) ? ' ' : this.separator;
      const cells = splitCells(
        separator === '\t' && !this.keepsEmptyCells ? body.trimStart() : body,
        separator,
      );
      if (cells.length > 0 && !/^sep=/i.test(cells[0])) yield { line: number, cells, commented };
    }
  }

  /** Cells of the rows from `firstLine` on, without comments. */
  *cellsFrom(firstLine: number, columns?: readonly number[]): Generator<{ line: number; cell: string }> {
    for (const { line, cells, commented } of this) {
      if (line < firstLine || commented) continue;
      for (const cell of columns ? columns.map((column) => cells[column] ?? '') : cells) yield { line, cell };
    }
  }
}
