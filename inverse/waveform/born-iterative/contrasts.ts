// Media as the contrasts of equations 5 to 7, and back. With the wavenumber k, χ₂ = ρ₀/ρ − 1 and 1 + χ₁ = (1 + χ₂)(k/k₀)².
// They are one vector: χ₁ on the nodes, each real part beside its imaginary one, and then χ₂.
import {
  badArgument,
  distance,
  forEachIndex,
  type Grid,
  type IsotropicMedium,
  isotropic,
  type Point,
  RaybeamError,
  show,
} from '../../../src/index.js';
import { complex, upperRoot } from '../../../src/numerics/index.js';
import {
  dispersionOf,
  type Fluid,
  fieldAt,
  onEdges,
  showRounded,
  wavenumbersOf,
} from '../../../waves/index.js';

/** No compressibility or buoyancy falls below this share of the background's, so that every iterate is a medium. */
const LEAST_SHARE = 0.02;
/** In cells. Nearer to a transducer, the gradient of its field is singular, and the density there would take up the misfit. */
const CLEARANCE = 2;
/** These carry gain about a wavelength. */
const GAIN_SWEEPS = 200;

export interface Start {
  readonly grid: Grid;
  /** The background's. */
  readonly speed: number;
  readonly density: number;
  readonly contrasts: Float64Array;
  readonly notes: readonly string[];
}

export interface Image {
  readonly medium: IsotropicMedium;
  readonly density: Float64Array;
  readonly absorption: Float64Array;
}

function isOnEdge(indices: readonly number[], { shape }: Grid): boolean {
  return indices.some((index, axis) => index === 0 || index === shape[axis] - 1);
}

/** A loss of another law is taken at `frequency`. */
export function startOf(fluid: Fluid, frequency: number): Start {
  const { grid, absorption } = fluid;
  if (fluid.walls || fluid.nonlinearity)
    throw new RaybeamError(
      'unsupported',
      'The Born iteration takes no top, no bottom and no nonlinearity. Leave them out of the start.',
    );
  if (grid.spacing.some((step) => Math.abs(step / grid.spacing[0] - 1) > 1e-6))
    throw new RaybeamError(
      'unsupported',
      `The Born iteration needs one spacing along all axes, but the start has ${show(grid.spacing)}.`,
    );
  if (Math.min(...grid.shape) < 3)
    throw badArgument(
      `The start has the shape ${show(grid.shape)}, but needs 3 nodes along each axis, since its edges are held.`,
    );
  const [speed, density] = (['speed', 'density'] as const).map((name) => {
    const { mean, isUniform } = onEdges(grid, fluid[name]);
    if (isUniform) return mean;
    throw new RaybeamError(
      'invalid-medium',
      `The start's ${name} varies along its edges, which give the uniform background. Widen the grid, or set the edges to one value, such as their mean of ${showRounded(mean)}.`,
    );
  });
  if (onEdges(grid, absorption?.coefficient ?? 0).mean > 0)
    throw new RaybeamError(
      'unsupported',
      'The start has loss on its edges, but the background must have none. Set the absorption there to 0.',
    );
  const omega = 2 * Math.PI * frequency;
  const wavenumbers = wavenumbersOf(fluid, dispersionOf(fluid, {}, frequency), complex(omega));
  const contrasts = new Float64Array(3 * grid.size);
  forEachIndex(grid.shape, (indices, node) => {
    if (isOnEdge(indices, grid)) return;
    const [re, im] = [wavenumbers.re[node] / (omega / speed), wavenumbers.im[node] / (omega / speed)];
    const buoyancy = density / fieldAt(fluid.density, node);
    contrasts[2 * node] = buoyancy * (re * re - im * im) - 1;
    contrasts[2 * node + 1] = 2 * buoyancy * re * im;
    contrasts[2 * grid.size + node] = buoyancy - 1;
  });
  const notes = [...fluid.notes];
  if (absorption && (absorption.exponent !== 1 || absorption.dispersion))
    notes.push(
      `The method's loss is proportional to the frequency, without dispersion. The start's was matched to that at the frequency ${showRounded(frequency)}.`,
    );
  return { grid, speed, density, contrasts, notes };
}

/** 1 for each contrast that is fitted, and 0 for each that keeps the start's value. */
export function freedomOf(grid: Grid, transducers: readonly Point[], holdDensity: boolean): Uint8Array {
  const [free, reach] = [new Uint8Array(3 * grid.size), CLEARANCE * grid.spacing[0]];
  const near = transducers.filter((point) =>
    point.every((value, axis) => value > grid.origin[axis] - reach && value < grid.end[axis] + reach),
  );
  forEachIndex(grid.shape, (indices, node) => {
    if (isOnEdge(indices, grid)) return;
    const place = grid.pointAt(indices);
    free[2 * node] = free[2 * node + 1] = 1;
    free[2 * grid.size + node] = Number(
      !holdDensity && near.every((point) => distance(point, place) > reach),
    );
  });
  return free;
}

/** In place: keeps the compressibility and the density positive. */
export function bounded(contrasts: Float64Array, free: Uint8Array): Float64Array {
  const size = contrasts.length / 3;
  for (let node = 0; node < size; node++)
    for (const at of [2 * node, 2 * size + node])
      if (free[at]) contrasts[at] = Math.max(contrasts[at], LEAST_SHARE - 1);
  return contrasts;
}

/**
 * A fit rings into gain, which no medium has. Cutting that off would add loss wherever there is noise, so each node's gain is
 * passed to its neighbours until it meets loss or an edge.
 */
export function withoutGain(grid: Grid, contrasts: Float64Array, free: Uint8Array): Float64Array {
  const [result, debts] = [contrasts.slice(), new Float64Array(grid.size)];
  for (let sweep = 0; sweep <= GAIN_SWEEPS; sweep++) {
    for (let node = 0; node < grid.size; node++) {
      debts[node] = Math.min(0, result[2 * node + 1]);
      result[2 * node + 1] -= debts[node];
    }
    if (sweep < GAIN_SWEEPS)
      for (const stride of grid.strides)
        for (let node = 0; node < grid.size; node++)
          if (free[2 * node])
            result[2 * node + 1] += (debts[node - stride] + debts[node + stride]) / (2 * grid.dimensions);
  }
  return result;
}

/** The contrasts have no gain. */
export function imageOf({ grid, speed, density: outer }: Start, contrasts: Float64Array): Image {
  const [velocity, density, absorption] = [0, 1, 2].map(() => new Float64Array(grid.size));
  for (let node = 0; node < grid.size; node++) {
    const buoyancy = 1 + contrasts[2 * grid.size + node];
    const index = upperRoot(
      complex((1 + contrasts[2 * node]) / buoyancy, contrasts[2 * node + 1] / buoyancy),
    );
    velocity[node] = speed / index.re;
    density[node] = outer / buoyancy;
    absorption[node] = index.im / speed;
  }
  const medium = isotropic({
    grid,
    velocity,
    density,
    absorption: { coefficient: absorption, exponent: 1, dispersion: false },
  });
  return { medium, density, absorption };
}
