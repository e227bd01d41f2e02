// The region that the sensors surround, and the data between the sensors.
import type { Grid, Point } from '../../../src/index.js';
import { lagrangeWeight } from '../../../src/numerics/index.js';

/** Pairs of an index and its share in an interpolated value. */
export type Shares = readonly (readonly [index: number, weight: number])[];

export interface Enclosure {
  readonly notes: readonly string[];
  /** Reads the first numbers of `point`. */
  contains(point: ArrayLike<number>): boolean;
  /** Where the line through a point along an axis meets the boundary, in rising order. */
  crossings(axis: number, point: Point): number[];
  /** The sensors that give the data at the place of the boundary that is nearest to a point. */
  sharesAt(point: Point): Shares;
  /** Points all over the boundary, some dozens across it. */
  rim(): Point[];
}

/** Sensors this many cells apart are at one place. */
export const SAME_PLACE = 0.02;
/** A stretch without sensors is a hole if it is this many times their usual spacing. */
export const HOLE = 3;
/** Holes may be this share of an outline, or of a face's side. */
export const WIDEST_HOLE = 0.3;
/** Uneven sensors make high degrees swing, so the weights' sizes may add up to this at most. */
const MOST_GAIN = 3;
/** A node this many cells from the boundary is on it. */
const ON_BOUNDARY = 1e-3;

export const cellOf = ({ spacing }: Grid): number => Math.min(...spacing);

export function boundsOf(points: readonly Point[]): [low: number[], high: number[]] {
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    points[0].map((first, axis) => points.reduce((best, point) => pick(best, point[axis]), first));
  return [extreme(Math.min), extreme(Math.max)];
}

export function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

/** The last of some rising numbers that is not above x, or else the first. */
export function intervalOf(rising: readonly number[], x: number): number {
  let [low, high] = [0, rising.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= x) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Lagrange's weights at x for up to six of the rising knots from `first` to `last`. */
export function sharesAmong(knots: readonly number[], x: number, first = 0, last = knots.length - 1): Shares {
  const left = Math.max(first, Math.min(intervalOf(knots, x), last));
  for (const most of [6, 4, 3, 2]) {
    const width = Math.min(most, last - first + 1);
    const start = Math.max(first, Math.min(left + 1 - (width >> 1), last + 1 - width));
    const used = knots.slice(start, start + width);
    const shares = used.map((knot, nth) => [start + nth, lagrangeWeight(used, knot, x)] as const);
    if (shares.reduce((total, [, weight]) => total + Math.abs(weight), 0) <= MOST_GAIN)
      return shares.filter(([, weight]) => Math.abs(weight) > 1e-9);
  }
  return [[left, 1]];
}

/** Shares of places as shares of their sensors, of which several at one place count equally. */
export function sharesOfSensors(shares: Shares, sensorsAt: (place: number) => readonly number[]): Shares {
  return shares.flatMap(([place, weight]) =>
    sensorsAt(place).map((sensor, _, { length }) => [sensor, weight / length] as const),
  );
}

/** Visits each line of nodes along an axis, with its first node and its crossings as fractional indices. */
export function forEachLine(
  grid: Grid,
  enclosure: Enclosure,
  axis: number,
  visit: (first: number, crossings: number[]) => void,
): void {
  const stride = grid.strides[axis];
  for (let block = 0; block < grid.size; block += stride * grid.shape[axis])
    for (let first = block; first < block + stride; first++)
      visit(
        first,
        enclosure
          .crossings(axis, grid.position(first))
          .map((place) => (place - grid.origin[axis]) / grid.spacing[axis]),
      );
}

/** In rising order. Those on the boundary are not among them. */
export function nodesInside(grid: Grid, enclosure: Enclosure): Int32Array {
  const votes = new Uint8Array(grid.size);
  for (let axis = 0; axis < grid.dimensions; axis++)
    forEachLine(grid, enclosure, axis, (first, crossings) => {
      for (let at = 0; at < crossings.length; at += 2)
        for (
          let index = Math.ceil(crossings[at] + ON_BOUNDARY);
          index < crossings[at + 1] - ON_BOUNDARY;
          index++
        )
          votes[first + index * grid.strides[axis]]++;
    });
  const nodes: number[] = [];
  for (let node = 0; node < grid.size; node++) if (votes[node] === grid.dimensions) nodes.push(node);
  return Int32Array.from(nodes);
}
