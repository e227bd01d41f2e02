import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { checkGrid, Grid } from '../grid/grid.js';
import type { AnisotropicMedium } from './anisotropic.js';
import type { IsotropicMedium } from './isotropic.js';

/** Any medium that has first-arrival tables. */
export type Medium = IsotropicMedium | AnisotropicMedium;

export function checkMedium(caller: string, medium: unknown): void {
  const candidate = medium as { kind?: unknown; grid?: unknown } | null | undefined;
  const isMedium = candidate?.grid instanceof Grid && typeof candidate.kind === 'string';
  if (isMedium) checkGrid(candidate.grid);
  if (isMedium && (candidate.kind === 'isotropic' || candidate.kind === 'anisotropic')) return;
  throw new RaybeamError(
    isMedium ? 'unsupported' : 'invalid-argument',
    `${caller} takes a medium made with isotropic(…), anisotropic(…), layered(…) or ocean(…) first, but got ` +
      (isMedium
        ? `one of the kind ${show(candidate.kind)}. Rays take that: see multivaluedTable.`
        : `${show(medium)}.`),
  );
}
