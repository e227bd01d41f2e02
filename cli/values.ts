// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function partsOf(text: string): string[] {
  return text
    .replace(/^\s*[([]|[)\]]\s*$/g, '')
    .trim()
    .split(/\s*,\s*|\s+/);
}

export function isPoint(text: string): boolean {
  const parts = partsOf(text);
  return parts.length > 1 && parts.every((part) => NUMBER.test(part));
}

export function number(text: string): number {
  if (!NUMBER.test(text.trim())) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function numbers(text: string): number[] {
  if (!isPoint(text))
    throw new InvalidArgumentError('It must be numbers with commas between them, such as x,z or x,y,z.');
  return partsOf(text).map(Number);
}

/** Also as 384x122. */
export function shape(text: string): number[] {
  return [numberOrNumbers(text.replace(/\s*[x×]\s*/gi, ','))].flat();
}

export function numberOrNumbers(text: string): number | number[] {
  return NUMBER.test(text.trim()) ? Number(text) : numbers(text);
}

export function morePoints(text: string, earlier: number[][] = []): number[][] {
  return [...earlier, numbers(text)];
}

/** On a line, a point is one number. */
export function morePlaces(text: string, earlier: number[][] = []): number[][] {
  return [...earlier, [numberOrNumbers(text)].flat()];
}

/** One number or several, adding to those of the same flag before. */
export function moreNumbers(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...[numberOrNumbers(text)].flat()];
}

export function shard(text: string): { index: number; count: number } {
  const parts = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text);
  if (!parts)
    throw new InvalidArgumentError('It must be two whole numbers with a slash between them, such as 2/8.');
  return { index: Number(parts[1]), count: Number(parts[2]) };
}

export function moreTexts(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
