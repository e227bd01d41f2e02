// A box round a scatterer, and the smooth background that is left without it.
import { describeJump, sharpestJump } from '../beams/index.js';
import {
  addScaled,
  badArgument,
  checkOptions,
  cutBlock,
  forEachBlockRow,
  type Grid,
  type Point,
  show,
} from '../src/index.js';
import { lagrangeWeight, mapAxes, type ScatteredBlend } from '../src/numerics/index.js';
import { type Field, type Fluid, spreadOf } from '../waves/index.js';
import { type Bounds, fluidOn } from './region.js';

/** Two opposite corners. */
export interface ScattererBox {
  readonly from: Point;
  readonly to: Point;
}

/** A jump so many cells from the box is part of what the box should hold. */
const NEAR = 4;

/** The nearest nodes on or outside the box's faces. */
export function boundsOf(box: ScattererBox, grid: Grid): Bounds {
  checkOptions('box', box, ['from', 'to']);
  const [a, b] = [box.from, box.to].map((corner) => grid.locate(corner, "The box's corner"));
  const bounds = a.map((index, axis) => [
    Math.floor(Math.min(index, b[axis])),
    Math.ceil(Math.max(index, b[axis])),
  ]);
  if (bounds.some(([first, last]) => last - first < 2))
    throw badArgument(
      `The box from ${show(box.from)} to ${show(box.to)} must span at least two cells along each axis.`,
    );
  if (bounds.every(([first, last], axis) => first === 0 && last === grid.shape[axis] - 1))
    throw badArgument('The box holds the whole model, which leaves nothing to beams. Use the method "pstd".');
  return bounds;
}

/** For each node of a line, the polynomial through those of `known`. */
function through(known: readonly number[], count: number): ScatteredBlend[] {
  return Array.from({ length: count }, (_, node) => ({
    indices: known,
    weights: known.map((own) => lagrangeWeight(known, own, node)),
  }));
}

/**
 * Fills the box from two layers of nodes on each face, by Coons's blend of cubics along the axes. That keeps the values
 * and the slopes all round, and is exact for what is a cubic along any one axis. A face on the grid's edge gives nothing.
 */
function filled(field: Field, { shape }: Grid, bounds: Bounds): Field {
  if (typeof field === 'number') return field;
  const corner = bounds.map(([first]) => Math.max(0, first - 1));
  const block = bounds.map(([, last], axis) => Math.min(last + 1, shape[axis] - 1) - corner[axis] + 1);
  const rest = Float64Array.from(cutBlock(field, shape, corner, block));
  const fill = new Float64Array(rest.length);
  for (const [axis, [first, last]] of bounds.entries()) {
    const count = block[axis];
    const known = [...(first > 0 ? [0, 1] : []), ...(last < shape[axis] - 1 ? [count - 2, count - 1] : [])];
    const part = mapAxes(
      rest,
      block,
      block.map((_, nth) => (nth === axis ? through(known, count) : undefined)),
    );
    addScaled(fill, 1, part);
    addScaled(rest, -1, part);
  }
  // A face through a scatterer has slopes that would carry the cubics far away.
  const { min, max } = spreadOf(field);
  const values = field.slice();
  forEachBlockRow(block, shape, corner, (from, to, length) => {
    for (let along = 0; along < length; along++)
      values[to + along] = Math.max(min / 2, Math.min(fill[from + along], 2 * max));
  });
  const left = spreadOf(values);
  return left.max - left.min <= 1e-7 * left.max ? left.mean : values;
}

export function backgroundOf(fluid: Fluid, bounds: Bounds): Fluid {
  return { ...fluid, ...fluidOn(fluid.grid, fluid, (field) => filled(field, fluid.grid, bounds)) };
}

/** A note if the background has a jump on the box's faces. */
export function cutNotes({ grid, speed, density }: Fluid, bounds: Bounds): string[] {
  const jump = sharpestJump(grid, { velocity: speed, density });
  const isAtBox = jump?.indices.every(
    (index, axis) => index >= bounds[axis][0] - NEAR && index <= bounds[axis][1] + NEAR,
  );
  return jump && isAtBox
    ? [
        `The box cuts a scatterer: ${describeJump(grid, jump)}. Widen the box until it holds all of it, with two cells to spare.`,
      ]
    : [];
}
