import { checkOptions, type Grid, isList, type Point, RaybeamError, show } from '../../src/index.js';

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

function locateTimedPoint(grid: Grid, point: unknown, label: string): LocatedPoint {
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
  return { at: grid.locate(position, label), time, position: Array.from(position) };
}

export function locateSource(grid: Grid, source: Source, label = 'The source'): LocatedPoint[] {
  if (!isTimedList(source))
    return [{ at: grid.locate(source, label), time: 0, position: Array.from(source) }];
  return Array.from(source, (point, index) => locateTimedPoint(grid, point, `${label}'s point ${index}`));
}
