// The data: for each ray, how it went in, how it came out, and how long that took.
import {
  badArgument,
  checkPositive,
  distance,
  type Grid,
  median,
  type Point,
  show,
  within,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';
import type { Frame } from './frame.js';
import { isClearOf } from './shapes.js';
import type { Wall } from './walls.js';

/** Each state is (x, z, px, pz). The slowness p points along the ray, and its length is 1 over the speed there. */
export interface RayRecord {
  readonly entry: readonly number[];
  readonly exit: readonly number[];
  readonly time: number;
}

/** Noise may put an end outside the grid by this share of its longer side. */
const STRAY = 0.25;
/** Speeds that should be alike, and are farther apart than this factor, are in different units. */
const UNIT_GAP = 10;

export function speedOf(state: Point): number {
  return 1 / Math.hypot(state[2], state[3]);
}

function checkedState(name: string, given: unknown, grid: Grid): number[] {
  const state = Array.from(checkedVector(`${name} (x, z, px, pz)`, given, 4));
  if (!Number.isFinite(speedOf(state))) throw badArgument(`${name} has a slowness of 0.`);
  const stray = STRAY * Math.max(...grid.extent);
  if (grid.origin.some((start, axis) => state[axis] < start - stray || state[axis] > grid.end[axis] + stray))
    grid.locate(state.slice(0, 2), name);
  return state;
}

export function checkedRecords(rays: readonly RayRecord[], grid: Grid): RayRecord[] {
  if (!Array.isArray(rays) || rays.length === 0)
    throw badArgument(`rays must be a list of { entry, exit, time }, but is ${show(rays)}.`);
  return Array.from(rays, (ray: RayRecord | undefined, nth) =>
    within(`Ray ${nth}`, () => {
      const [entry, exit] = (['entry', 'exit'] as const).map((end) => checkedState(end, ray?.[end], grid));
      if (distance(entry, exit) === 0) throw badArgument('Its exit is the same as its entry.');
      return { entry, exit, time: checkPositive('time', ray?.time) };
    }),
  );
}

/** Refuses slownesses that do not go with the times, or with the starting model. Returns the rays' usual speed. */
export function usualSpeed(rays: readonly RayRecord[], startSpeed: number): number {
  const speed = median(rays.map(({ entry }) => speedOf(entry)));
  const others: [string, number][] = [
    ['slownesses at their exits give', median(rays.map(({ exit }) => speedOf(exit)))],
    [
      'distances over their times give',
      median(rays.map(({ entry, exit, time }) => distance(entry.slice(0, 2), exit) / time)),
    ],
    ['starting model has', startSpeed],
  ];
  for (const [source, other] of others)
    if (!(other < UNIT_GAP * speed && speed < UNIT_GAP * other))
      throw badArgument(
        `The rays' slownesses at their entries give a usual speed of ${show(speed)}, but the ${source} ${show(other)}. ` +
          'Check the units, and that each slowness is the direction over the speed.',
      );
  return speed;
}

export function ownRecords(rays: readonly RayRecord[], frame: Frame, mirrors: readonly Wall[]): RayRecord[] {
  return rays.map(({ entry, exit, time }, nth) => {
    if (!isClearOf(mirrors, frame.ownPoint(entry)))
      throw badArgument(`Ray ${nth} enters at ${show(entry.slice(0, 2))}, which is inside an obstacle.`);
    return { entry: frame.ownState(entry), exit: frame.ownState(exit), time: time / frame.time };
  });
}
