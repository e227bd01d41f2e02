// A medium as plain data, for a worker thread. Its arrays are in shared memory, so none is copied.
import { Grid, type GridOptions } from '../grid/grid.js';
import type { Medium } from './medium.js';
import type { Sampled } from './quantity.js';

export type MediumData<Kind = Medium> = Omit<Kind, 'grid'> & { readonly grid: GridOptions };

/** A function cannot cross to another thread, so a medium that has any must lose them first. */
export function mediumToData<Kind extends { grid: Grid }>(medium: Kind): MediumData<Kind> {
  const { shape, spacing, origin, geographic, radius } = medium.grid;
  return { ...medium, grid: { shape, spacing, origin, geographic, radius } };
}

/** Whether a medium holds a function anywhere. */
export function hasFormula(part: unknown): boolean {
  if (typeof part !== 'object' || part === null || ArrayBuffer.isView(part))
    return typeof part === 'function';
  return Object.values(part).some(hasFormula);
}

export function mediumFromData<Kind extends { grid: Grid }>(data: MediumData<Kind>): Kind {
  return { ...data, grid: new Grid(data.grid) } as unknown as Kind;
}

function withoutFormula<Part extends number | Sampled | undefined>(part: Part): Part {
  return typeof part === 'object' ? ({ values: part.values } as Part) : part;
}

/** Only what first arrivals depend on, which holds no function. */
export function forTables(medium: Medium): Medium {
  const shared = { surfaceFormula: undefined, density: undefined, q: withoutFormula(medium.q) };
  if (medium.kind === 'isotropic') return { ...medium, ...shared, formula: undefined, stack: undefined };
  const [moduli, angles] = [medium.moduli, medium.angles].map((parts) => parts.map(withoutFormula));
  return { ...medium, ...shared, moduli, angles, qs: withoutFormula(medium.qs) };
}
