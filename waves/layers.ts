// What a layered medium has beyond its sampled speeds: its density, and its top and bottom.
import {
  countOf,
  depthReader,
  forEachIndex,
  type Grid,
  type IsotropicMedium,
  latticeOf,
  quantityReader,
  RaybeamError,
  type Stack,
  samplesOf,
} from '../src/index.js';
import type { Boundary } from './axis.js';

export interface Layering {
  /** Sampled like the speeds. */
  readonly density?: Float64Array;
  /** The low and the high side of z, if either reflects. */
  readonly walls?: readonly [Boundary, Boundary];
}

function unsupported(fault: string): RaybeamError {
  return new RaybeamError(
    'unsupported',
    `Waves take layers of fluid, with a flat vacuum or a rigid wall at the grid's top or foot, but ${fault}.`,
  );
}

function wallOf(boundary: Stack['boundaries'][number], edge: number, { spacing }: Grid): Boundary {
  if (!boundary) return 'absorbing';
  const { name, depth, beyond } = boundary;
  if (typeof depth !== 'number' || Math.abs(depth - edge) > 1e-6 * spacing[spacing.length - 1])
    throw unsupported(`"${name}" lies elsewhere`);
  if (typeof beyond !== 'string')
    throw unsupported(`"${name}" has something else beyond it. Make that a layer`);
  return beyond === 'vacuum' ? 'dirichlet' : 'neumann';
}

function densityOf({ grid, sampling }: IsotropicMedium, { layers, boundaries }: Stack): Float64Array {
  const [samples, z] = [samplesOf(grid, sampling), grid.dimensions - 1];
  const readers = layers.map(({ density = 1 }) => quantityReader(density, latticeOf(grid, 'node')));
  const interfaces = boundaries
    .slice(1, -1)
    .flatMap((boundary) => (boundary ? [depthReader(boundary, grid)] : []));
  const density = new Float64Array(countOf(samples.shape));
  forEachIndex(samples.shape, (indices, index) => {
    const at = Float64Array.from(samples.position(indices));
    density[index] =
      readers[interfaces.filter((depthAt) => at[z] > depthAt(at) + 1e-6 * grid.spacing[z]).length](at);
  });
  return density;
}

export function layeringOf(medium: IsotropicMedium): Layering {
  const { grid, stack } = medium;
  if (!stack) return {};
  if (stack.layers.some(({ vs }) => vs !== undefined)) throw unsupported('a layer has a vs');
  if (grid.dimensions === 2 && stack.sea?.sourceShape === 'point')
    throw new RaybeamError(
      'unsupported',
      'In 2-D a source of waves is a line along y, but this sea is turned about a point. Give it the sourceShape "line".',
    );
  const z = grid.dimensions - 1;
  const walls = [
    wallOf(stack.boundaries[0], grid.origin[z], grid),
    wallOf(stack.boundaries.at(-1), grid.end[z], grid),
  ] as const;
  return {
    density: stack.layers[0].density === undefined ? undefined : densityOf(medium, stack),
    walls: walls.some((side) => side !== 'absorbing') ? walls : undefined,
  };
}
