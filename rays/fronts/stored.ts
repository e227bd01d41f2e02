// A multivalued table as files hold it, with angles in degrees.
import type { ArchiveDescription, StoredArrivals } from '../../src/datasets/index.js';
import { RADIANS_PER_DEGREE, RaybeamError } from '../../src/index.js';
import type { Arrival } from '../tracing/ray.js';
import { ARRIVAL_MEMBERS, type ArrivalColumns, type MultivaluedTable, tableOf } from './table.js';

const ANGLES = ['phase', 'takeoff', 'incidence', 'azimuth', 'incidenceAzimuth'];

/** In the order of ARRIVAL_MEMBERS. */
export const ARRIVAL_COLUMNS = ARRIVAL_MEMBERS.map((name) =>
  name === 'incidenceAzimuth' ? 'incidence_azimuth' : name.toLowerCase(),
);

export function storedNumbers(arrival: Arrival): number[] {
  return ARRIVAL_MEMBERS.map((name) =>
    ANGLES.includes(name) ? arrival[name] / RADIANS_PER_DEGREE : arrival[name],
  );
}

export function storedTable({
  offsets,
  columns,
}: Pick<MultivaluedTable, 'offsets' | 'columns'>): StoredArrivals {
  const arrays = ARRIVAL_MEMBERS.map((name) =>
    ANGLES.includes(name) ? columns[name].map((radians) => radians / RADIANS_PER_DEGREE) : columns[name],
  );
  return {
    offsets,
    columns: Object.fromEntries(ARRIVAL_COLUMNS.map((name, index) => [name, arrays[index]])),
  };
}

export function restoredTable(
  { grid, method }: ArchiveDescription,
  { offsets, columns }: StoredArrivals,
): MultivaluedTable {
  const entries = ARRIVAL_MEMBERS.map((name, index) => {
    const column = columns[ARRIVAL_COLUMNS[index]];
    if (!column) throw new RaybeamError('bad-file', `It has no column ${ARRIVAL_COLUMNS[index]}.`);
    return [name, ANGLES.includes(name) ? column.map((degrees) => degrees * RADIANS_PER_DEGREE) : column];
  });
  return tableOf({
    grid,
    method,
    offsets,
    columns: Object.fromEntries(entries) as ArrivalColumns,
    notes: [],
  });
}
