// A multivalued table's picture: its folded wavefronts, and the number of its branches.
import { basename } from 'node:path';
import { ticks } from 'd3-array';
import type { MultivaluedTable } from '../../rays/index.js';
import { type NamedPoint, rangeOf } from '../../src/datasets/index.js';
import { directionOf, type Point, stepAt, wrappedAngle } from '../../src/index.js';
import type { Figure } from '../../src/plots/index.js';

const FRONT_COUNT = 14;
/** Arrivals at neighbouring nodes are on one branch only if their directions are this near. */
const WIDEST_TURN = 0.5;

/** The phase speed of the arrival with this index, at its node. */
type SpeedOf = (node: number, index: number, heading: Point) => number;

/** From the time to the same branch at the next node. NaN if it has none. */
function speedWithin({ grid, offsets, columns: { time, incidence, caustics } }: MultivaluedTable): SpeedOf {
  return (node, index, heading) => {
    const place = [Math.floor(node / grid.shape[1]), node % grid.shape[1]];
    const axis = Math.abs(heading[0]) > Math.abs(heading[1]) ? 0 : 1;
    let [least, speed] = [WIDEST_TURN, Number.NaN];
    for (const way of [-1, 1].filter(
      (way) => place[axis] + way >= 0 && place[axis] + way < grid.shape[axis],
    )) {
      const next = node + way * (axis === 0 ? grid.shape[1] : 1);
      for (let other = offsets[next]; other < offsets[next + 1]; other++) {
        const turn = wrappedAngle(incidence[other] - incidence[index]);
        const ahead = way * stepAt(grid, place, axis) * directionOf(incidence[index] + turn / 2)[axis];
        const guess = ahead / (time[other] - time[index]);
        if (caustics[other] === caustics[index] && Math.abs(turn) < least && guess > 0)
          [least, speed] = [Math.abs(turn), guess];
      }
    }
    return speed;
  };
}

/** Each arrival whose node's box a front cuts gives a dash of that front. No branches need to be matched. */
function frontDashes(
  { grid, offsets, columns }: MultivaluedTable,
  levels: readonly number[],
  speedOf: SpeedOf,
): Point[][] {
  const dashes: Point[][] = [];
  const interval = levels[1] - levels[0];
  for (let node = 0; node < grid.size; node++) {
    const position = grid.position(node);
    const steps = [0, 1].map((axis) => stepAt(grid, [0, node % grid.shape[1]], axis));
    for (let index = offsets[node]; index < offsets[node + 1]; index++) {
      const level = levels[Math.round((columns.time[index] - levels[0]) / interval)];
      const heading = directionOf(columns.incidence[index]);
      const ahead = (level - columns.time[index]) * speedOf(node, index, heading);
      // Measured in cells, the dash crosses the node's own box.
      const across = [heading[1] / steps[0], -heading[0] / steps[1]];
      const perCell = Math.abs(heading[0] * steps[0]) + Math.abs(heading[1] * steps[1]);
      if (!(Math.abs(ahead) <= perCell / 2)) continue;
      const half = 0.5 / Math.max(...across.map(Math.abs));
      const pointAt = (side: number): Point =>
        position.map((coordinate, axis) => {
          const moved =
            coordinate +
            grid.spacing[axis] * ((ahead * heading[axis]) / steps[axis] + side * half * across[axis]);
          return Math.min(Math.max(moved, grid.origin[axis]), grid.end[axis]);
        });
      dashes.push([pointAt(-1), pointAt(1)]);
    }
  }
  return dashes;
}

/** Adds every branch of the wavefronts to a figure, or in 3-D the earliest's isochrons. */
export function withFronts(
  figure: Figure,
  table: MultivaluedTable,
  speedOf: SpeedOf = speedWithin(table),
): Figure {
  const { grid } = table;
  const first = table.pick('first').time;
  if (grid.dimensions === 3) return { ...figure, times: { grid, sampling: 'node', values: first } };
  const levels = ticks(0, rangeOf(first).max, FRONT_COUNT).slice(1);
  if (levels.length < 2) return figure;
  const fronts = frontDashes(table, levels, speedOf).filter((dash) =>
    dash.every((point) => figure.colours.grid.contains(point)),
  );
  return { ...figure, title: `${figure.title}, fronts every ${levels[0]} s`, fronts };
}

/** Fronts over the number of arrivals. Nodes that have none are grey. */
export function branchFigure(
  path: string,
  source: NamedPoint,
  table: MultivaluedTable,
  lengthUnit: string | undefined,
  slice: Point | undefined,
): Figure {
  const values = Float32Array.from(table.counts(), (count) => count || Number.NaN);
  const figure: Figure = {
    title: `${basename(path)}, source ${source.name}`,
    colours: { grid: table.grid, sampling: 'node', values },
    colourLabel: 'arrivals',
    lengthUnit,
    sources: [source.position],
    slice: slice ?? source.position,
  };
  return withFronts(figure, table);
}
