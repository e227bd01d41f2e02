// Tells a mirror from a patch of speed that the iteration has failed to find. Both leave a hole in the accepted rays.
// A ray that a mirror has turned once is whole on both sides of the hit. So the model's ray from its entry and the
// one back from its exit are at the same place at the same time.
import { distance } from '../../src/index.js';
import type { BrokenRay } from './broken-ray.js';
import type { RayRecord } from './records.js';

/** A ray is taken as straight over this share of its time. */
const PIECES = 200;

/** (x, z) at even times from 0 to the duration. What a lost ray does not reach is NaN. */
function placesOf(ray: BrokenRay, entry: readonly number[], duration: number): Float64Array {
  const places = new Float64Array(2 * (PIECES + 1)).fill(Number.NaN);
  let piece = 0;
  ray.trace(entry, duration, (stepper, share) => {
    for (; piece <= PIECES; piece++) {
      const part = ((duration * piece) / PIECES - ray.time) / stepper.step;
      if (part > share) break;
      places[2 * piece] = stepper.componentAt(0, part);
      places[2 * piece + 1] = stepper.componentAt(1, part);
    }
  });
  return places;
}

/** How far a record is from being that of one unknown reflection, on the scale of its mismatch. */
export function echoMismatch(ray: BrokenRay, { entry, exit, time }: RayRecord): number {
  const out = placesOf(ray, entry, time);
  const back = placesOf(ray, [exit[0], exit[1], -exit[2], -exit[3]], time);
  const gapAt = (piece: number, axis: number): number =>
    out[2 * piece + axis] - back[2 * (PIECES - piece) + axis];
  let least = Number.POSITIVE_INFINITY;
  for (let piece = 0; piece < PIECES; piece++) {
    const [x, z] = [gapAt(piece, 0), gapAt(piece, 1)];
    const [moveX, moveZ] = [gapAt(piece + 1, 0) - x, gapAt(piece + 1, 1) - z];
    const share = Math.min(1, Math.max(0, -(x * moveX + z * moveZ) / (moveX * moveX + moveZ * moveZ) || 0));
    const gap = Math.hypot(x + share * moveX, z + share * moveZ);
    if (gap < least) least = gap;
  }
  return least / distance(exit, entry);
}
