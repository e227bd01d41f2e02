// Sorts a source's points into single points, each marched with its own factor, and one front.
import type { Medium } from '../../src/index.js';
import { Front } from './front.js';
import { Neighbourhood } from './neighbourhood.js';
import type { Emitter, LocatedPoint } from './timed-point.js';

/** A smaller group of neighbours is not a front. */
const LEAST_FRONT = 4;
/** Each single point costs a march. More than this many all start in the front's one march. */
const MOST_SINGLE_POINTS = 64;

export interface SourcePlan {
  readonly points: readonly LocatedPoint[];
  readonly front: Front | undefined;
}

/** Of points in one place, only the earliest matters. */
function distinct(emitters: readonly LocatedPoint[]): LocatedPoint[] {
  const byPlace = new Map<string, LocatedPoint>();
  for (const emitter of emitters) {
    const place = emitter.at.join();
    if (emitter.time < (byPlace.get(place)?.time ?? Number.POSITIVE_INFINITY)) byPlace.set(place, emitter);
  }
  return [...byPlace.values()];
}

function isInFront(neighbourhood: Neighbourhood, emitter: Emitter): boolean {
  // A Set's iterator also visits what is added on the way.
  const group = new Set([emitter]);
  for (const member of group) {
    for (const neighbour of neighbourhood.near(member.at)) group.add(neighbour);
    if (group.size >= LEAST_FRONT) return true;
  }
  return false;
}

export function planSource(medium: Medium, emitters: readonly LocatedPoint[]): SourcePlan {
  const all = distinct(emitters);
  const neighbourhood = new Neighbourhood(medium.grid, all);
  const single = new Set(all.filter((emitter) => !isInFront(neighbourhood, emitter)));
  if (single.size > MOST_SINGLE_POINTS) single.clear();
  const rest = all.filter((emitter) => !single.has(emitter));
  return { points: [...single], front: rest.length > 0 ? new Front(medium, rest) : undefined };
}
