// A ray in cells bends only on their faces, but one that is traced down a table rounds its corners off. This finds
// the quickest way between points on the faces of the cells round it, by Dijkstra's search.
import {
  distance,
  flatIndex,
  forEachInBox,
  type IsotropicMedium,
  MinHeap,
  stridesOf,
} from '../../src/index.js';

/** Fractional indices. */
type Place = readonly number[];

interface Room {
  readonly slowness: number;
  readonly stops: Stop[];
}

interface Stop {
  readonly number: number;
  readonly place: Place;
  readonly point: readonly number[];
  readonly rooms: Room[];
  time: number;
  previous?: Stop;
}

/** Parts of a cell's side, by the count of axes. Twelve leave about 2e-4 of the time. */
const DIVISIONS: Record<number, number> = { 2: 12, 3: 3 };

/** By their numbers, the cells that are at most one from a place on the path. */
function cellsRound(path: readonly Place[], counts: readonly number[]): Map<number, Place> {
  const [cells, strides] = [new Map<number, Place>(), stridesOf(counts)];
  for (const place of path)
    forEachInBox(
      place.map((index) => Math.max(0, Math.floor(index) - 1)),
      place.map((index, axis) => Math.min(counts[axis] - 1, Math.floor(index) + 1)),
      (cell) => cells.set(flatIndex(cell, strides), [...cell]),
    );
  return cells;
}

/** The path's two ends, and then the points on the faces. */
function stopsRound({ grid, velocity }: IsotropicMedium, path: readonly Place[]): Stop[] {
  const [stops, known] = [[] as Stop[], new Map<number, Stop>()];
  const add = (place: Place): Stop =>
    stops[
      stops.push({ number: stops.length, place, point: grid.pointAt(place), rooms: [], time: Infinity }) - 1
    ];
  const ends = [path[0], path[path.length - 1]].map(add);
  const parts = DIVISIONS[grid.dimensions];
  const strides = stridesOf(grid.shape.map((count) => count * parts));
  for (const [number, cell] of cellsRound(
    path,
    grid.shape.map((count) => count - 1),
  )) {
    if (velocity[number] === 0) continue;
    const own = ends.filter(({ place }) =>
      place.every((index, axis) => Math.abs(index - cell[axis] - 0.5) <= 0.5),
    );
    forEachInBox(
      cell.map((index) => index * parts),
      cell.map((index) => (index + 1) * parts),
      (fine) => {
        if (fine.every((index) => index % parts > 0)) return;
        const key = flatIndex(fine, strides);
        if (!known.has(key)) known.set(key, add(fine.map((index) => index / parts)));
        own.push(known.get(key) as Stop);
      },
    );
    const room = { slowness: 1 / velocity[number], stops: own };
    for (const stop of own) stop.rooms.push(room);
  }
  return stops;
}

/** For a flat grid by cell, without a surface. The way is undefined if it is no quicker than `timeToBeat`. */
export function quickerWay(
  medium: IsotropicMedium,
  path: readonly Place[],
  timeToBeat: number,
): Place[] | undefined {
  const [stops, front] = [stopsRound(medium, path), new MinHeap()];
  const [start, end] = stops;
  const isDone = new Uint8Array(stops.length);
  start.time = 0;
  front.push(start.number, 0);
  while (front.size > 0 && !isDone[end.number]) {
    const from = stops[front.pop()];
    if (isDone[from.number]) continue;
    isDone[from.number] = 1;
    for (const { slowness, stops: others } of from.rooms)
      for (const to of others) {
        const time = isDone[to.number] ? Infinity : from.time + slowness * distance(from.point, to.point);
        if (time >= to.time) continue;
        [to.time, to.previous] = [time, from];
        front.push(to.number, time);
      }
  }
  if (!(end.time < timeToBeat)) return undefined;
  const way: Place[] = [];
  for (let stop: Stop | undefined = end; stop; stop = stop.previous) way.push(stop.place);
  return way.reverse();
}
