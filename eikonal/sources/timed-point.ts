import {
  checkOptions,
  isList,
  locateInMedium,
  type Medium,
  type Point,
  RaybeamError,
  show,
} from '../../src/index.js';

/** One of several points from which a wave starts. */
export interface TimedPoint {
  position: Point;
  /** When it starts, in seconds. Default 0. */
  time?: number;
}

/** One point, or several with start times. */
export type Source = Point | readonly TimedPoint[];

/** A source's point as fractional indices, with its start time. */
export interface Emitter {
  readonly at: readonly number[];
  readonly time: number;
}

/** The same, with the position as it was given. */
export interface LocatedPoint extends Emitter {
  readonly position: Point;
}

function isTimedList(source: unknown): source is readonly TimedPoint[] {
  return Array.isArray(source) && typeof source[0] === 'object';
}

function located(medium: Medium, position: Point, time: number, label: string): LocatedPoint {
  return {
    at: locateInMedium(medium, position, label),
    time,
    position: medium.grid.inOwnLongitudes(position),
  };
}

function locateTimedPoint(medium: Medium, point: unknown, label: string): LocatedPoint {
  if (isList(point)) {
    throw new RaybeamError(
      'invalid-argument',
      'source is a list of bare points. For one wave from all of them, write each as { position, time }. ' +
        "For a table from each, use firstArrivalTables of 'raybeam/node', or call once for each.",
    );
  }
  checkOptions(label, point, ['position', 'time']);
  const { position, time = 0 } = point as TimedPoint;
  if (!Number.isFinite(time)) {
    throw new RaybeamError('invalid-argument', `${label} needs a finite start time, but has ${show(time)}.`);
  }
  return located(medium, position, time, label);
}

export function locateSource(medium: Medium, source: Source, label = 'The source'): LocatedPoint[] {
  if (!isTimedList(source)) return [located(medium, source, 0, label)];
  return Array.from(source, (point, index) => locateTimedPoint(medium, point, `${label}'s point ${index}`));
}
