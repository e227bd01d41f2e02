// Any number of arrivals at each node of a grid.
import { checkChoice, type Grid, RaybeamError } from '../../src/index.js';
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

function byMember<Value>(read: (name: keyof Arrival, index: number) => Value): Record<keyof Arrival, Value> {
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

const BLOCK = 1 << 14;
/** At 76 bytes each while they are sorted, this many take 7 GB. */
const MOST_ARRIVALS = 100_000_000;

/** Collects arrivals in any order, in blocks, so that growing copies nothing. */
export class ArrivalStore {
  private readonly nodes: Uint32Array[] = [];
  private readonly values: Float32Array[] = [];
  private count = 0;

  readonly add = (node: number, arrival: Arrival): void => {
    const [block, slot] = [Math.floor(this.count / BLOCK), this.count % BLOCK];
    if (this.count++ === MOST_ARRIVALS)
      throw new RaybeamError(
        'too-large',
        `The table would have over ${MOST_ARRIVALS} arrivals. Use a coarser grid, or limit the time or the bounces.`,
      );
    if (slot === 0) {
      this.nodes.push(new Uint32Array(BLOCK));
      this.values.push(new Float32Array(BLOCK * ARRIVAL_MEMBERS.length));
    }
    this.nodes[block][slot] = node;
    for (let member = 0; member < ARRIVAL_MEMBERS.length; member++)
      this.values[block][member * BLOCK + slot] = arrival[ARRIVAL_MEMBERS[member]];
  };

  /** By node, and then by time. */
  sorted(nodeCount: number): Pick<MultivaluedTable, 'offsets' | 'columns'> {
    const nodeOf = (index: number): number => this.nodes[Math.floor(index / BLOCK)][index % BLOCK];
    const memberOf = (member: number, index: number): number =>
      this.values[Math.floor(index / BLOCK)][member * BLOCK + (index % BLOCK)];
    const offsets = new Uint32Array(nodeCount + 1);
    for (let index = 0; index < this.count; index++) offsets[nodeOf(index) + 1]++;
    for (let node = 0; node < nodeCount; node++) offsets[node + 1] += offsets[node];
    const next = offsets.slice();
    const order = new Uint32Array(this.count);
    for (let index = 0; index < this.count; index++) order[next[nodeOf(index)]++] = index;
    for (let node = 0; node < nodeCount; node++)
      if (offsets[node + 1] - offsets[node] > 1)
        order.subarray(offsets[node], offsets[node + 1]).sort((a, b) => memberOf(0, a) - memberOf(0, b));
    return {
      offsets,
      columns: byMember((_, member) =>
        new Float32Array(this.count).map((_value, rank) => memberOf(member, order[rank])),
      ),
    };
  }
}
