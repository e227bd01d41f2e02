// Picks as a file lists them, and the checks that every format shares.
import { show } from '../../checks.js';
import { distance, median } from '../../numerics/vectors.js';
import type { LengthUnit, TimeUnit } from '../../units.js';
import { badFile, type NamedPoint } from '../stored-array.js';

export interface ListedPick {
  /** Such as "Line 12". */
  readonly place: string;
  /** Indices of stations. */
  readonly source: number;
  readonly receiver: number;
  /** In the list's time unit. */
  readonly time: number;
  readonly error?: number;
}

export interface PickList {
  readonly format: string;
  /** With z down. */
  readonly stations: readonly NamedPoint[];
  readonly picks: readonly ListedPick[];
  /** More points of the ground's surface. */
  readonly surface?: readonly (readonly number[])[];
  readonly lengthUnit?: LengthUnit;
  readonly timeUnit?: TimeUnit;
  readonly notes: readonly string[];
}

/** No survey's straight-line speeds are this far from their median, and a slip of 1000 seldom hides within it. */
const MOST_SPEED_RATIO = 50;

const rounded = (value: number): string => show(Number(value.toPrecision(3)));

export function checkPickList({ stations, picks }: PickList): void {
  if (picks.length === 0) throw badFile('The file lists no picks.');
  const speeds = picks.map(({ place, source, receiver, time, error }) => {
    const offset = distance(stations[source].position, stations[receiver].position);
    if (!Number.isFinite(time) || time < 0 || (time === 0 && offset > 0))
      throw badFile(
        `${place}: the time is ${show(time)}, but a traveltime is ${time < 0 ? 'not negative' : 'finite and above 0'}. If that marks a missing pick, delete it.`,
      );
    if (error !== undefined && !(error > 0 && Number.isFinite(error)))
      throw badFile(`${place}: the error is ${show(error)}, but must be finite and above 0.`);
    return offset / time || 0;
  });
  const usual = median(speeds.filter((speed) => speed > 0));
  const odd = speeds.findIndex(
    (speed) => speed > 0 && Math.max(speed / usual, usual / speed) > MOST_SPEED_RATIO,
  );
  if (odd >= 0)
    throw badFile(
      `${picks[odd].place}: the distance over the time is ${rounded(speeds[odd])}, but for most picks it is near ${rounded(usual)}. ` +
        'The units are mixed, or the pick or a station is wrong.',
    );
  const swamped = picks.filter(({ time, error = 0 }) => error > time);
  if (swamped.length > picks.length / 2)
    throw badFile(
      `${swamped[0].place}: the error ${show(swamped[0].error)} exceeds the time ${show(swamped[0].time)}, as for most picks. Their units are mixed.`,
    );
}

/** Stations that all share one y lie in a section. */
export function inFewestAxes(list: PickList): PickList {
  const { stations, surface } = list;
  const [, y, z] = stations[0]?.position ?? [];
  if (z === undefined || stations.some(({ position }) => position[1] !== y)) return list;
  return {
    ...list,
    stations: stations.map(({ name, position }) => ({ name, position: position.toSpliced(1, 1) })),
    surface: surface?.map((point) => point.toSpliced(1, 1)),
    notes: [...list.notes, `Every station has y = ${show(y)}, so the model is a section in x and z.`],
  };
}
