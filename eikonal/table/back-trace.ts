// The ray to a point, found by walking down the table's times. Points here are fractional indices.
import {
  cellAround,
  cellsApart,
  distanceBetween,
  flatIndex,
  forEachCorner,
  indicesOf,
  isClearOfVoids,
  isWithin,
  MinHeap,
  meanSlowness,
  offsetAlong,
  RaybeamError,
  show,
  slownessAt,
  stepAt,
} from '../../src/index.js';
import type { TimeField } from './time-field.js';

type Place = readonly number[];

/** The longest step, in cells. */
const STEP_CELLS = 0.5;
/** The walk ends this many cells from a point source, where the ray has no room left to bend. */
const ARRIVAL_CELLS = 1e-4;
/** Places nearer to the source than this serve the take-off angle, but are left out of the path. */
const CROWDED_CELLS = 0.2;
/** A step must lose this share of the time that it takes, or the walk could go on for ever. */
const LEAST_PROGRESS = 0.25;

export interface TracedRay {
  /** From the source to the receiver. */
  readonly places: Place[];
  /** The unit vector along which the ray leaves the source. Zero for a ray of no length. */
  readonly takeoff: number[];
}

/** The first grid plane that a step meets along an axis, at its start or later. */
function planeAhead(from: number, to: number): number {
  return to > from ? Math.ceil(from) : Math.floor(from);
}

/** A step that would enter a void, held on the plane that it would cross. */
function stoppedAtWall({ medium }: TimeField, from: Place, to: Place): Place {
  if (isClearOfVoids(medium, to) || !isClearOfVoids(medium, from)) return to;
  const held = to.map((index, axis) => to.with(axis, planeAhead(from[axis], index)));
  return (
    held.find(
      (place, axis) =>
        (place[axis] - from[axis]) * (to[axis] - place[axis]) >= 0 && isClearOfVoids(medium, place),
    ) ?? from
  );
}

/** Moves `length` against `direction`, sliding along the model's edge, the surface or a wall where the way leads beyond. */
function moved(field: TimeField, from: Place, direction: Place, length: number): Place {
  const { grid } = field.medium;
  const to = from.map((index, axis) => {
    const next = index - (length * direction[axis]) / stepAt(grid, from, axis);
    return Math.min(Math.max(next, 0), grid.shape[axis] - 1);
  });
  return stoppedAtWall(field, from, field.surface?.lowered(to) ?? to);
}

/** Whether the straight way between two places keeps out of voids. */
function isClear({ medium }: TimeField, from: Place, to: Place): boolean {
  return !medium.hasVoid || meanSlowness(medium, from, to) < Number.POSITIVE_INFINITY;
}

/** The mean direction over a step, by the classical Runge-Kutta rule. */
function meanDirection(field: TimeField, from: Place, first: Place, length: number): number[] {
  const second = field.direction(moved(field, from, first, length / 2));
  const third = field.direction(moved(field, from, second, length / 2));
  const fourth = field.direction(moved(field, from, third, length));
  return first.map((part, axis) => (part + 2 * second[axis] + 2 * third[axis] + fourth[axis]) / 6);
}

/**
 * Keeps a step on an interface that it meets, if a head wave runs along it. Near its critical
 * point a head wave leads in a wedge thinner than a cell, and the gradient alone would leave too soon.
 */
function heldByHeadWave(field: TimeField, from: Place, to: Place, length: number): Place {
  for (let axis = 0; axis < from.length; axis++) {
    const plane = planeAhead(from[axis], to[axis]);
    const fraction = (plane - from[axis]) / (to[axis] - from[axis]);
    if (!(fraction >= 0 && fraction <= 1)) continue;
    const hit = from.map((index, other) => (other === axis ? plane : index + fraction * (to[other] - index)));
    const direction = field.headWaveDirection(hit, axis);
    if (direction) return moved(field, hit, direction, (1 - fraction) * length);
  }
  return to;
}

/** One step, shortened until it makes progress. Undefined if none does. */
function stepDown(field: TimeField, from: Place): Place | undefined {
  const { medium } = field;
  const { grid } = medium;
  const time = field.time(from);
  const direction = field.direction(from);
  const source = field.nearestPoint(from);
  const longest = Math.min(
    ...direction.map((component, axis) => (STEP_CELLS * stepAt(grid, from, axis)) / Math.abs(component)),
    source ? distanceBetween(grid, source.at, from) / 3 : Number.POSITIVE_INFINITY,
  );
  for (let length = longest; Number.isFinite(length) && length > longest / 10; length /= 2) {
    const free = moved(field, from, meanDirection(field, from, direction, length), length);
    const to = medium.sampling === 'cell' ? heldByHeadWave(field, from, free, length) : free;
    const slowness = Math.min(slownessAt(medium, from), slownessAt(medium, to));
    const gains = time - field.time(to) >= LEAST_PROGRESS * length * slowness;
    if (gains && cellsApart(from, to) <= 1 && isClear(field, from, to)) return to;
  }
  return undefined;
}

/**
 * In rough media the interpolated times can have a pit. This floods outward from it, lowest node
 * first, and returns the nodes that lead to an earlier one: none if the pit is where a wave starts.
 */
function leavePit(field: TimeField, from: Place): Place[] {
  const { shape, strides } = field.medium.grid;
  const time = field.time(from);
  const cameFrom = new Map<number, number>();
  const shore = new MinHeap();
  const onGround = (place: Place): Place =>
    field.surface ? place.with(-1, Math.max(place[place.length - 1], field.surface.levelAt(place))) : place;
  const reach = (indices: Place, previous: number): void => {
    const node = flatIndex(indices, strides);
    if (!isWithin(indices, shape) || cameFrom.has(node)) return;
    if (!isClear(field, previous < 0 ? from : indicesOf(previous, shape), indices)) return;
    cameFrom.set(node, previous);
    // The wave may have come through nodes just above the surface, which keep no time. They are tried last.
    shore.push(node, field.values[node]);
  };
  const wayTo = (node: number): Place[] => {
    const way: Place[] = [];
    for (let step = node; step >= 0; step = cameFrom.get(step) ?? -1)
      way.push(onGround(indicesOf(step, shape)));
    return way.reverse().filter((place) => cellsApart(place, from) > 0);
  };

  forEachCorner(cellAround(field.medium.grid, from), (corner) => reach(corner, -1));
  while (shore.size > 0) {
    const node = shore.pop();
    const indices = indicesOf(node, shape);
    const besideStart = cameFrom.size > 3 ** shape.length && field.startNear(indices) !== undefined;
    if (field.values[node] < time || besideStart) return wayTo(node);
    indices.forEach((index, axis) => {
      reach(indices.with(axis, index - 1), node);
      reach(indices.with(axis, index + 1), node);
    });
  }
  return [];
}

/** Where the ray starts, if the walk has as good as got there. */
function startReached(field: TimeField, at: Place): Place | undefined {
  const source = field.nearestPoint(at);
  if (source && cellsApart(source.at, at) <= ARRIVAL_CELLS) return source.at;
  return field.directArrival(at)?.from;
}

/** Traces the ray to a point that a wave reaches. Time falls with every step, so the walk ends. */
export function traceBack(field: TimeField, receiver: Place): TracedRay {
  const { grid } = field.medium;
  const walk = [receiver];
  let at = receiver;
  let start = startReached(field, at);
  while (!start) {
    const next = stepDown(field, at);
    const way = next ? [next] : leavePit(field, at);
    const last = way.at(-1) ?? at;
    if (field.time(last) < field.time(at)) {
      for (const place of way) walk.push(place);
      at = last;
      start = startReached(field, at);
    } else {
      // Nothing is earlier, so this is beside the source.
      start = field.startNear(at);
      if (start) break;
      for (const place of way) walk.push(place);
      at = last;
      start = field.startNear(at);
      if (!start)
        throw new RaybeamError(
          'unreachable',
          `The times lead from ${show(grid.pointAt(receiver))} to no source.`,
        );
    }
  }

  const origin = start;
  // A walk that ends exactly on a front left it along its last step.
  const nearest = walk.findLast((place) => cellsApart(place, origin) > 1e-9) ?? origin;
  const length = distanceBetween(grid, origin, nearest);
  const between = walk.slice(1).filter((place) => cellsApart(place, origin) > CROWDED_CELLS);
  return {
    places: [origin, ...between.reverse(), receiver],
    takeoff: origin.map((_, axis) => (length > 0 ? -offsetAlong(grid, nearest, origin, axis) / length : 0)),
  };
}
