// A medium as plain data, for a worker thread. Its arrays are in shared memory, so none is copied.
import { Grid, type GridOptions } from '../grid/grid.js';
import type { Medium } from './isotropic.js';

export type MediumData = Omit<Medium, 'grid'> & { readonly grid: GridOptions };

export function mediumToData(medium: Medium): MediumData {
  const { shape, spacing, origin, geographic, radius } = medium.grid;
  return { ...medium, grid: { shape, spacing, origin, geographic, radius } };
}

export function mediumFromData(data: MediumData): Medium {
  return { ...data, grid: new Grid(data.grid) };
}
