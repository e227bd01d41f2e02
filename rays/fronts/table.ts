// Any number of arrivals at each node of a grid.
import { checkChoice, type Grid } from '../../src/index.js';
import type { Arrival } from '../tracing/ray.js';

/** An array for each member of an arrival. */
export type ArrivalColumns = { readonly [Name in keyof Arrival]: Float32Array };

export interface MultivaluedTable {
  readonly grid: Grid;
  /** The algorithm that ran. */
  readonly method: string;
  /** Node n has the arrivals from `offsets[n]` up to `offsets[n + 1]`, earliest first. */
  readonly offsets: Uint32Array;
  readonly columns: ArrivalColumns;
  /** Warnings, such as that the model is too rough. */
  readonly notes: readonly string[];
  /** The number of arrivals at each node. */
  counts(): Uint32Array;
  /** All arrivals at the node with this flat index. */
  atNode(index: number): Arrival[];
  /** One arrival for each node. Where there is none, the time is `Infinity` and the rest are 0. */
  pick(which: 'first' | 'strongest'): ArrivalColumns;
}

export const ARRIVAL_MEMBERS = [
  'time',
  'amplitude',
  'phase',
  'takeoff',
  'incidence',
  'azimuth',
  'caustics',
  'incidenceAzimuth',
  'tStar',
] as const;

export function byMember<Value>(
  read: (name: keyof Arrival, index: number) => Value,
): Record<keyof Arrival, Value> {
  return Object.fromEntries(ARRIVAL_MEMBERS.map((name, index) => [name, read(name, index)])) as Record<
    keyof Arrival,
    Value
  >;
}

export function tableOf({
  grid,
  method,
  offsets,
  columns,
  notes,
}: Omit<MultivaluedTable, 'counts' | 'atNode' | 'pick'>): MultivaluedTable {
  const counts = (): Uint32Array => offsets.subarray(1).map((end, node) => end - offsets[node]);
  const atNode = (node: number): Arrival[] => {
    grid.position(node);
    return Array.from({ length: offsets[node + 1] - offsets[node] }, (_, rank) =>
      byMember((name) => columns[name][offsets[node] + rank]),
    );
  };
  const pick = (which: 'first' | 'strongest'): ArrivalColumns => {
    checkChoice('The arrival to pick', which, ['first', 'strongest']);
    const chosen = offsets.slice(0, -1);
    for (let node = 0; which === 'strongest' && node < grid.size; node++) {
      for (let other = offsets[node] + 1; other < offsets[node + 1]; other++)
        if (columns.amplitude[other] > columns.amplitude[chosen[node]]) chosen[node] = other;
    }
    return byMember((name) => {
      const [column, none] = [columns[name], name === 'time' ? Number.POSITIVE_INFINITY : 0];
      return new Float32Array(grid.size).map((_, node) =>
        chosen[node] < offsets[node + 1] ? column[chosen[node]] : none,
      );
    });
  };
  return { grid, method, offsets, columns, notes, counts, atNode, pick };
}
