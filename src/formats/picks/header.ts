// What the columns of a table of picks hold.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { timeUnitNamed } from '../../units.js';
import { badFile } from '../stored-array.js';
import { type Column, columnOf, findHeader, type Header } from '../text/columns.js';
import { isNumber } from '../text/numbers.js';
import type { Row, Rows } from '../text/rows.js';

export type End = 'source' | 'receiver';
export const ENDS: readonly End[] = ['source', 'receiver'];

const END_WORDS: Record<End, string> = {
  source: 's|src|sou|source|shot|event|transmitter|emitter|tx',
  receiver: 'r|g|rec|rcv|recv|receiver|geo|geophone|station|sta|sensor|rx',
};
const AXIS_WORDS = {
  x: 'x|east|easting',
  y: 'y|north|northing',
  z: 'z|depth',
  elevation: 'elev|elevation|height',
};
const SPELLINGS: Record<string, RegExp> = {
  time: /^((data|observed|measured|picked) )?(t|tt|time|(travel|arrival|pick|first break) ?time|pick|first break|t ?obs|d ?obs|observed)$/,
  error: /^((t|tt|time|pick|d) ?)?(err|error|errors|sigma|std|sd|stdev|uncertainty)$|^dt$|^uncertainty /,
  valid: /^valid$/,
  phase: /^phase$/,
  unit: /^(time )?units?$/,
};
for (const end of ENDS) {
  for (const [axis, words] of Object.entries(AXIS_WORDS))
    SPELLINGS[`${end} ${axis}`] = new RegExp(
      `^((${END_WORDS[end]}) ?(${words})|(${words}) ?(${END_WORDS[end]}))$`,
    );
  // By itself, rx is the receiver's x, which has matched by now.
  SPELLINGS[end] = new RegExp(`^(${END_WORDS[end]})( ?(name|id|code|no|number|index))?$`);
}

/** Such as 'time', 'source' or 'receiver x'. */
function meaningOf({ word = '' }: Column): string | undefined {
  return Object.keys(SPELLINGS).find((meaning) => SPELLINGS[meaning].test(word));
}

export function columnMeaning(header: Header, meaning: string): Column | undefined {
  const found = header.columns.filter((column) => meaningOf(column) === meaning);
  if (found.length < 2) return found[0];
  throw new RaybeamError(
    'ambiguous-input',
    `Line ${header.line}: the columns ${found.map(({ title }) => show(title)).join(' and ')} say the same thing. Keep one.`,
  );
}

function isPickHeader(columns: readonly Column[]): boolean {
  const meanings = columns.map((column) => meaningOf(column)?.split(' ')[0]);
  return ['time', ...ENDS].every((needed) => meanings.includes(needed));
}

/** GEO-EAS has a title, the count of columns, and a line for each one's name. */
function geoEasHeader(leading: readonly Row[]): Header | undefined {
  const at = leading.slice(0, 2).findIndex(({ cells }) => cells.length === 1 && /^\d+$/.test(cells[0]));
  const names = at < 0 ? [] : leading.slice(at + 1, at + 1 + Number(leading[at].cells[0]));
  if (names.length === 0 || names.some(({ cells }) => isNumber(cells[0]))) return undefined;
  const columns = names.map(({ cells }, index) => columnOf(cells.join(' '), index));
  return { line: names[0].line, dataLine: names[names.length - 1].line + 1, columns };
}

const IMPLIED_TITLES: Record<number, string> = {
  3: 'source,receiver,time',
  5: 'source x,source z,receiver x,receiver z,time',
  7: 'source x,source y,source z,receiver x,receiver y,receiver z,time',
};

/** The header that the file has or, failing that, the one that its count of columns implies. */
export function pickHeader(rows: Rows, notes: string[]): Header {
  const stated = findHeader(rows, isPickHeader);
  if (stated) return stated;
  const all = [...rows].filter(({ commented }) => !commented);
  const listed = geoEasHeader(all);
  if (listed && isPickHeader(listed.columns)) return listed;
  const width = all.at(-1)?.cells.length ?? 0;
  const first = all.findIndex(
    ({ line, cells }) =>
      line >= (listed?.dataLine ?? 0) && cells.filter(isNumber).length >= (cells.length === width ? 1 : 3),
  );
  // A commented row of as many words is a header too, whose order and units must not be passed over.
  const above = [...rows].findLast(({ line }) => line < (all[first]?.line ?? Infinity));
  const titles = IMPLIED_TITLES[width - 1 + (width % 2)]?.split(',').concat(width % 2 ? [] : ['error']);
  const isHeader =
    !listed &&
    above &&
    above.cells.length >= width &&
    (rows.separator === ' ' || above.commented
      ? above.cells.map(columnOf).filter((column) => meaningOf(column) || timeUnitNamed(column.word ?? ''))
          .length >= 2
      : true);
  if (isHeader || !titles || first < 0)
    throw badFile(
      `Line ${(isHeader ? above : all.at(-1))?.line ?? 1}: a table of picks has the columns source x, [source y,] source z, the same ` +
        'for the receiver, time and perhaps error; or else the names source and receiver in place of the positions.',
    );
  notes.push(
    `${listed ? "The columns' names include no time" : 'The table has no header'}, so its columns are taken as ${titles.join(', ')}.`,
  );
  return { line: all[first].line, dataLine: all[first].line, columns: titles.map(columnOf) };
}
