// Rays and folded wavefronts over their medium.
import { basename } from 'node:path';
import { ticks } from 'd3-array';
import { type MultivaluedTable, type Ray, speedReader, wallLines } from '../../rays/index.js';
import { rangeOf } from '../../src/datasets/index.js';
import { directionOf, Grid, type Point, speedFactor, stepAt, withUnit } from '../../src/index.js';
import type { Figure } from '../../src/plots/index.js';
import type { RayInputs } from './inputs.js';

export const MOST_DRAWN_RAYS = 400;
const MOST_DRAWN_RECEIVERS = 200;
const FRONT_COUNT = 14;
/** The medium is sampled anew, so that curved walls are sharp whatever its own grid. */
const SHAPES = { 2: [721, 361], 3: [61, 61, 61] };

/** Every nth item, such that there are at most `most`. */
export function thinned<Item>(items: readonly Item[], most: number): Item[] {
  const every = Math.ceil(items.length / most);
  return items.filter((_, index) => index % every === 0);
}

/** A sea's box may reach far beyond its rays, and behind its source. Only what the points need is shown. */
function frameOf({ medium: { grid }, environment }: RayInputs, points: readonly Point[]): Grid {
  const { geographic, radius, dimensions } = grid;
  const { min, max } = rangeOf([0, ...points.map(([x]) => x)]);
  const origin = environment ? grid.origin.with(0, min) : grid.origin;
  const end =
    environment && max > 1e-6 * grid.end[0] ? grid.end.with(0, Math.min(1.02 * max, grid.end[0])) : grid.end;
  const shape = SHAPES[dimensions];
  return new Grid({
    shape,
    origin,
    spacing: shape.map((count, axis) => (end[axis] - origin[axis]) / (count - 1)),
    geographic,
    radius,
  });
}

/** The first source, with some of its rays. */
export function rayFigure(
  inputs: RayInputs,
  rays: readonly Ray[],
  receivers: readonly Point[],
  slice: Point | undefined,
): Figure {
  const { model, medium, sources } = inputs;
  const paths = thinned(rays, MOST_DRAWN_RAYS).map(({ path = [] }) => path);
  const grid = frameOf(inputs, [
    ...paths.flat(),
    ...receivers,
    ...(rays.length > 0 ? [sources[0].position] : [medium.grid.end]),
  ]);
  const [speedAt, factor] = [speedReader(medium), speedFactor(model)];
  const down = directionOf(0, grid.dimensions === 3 ? 0 : undefined);
  return {
    title: `${basename(inputs.path)}, source ${sources[0].name}`,
    colours: {
      grid,
      sampling: 'node',
      values: new Float32Array(grid.size).map((_, node) => speedAt(grid.position(node), down) / factor),
    },
    colourLabel: withUnit(medium.kind === 'isotropic' ? 'velocity' : 'downward velocity', model.velocityUnit),
    lengthUnit: model.lengthUnit,
    walls: grid.dimensions === 2 ? wallLines(medium, grid) : undefined,
    rays: paths,
    sources: [sources[0].position],
    receivers: thinned(receivers, MOST_DRAWN_RECEIVERS),
    slice: slice ?? sources[0].position,
  };
}

/** Each arrival whose node's box a front cuts gives a dash of that front. No branches need to be matched. */
function frontDashes(
  { grid, offsets, columns }: MultivaluedTable,
  levels: readonly number[],
  speedAt: ReturnType<typeof speedReader>,
): Point[][] {
  const dashes: Point[][] = [];
  const interval = levels[1] - levels[0];
  for (let node = 0; node < grid.size; node++) {
    const position = grid.position(node);
    const steps = [0, 1].map((axis) => stepAt(grid, [0, node % grid.shape[1]], axis));
    for (let index = offsets[node]; index < offsets[node + 1]; index++) {
      const level = levels[Math.round((columns.time[index] - levels[0]) / interval)];
      const heading = directionOf(columns.incidence[index]);
      const ahead = (level - columns.time[index]) * speedAt(position, heading);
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

/** In 2-D every branch of the wavefronts. In 3-D, the number of arrivals under the earliest's isochrons. */
export function frontFigure(inputs: RayInputs, table: MultivaluedTable, slice: Point | undefined): Figure {
  const { grid } = table;
  const figure = rayFigure(inputs, [], [], slice);
  const first = table.pick('first').time;
  if (grid.dimensions === 3) {
    const colours = { grid, sampling: 'node', values: table.counts() } as const;
    return { ...figure, colours, colourLabel: 'arrivals', times: { ...colours, values: first } };
  }
  const levels = ticks(0, rangeOf(first).max, FRONT_COUNT).slice(1);
  if (levels.length < 2) return figure;
  const speedAt = speedReader(inputs.medium, inputs.tracing.wave?.replace(/^S[VH]$/, 'S'));
  const fronts = frontDashes(table, levels, speedAt).filter((dash) =>
    dash.every((point) => figure.colours.grid.contains(point)),
  );
  return { ...figure, title: `${figure.title}, fronts every ${levels[0]} s`, fronts };
}
