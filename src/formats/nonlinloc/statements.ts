// The statements of a NonLinLoc control file, with its INCLUDEs in their place.
import { show } from '../../checks.js';
import { RaybeamError, within } from '../../errors.js';
import { beside, mustOpen, type Opener } from '../bytes.js';
import { linesOf, readText } from '../text/decode.js';
import { parseNumber } from '../text/numbers.js';

const DEEPEST_INCLUDE = 8;
/** Files that include each other several times over would multiply without this. */
const MOST_LINES = 1_000_000;

export class Statement {
  /** In upper case. */
  readonly keyword: string;
  readonly words: readonly string[];
  readonly place: string;

  constructor([keyword, ...words]: readonly string[], place: string) {
    this.keyword = keyword.toUpperCase();
    this.words = words;
    this.place = place;
  }

  withWords(words: readonly string[]): Statement {
    return new Statement([this.keyword, ...words], this.place);
  }

  fault(message: string, code: 'bad-file' | 'unsupported' = 'bad-file'): RaybeamError {
    return new RaybeamError(code, `${this.place}: ${this.keyword} ${message}`);
  }

  word(index: number, meaning: string): string {
    if (index >= this.words.length) throw this.fault(`lacks its ${meaning}.`);
    return this.words[index];
  }

  number(index: number, meaning: string, limit = Number.MAX_VALUE): number {
    const value = parseNumber(this.word(index, meaning)) ?? Number.NaN;
    if (!(Math.abs(value) <= limit)) {
      throw this.fault(
        `has ${show(this.words[index])} for its ${meaning}, which must be a number${limit < Number.MAX_VALUE ? ` within ±${limit}` : ''}.`,
      );
    }
    return value;
  }

  choice<const Choice extends string>(index: number, meaning: string, choices: readonly Choice[]): Choice {
    const found = choices.find((choice) => choice.toUpperCase() === this.word(index, meaning).toUpperCase());
    if (!found)
      throw this.fault(
        `has ${show(this.words[index])} for its ${meaning}, which must be one of ${choices.join(', ')}.`,
      );
    return found;
  }
}

export function readStatements(path: string, open: Opener): Statement[] {
  const statements: Statement[] = [];
  let lineCount = 0;
  const read = (file: string, depth: number): void => {
    const bytes = mustOpen(file, open);
    for (const { number, text } of linesOf(bytes.size > 0 ? within(file, () => readText(bytes).text) : '')) {
      if (++lineCount > MOST_LINES)
        throw new RaybeamError(
          'too-large',
          `${path}: With its INCLUDEs it has more than ${MOST_LINES} lines.`,
        );
      const words = text.replace(/(^|\s)#.*/, '').match(/\S+/g);
      if (!words) continue;
      const statement = new Statement(words, `${file}, line ${number}`);
      if (statement.keyword !== 'INCLUDE') statements.push(statement);
      else if (depth === DEEPEST_INCLUDE)
        throw statement.fault(`is nested more than ${DEEPEST_INCLUDE} deep. Does a file include itself?`);
      else {
        // Paths are relative to the working folder, as in NonLinLoc. Failing that, beside the file.
        const name = statement.word(0, 'file');
        const found = [name, beside(file, name)].find(open);
        if (!found)
          throw new RaybeamError(
            'cannot-read',
            `${statement.place}: INCLUDE names ${name}, but there is no such file.`,
          );
        read(found, depth + 1);
      }
    }
  };
  read(path, 0);
  return statements;
}
