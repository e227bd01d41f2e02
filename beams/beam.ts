// Measures of a beam's record.
import { AMPLITUDE, AMPLITUDE_IM, CURVATURE, DEPTH, RECORD, SHARPNESS, WIDEST } from './layout.js';

export type Beam = Float64Array;

/** float32 sums hold nothing fainter. */
export const MOST_DEPTH = 16;

export function blankBeam(): Beam {
  const beam = new Float64Array(RECORD);
  for (let axis = 0; axis < 3; axis++) beam[SHARPNESS + 4 * axis] = 1;
  beam[DEPTH] = MOST_DEPTH;
  beam[WIDEST] = Number.POSITIVE_INFINITY;
  return beam;
}

/** Leaves a pressure's beam with the one amplitude that it has at a share of its leg. */
export function settle(beam: Beam, share: number): void {
  beam[AMPLITUDE] += share * (beam[AMPLITUDE + 1] - beam[AMPLITUDE]);
  beam[AMPLITUDE_IM] += share * (beam[AMPLITUDE_IM + 1] - beam[AMPLITUDE_IM]);
}

/** Sets `out` to (Im M)⁻¹, the covariance of the beam's envelope. */
export function setCovariance(beam: Beam, out: Float64Array): void {
  const xx = beam[SHARPNESS];
  const xy = beam[SHARPNESS + 1];
  const xz = beam[SHARPNESS + 2];
  const yy = beam[SHARPNESS + 4];
  const yz = beam[SHARPNESS + 5];
  const zz = beam[SHARPNESS + 8];
  const scale = 1 / (xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy));
  out[0] = scale * (yy * zz - yz * yz);
  out[4] = scale * (xx * zz - xz * xz);
  out[8] = scale * (xx * yy - xy * xy);
  out[1] = out[3] = scale * (xz * yz - xy * zz);
  out[2] = out[6] = scale * (xy * yz - xz * yy);
  out[5] = out[7] = scale * (xy * xz - xx * yz);
}

/** How far the beam reaches from its centre along an axis. */
export function reachOf(beam: Beam, covariance: Float64Array, axis: number): number {
  return Math.sqrt(2 * beam[DEPTH] * covariance[4 * axis]);
}

/** The same for its spectrum, whose covariance is Im M + Re M (Im M)⁻¹ Re M. */
export function bandOf(beam: Beam, covariance: Float64Array, axis: number): number {
  const row = CURVATURE + 3 * axis;
  let variance = beam[SHARPNESS + 4 * axis];
  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++) variance += beam[row + i] * covariance[3 * i + j] * beam[row + j];
  return Math.sqrt(2 * beam[DEPTH] * variance);
}
