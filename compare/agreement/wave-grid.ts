// The grid on which the full wave is solved. Its cost follows the frequency, and not the model's own spacing.
import { countOf, Grid, RaybeamError, show } from '../../src/index.js';
import { showLimit } from '../../waves/index.js';

/** With the absorbing layers. */
const MOST_NODES = 8e6;
/** Nodes in the shortest wavelength. The error at a jump is of second order, so jumps want more. */
const [LEAST_NODES, NODES_AT_JUMPS] = [4, 8];
/** An axis with more nodes in a wavelength than this only costs time. */
const NEEDLESS_NODES = 12;

export interface Demands {
  readonly slowest: number;
  readonly hasJumps: boolean;
  /** The absorbing layers' thickness at a frequency. */
  layerAt(frequency: number): number;
}

function cellsFor({ extent }: Grid, wavelength: number, nodes: number): number[] {
  return extent.map((length) => Math.max(2, Math.ceil((length * nodes) / wavelength - 1e-9)));
}

function sizeWithLayers({ extent }: Grid, cells: readonly number[], layer: number): number {
  return countOf(cells.map((count, axis) => count + 1 + 2 * Math.ceil((layer * count) / extent[axis])));
}

function tooLarge(grid: Grid, frequency: number, { slowest, layerAt }: Demands): RaybeamError {
  const sizeAt = (own: number): number =>
    sizeWithLayers(grid, cellsFor(grid, slowest / own, LEAST_NODES), layerAt(own));
  const lowest = slowest / Math.max(...grid.extent);
  let lower = frequency;
  // A thin model's layers grow as the frequency falls, so the size need not fall with it.
  while (lower > lowest && sizeAt(lower) > MOST_NODES) lower = Number(showLimit(0.98 * lower));
  const remedy =
    lower > lowest ? `A frequency of ${show(lower)} would do, or a part` : 'Take a part or a section';
  return new RaybeamError(
    'too-large',
    `At the frequency ${show(frequency)} the full wave needs ${sizeAt(frequency)} nodes with its absorbing layers, ` +
      `and the limit is ${MOST_NODES}. ${remedy} of the model, as from raybeam convert --window.`,
  );
}

/** It spans the model, and is the model's own grid if that suits. */
export function waveGridOf(grid: Grid, frequency: number, demands: Demands): Grid {
  const wavelength = demands.slowest / frequency;
  const [least, wanted, ample, needless] = [
    LEAST_NODES,
    demands.hasJumps ? NODES_AT_JUMPS : LEAST_NODES,
    NODES_AT_JUMPS,
    NEEDLESS_NODES,
  ].map((nodes) => cellsFor(grid, wavelength, nodes));
  const best = grid.shape.map((count, axis) =>
    count - 1 > needless[axis] ? ample[axis] : Math.max(count - 1, wanted[axis]),
  );
  const layer = demands.layerAt(frequency);
  const cells = [best, least].find((own) => sizeWithLayers(grid, own, layer) <= MOST_NODES);
  if (!cells) throw tooLarge(grid, frequency, demands);
  if (cells.every((count, axis) => count === grid.shape[axis] - 1)) return grid;
  return new Grid({
    shape: cells.map((count) => count + 1),
    spacing: cells.map((count, axis) => grid.extent[axis] / count),
    origin: grid.origin,
  });
}
