// Checks the options, and fixes what every thread must agree on.

import type { JacobianMethod } from '../../../rays/index.js';
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkRange,
  distance,
  type Grid,
  type IsotropicMedium,
  POOL_OPTIONS,
  type Point,
  type PoolOptions,
  RaybeamError,
} from '../../../src/index.js';
import type { Lattice } from '../../../src/numerics/index.js';
import { type Field, type Fluid, fluidOf, showRounded, spreadOf } from '../../../waves/index.js';
import { checkLayout, type SensorLayout } from '../survey.js';
import { raySpeedOf } from './speed.js';

export interface HamiltonGreenSettings extends PoolOptions {
  /** Two opposite corners of a box. The pressure at nodes outside it is taken as 0. Default: the whole grid. */
  region?: readonly [Point, Point];
  /** The deviation of the Gaussian that smooths the slowness, as a length. Default: 0 unless the speed is rough. */
  smoothing?: number;
  /** How a ray's spreading is found. Default `'paraxial'`. */
  jacobian?: JacobianMethod;
  /** The time over which each end of a trace fades to 0. Default 0. */
  taper?: number;
  /** For keeping fans of rays. Those that do not fit are traced again for each product. Default 1024. */
  megabytes?: number;
}

export const SETTINGS = ['region', 'smoothing', 'jacobian', 'taper', 'megabytes', ...POOL_OPTIONS];

/** A box of nodes. */
export interface Block {
  readonly corner: readonly number[];
  readonly shape: readonly number[];
}

export interface Plan extends SensorLayout {
  readonly lattice: Lattice;
  readonly speed: Field;
  readonly slowest: number;
  readonly jacobian: JacobianMethod;
  readonly region: Block;
  /** The region with its margin, on which the spline's coefficients lie. */
  readonly image: Block;
  /** The traveltime from one wavefront to the next, and how many the traces need. */
  readonly frontStep: number;
  readonly fronts: number;
  /** Wavefronts from one knot of a ray to the next. */
  readonly band: number;
}

/** Nodes of zeros round the region, in which its spline dies away. */
export const MARGIN = 4;
/** Half the width of the windowed sinc in time, in wavefronts. */
export const REACH = 12;
/** In cells, at the fastest speed. Near 2/3 the gap would beat with the spline's side lobe, and ripple the adjoint. */
const FRONT_GAP = 0.8;
const [LEAST_BAND, MOST_BAND] = [3, 16];
/** The work of the 2-D kernel in time grows as the square of the wavefronts. */
const MOST_FRONTS = 2 ** 17;

function regionOf(grid: Grid, given: HamiltonGreenSettings['region']): Block {
  if (given === undefined) return { corner: grid.shape.map(() => 0), shape: grid.shape };
  if (!Array.isArray(given) || given.length !== 2)
    throw badArgument('region must be a list of two points, which are opposite corners of a box.');
  const [a, b] = given.map((point: Point) => grid.locate(point, "The region's corner"));
  const corner = a.map((index, axis) => Math.max(0, Math.ceil(Math.min(index, b[axis]) - 1e-6)));
  const shape = a.map((index, axis) => Math.floor(Math.max(index, b[axis]) + 1e-6) - corner[axis] + 1);
  if (shape.includes(0))
    throw badArgument(
      `The region holds no node. Widen it to the grid's spacing, ${grid.spacing.join(' × ')}.`,
    );
  return { corner, shape };
}

function checkedFluid(caller: string, medium: IsotropicMedium): Fluid {
  const fluid = fluidOf(caller, medium);
  if (fluid.grid.dimensions === 1)
    throw new RaybeamError('unsupported', `${caller} needs a 2-D or 3-D grid. In 1-D, use pstdOperator.`);
  if (fluid.walls)
    throw new RaybeamError(
      'unsupported',
      `${caller} has no echoes, and this medium has a top or a bottom that reflects. Use pstdOperator.`,
    );
  return fluid;
}

function ignoredBy({ density, absorption, nonlinearity }: Fluid): string[] {
  const parts: [boolean, string][] = [
    [typeof density !== 'number', 'changes of density'],
    [absorption !== undefined, 'loss'],
    [nonlinearity !== undefined, 'nonlinearity'],
  ];
  return parts.flatMap(([isThere, name]) => (isThere ? [`The rays leave out the medium's ${name}.`] : []));
}

export function planOf(
  caller: string,
  medium: IsotropicMedium,
  options: SensorLayout & HamiltonGreenSettings,
  known: readonly string[],
): { plan: Plan; grid: Grid; notes: string[] } {
  checkOptions(caller, options, known);
  checkPoolOptions(options);
  const fluid = checkedFluid(caller, medium);
  const { grid } = fluid;
  const { shape, origin, spacing } = grid;
  const layout = checkLayout(grid, options);
  const region = regionOf(grid, options.region);
  const jacobian = checkChoice('jacobian', options.jacobian ?? 'paraxial', ['paraxial', 'neighbours']);
  if (options.smoothing !== undefined)
    checkRange('smoothing', options.smoothing, 0, Math.max(...grid.extent));
  const { speed, smoothing, knotGap } = raySpeedOf(grid, fluid.speed, options.smoothing);
  const { min: slowest, max: fastest } = spreadOf(speed);
  const frontStep = (FRONT_GAP * Math.min(...spacing)) / fastest;
  const duration = (layout.steps - 1) * layout.timeStep;
  if (duration > MOST_FRONTS * frontStep)
    throw new RaybeamError(
      'too-large',
      `The traces last ${showRounded(duration)}, and this grid allows ${showRounded(MOST_FRONTS * frontStep)}. ` +
        "Check that timeStep is in the medium's unit of time, or cut the traces.",
    );
  const plan = {
    ...{ ...layout, lattice: { shape, origin, spacing }, speed, slowest, jacobian, region, frontStep },
    image: {
      corner: region.corner.map((index) => index - MARGIN),
      shape: region.shape.map((count) => count + 2 * MARGIN),
    },
    // The derivative looks ahead by one reach, and the 2-D kernel by another.
    fronts: Math.ceil(duration / frontStep) + 2 * REACH + 1,
    band: Math.max(LEAST_BAND, Math.min(Math.floor(knotGap / FRONT_GAP), MOST_BAND)),
  };
  const notes = ignoredBy(fluid);
  const middle = grid.pointAt(region.corner.map((index, axis) => index + (region.shape[axis] - 1) / 2));
  if (layout.sensors.every((sensor) => distance(sensor, middle) > fastest * duration))
    notes.push(
      `The traces end at ${showRounded(duration)}, before any sensor could hear the middle of the image. Check the unit of timeStep.`,
    );
  if (smoothing && options.smoothing === undefined)
    notes.push(
      `The speed is too rough for rays, so its slowness was smoothed by a Gaussian of deviation ${showRounded(smoothing)}. ` +
        'Echoes from its edges are left out.',
    );
  return { plan, grid, notes };
}
