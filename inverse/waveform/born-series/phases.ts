// Rytov's complex phase ln(p/p_in) at the receivers of a shot, unwrapped from neighbour to neighbour.
import { along, distance, dot, median, type Point, wrappedAngle } from '../../../src/index.js';
import { type Complex, complex, modulus, over, plus } from '../../../src/numerics/index.js';
import type { Scattering } from './scattering.js';

/** A lower amplitude is a null, whose logarithm would outweigh all other data. */
const LEAST_AMPLITUDE = 0.05;
/** This share of the receivers, whose rays pass farthest from the grid's middle, is taken to be within half a cycle of 0. */
const ANCHORS = 1 / 3;

/**
 * Grows a spanning tree by Prim's rule. A link is the dearer the longer it is and the more the field changes over it for
 * its size, so the tree goes round nulls where it can.
 */
function unwrapped(points: readonly Point[], ratios: readonly Complex[]): Float64Array {
  const [angles, sizes] = [ratios.map(({ re, im }) => Math.atan2(im, re)), ratios.map(modulus)];
  const phases = new Float64Array(points.length);
  const [costs, links] = [phases.map(() => Number.POSITIVE_INFINITY), new Int32Array(points.length)];
  const open = [...points.keys()];
  for (let slot = 0; open.length > 0; ) {
    const [added] = open.splice(slot, 1);
    phases[added] = phases[links[added]] + wrappedAngle(angles[added] - phases[links[added]]);
    slot = 0;
    for (let at = 0; at < open.length; at++) {
      const other = open[at];
      const doubt =
        Math.abs(wrappedAngle(angles[other] - angles[added])) +
        1 / Math.max(Math.min(sizes[added], sizes[other], 1), LEAST_AMPLITUDE);
      const cost = distance(points[added], points[other]) ** 2 * doubt;
      if (cost < costs[other]) [costs[other], links[other]] = [cost, added];
      if (costs[other] < costs[open[slot]]) slot = at;
    }
  }
  return phases;
}

/** How near a shot's straight ray to a receiver comes to a point. */
function clearance({ survey }: Scattering, shot: number, receiver: Point, point: Point): number {
  const source = survey.sources?.[shot];
  const back = source ? along(source, -1, receiver) : (survey.planeWaves?.[shot] ?? []).map((part) => -part);
  const share = dot(along(point, -1, receiver), back) / dot(back, back) || 0;
  return distance(point, along(receiver, Math.max(0, source ? Math.min(share, 1) : share), back));
}

/** For each receiver: the logarithm of the amplitude's ratio, and the delay in radians. */
export function complexPhases(scattering: Scattering, frequency: number, shot: number): Complex[] {
  const { receivers } = scattering.survey;
  const { origin, extent } = scattering.background.grid;
  const data = scattering.measured({ frequencies: [frequency], shots: [shot] });
  const ratios = receivers.map((_, nth) =>
    plus(
      complex(1),
      over(complex(data[nth], data[receivers.length + nth]), scattering.free[frequency].direct(shot, nth)),
    ),
  );
  const phases = unwrapped(receivers, ratios);
  const gaps = receivers.map((receiver) => clearance(scattering, shot, receiver, along(origin, 0.5, extent)));
  const anchors = [...receivers.keys()]
    .sort((a, b) => gaps[b] - gaps[a])
    .slice(0, Math.ceil(ANCHORS * gaps.length));
  const offset = median(anchors.map((nth) => phases[nth]));
  return ratios.map((ratio, nth) =>
    complex(Math.log(Math.max(modulus(ratio), LEAST_AMPLITUDE)), phases[nth] - offset + wrappedAngle(offset)),
  );
}
