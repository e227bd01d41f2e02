// Picked times between stations, and their grouping into marches.
import {
  badArgument,
  checkOptions,
  isList,
  locateInMedium,
  type Medium,
  type Point,
  show,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';

export interface Picks {
  /** The places of sources and receivers alike. */
  readonly stations: readonly Point[];
  /** For each pick: its two stations, counted from 0, and its time in seconds. */
  readonly sources: ArrayLike<number>;
  readonly receivers: ArrayLike<number>;
  readonly times: ArrayLike<number>;
  /** Standard errors in seconds: one for all picks, or one each. */
  readonly errors?: number | ArrayLike<number>;
}

/** The picks that one march serves: the station that it starts from, and each pick's other station. */
export interface Shot {
  readonly station: number;
  readonly picks: Int32Array;
  readonly others: Int32Array;
}

export interface CheckedPicks extends Picks {
  readonly sources: Int32Array;
  readonly receivers: Int32Array;
  readonly times: Float64Array;
  readonly errors?: Float64Array;
}

function checkEach(
  name: string,
  values: Float64Array,
  isValid: (value: number) => boolean,
  rule: string,
): void {
  const fault = values.findIndex((value) => !isValid(value));
  if (fault >= 0) throw badArgument(`Pick ${fault} has the ${name} ${show(values[fault])}, but ${rule}.`);
}

/** A copy. */
export function checkPicks(picks: Picks): CheckedPicks {
  checkOptions('The picks', picks, ['stations', 'sources', 'receivers', 'times', 'errors']);
  const { stations, errors: given } = picks;
  if (!Array.isArray(stations) || !isList(stations[0]) || ![2, 3].includes(stations[0].length))
    throw badArgument(`stations must be a list of points in 2-D or 3-D, but is ${show(stations)}.`);
  const count = picks.times?.length;
  if (!(count > 0)) throw badArgument(`times must be a list with a pick in it, but is ${show(picks.times)}.`);
  const times = checkedVector('times', picks.times, count);
  checkEach('time', times, (time) => time >= 0, 'a traveltime is not negative');
  const [sources, receivers] = (['source', 'receiver'] as const).map((role) => {
    const numbers = checkedVector(`${role}s`, picks[`${role}s`], count);
    const isStation = (number: number): boolean => number in stations;
    checkEach(role, numbers, isStation, `the stations are numbered 0 to ${stations.length - 1}`);
    return Int32Array.from(numbers);
  });
  const errors =
    given === undefined
      ? undefined
      : checkedVector('errors', typeof given === 'number' ? times.map(() => given) : given, count);
  if (errors) checkEach('error', errors, (error) => error > 0, 'an error is above 0');
  return {
    stations: stations.map((point, nth) =>
      Array.from(checkedVector(`Station ${nth}`, point, stations[0].length)),
    ),
    sources,
    receivers,
    times,
    errors,
  };
}

/** Each station's fractional indices. One that no pick names may lie anywhere, and has none. */
export function locateStations(medium: Medium, { stations, sources, receivers }: CheckedPicks): number[][] {
  const used = new Set(sources);
  for (const station of receivers) used.add(station);
  return stations.map((point, nth) => (used.has(nth) ? locateInMedium(medium, point, `Station ${nth}`) : []));
}

/** Times are reciprocal, so the marches start from the receivers if those are fewer. */
export function shotsOf({ sources, receivers }: CheckedPicks): Shot[] {
  const [starts, ends] =
    new Set(receivers).size < new Set(sources).size ? [receivers, sources] : [sources, receivers];
  const groups = new Map<number, number[]>();
  starts.forEach((station, pick) => {
    if (!groups.get(station)?.push(pick)) groups.set(station, [pick]);
  });
  return Array.from(groups, ([station, picks]) => ({
    station,
    picks: Int32Array.from(picks),
    others: Int32Array.from(picks, (pick) => ends[pick]),
  }));
}
