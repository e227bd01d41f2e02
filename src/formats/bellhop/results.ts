// Bellhop's .ray and .arr files, laid out as its own readers expect.
import type { Environment } from './environment.js';

/** Angles are in degrees below the horizontal. */
export interface RayRecord {
  readonly angle: number;
  readonly topBounces: number;
  readonly bottomBounces: number;
  readonly path: readonly (readonly number[])[];
}

/** Amplitude, phase in degrees, delay, its imaginary part, the angles at the source and at the receiver, and the bounces at the top and at the bottom. */
export type ArrivalRecord = readonly number[];

export interface RayHeader extends Pick<Environment, 'title' | 'frequency' | 'top' | 'bottom'> {
  readonly sources: number;
  readonly raysForSource: number;
}

export function rayHeader({ title, frequency, top, bottom, sources, raysForSource }: RayHeader): string {
  const name = `raybeam- ${title}`
    .replace(/['\p{Cc}]/gu, ' ')
    .slice(0, 50)
    .padEnd(50);
  return ` '${name}'\n ${frequency}\n 1 1 ${sources}\n ${raysForSource} 1\n ${top}\n ${bottom}\n 'rz'\n`;
}

export function rayText({ angle, topBounces, bottomBounces, path }: RayRecord): string {
  return ` ${angle}\n ${path.length} ${topBounces} ${bottomBounces}\n${path.map(([range, depth]) => ` ${range} ${depth}\n`).join('')}`;
}

/** A field of a Fortran record. */
type Item = readonly ['int' | 'float' | 'double', readonly number[]];

function textRecord(items: readonly Item[]): string {
  return ` ${items.flatMap(([, values]) => values).join(' ')}\n`;
}

/** An unformatted record: its bytes, between two copies of their count. */
function framed(data: Uint8Array): Uint8Array {
  const record = new Uint8Array(data.length + 8);
  record.set(data, 4);
  for (const at of [0, data.length + 4]) new DataView(record.buffer).setInt32(at, data.length, true);
  return record;
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => {
    whole.set(part, at);
    return at + part.length;
  }, 0);
  return whole;
}

function binaryRecord(items: readonly Item[]): Uint8Array {
  const types = { int: Int32Array, float: Float32Array, double: Float64Array };
  return framed(joined(items.map(([type, values]) => new Uint8Array(new types[type](values).buffer))));
}

function encoded({ run }: Environment, records: readonly (readonly Item[])[]): Uint8Array {
  return run === 'a' || run === 'v'
    ? joined(records.map(binaryRecord))
    : new TextEncoder().encode(records.map(textRecord).join(''));
}

export function arrivalsHeader(environment: Environment): Uint8Array {
  const { run, frequency, sourceDepths, receiverDepths, receiverRanges } = environment;
  const isBinary = run === 'a' || run === 'v';
  const tag = new TextEncoder().encode(isBinary ? "'2D'" : " '2D'\n");
  const lists = [sourceDepths, receiverDepths, receiverRanges].map((list, index): Item[] => [
    ['int', [list.length]],
    [index === 2 ? 'double' : 'float', list],
  ]);
  return joined([isBinary ? framed(tag) : tag, encoded(environment, [[['float', [frequency]]], ...lists])]);
}

/** One source's arrivals at each receiver, with the range fastest. */
export function arrivalsBlock(
  environment: Environment,
  lists: readonly (readonly ArrivalRecord[])[],
): Uint8Array {
  const most = lists.reduce((count, { length }) => Math.max(count, length), 0);
  const blocks = lists.map((list) =>
    encoded(environment, [[['int', [list.length]]], ...list.map((record): Item[] => [['float', record]])]),
  );
  return joined([encoded(environment, [[['int', [most]]]]), ...blocks]);
}
