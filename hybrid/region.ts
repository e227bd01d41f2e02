// A block of a grid, on which a grid solver runs.
import { addBlock, cutBlock, type FloatArray, Grid } from '../src/index.js';
import { type Boundary, type Field, type Fluid, spreadOf } from '../waves/index.js';

export type Sides = readonly (readonly Boundary[])[];

/** The first and the last index along each axis. They may be fractions, and beyond the grid. */
export type Bounds = readonly (readonly number[])[];

export function widened(bounds: Bounds, { spacing }: Grid, length: number): Bounds {
  return bounds.map(([first, last], axis) => [first - length / spacing[axis], last + length / spacing[axis]]);
}

/** The fluid with each of its properties passed through a map. */
export function fluidOn(
  grid: Grid,
  { speed, density, absorption }: Fluid,
  map: (field: Field) => Field,
): Fluid {
  return {
    grid,
    speed: map(speed),
    density: map(density),
    absorption: absorption && { ...absorption, coefficient: map(absorption.coefficient) },
    notes: [],
  };
}

export class Region {
  readonly grid: Grid;
  /** Those of the whole where it reaches them, and else open. */
  readonly sides: Sides;
  readonly corner: readonly number[];
  private readonly whole: Grid;

  constructor(whole: Grid, sides: Sides, bounds: Bounds) {
    const ranges = bounds.map(([from, to], axis) => {
      const last = whole.shape[axis] - 1;
      const wraps = sides[axis][0] === 'periodic' && (from < 1 || to > last - 1);
      return wraps ? [0, last] : [Math.max(0, Math.floor(from)), Math.min(Math.ceil(to), last)];
    });
    this.whole = whole;
    this.corner = ranges.map(([first]) => first);
    this.sides = ranges.map((ends, axis) =>
      ends.map((end, side) => (end === side * (whole.shape[axis] - 1) ? sides[axis][side] : 'absorbing')),
    );
    this.grid = new Grid({
      shape: ranges.map(([first, last]) => last - first + 1),
      spacing: whole.spacing,
      origin: whole.pointAt(this.corner),
    });
  }

  cut<Values extends Field>(values: Values): Values {
    return (
      typeof values === 'number' ? values : cutBlock(values, this.whole.shape, this.corner, this.grid.shape)
    ) as Values;
  }

  cutFluid(fluid: Fluid): Fluid {
    return fluidOn(this.grid, fluid, (field) => this.cut(field));
  }

  addTo(whole: FloatArray, values: FloatArray): void {
    addBlock(values, this.grid.shape, whole, this.whole.shape, this.corner);
  }
}

/** How far waves can get from some bounds in a time. */
export function reachFrom(bounds: Bounds, { grid, speed }: Fluid, sides: Sides, time: number): number {
  const farthest = new Region(grid, sides, widened(bounds, grid, time * spreadOf(speed).max));
  return time * spreadOf(farthest.cut(speed)).max;
}
