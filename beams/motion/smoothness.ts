// How quickly a medium changes.
import { countOf, type Grid } from '../../src/index.js';
import type { Field } from '../../waves/index.js';

/** Visits the first node of every few lines along an axis. */
function forEachLine(
  { shape, strides }: Grid,
  axis: number,
  every: number,
  visit: (start: number) => void,
): void {
  const [stride, count] = [strides[axis], shape[axis]];
  for (let line = 0; line < countOf(shape) / count; line += every)
    visit(Math.floor(line / stride) * stride * count + (line % stride));
}

/** The largest fourth difference over nodes `cells` apart, as a share of the value there. */
export function largestDifference(
  grid: Grid,
  field: Field,
  axis: number,
  cells: number,
): { size: number; node: number } {
  let [size, node] = [0, 0];
  if (typeof field === 'number') return { size, node };
  const [stride, count] = [grid.strides[axis], grid.shape[axis]];
  const step = cells * stride;
  for (let block = 0; block < field.length; block += stride * count)
    for (let at = block + 2 * step; at < block + stride * count - 2 * step; at++) {
      const difference = Math.abs(
        field[at - 2 * step] +
          field[at + 2 * step] -
          4 * (field[at - step] + field[at + step]) +
          6 * field[at],
      );
      if (difference > size * field[at]) [size, node] = [difference / field[at], at];
    }
  return { size, node };
}

/** About so many lines along each axis tell a medium's bends. */
const LINES = 257;

/**
 * The length in which the medium focuses or stretches a beam: L⁻² = |c″|/c + (c′/c)², from differences over `span`.
 * Its mean is weighted by itself, so that a lens counts the same in a wide uniform surround.
 */
export function bendingLength(grid: Grid, field: Field, span: number): number {
  if (typeof field === 'number') return Number.POSITIVE_INFINITY;
  const rates = grid.shape.map((count, axis) => {
    const cells = Math.max(1, Math.min(Math.round(span / grid.spacing[axis]), count >> 3));
    const [stride, step, length] = [
      grid.strides[axis],
      cells * grid.strides[axis],
      cells * grid.spacing[axis],
    ];
    let [sum, squares] = [0, 0];
    forEachLine(grid, axis, Math.floor(grid.size / count / LINES) | 1, (start) => {
      for (let at = start + step; at < start + count * stride - step; at += stride) {
        const rate =
          Math.abs(field[at - step] + field[at + step] - 2 * field[at]) / field[at] +
          ((field[at + step] - field[at - step]) / (2 * field[at])) ** 2;
        sum += rate;
        squares += rate * rate;
      }
    });
    return sum > 0 ? squares / sum / length ** 2 : 0;
  });
  return Math.max(...rates) ** -0.5;
}
