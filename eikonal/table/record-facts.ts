// What a compact store keeps of the medium and the source, to read between the nodes as a table does.
import type { RecordFacts } from '../../src/datasets/index.js';
import { type Medium, slownessAt, surfaceOf } from '../../src/index.js';
import type { Settings } from '../method.js';
import type { Solution } from '../solver.js';
import { planSource } from '../sources/plan.js';
import type { LocatedPoint } from '../sources/timed-point.js';

export function recordFacts(
  medium: Medium,
  _settings: Settings,
  points: readonly LocatedPoint[],
  { overtaken }: Solution,
): RecordFacts {
  const live = planSource(medium, points).points.filter((_, index) => !overtaken.includes(index));
  return {
    points: live.map(({ position, time, at }) => ({ position, time, slowness: slownessAt(medium, at) })),
    byCell: medium.sampling === 'cell' || undefined,
    surface: surfaceOf(medium) ? true : undefined,
  };
}
