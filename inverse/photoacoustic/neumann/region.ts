// The enclosure that a caller's sensors or outline give, with the nodes in it.
import { badArgument, checkGrid, type Grid, type Point, RaybeamError } from '../../../src/index.js';
import { Box } from './box.js';
import { type Enclosure, nodesInside } from './enclosure.js';
import { Outline } from './outline.js';

export interface Region {
  readonly enclosure: Enclosure;
  readonly nodes: Int32Array;
}

export function regionOf(
  grid: Grid,
  sensors: readonly Point[],
  outline: readonly Point[] | undefined,
): Region {
  checkGrid(grid);
  if (grid.dimensions === 3 && outline !== undefined)
    throw new RaybeamError(
      'unsupported',
      'An outline is for 2-D. In 3-D, give only sensors, on the six faces of a box.',
    );
  const enclosure = grid.dimensions === 3 ? new Box(grid, sensors) : new Outline(grid, sensors, outline);
  const nodes = nodesInside(grid, enclosure);
  if (nodes.length === 0)
    throw badArgument(
      "The outline encloses no node of the grid. Check the sensors' unit, or use a finer grid.",
    );
  return { enclosure, nodes };
}
