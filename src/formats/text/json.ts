import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import type { Bytes } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { readText } from './decode.js';
import { parseNumber } from './numbers.js';

export type JsonObject = Readonly<Record<string, unknown>>;

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;

/** Blanks comments and trailing commas, keeping every other character in its place. */
function relaxed(text: string): string {
  const blank = (match: string): string => (match.startsWith('"') ? match : match.replace(/[^\n]/g, ' '));
  return text
    .replace(/\r\n?/g, '\n')
    .replace(new RegExp(String.raw`${STRING}|(?://|#).*|/\*[^]*?(?:\*/|$)|\u00a0`, 'g'), blank)
    .replace(new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, 'g'), blank);
}

/** Where the text stops being JSON. Engines differ in whether their message says. */
function lineOfError(text: string, message: string): number {
  const token = new RegExp(String.raw`(?:\s|[{}[\]:,]|${STRING}|-?\d[\d.eE+-]*|true|false|null)`, 'y');
  let position = 0;
  while (token.test(text)) position = token.lastIndex;
  return text
    .slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? position))
    .trimEnd()
    .split('\n').length;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseJsonObject(bytes: Bytes): JsonObject {
  const text = relaxed(readText(bytes).text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    throw badFile(
      `Near line ${lineOfError(text, message)}: this is not JSON (${message.replace(/\s+/g, ' ')}).`,
    );
  }
  if (!isJsonObject(value)) throw badFile(`The JSON must be an object, but is ${show(value)}.`);
  return value;
}

/** The object with its keys spelled as in `known`, whatever their case, dashes or underscores. */
export function withKnownKeys(object: JsonObject, known: readonly string[], place: string): JsonObject {
  const folded = (key: string): string => key.replace(/[\s_-]/g, '').toLowerCase();
  const result: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(object)) {
    const name = known.find((candidate) => folded(candidate) === folded(key));
    if (!name)
      throw new RaybeamError(
        'unknown-option',
        `${place} has no property ${show(key)}. It takes ${known.join(', ')}.`,
      );
    if (name in result) throw badFile(`${place} gives ${name} twice.`);
    result[name] = value;
  }
  return result;
}

/** With a line for each field, and for each item of a list. */
export function jsonLines(fields: object): string {
  const lines = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const text = Array.isArray(value)
        ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(',\n')}\n  ]`
        : JSON.stringify(value);
      return `  "${key}": ${text}`;
    });
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** Some programs write numbers as strings. */
export function unquoted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unquoted);
  return typeof value === 'string' ? (parseNumber(value.trim()) ?? value) : value;
}
