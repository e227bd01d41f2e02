// A medium turned so that its z is the marching direction, with both coordinates counted from 0.
import { smoothFluidOf } from '../../rays/index.js';
import { type Grid, type IsotropicMedium, latticeOf, type Point, wrappedAngle } from '../../src/index.js';
import { ConstantField, type Lattice, Spline } from '../../src/numerics/index.js';

export const DIRECTIONS = ['+z', '-z', '+x', '-x'] as const;

/** The axis, and the way along it, that all rays head. */
export type MarchingDirection = (typeof DIRECTIONS)[number];

/** A formula's spline has at least this many cells along each axis, which leaves times good to about 1e-8. */
const FORMULA_CELLS = 512;

/** Plain data, so that it can cross to a worker. */
export interface Frame {
  readonly direction: MarchingDirection;
  readonly width: number;
  readonly depth: number;
  /** The spacing of the medium's grid across the marching direction. */
  readonly cell: number;
  /** Of the speed's samples and of the losses. */
  readonly lattice: Lattice;
  readonly coefficients: Float64Array;
  /** 1/Q. */
  readonly losses?: Float64Array;
  readonly leastSpeed: number;
}

/** A source or a target in the frame, with the medium there. */
export interface Place {
  readonly x: number;
  readonly z: number;
  readonly speed: number;
  readonly density: number;
}

export interface FramedMedium {
  readonly frame: Frame;
  readonly spline: Spline;
  readonly notes: readonly string[];
  placeOf(point: Point): Place;
}

/** An angle from the marching direction, as one from the medium's +z. */
export function angleInMedium(direction: MarchingDirection, angle: number): number {
  if (direction === '+z') return angle;
  if (direction === '-z') return angle === 0 ? Math.PI : wrappedAngle(Math.PI - angle);
  return (direction === '+x' ? 1 : -1) * (Math.PI / 2 - angle);
}

function refinedNodes({ shape, origin, spacing }: Grid): Lattice {
  const ratios = shape.map((count) => Math.ceil(FORMULA_CELLS / (count - 1)));
  return {
    shape: shape.map((count, axis) => (count - 1) * ratios[axis] + 1),
    origin,
    spacing: spacing.map((step, axis) => step / ratios[axis]),
  };
}

export function framed(medium: IsotropicMedium, direction: MarchingDirection): FramedMedium {
  const { grid } = medium;
  const fluid = smoothFluidOf(medium);
  const [across, along] = direction[1] === 'z' ? [0, 1] : [1, 0];
  const [start, sign] = direction[0] === '+' ? [grid.origin[along], 1] : [grid.end[along], -1];
  const isSampled = fluid.speed instanceof Spline || fluid.speed instanceof ConstantField;
  const own = isSampled ? latticeOf(grid, medium.sampling) : refinedNodes(grid);
  // Samples by cell lie as far from one end of the grid as from the other.
  const lattice = {
    shape: [across, along].map((axis) => Math.max(own.shape[axis], 2)),
    origin: [across, along].map((axis) => own.origin[axis] - grid.origin[axis]),
    spacing: [own.spacing[across], own.spacing[along]],
  };
  const at = new Float64Array(2);
  const sampled = (read: (point: Float64Array) => number): Float64Array =>
    new Float64Array(lattice.shape[0] * lattice.shape[1]).map((_, index) => {
      const [column, row] = [Math.floor(index / lattice.shape[1]), index % lattice.shape[1]];
      at[across] = grid.origin[across] + lattice.origin[0] + column * lattice.spacing[0];
      at[along] = start + sign * (lattice.origin[1] + row * lattice.spacing[1]);
      return read(at);
    });
  const spline = new Spline(
    lattice,
    sampled((point) => {
      fluid.speed.evaluate(point, 0);
      return fluid.speed.value;
    }),
  );
  const { loss } = fluid;
  const frame = {
    direction,
    width: grid.extent[across],
    depth: grid.extent[along],
    cell: grid.spacing[across],
    lattice,
    coefficients: spline.coefficients,
    losses: loss === 0 ? undefined : sampled(typeof loss === 'number' ? () => loss : loss),
    leastSpeed: medium.minVelocity,
  };
  const placeOf = (point: Point): Place => {
    const x = Math.min(Math.max(point[across] - grid.origin[across], 0), frame.width);
    const z = Math.min(Math.max(sign * (point[along] - start), 0), frame.depth);
    at.set([x, z]);
    spline.evaluate(at, 0);
    at.set(point);
    return { x, z, speed: spline.value, density: fluid.density(at) };
  };
  return { frame, spline, notes: fluid.notes, placeOf };
}
