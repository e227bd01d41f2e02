// Fortran's list-directed input, which Bellhop's files use. Each read starts on a new line, a slash ends
// it early and leaves the remaining values as they were, and what follows the last value is a comment.
import { show } from '../../checks.js';
import type { RaybeamError } from '../../errors.js';
import type { Bytes } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { type Line, linesOf, readText } from '../text/decode.js';
import { parseNumber } from '../text/numbers.js';

const WORD = /\s*(?:(['‘’])(.*?)['‘’]|(["“”])(.*?)["“”]|([/!,])|([^\s,/!]+))/y;
const LONGEST_LIST = 1_000_000;

interface Words {
  /** Undefined between two commas, which keeps a value. */
  readonly words: (string | undefined)[];
  readonly hasSlash: boolean;
}

function wordsOf(text: string): Words {
  const words: (string | undefined)[] = [];
  let afterComma = true;
  WORD.lastIndex = 0;
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const [, , single, , double, mark, bare] = match;
    if (mark === '/' || mark === '!') return { words, hasSlash: mark === '/' };
    if (mark && afterComma) words.push(undefined);
    afterComma = mark === ',';
    const [, count, repeated] = /^(\d{1,6})\*(.+)$/.exec(bare ?? '') ?? [];
    for (let copy = 0; !mark && copy < Number(count ?? 1); copy++)
      words.push(repeated ?? single ?? double ?? bare);
  }
  return { words, hasSlash: false };
}

export class Records {
  private readonly lines: Line[];
  private next = 0;

  constructor(bytes: Bytes) {
    this.lines = [...linesOf(readText(bytes).text)].filter(({ text }) => !/^\s*([!#]|$)/.test(text));
  }

  /** An error about the line that was read last. */
  fault(message: string): RaybeamError {
    return badFile(`Line ${this.lines[this.next - 1]?.number ?? 1}: ${message}`);
  }

  /** The line's first word, without its quotes. */
  text(what: string): string {
    return this.take(what).words[0] ?? '';
  }

  /** A title may lack its quotes. */
  title(): string {
    const first = this.text('title');
    const { text } = this.lines[this.next - 1];
    return /^\s*['"‘“]/.test(text) ? first : text.replace(/!.*/, '').trim();
  }

  /** One line of numbers. The first `needed` must be there; the others keep their `defaults`. */
  row(what: string, needed: number, defaults: readonly number[] = []): number[] {
    const { words } = this.take(what);
    return Array.from({ length: Math.max(needed, defaults.length) }, (_, index) => {
      const word = words[index];
      // Words after the needed numbers are a comment.
      const isOver =
        index >= needed &&
        words
          .slice(needed, index + 1)
          .some((earlier) => /^[a-z(#%]/i.test(earlier ?? '') && !/^(nan|inf)/i.test(earlier ?? ''));
      return index >= needed && (word === undefined || isOver) ? defaults[index] : this.numberIn(word, what);
    });
  }

  count(what: string, least = 1): number {
    const [count] = this.row(`number of ${what}`, 1);
    if (Number.isInteger(count) && count >= least && count <= LONGEST_LIST) return count;
    throw this.fault(
      `the number of ${what} must be a whole number from ${least} to ${LONGEST_LIST}, but is ${show(count)}.`,
    );
  }

  /** Up to `count` numbers, over as many lines as they take, or until a slash. */
  numbers(what: string, count: number): number[] {
    const values: number[] = [];
    while (values.length < count) {
      const { words, hasSlash } = this.take(what);
      for (const word of words.slice(0, count - values.length)) values.push(this.numberIn(word, what));
      if (hasSlash) break;
    }
    return values;
  }

  /** `count` numbers in rising order. Only the first and the last may be given, and the others are then even. */
  series(what: string, count: number): number[] {
    const given = this.numbers(what, count);
    const [first, last = first] = given;
    if (given.length < count && given.length !== 1 && given.length !== 2)
      throw this.fault(
        `there are ${given.length} ${what}, but there should be ${count}, or the first and the last.`,
      );
    const values =
      given.length === count
        ? given
        : Array.from({ length: count }, (_, index) => first + ((last - first) * index) / (count - 1));
    return values.sort((a, b) => a - b);
  }

  private take(what: string): Words {
    if (this.next >= this.lines.length) throw badFile(`The file ends before its ${what}.`);
    const { text } = this.lines[this.next++];
    // A comma parts values, so "200,0 1530,29" would silently be four numbers.
    const data = text.replace(/[/!'"].*/, '');
    if (/\d,\d+\s+[\d-]|\d\s+-?\d+,\d/.test(data) && !data.includes('.'))
      throw this.fault(`${show(data.trim())} seems to have decimal commas. Write decimal points.`);
    return wordsOf(text);
  }

  private numberIn(word: string | undefined, what: string): number {
    const value = parseNumber(word ?? '');
    if (value !== undefined && Number.isFinite(value)) return value;
    throw this.fault(
      `the ${what} should be here, but ${word === undefined ? 'a number is missing' : `${show(word)} is no finite number`}.`,
    );
  }
}
