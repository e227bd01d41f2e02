// The files beside an .env: .bty and .ati, .ssp, .brc and .trc, and .sbp. Their ranges are in km.
import { show } from '../../checks.js';
import { RADIANS_PER_DEGREE } from '../../grid/metric.js';
import type { HalfSpace, Outline, ReflectionTable } from '../../media/boundaries.js';
import type { QualityOf } from './attenuation.js';
import type { Records } from './records.js';

/** From a row's Vp, Vs, density, and the losses of P and of S. */
export function halfSpaceOf(
  [velocity, vs, density, loss, shearLoss]: readonly number[],
  qualityOf: QualityOf,
): HalfSpace {
  return {
    velocity,
    density,
    q: qualityOf(velocity, loss),
    ...(vs !== 0 && { vs, qs: qualityOf(vs, shearLoss) }),
  };
}

/** Rows whose first numbers rise. */
function risingRows(records: Records, what: string, width: number): number[][] {
  const rows: number[][] = [];
  for (let count = records.count(what); rows.length < count; ) {
    const row = records.row(what, width);
    const previous = rows.at(-1)?.[0] ?? Number.NEGATIVE_INFINITY;
    if (row[0] <= previous)
      throw records.fault(`the ${what} must rise, but ${show(row[0])} follows ${show(previous)}.`);
    rows.push(row);
  }
  return rows;
}

/** The first and the last item again at `from` and at `to`, where the ranges stop short of those. */
function padded<Item>(
  ranges: readonly number[],
  items: readonly Item[],
  [from, to]: readonly number[],
): { ranges: number[]; items: Item[] } {
  const [before, after] = [ranges[0] > from, ranges[ranges.length - 1] < to];
  return {
    ranges: [...(before ? [from] : []), ...ranges, ...(after ? [to] : [])],
    items: [...(before ? items.slice(0, 1) : []), ...items, ...(after ? items.slice(-1) : [])],
  };
}

/** Beyond its points the surface is level. The long form has a half-space for each piece. */
export function readOutline(
  records: Records,
  span: readonly number[],
  qualityOf: QualityOf,
): { depth: Outline; beyond?: HalfSpace[] } {
  const [kind, form = ' '] = records.text('type').toUpperCase();
  if (!['L', 'C'].includes(kind) || !' SL'.includes(form))
    throw records.fault('the type must be L or C, and then S, L or nothing. A 3-D surface is not read.');
  const rows = risingRows(records, 'points', form === 'L' ? 7 : 2);
  const { ranges, items: depths } = padded(
    rows.map(([km]) => 1000 * km),
    rows.map((row) => row[1]),
    span,
  );
  return {
    depth: { ranges, depths, interpolation: kind === 'C' ? 'pchip' : 'linear' },
    beyond:
      form === 'L'
        ? rows.map((row) => ({ ...halfSpaceOf(row.slice(2), qualityOf), from: 1000 * row[0] }))
        : undefined,
  };
}

/** A speed for each range and depth, returned with depth fastest. */
export function readSection(
  records: Records,
  depthCount: number,
  span: readonly number[],
): { ranges: number[]; values: number[] } {
  const count = records.count('ranges');
  const [kilometres, ...rows] = Array.from({ length: depthCount + 1 }, (_, row) => {
    const what = row === 0 ? 'ranges' : 'speeds';
    const values = records.numbers(what, count);
    if (values.length < count)
      throw records.fault(`there are ${values.length} ${what}, but there should be ${count}.`);
    return values;
  });
  const { ranges, items } = padded(
    kilometres.map((km) => 1000 * km),
    kilometres.map((_, column) => rows.map((row) => row[column])),
    span,
  );
  return { ranges, values: items.flat() };
}

/** Bellhop's time factor is the conjugate of ours, so the phases change sign. */
export function readReflections(records: Records): ReflectionTable {
  const rows = risingRows(records, 'angles', 3);
  return {
    grazing: rows.map(([degrees]) => degrees * RADIANS_PER_DEGREE),
    magnitude: rows.map((row) => row[1]),
    phase: rows.map((row) => -row[2] * RADIANS_PER_DEGREE),
  };
}

/** The source's amplitude at angles in degrees below the horizontal. */
export function readBeamPattern(records: Records): { angles: number[]; amplitudes: number[] } {
  const rows = risingRows(records, 'angles', 2);
  if (rows.length < 2) throw records.fault('a beam pattern needs two angles or more.');
  return {
    angles: rows.map(([degrees]) => degrees),
    amplitudes: rows.map(([, decibels]) => 10 ** (decibels / 20)),
  };
}
