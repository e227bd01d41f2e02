// Checks of arguments that every public function shares.
import { RaybeamError } from './errors.js';

/** A number without rounding noise: 19.8, not 19.800000000000004. */
export function showNumber(value: number): string {
  return String(Number(value.toPrecision(12)));
}

/** A short rendering of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'number') return showNumber(value);
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (isList(value)) {
    return value.length > 6 ? `a list of ${value.length}` : `(${Array.from(value, show).join(', ')})`;
  }
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** True of arrays and typed arrays. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** Refuses anything but an object whose keys are all known. */
export function checkOptions(caller: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || isList(options)) {
    throw new RaybeamError(
      'invalid-argument',
      `${caller} takes an object with the keys ${known.join(', ')}, but got ${show(options)}.`,
    );
  }
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) {
      throw new RaybeamError(
        'unknown-option',
        `${caller} has no option ${show(key)}. It takes ${known.join(', ')}.`,
      );
    }
  }
}

export function checkChoice<const Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  const found = choices.find((choice) => choice === value);
  if (found === undefined) {
    throw new RaybeamError(
      'invalid-argument',
      `${name} must be ${choices.map(show).join(' or ')}, but is ${show(value)}.`,
    );
  }
  return found;
}

export function badArgument(message: string): RaybeamError {
  return new RaybeamError('invalid-argument', message);
}

/** The flag of an option: maxTime is --max-time. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function checkRange(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  const range =
    most >= Number.MAX_VALUE
      ? least === Number.MIN_VALUE
        ? 'above 0'
        : `from ${show(least)}`
      : `from ${show(least)} to ${show(most)}`;
  throw new RaybeamError('invalid-argument', `${name} must be a number ${range}, but is ${show(value)}.`);
}

export function checkPositive(name: string, value: unknown): number {
  return checkRange(name, value, Number.MIN_VALUE, Number.MAX_VALUE);
}

export function checkWhole(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(checkRange(name, value, least, most))) return value as number;
  throw badArgument(`${name} must be a whole number, but is ${show(value)}.`);
}
