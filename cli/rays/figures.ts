// Rays and folded wavefronts over their medium.
import { basename } from 'node:path';
import { type MultivaluedTable, type Ray, speedReader, wallLines } from '../../rays/index.js';
import { rangeOf } from '../../src/datasets/index.js';
import { directionOf, Grid, type Point, speedFactor, withUnit } from '../../src/index.js';
import type { Figure } from '../../src/plots/index.js';
import { fewStations, thinned } from '../figures.js';
import { branchFigure, withFronts } from './fronts.js';
import type { RayInputs } from './inputs.js';

export const MOST_DRAWN_RAYS = 400;
/** The medium is sampled anew, so that curved walls are sharp whatever its own grid. */
const SHAPES: Record<number, number[]> = { 2: [721, 361], 3: [61, 61, 61] };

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
    receivers: fewStations(receivers),
    slice: slice ?? sources[0].position,
  };
}

/** In 2-D every branch of the wavefronts. In 3-D, the number of arrivals under the earliest's isochrons. */
export function frontFigure(inputs: RayInputs, table: MultivaluedTable, slice: Point | undefined): Figure {
  const { path, sources, model, medium, tracing } = inputs;
  if (table.grid.dimensions === 3) return branchFigure(path, sources[0], table, model.lengthUnit, slice);
  const speedAt = speedReader(medium, tracing.wave?.replace(/^S[VH]$/, 'S'));
  return withFronts(rayFigure(inputs, [], [], slice), table, (node, _index, heading) =>
    speedAt(table.grid.position(node), heading),
  );
}
