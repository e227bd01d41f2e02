// What a compact store keeps of the medium and the source, to read between the nodes as a table does.
import type { RecordFacts } from '../../src/datasets/index.js';
import { type Medium, slownessAt, surfaceOf } from '../../src/index.js';
import { Records } from '../elastic/records.js';
import type { Settings } from '../method.js';
import type { Solution } from '../solver.js';
import { planSource } from '../sources/plan.js';
import type { LocatedPoint } from '../sources/timed-point.js';

export function recordFacts(
  medium: Medium,
  { mode }: Settings,
  points: readonly LocatedPoint[],
  { overtaken }: Solution,
): RecordFacts {
  const live = planSource(medium, points).points.filter((_, index) => !overtaken.includes(index));
  const records = medium.kind === 'anisotropic' ? new Records(medium, mode) : undefined;
  return {
    points: live.map(({ position, time, at }) => ({
      position,
      time,
      slowness: slownessAt(medium, at),
      wave: records && { speed: medium.maxVelocity, moduli: Array.from(records.at(at)) },
    })),
    byCell: medium.sampling === 'cell' || undefined,
    surface: surfaceOf(medium) ? true : undefined,
  };
}

/** t* has the cone of the times, but starts at 0 whenever the wave does, and rises at another rate. */
export function tStarFacts(facts: RecordFacts): RecordFacts {
  return { ...facts, points: facts.points.map(({ position, wave }) => ({ position, time: 0, wave })) };
}
