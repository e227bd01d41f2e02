// A window of a grid, and every so many of its nodes.
import { badArgument, isList, show } from '../checks.js';
import { copyBox, type Lattice } from '../formats/store/record.js';
import { axisNames, type Grid, type GridOptions } from '../grid/grid.js';
import { countOf, type FloatArray, flatIndex, withY } from '../grid/indexing.js';
import { nodeRanges } from './reshape.js';

/** The smaller grid, and where its nodes are in an array on the whole one. Plain data, so it can go to a worker. */
export interface GridPart extends Lattice {
  readonly grid: GridOptions;
}

/** The most values that are copied out at a time, unless one plane has more. */
const SLAB = 1 << 22;

function factorsOf(decimate: unknown, dimensions: number): number[] {
  const factors = isList(decimate) ? Array.from(decimate) : new Array<unknown>(dimensions).fill(decimate);
  if (
    factors.length === dimensions &&
    factors.every((factor) => Number.isInteger(factor) && Number(factor) >= 1)
  )
    return factors as number[];
  throw badArgument(
    `decimate must be a whole number from 1, or one for each of ${axisNames(dimensions).join(', ')}, but is ${show(decimate)}.`,
  );
}

/**
 * The nodes start at the window's first, or the one before it, and go on until they hold all of it.
 * Where the grid ends before that, a note says so.
 */
export function gridPart(
  whole: Grid,
  window?: readonly number[],
  decimate: number | readonly number[] = 1,
): { part: GridPart; notes: string[] } {
  const factors = factorsOf(decimate, whole.dimensions);
  const ranges =
    window === undefined ? whole.shape.map((count) => [0, count - 1]) : nodeRanges(whole, window);
  const first = ranges.map(([low]) => low);
  const notes: string[] = [];
  const shape = ranges.map(([low, high], axis) => {
    const [name, factor, room] = [
      axisNames(whole.dimensions)[axis],
      factors[axis],
      whole.shape[axis] - 1 - low,
    ];
    if (factor > room)
      throw badArgument(
        `Decimating ${name} by ${factor} leaves one node, and a table needs two. The factor can be up to ${room}.`,
      );
    const cells = Math.min(Math.ceil((high - low) / factor), Math.floor(room / factor));
    const [end, wanted] = [low + cells * factor, high].map(
      (node) => whole.origin[axis] + node * whole.spacing[axis],
    );
    if (end < wanted)
      notes.push(
        `The tables end at ${name} = ${show(end)}, not ${show(wanted)}, since ${factor} does not divide the ${high - low} cells.`,
      );
    return cells + 1;
  });
  const { geographic, radius } = whole;
  const spacing = whole.spacing.map((step, axis) => step * factors[axis]);
  // NonLinLoc's TIME2D needs an origin of exactly 0, which −0.3 + 3 × 0.1 is not.
  const origin = whole
    .pointAt(first)
    .map((start, axis) => (first[axis] > 0 && Math.abs(start) < 1e-9 * whole.spacing[axis] ? 0 : start));
  const part = {
    grid: { shape, spacing, origin, geographic, radius },
    start: flatIndex(first, whole.strides),
    strides: whole.strides.map((stride, axis) => stride * factors[axis]),
  };
  return { part, notes };
}

function planesOf(values: FloatArray, part: GridPart, first: number, count: number): FloatArray {
  const shape = withY(part.grid.shape, 1).with(0, count);
  const planes = new (values instanceof Float32Array ? Float32Array : Float64Array)(countOf(shape));
  copyBox(values, part, { first: [first, 0, 0], shape }, planes, 'gather');
  return planes;
}

/** The part's values out of the whole grid's: the same array, if it is the whole. */
export function valuesIn(part: GridPart, values: FloatArray): FloatArray {
  const { shape } = part.grid;
  return countOf(shape) === values.length ? values : planesOf(values, part, 0, shape[0]);
}

/** The same in pieces, so that a large window needs no second table. */
export function* slabsIn(part: GridPart, values: FloatArray): Generator<FloatArray> {
  const { shape } = part.grid;
  if (countOf(shape) === values.length) return yield values;
  const most = Math.ceil(SLAB / countOf(shape.slice(1)));
  for (let first = 0; first < shape[0]; first += most)
    yield planesOf(values, part, first, Math.min(most, shape[0] - first));
}
