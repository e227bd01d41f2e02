// FDSN station text, at the level of stations or channels: a row for each epoch, with metres for heights.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { RADIANS_PER_DEGREE } from '../../grid/metric.js';
import { badFile } from '../stored-array.js';
import { type Column, columnFor, dataRows, type Header, numberReader } from './columns.js';
import type { Rows } from './rows.js';

/** Epochs of one station that lie further apart than this many metres are not one place. */
const SAME_PLACE = 100;
const METRES_PER_DEGREE = 111_195;

export interface Station {
  readonly name: string;
  /** Longitude, latitude, and z in metres. */
  readonly position: readonly number[];
}

interface Epoch extends Station {
  readonly network: string;
  readonly line: number;
  readonly start: string;
}

function titled({ columns }: Header, title: string): Column | undefined {
  return columns.find((column) => column.title.toLowerCase() === title);
}

function metresApart([lonA, latA, zA]: readonly number[], [lonB, latB, zB]: readonly number[]): number {
  const east = (((lonA - lonB + 540) % 360) - 180) * Math.cos(latA * RADIANS_PER_DEGREE);
  return Math.hypot(METRES_PER_DEGREE * east, METRES_PER_DEGREE * (latA - latB), zA - zB);
}

/** One point for each station, from its latest epoch. Undefined if the table is not FDSN's. */
export function fdsnStations(rows: Rows, header: Header, notes: string[]): Station[] | undefined {
  const [network, station, start] = ['network', 'station', 'starttime'].map((title) => titled(header, title));
  if (!network || !station) return undefined;
  const [longitude, latitude, elevation, depth] = (
    ['longitude', 'latitude', 'elevation', 'depth'] as const
  ).map((role) => columnFor(header, role));
  // Without these marks it is a user's own table, whose heights need not be in metres.
  if (!longitude || !latitude || !elevation || elevation.unit || !(start || rows.separator === '|'))
    return undefined;

  const numberIn = numberReader(rows, header, [longitude, latitude, elevation]);
  const latest = new Map<string, Epoch>();
  const moved = new Set<string>();
  for (const row of dataRows(rows, header)) {
    const { line, cells } = row;
    const burial = depth && cells[depth.index] ? numberIn(row, depth) : 0;
    const position = [numberIn(row, longitude), numberIn(row, latitude), burial - numberIn(row, elevation)];
    const epoch = {
      name: cells[station.index],
      network: cells[network.index],
      position,
      line,
      start: /^\d{4}-\d\d-.*/.exec((start && cells[start.index]) ?? '')?.[0] ?? '',
    };
    if (!epoch.name || !epoch.network) throw badFile(`Line ${line} lacks its network or its station.`);
    const key = `${epoch.network}.${epoch.name}`;
    const other = latest.get(key) ?? epoch;
    const apart = metresApart(other.position, position);
    if (apart > SAME_PLACE) {
      throw new RaybeamError(
        'ambiguous-input',
        `Line ${line}: ${show(key)} is ${Math.round(apart)} m from where line ${other.line} puts it. Keep the epoch that you want.`,
      );
    }
    if (apart > 0) moved.add(epoch.name);
    // Where the dates are not ISO's, the last row counts: services list epochs in order.
    if (epoch.start >= other.start) latest.set(key, epoch);
  }
  if (moved.size > 0)
    notes.push(
      `The epochs of ${[...moved].join(', ')} lie within ${SAME_PLACE} m of each other, and the latest is used.`,
    );
  const uses = new Map<string, number>();
  for (const { name } of latest.values()) uses.set(name, (uses.get(name) ?? 0) + 1);
  return [...latest].map(([key, { name, position }]) => ({
    name: uses.get(name) === 1 ? name : key,
    position,
  }));
}
