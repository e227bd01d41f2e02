// The medium as beams see it: samples for splines, on a lattice that is no finer than the medium needs.
import type { Absorption, Grid } from '../../src/index.js';
import { type Lattice, multilinear, type PointFunction } from '../../src/numerics/index.js';
import type { Field } from '../../waves/index.js';
import type { Frame } from '../frame.js';
import { largestDifference } from './smoothness.js';

export interface Material {
  /** Of sound, or of P and S waves. */
  readonly speeds: readonly Field[];
  readonly density: Field;
  readonly absorption?: Absorption;
  /** With loss: the frequency that the speeds are for, and the waves' own. */
  readonly frequencies?: { readonly reference?: number; readonly own: number };
}

/** Plain data, so that it can cross to a worker. Its lattice is in the frame's positions. */
export interface Terrain extends Material {
  readonly lattice: Lattice;
  /** No step of a ray is longer. */
  readonly stride: number;
}

export function readerOn({ lattice }: Terrain, samples: Field): PointFunction {
  return typeof samples === 'number' ? () => samples : multilinear(lattice, samples);
}

/** A spline's error is a fourth difference over this. */
const SPLINE_ERROR = 384 / 5;
const SPEED_ERROR = 2e-6;
/** Samples beyond the farthest step, over which the effect of the spline's ends dies away. */
const SLACK = 8;
const FEWEST_CELLS = 32;

/** How many cells of an axis one of the lattice may span. */
function thinningOf(grid: Grid, fields: readonly Field[], axis: number): number {
  let cells = 1;
  while (
    2 * cells * FEWEST_CELLS < grid.shape[axis] &&
    fields.every((field) => largestDifference(grid, field, axis, 2 * cells).size < SPLINE_ERROR * SPEED_ERROR)
  )
    cells *= 2;
  return cells;
}

export function terrainOf(frame: Frame, material: Material, longestStep: number): Terrain {
  const { grid, padded, corner } = frame;
  const { speeds, density, absorption } = material;
  const fields = [...speeds, density, absorption?.coefficient ?? 0];
  const stride = fields.every((field) => typeof field === 'number') ? Number.POSITIVE_INFINITY : longestStep;
  const cells = grid.shape.map((_, axis) => thinningOf(grid, fields, axis));
  const beyond = cells.map((step, axis) => Math.ceil(longestStep / (step * grid.spacing[axis])) + SLACK);
  const indices = cells.map((step, axis) =>
    Array.from(
      { length: Math.ceil(padded.shape[axis] / step) + 2 * beyond[axis] + 1 },
      (_, nth) => (nth - beyond[axis]) * step - corner[axis],
    ),
  );
  const spacing = cells.map((step, axis) => step * grid.spacing[axis]);
  return {
    ...material,
    speeds: speeds.map((speed) => frame.sample(speed, indices)),
    density: frame.sample(density, indices),
    absorption: absorption && { ...absorption, coefficient: frame.sample(absorption.coefficient, indices) },
    lattice: {
      shape: indices.map(({ length }) => length),
      spacing,
      origin: spacing.map((step, axis) => -beyond[axis] * step),
    },
    stride,
  };
}
