// The picks' rays, and their lengths in the samples of a medium.
import { firstArrivals } from '../../eikonal/index.js';
import {
  checkMedium,
  forEachLengthAlong,
  type IsotropicMedium,
  RaybeamError,
  surfaceOf,
} from '../../src/index.js';
import type { SparseRow } from '../linear/operator.js';
import { quickerWay } from './corridor.js';
import { checkPicks, locateStations, type Picks, shotsOf } from './picks.js';

export interface PickRay {
  readonly pick: number;
  /** From the source to the receiver. */
  readonly path: number[][];
  /** The ray's length in each cell or, by node, the share of its length that each node's slowness weighs on. */
  readonly row: SparseRow;
}

/** Each pick's first-arrival ray, a shot at a time, so that few are in memory at once. */
export function* pickRays(medium: IsotropicMedium, given: Picks): Generator<PickRay> {
  checkMedium('pickRays', medium);
  if (medium.kind !== 'isotropic')
    throw new RaybeamError(
      'unsupported',
      'In an anisotropic medium, no slowness times a length gives a time.',
    );
  const picks = checkPicks(given);
  locateStations(medium, picks);
  const { stations } = picks;
  // The band above a surface borrows its slowness from the ground.
  const lenders = new Map<number, number>();
  if (medium.sampling === 'node')
    surfaceOf(medium)?.forEachBandWeight(medium.velocity, (node, ground) => {
      if (!lenders.has(node)) lenders.set(node, ground);
    });

  const rowOf = (places: readonly (readonly number[])[]): SparseRow => {
    const lengths = new Map<number, number>();
    forEachLengthAlong(medium, places, (sample, length) => {
      const column = lenders.get(sample) ?? sample;
      lengths.set(column, (lengths.get(column) ?? 0) + length);
    });
    const columns = Int32Array.from(lengths.keys()).sort();
    return { columns, values: Float64Array.from(columns, (column) => lengths.get(column) ?? 0) };
  };
  const timeOf = ({ columns, values }: SparseRow): number =>
    Array.from(values, (length, at) => length / medium.velocity[columns[at]]).reduce(
      (sum, time) => sum + time,
      0,
    );
  const { grid } = medium;
  const hasPlainCells = medium.sampling === 'cell' && !medium.topography && !grid.geographic;

  for (const { station, picks: members, others } of shotsOf(picks)) {
    const table = firstArrivals(medium, { source: stations[station] });
    for (const [nth, pick] of members.entries()) {
      const traced = table.rayTo(stations[others[nth]]).map((point) => grid.locate(point));
      const places = (hasPlainCells && quickerWay(medium, traced, timeOf(rowOf(traced)))) || traced;
      const path = places.map((place) => grid.pointAt(place));
      yield { pick, path: picks.sources[pick] === station ? path : path.reverse(), row: rowOf(places) };
    }
  }
}

/** One row for each pick. A row times the slowness is the time along its ray. */
export function rayLengthRows(medium: IsotropicMedium, picks: Picks): SparseRow[] {
  const rows: SparseRow[] = [];
  for (const { pick, row } of pickRays(medium, picks)) rows[pick] = row;
  return rows;
}
