import { RaybeamError } from '../../src/index.js';
import type { Computation } from './computation.js';

export function megabytes(bytes: number): number {
  return Number((bytes / 1e6).toPrecision(3));
}

/** Refuses a computation of which only a share would fit, and says how large a grid that is. */
export function tooLarge({ largestCount }: Computation, reason: string, share: number): RaybeamError {
  return new RaybeamError(
    'too-large',
    `${reason} With its layers the grid has ${largestCount} nodes, and about ${Math.floor(0.95 * share * largestCount)} would fit. Use a coarser grid, or another back end.`,
  );
}
