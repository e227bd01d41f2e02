// Times on the nodes round a point source, from which a march starts.
import {
  distanceBetween,
  flatIndex,
  forEachIndex,
  type Grid,
  indicesOf,
  type Medium,
  slownessAt,
  straightTime,
} from '../../src/index.js';
import type { Seeds, Start } from '../marching/scheme.js';

/** By node: the corners of the path from the source that gave the seed its time. */
type SeedPaths = Map<number, (readonly number[])[]>;

/** Along each axis: the source's index, and the nodes within one step of it. */
function waypoints(medium: Medium, at: readonly number[]): number[][] {
  const perAxis = at.map((index, axis) =>
    [Math.ceil(index) - 1, index, Math.floor(index) + 1].filter(
      (candidate) => candidate >= 0 && candidate < medium.grid.shape[axis],
    ),
  );
  const points: number[][] = [];
  forEachIndex(
    perAxis.map((list) => list.length),
    (choice) => points.push(choice.map((index, axis) => perAxis[axis][index])),
  );
  return points;
}

/** The nodes within one step of the source that are not in a void. */
export function nodesRound(medium: Medium, at: readonly number[]): number[] {
  return waypoints(medium, at)
    .filter((point) => point.every(Number.isInteger) && slownessAt(medium, point) < Number.POSITIVE_INFINITY)
    .map((indices) => flatIndex(indices, medium.grid.strides));
}

/** The seeds that a march could reach from the first. A straight path may slip between two diagonal walls. */
function joinedToFirst(grid: Grid, seeds: Seeds): Seeds {
  const joined = new Map([...seeds].slice(0, 1));
  const stepsApart = (a: number, b: number): number => {
    const from = indicesOf(a, grid.shape);
    return indicesOf(b, grid.shape).reduce((sum, index, axis) => sum + Math.abs(index - from[axis]), 0);
  };
  // A Map's iterator also visits what is added on the way.
  for (const member of joined.keys()) {
    for (const [node, value] of seeds) if (stepsApart(member, node) === 1) joined.set(node, value);
  }
  return joined;
}

/**
 * Seeds the nodes within one step of the source. The straight path is best in a smooth medium;
 * beside an interface, one by way of a face or an edge of the cell can be far quicker.
 */
export function pointStart(
  medium: Medium,
  at: readonly number[],
  time: number,
): Start & { paths: SeedPaths } {
  const { grid } = medium;
  const open = waypoints(medium, at).map((point) => ({
    point,
    time: straightTime(medium, at, point),
    before: [at],
  }));
  const seeds = new Map<number, number>();
  const paths: SeedPaths = new Map();
  while (open.length > 0) {
    open.sort((a, b) => b.time - a.time);
    const nearest = open[open.length - 1];
    open.pop();
    if (nearest.time === Number.POSITIVE_INFINITY) break;
    if (nearest.point.every(Number.isInteger)) {
      const distance = distanceBetween(grid, at, nearest.point);
      const mean = distance > 0 ? nearest.time / distance : slownessAt(medium, at);
      seeds.set(flatIndex(nearest.point, grid.strides), mean);
      paths.set(flatIndex(nearest.point, grid.strides), [...nearest.before, nearest.point]);
    }
    for (const other of open) {
      const soonest = nearest.time + distanceBetween(grid, nearest.point, other.point) / medium.maxVelocity;
      if (soonest >= other.time) continue;
      const via = nearest.time + straightTime(medium, nearest.point, other.point);
      if (via < other.time) Object.assign(other, { time: via, before: [...nearest.before, nearest.point] });
    }
  }
  return { kind: 'point', at, time, paths, seeds: medium.hasVoid ? joinedToFirst(grid, seeds) : seeds };
}
