// What a command prints: one summary, as lines for people or as one JSON object.
import { type Dataset, FILE_OPTIONS, type FileOptions } from '../src/datasets/index.js';
import { badArgument, flagOf, type Grid, showNumber } from '../src/index.js';

export interface SharedFlags extends FileOptions {
  json?: boolean;
  plot?: string;
}

export function fileOptionsOf(flags: SharedFlags): FileOptions {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => FILE_OPTIONS.includes(name)));
}

export interface Summary {
  readonly notes: readonly string[];
  readonly [key: string]: unknown;
}

/** Items of a list that are shown to people. JSON has them all. */
const LISTED = 6;

function describe(key: string, value: unknown): string {
  if (typeof value === 'number') return showNumber(Number(value.toPrecision(8)));
  if (Array.isArray(value)) {
    const more = value.length > LISTED ? `, and ${value.length - LISTED} more` : '';
    return (
      value
        .slice(0, LISTED)
        .map((item) => describe(key, item))
        .join(key === 'shape' ? ' × ' : ', ') + more
    );
  }
  if (typeof value !== 'object' || value === null) return String(value ?? 'not stated');
  if ('position' in value && 'name' in value) return `${value.name} (${describe(key, value.position)})`;
  if ('name' in value) return String(value.name);
  return Object.entries(value)
    .map(([name, part]) => `${name} ${describe(name, part)}`)
    .join('; ');
}

/** A file's own text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function report(flags: SharedFlags, summary: Summary): void {
  if (flags.json) {
    console.log(JSON.stringify(summary));
    return;
  }
  const { notes, ...facts } = summary;
  const lines = Object.entries(facts)
    .filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0))
    .map(([key, value]) => `${key.padEnd(10)} ${describe(key, value)}`);
  console.log([...lines, ...notes.map((note) => `${'note'.padEnd(11)}${note}`)].map(printable).join('\n'));
}

export function gridSummary({ shape, spacing, origin, geographic, radius }: Grid): object {
  return { shape, spacing, origin, ...(geographic && { geographic, radius }) };
}

export function datasetSummary({ format, shape, axes, metadata }: Dataset): object {
  const {
    content = 'model',
    spacing,
    origin,
    sampling,
    lengthUnit,
    velocityUnit,
    sources,
    method,
    projection,
  } = metadata;
  const units = {
    length: lengthUnit ?? null,
    ...(sources ? { time: 's' } : { velocity: velocityUnit ?? null }),
  };
  return {
    format,
    content: metadata.isTStar ? 't*' : content,
    shape,
    spacing: spacing ?? null,
    origin,
    axes,
    geographic: metadata.geographic || undefined,
    sampling,
    units,
    sources,
    method,
    times: metadata.times,
    frequency: metadata.frequency,
    receivers: metadata.receivers,
    mode: metadata.mode,
    projection,
  };
}

/** A flag that would be ignored is an error. */
export function refuseFlags(flags: object, names: readonly string[], reason: string): void {
  const given = Object.entries(flags).find(([name, value]) => names.includes(name) && value !== undefined);
  if (given) throw badArgument(`${flagOf(given[0])} does nothing ${reason}. Leave it out.`);
}
