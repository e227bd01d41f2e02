// Where in a medium a source or a receiver can be.
import { show, showNumber } from '../checks.js';
import { RaybeamError } from '../errors.js';
import type { Point } from '../grid/grid.js';
import type { Medium } from './medium.js';
import { slownessAt } from './slowness.js';
import { Surface } from './topography.js';

export function surfaceOf({ grid, topography }: Medium): Surface | undefined {
  return topography && new Surface(grid, topography);
}

/** The fractional indices of a point that is in the model, and neither in air nor in a void. */
export function locateInMedium(medium: Medium, point: Point, label: string): number[] {
  const { grid } = medium;
  const at = grid.locate(point, label);
  const surface = surfaceOf(medium);
  if (surface?.isInAir(at)) {
    const z = grid.pointAt(at.with(-1, surface.levelAt(at)))[grid.dimensions - 1];
    throw new RaybeamError(
      'outside-grid',
      `${label} at ${show(point)} is in the air: the surface there is at z = ${showNumber(z)}, with z down.`,
    );
  }
  if (medium.hasVoid && slownessAt(medium, at) === Number.POSITIVE_INFINITY) {
    throw new RaybeamError(
      'outside-grid',
      `${label} at ${show(point)} is in a void, where waves cannot go. Move it to where the speed is not 0.`,
    );
  }
  return at;
}
