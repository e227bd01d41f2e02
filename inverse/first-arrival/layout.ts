// What the places of a survey's stations say: whether they stand on a surface, and what grid holds their rays.
import { badArgument, countOf, distance, Grid, median, type Point, perAxis, show } from '../../src/index.js';
import type { CheckedPicks } from './picks.js';

export interface Layout {
  /** Those that some pick names. */
  readonly stations: readonly Point[];
  /** The sources or the receivers, whichever are more. */
  readonly spread: readonly Point[];
  /** The count of the others, from each of which a march starts. */
  readonly marches: number;
  /** The stations that no other stands over. */
  readonly tops: readonly Point[];
  /** Most stations are tops, as in a refraction survey. */
  readonly isOnSurface: boolean;
  /** The longest level distance of a pick between two tops. Such a ray dives. */
  readonly longestDive: number;
}

/** No ground is steeper than this, 60°. Of a ring of stations, a third are then tops. */
const STEEPEST = Math.sqrt(3);
const LEAST_SHARE_OF_TOPS = 0.6;
/** In a constant gradient a ray dives at most half its offset, and only if the speed starts from 0. */
const DIVE_SHARE = 0.4;
const MARGIN_SHARE = 0.04;
/** By the count of axes. */
const NODES: Record<number, { least: number; most: number }> = {
  2: { least: 4000, most: 60_000 },
  3: { least: 30_000, most: 150_000 },
};
/** Nodes times marches. A larger survey has one step between stations, and not two. */
const AMPLE_WORK = 1e6;
const SAMPLED_STATIONS = 200;

export function depthOf(point: Point): number {
  return point[point.length - 1];
}

export function levelDistance(a: Point, b: Point): number {
  return a.length === 2 ? Math.abs(a[0] - b[0]) : Math.hypot(a[0] - b[0], a[1] - b[1]);
}

function boxOf(points: readonly Point[]): { low: number[]; high: number[] } {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    points[0].map((first, axis) => points.reduce((sofar, point) => pick(sofar, point[axis]), first)),
  );
  return { low, high };
}

export function layoutOf({ stations: all, sources, receivers }: CheckedPicks): Layout {
  const used = new Set(sources);
  for (const station of receivers) used.add(station);
  const stations = [...used].map((nth) => all[nth]);
  const [tops, topNumbers] = [[] as Point[], new Set<number>()];
  for (const nth of [...used].sort((a, b) => depthOf(all[a]) - depthOf(all[b]))) {
    const point = all[nth];
    if (tops.some((top) => depthOf(point) - depthOf(top) > STEEPEST * levelDistance(point, top))) continue;
    tops.push(point);
    topNumbers.add(nth);
  }
  const longestDive = sources.reduce(
    (most, source, pick) =>
      topNumbers.has(source) && topNumbers.has(receivers[pick])
        ? Math.max(most, levelDistance(all[source], all[receivers[pick]]))
        : most,
    0,
  );
  // Sources in a row over receivers in a row may all be tops, yet their rays cross the ground and do not dive.
  const drops = Float64Array.from(sources, (source, pick) => {
    const [from, to] = [all[source], all[receivers[pick]]];
    return Math.abs(depthOf(from) - depthOf(to)) / distance(from, to) || 0;
  });
  const isOnSurface = tops.length >= LEAST_SHARE_OF_TOPS * stations.length && median(drops) < 0.6;
  const [shots, sensors] = [new Set(sources), new Set(receivers)];
  const spread = Array.from(shots.size > sensors.size ? shots : sensors, (nth) => all[nth]);
  return { stations, spread, marches: Math.min(shots.size, sensors.size), tops, isOnSurface, longestDive };
}

/** The usual distance from a station to the next. */
function stationSpacing(stations: readonly Point[]): number {
  const every = Math.ceil(stations.length / SAMPLED_STATIONS);
  return median(
    stations
      .filter((_, nth) => nth % every === 0)
      .map((point) =>
        stations.reduce((least, other) => Math.min(least, distance(point, other) || least), Infinity),
      ),
  );
}

/** The nearest of 1, 2, 2.5, 4 and 5 times a power of ten. */
function roundStep(length: number): number {
  const steps = [1, 2, 2.5, 4, 5, 10].map((lead) => Number(`${lead}e${Math.floor(Math.log10(length))}`));
  const gap = (step: number): number => Math.abs(Math.log(step / length));
  return steps.reduce((best, step) => (gap(step) < gap(best) ? step : best));
}

/** `surface` has points of the ground's surface, if there is one. */
export function gridFor(
  layout: Layout,
  surface: readonly Point[],
  spacing?: number | readonly number[],
): Grid {
  const { stations, spread, marches, tops, longestDive } = layout;
  const { low, high } = boxOf(stations);
  const [dimensions, z] = [low.length, low.length - 1];
  const margin = MARGIN_SHARE * distance(low, high);
  if (margin === 0) throw badArgument(`All the picks' stations are at ${show(low)}.`);
  const isNear = (point: Point): boolean =>
    point
      .slice(0, z)
      .every((place, axis) => place >= low[axis] - 2 * margin && place <= high[axis] + 2 * margin);
  const [from, to] = [low.map((place) => place - margin), high.map((place) => place + margin)];
  to[z] = Math.max(to[z], boxOf(tops).high[z] + DIVE_SHARE * longestDive);
  // Depths that are not negative are likely to count from the ground.
  if (surface.length > 0) from[z] = boxOf([...stations, ...surface.filter(isNear)]).low[z];
  else if (low[z] >= 0) from[z] = Math.max(from[z], 0);

  const volume = countOf(to.map((end, axis) => end - from[axis]));
  const [finest, coarsest] = [NODES[dimensions].most, NODES[dimensions].least].map(
    (nodes) => (volume / nodes) ** (1 / dimensions),
  );
  const apart = stationSpacing(spread);
  const wanted = Math.min(apart, Math.max(apart / 2, ((volume * marches) / AMPLE_WORK) ** (1 / dimensions)));
  const steps = perAxis(
    'spacing',
    spacing ?? roundStep(Math.min(Math.max(wanted, finest), coarsest)),
    dimensions,
  );
  if (steps.some((step) => step <= 0)) throw badArgument(`spacing must be above 0, but is ${show(spacing)}.`);
  const origin = from.map((place, axis) =>
    axis === z && surface.length > 0
      ? place
      : Number((Math.floor(place / steps[axis]) * steps[axis]).toPrecision(14)),
  );
  const shape = to.map((end, axis) => Math.max(3, 1 + Math.ceil((end - origin[axis]) / steps[axis])));
  return new Grid({ shape, spacing: steps, origin });
}
