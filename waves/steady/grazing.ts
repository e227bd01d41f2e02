// Waves that graze an absorbing side are the hardest to absorb, so its layer must grow with their path along it.
import type { Point } from '../../src/index.js';
import { type Boundaries, sidesOf } from '../domain.js';
import { boundaryIn, type Fluid } from '../fluid.js';

export interface OpenSide {
  readonly axis: number;
  readonly isLow: boolean;
  /** From the source: the distance to the side, and the greatest along it. */
  readonly across: number;
  readonly along: number;
}

/** A layer of the Born series reflects a few percent at most if it is this many Fresnel zones thick. In 3-D thickness is dearer. */
const [ZONES_IN_2D, ZONES_IN_3D] = [4, 3];

export function openSidesOf(fluid: Fluid, source: Point, boundary?: Boundaries): OpenSide[] {
  const { origin, end, dimensions } = fluid.grid;
  const kinds = sidesOf(boundaryIn(fluid, boundary), dimensions);
  const distances = source.map((at, axis) => [at - origin[axis], end[axis] - at]);
  return distances.flatMap((pair, axis) => {
    const along = Math.hypot(
      ...distances.filter((_, other) => other !== axis).map((own) => Math.max(...own)),
    );
    return pair.flatMap((across, side) =>
      kinds[axis][side] === 'absorbing' ? [{ axis, isLow: side === 0, across, along }] : [],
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
