// The flat, even array that some sensors are a subset of.
import {
  axisNames,
  countOf,
  flatIndex,
  type Grid,
  type Point,
  RaybeamError,
  show,
  stridesOf,
} from '../../../src/index.js';

export interface EvenArray {
  readonly depth: number;
  /** These three are along x, or x and y. */
  readonly origin: readonly number[];
  readonly pitch: readonly number[];
  readonly shape: readonly number[];
  /** Each sensor's indices. */
  readonly places: readonly (readonly number[])[];
}

/** A sensor may be this far from its place, in cells or pitches, as when its coordinates were rounded for a file. */
const SLACK = 0.02;
/** Any points are on some lattice that is fine enough, so it may have only this many places for each sensor. */
const MOST_PLACES = 20;

const refusal = (fault: string): RaybeamError =>
  new RaybeamError(
    'unsupported',
    `The data domain needs sensors that are a subset of a flat, even array at one z, but ${fault}. The image domain takes any layout.`,
  );

/** The fewest equal intervals from the first to the last that put a place at each. */
function intervalsAlong(
  offsets: readonly number[],
  span: number,
  least: number,
  most: number,
): number | undefined {
  for (let count = least; count <= most; count++) {
    const isPlaced = (offset: number): boolean =>
      Math.abs((offset * count) / span - Math.round((offset * count) / span)) <= SLACK;
    if (offsets.every(isPlaced)) return count;
  }
  return undefined;
}

/** The coarsest one, from the first sensor to the last. */
export function evenArrayOf(grid: Grid, sensors: readonly Point[]): EvenArray {
  const last = grid.dimensions - 1;
  const depth = sensors[0][last];
  const stray = sensors.findIndex((sensor) => Math.abs(sensor[last] - depth) > SLACK * grid.spacing[last]);
  if (stray >= 0)
    throw refusal(
      `sensor 0 has z = ${show(depth)} and sensor ${stray} has z = ${show(sensors[stray][last])}`,
    );
  const most = MOST_PLACES * sensors.length;
  const [origin, pitch, shape]: number[][] = [[], [], []];
  for (let axis = 0; axis < last; axis++) {
    const name = axisNames(grid.dimensions)[axis];
    const along = sensors.map((sensor) => sensor[axis]).sort((a, b) => a - b);
    const span = along[along.length - 1] - along[0];
    if (span <= SLACK * grid.spacing[axis]) throw refusal(`all have ${name} = ${show(along[0])}`);
    const offsets = along.map((value) => value - along[0]);
    const distinct = offsets.filter(
      (offset, nth) => nth === 0 || offset - offsets[nth - 1] > SLACK * grid.spacing[axis],
    );
    const count = intervalsAlong(offsets, span, distinct.length - 1, most);
    if (count === undefined) throw refusal(`their ${name} fit no even spacing with up to ${most} places`);
    origin.push(along[0]);
    pitch.push(span / count);
    shape.push(count + 1);
  }
  if (countOf(shape) > most)
    throw refusal(
      `${sensors.length} sensors are under 1 in ${MOST_PLACES} of its ${shape.join(' × ')} places`,
    );
  const places = sensors.map((sensor) =>
    origin.map((start, axis) => Math.round((sensor[axis] - start) / pitch[axis])),
  );
  const taken = new Map<number, number>();
  for (const [nth, indices] of places.entries()) {
    const place = flatIndex(indices, stridesOf(shape));
    if (taken.has(place)) throw refusal(`sensors ${taken.get(place)} and ${nth} are at one place`);
    taken.set(place, nth);
  }
  return { depth, origin, pitch, shape, places };
}
