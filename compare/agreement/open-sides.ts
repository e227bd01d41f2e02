// What the model's open sides need so that they do not reflect. Waves that graze a side are the hardest to absorb.
import { forEachIndex, Grid, type Point } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { Fluid } from '../../waves/index.js';

export interface OpenSide {
  readonly axis: number;
  readonly isLow: boolean;
  /** From the source: the distance to the side, and the greatest along it. */
  readonly across: number;
  readonly along: number;
}

/** A layer of the Born series reflects a few percent at most if it is this many Fresnel zones thick. In 3-D thickness is dearer. */
const [ZONES_IN_2D, ZONES_IN_3D] = [4, 3];
/** One of PSTD does so if it is this share of the way along it from the source. */
const LEAST_SLOPE = 1 / 8;

export function openSidesOf({ grid: { origin, end }, walls }: Fluid, source: Point): OpenSide[] {
  const distances = source.map((at, axis) => [at - origin[axis], end[axis] - at]);
  return distances.flatMap((pair, axis) => {
    const along = Math.hypot(
      ...distances.filter((_, other) => other !== axis).map((own) => Math.max(...own)),
    );
    return pair.flatMap((across, side) =>
      axis === source.length - 1 && walls && walls[side] !== 'absorbing'
        ? []
        : [{ axis, isLow: side === 0, across, along }],
    );
  });
}

/** The thickness of the Born series' layers, as a length. */
export function grazingLayer(sides: readonly OpenSide[], wavelength: number, dimensions: number): number {
  const zones = dimensions === 3 ? ZONES_IN_3D : ZONES_IN_2D;
  return Math.max(
    ...sides.map(({ across, along }) => Math.sqrt(across ** 2 + zones ** 2 * along * wavelength) - across),
  );
}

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
