// A wider grid for PSTD, so that waves which graze the model's open sides do not come back.
import { forEachIndex, Grid } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { OpenSide } from '../../waves/index.js';

/** A layer of PSTD reflects a few percent at most if it is this share of the way along it from the source. */
const LEAST_SLOPE = 1 / 8;

/** PSTD's layers have a fixed thickness, so they are moved out instead. */
export function widened({ shape, spacing, origin }: Grid, sides: readonly OpenSide[]): Grid {
  const [counts, start] = [[...shape], [...origin]];
  for (const { axis, isLow, across, along } of sides) {
    const cells = Math.max(0, Math.ceil((LEAST_SLOPE * along - across) / spacing[axis]));
    counts[axis] += cells;
    if (isLow) start[axis] -= cells * spacing[axis];
  }
  return new Grid({ shape: counts, spacing, origin: start });
}

/** The part of a field on a widened grid that lies on the first one. */
export function cropped(field: ComplexArray, wide: Grid, grid: Grid): ComplexArray {
  const first = wide.locate(grid.origin).map(Math.round);
  const [re, im] = [new Float32Array(grid.size), new Float32Array(grid.size)];
  forEachIndex(grid.shape, (indices, node) => {
    const from = first.reduce((sum, start, axis) => sum + (start + indices[axis]) * wide.strides[axis], 0);
    [re[node], im[node]] = [field.re[from], field.im[from]];
  });
  return { re, im };
}
