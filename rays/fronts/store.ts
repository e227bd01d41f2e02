// Collects arrivals in any order, and sorts them into a table's columns.
import { RaybeamError } from '../../src/index.js';
import type { Arrival } from '../tracing/ray.js';
import { ARRIVAL_MEMBERS, byMember, type MultivaluedTable } from './table.js';

const BLOCK_BITS = 14;
const BLOCK = 1 << BLOCK_BITS;
const MEMBERS = ARRIVAL_MEMBERS.length;
/** At 84 bytes each while they are sorted, this many take 8 GB. */
const MOST_ARRIVALS = 100_000_000;

/** It grows in blocks, and so copies nothing. */
export class ArrivalStore {
  private readonly nodes: Uint32Array[] = [];
  private readonly values: Float32Array[] = [];
  private count = 0;

  readonly add = (node: number, arrival: Arrival): void => {
    const block = this.count >> BLOCK_BITS;
    const slot = this.count % BLOCK;
    if (this.count++ === MOST_ARRIVALS)
      throw new RaybeamError(
        'too-large',
        `The table would have over ${MOST_ARRIVALS} arrivals. Use a coarser grid, or limit the time or the bounces.`,
      );
    if (slot === 0) {
      this.nodes.push(new Uint32Array(BLOCK));
      this.values.push(new Float32Array(BLOCK * MEMBERS));
    }
    this.nodes[block][slot] = node;
    // In the order of ARRIVAL_MEMBERS. Reading them by name in a loop is several times slower.
    const values = this.values[block];
    values[slot] = arrival.time;
    values[slot + BLOCK] = arrival.amplitude;
    values[slot + 2 * BLOCK] = arrival.phase;
    values[slot + 3 * BLOCK] = arrival.takeoff;
    values[slot + 4 * BLOCK] = arrival.incidence;
    values[slot + 5 * BLOCK] = arrival.azimuth;
    values[slot + 6 * BLOCK] = arrival.caustics;
    values[slot + 7 * BLOCK] = arrival.incidenceAzimuth;
    values[slot + 8 * BLOCK] = arrival.tStar;
  };

  /** By node, and then by time. */
  sorted(nodeCount: number): Pick<MultivaluedTable, 'offsets' | 'columns'> {
    const { count, nodes, values } = this;
    const offsets = new Uint32Array(nodeCount + 1);
    for (let index = 0; index < count; index++) offsets[nodes[index >> BLOCK_BITS][index % BLOCK] + 1]++;
    for (let node = 0; node < nodeCount; node++) offsets[node + 1] += offsets[node];
    const next = offsets.slice();
    const order = new Uint32Array(count);
    const times = new Float32Array(count);
    // A node has few arrivals, so each is sorted in as it comes.
    for (let index = 0; index < count; index++) {
      const node = nodes[index >> BLOCK_BITS][index % BLOCK];
      const time = values[index >> BLOCK_BITS][index % BLOCK];
      let rank = next[node]++;
      for (; rank > offsets[node] && times[rank - 1] > time; rank--) {
        times[rank] = times[rank - 1];
        order[rank] = order[rank - 1];
      }
      times[rank] = time;
      order[rank] = index;
    }
    const columns = byMember((name, member) => {
      if (name === 'time') return times;
      const column = new Float32Array(count);
      for (let rank = 0; rank < count; rank++)
        column[rank] = values[order[rank] >> BLOCK_BITS][member * BLOCK + (order[rank] % BLOCK)];
      return column;
    });
    return { offsets, columns };
  }
}
