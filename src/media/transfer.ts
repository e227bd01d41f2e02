// A medium as plain data, for a worker thread. Its arrays are in shared memory, so none is copied.
import { Grid, type GridOptions } from '../grid/grid.js';
import type { Medium } from './isotropic.js';

export type MediumData<Kind = Medium> = Omit<Kind, 'grid'> & { readonly grid: GridOptions };

/** A function cannot cross to another thread, so a medium that has any must lose them first. */
export function mediumToData<Kind extends { grid: Grid }>(medium: Kind): MediumData<Kind> {
  const { shape, spacing, origin, geographic, radius } = medium.grid;
  return { ...medium, grid: { shape, spacing, origin, geographic, radius } };
}

export function mediumFromData<Kind extends { grid: Grid }>(data: MediumData<Kind>): Kind {
  return { ...data, grid: new Grid(data.grid) } as unknown as Kind;
}

/** Only what first arrivals depend on, which holds no function. */
export function speedsOnly(medium: Medium): Medium {
  return {
    ...medium,
    formula: undefined,
    surfaceFormula: undefined,
    density: undefined,
    q: undefined,
    stack: undefined,
  };
}
