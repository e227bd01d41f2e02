// The one place where bytes become text.
import { RaybeamError } from '../../errors.js';
import { type Bytes, headOf, latin1 } from '../bytes.js';
import { badFile } from '../stored-array.js';

/** JavaScript holds no much longer string. */
const LARGEST_TEXT_BYTES = 500_000_000;

/** Bytes 0x80 to 0x9F of Windows-1252, which some versions of Node decode as Latin-1. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

export interface DecodedText {
  readonly text: string;
  /** The bytes were neither UTF-8 nor UTF-16, so letters beyond ASCII are a guess. */
  readonly guessedCodePage: boolean;
}

/** By its byte-order mark, or by the zeros that ASCII characters have in it. */
function utf16Order(data: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (data[0] === 0xff && data[1] === 0xfe) return 'utf-16le';
  if (data[0] === 0xfe && data[1] === 0xff) return 'utf-16be';
  const pairs = Math.min(data.length >> 1, 256);
  const zeros = [0, 0];
  for (let index = 0; index < 2 * pairs; index++) if (data[index] === 0) zeros[index & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] < pairs / 8) return 'utf-16le';
  return zeros[0] > pairs / 2 && zeros[1] < pairs / 8 ? 'utf-16be' : undefined;
}

function decodeBytes(data: Uint8Array): DecodedText {
  const wide = utf16Order(data);
  if (wide) return { text: new TextDecoder(wide).decode(data), guessedCodePage: false };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(data), guessedCodePage: false };
  } catch {
    const text = latin1(data).replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
    return { text: text.replace(/^ï»¿/, ''), guessedCodePage: true };
  }
}

export function decodeText(data: Uint8Array): DecodedText {
  const { text, guessedCodePage } = decodeBytes(data);
  // Joined files have marks inside them, and DOS programs end a file with Ctrl-Z.
  const marked = /[\ufeff\u200b]/.test(text) ? text.replace(/[\ufeff\u200b]/g, '') : text;
  return { text: marked.endsWith('\x1a') ? marked.slice(0, -1) : marked, guessedCodePage };
}

export function readText(bytes: Bytes): DecodedText {
  if (bytes.size > LARGEST_TEXT_BYTES) {
    throw new RaybeamError(
      'too-large',
      `The text has ${bytes.size} bytes. The limit is ${LARGEST_TEXT_BYTES}: use a binary format.`,
    );
  }
  if (bytes.size === 0) throw badFile('The file is empty.');
  return decodeText(bytes.read(0, bytes.size));
}

/** Text has no control characters, and numbers in it mean that it has digits. */
export function looksLikeText(bytes: Bytes): boolean {
  const { text } = decodeText(headOf(bytes, 4096));
  const controls = [...text].filter((char) => char < ' ' && !'\t\n\r\f'.includes(char));
  const plain = text.replace(/[^ -~\t\r\n]/g, '');
  return controls.length === 0 && plain.length > 0.8 * text.length && /[\d\n\r]/.test(text);
}

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

export function* linesOf(text: string): Generator<Line> {
  const ending = /\r\n|\r|\n/g;
  for (let number = 1, start = 0; start < text.length; number++) {
    const end = ending.exec(text)?.index ?? text.length;
    yield { number, text: text.slice(start, end) };
    start = end === text.length ? end : ending.lastIndex;
  }
}
