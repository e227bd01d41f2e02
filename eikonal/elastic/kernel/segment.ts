// The least of l(t) + N(v(t)) over a segment, where N(v) = max p·v over the slowness surface is the
// time to travel along v. This is the sequential quadratically constrained programming of
// Desquilbet et al. (2021), appendix C: the surface is replaced by the ellipsoid that osculates it
// at p, for which the minimum has a closed form. The surface must be convex.
import { evaluate } from './surface';
import { TINY, wave } from './wave';

@unmanaged
class Minimum {
  /** The slowness. It must hold a guess that is not 0 before each search. */
  x: f64;
  y: f64;
  z: f64;
  /** Where on the segment the minimum is, from 0 to 1. */
  share: f64;
  /** N there. */
  time: f64;
}

export const minimum = changetype<Minimum>(memory.data(offsetof<Minimum>(), 16));

/** The iteration is quadratic, so it stops once the slowness moves by less than this share of itself. */
export let lastStep: f64 = 1e-6;

export function setLastStep(share: f64): void {
  lastStep = share;
}

export function guessSlowness(x: f64, y: f64, z: f64): void {
  minimum.x = x;
  minimum.y = y;
  minimum.z = z;
}

/** The t in [0, 1] with the least of rise t + √(c + 2 b t + a t²). */
function bestShare(a: f64, b: f64, c: f64, rise: f64): f64 {
  if (a <= rise * rise) return rise >= 0 ? 0 : 1;
  const share = -(b + rise * sqrt(max(0, a * c - b * b) / (a - rise * rise))) / a;
  return min(max(share, 0), 1);
}

/** The segment runs from v to v + e, and l from 0 to `rise`. Returns the minimum. */
export function minimiseOnSegment(vX: f64, vY: f64, vZ: f64, eX: f64, eY: f64, eZ: f64, rise: f64): f64 {
  let x = minimum.x;
  let y = minimum.y;
  let z = minimum.z;
  let bestX = x;
  let bestY = y;
  let bestZ = z;
  let bestBound: f64 = -Infinity;
  let promised: f64 = 0;
  for (let pass = 0; pass < 60; pass++) {
    evaluate(x, y, z, true);
    const scale = 1 / sqrt(wave.squared);
    x *= scale;
    y *= scale;
    z *= scale;
    // Each p on the surface bounds the minimum from below. A step that gains too little was too long.
    const bound = x * vX + y * vY + z * vZ + min(0, rise + x * eX + y * eY + z * eZ);
    if (bound < bestBound + 0.25 * promised - 1e-12 * abs(bestBound)) {
      promised *= 0.5;
      x = 0.5 * (x + bestX);
      y = 0.5 * (y + bestY);
      z = 0.5 * (z + bestZ);
      continue;
    }
    bestBound = bound;
    bestX = x;
    bestY = y;
    bestZ = z;

    // M, the adjugate of the curvature: the ellipsoid's norm is √(v·M v/determinant).
    const xx = wave.yy * wave.zz - wave.yz * wave.yz;
    const yy = wave.xx * wave.zz - wave.xz * wave.xz;
    const zz = wave.xx * wave.yy - wave.xy * wave.xy;
    const yz = wave.xy * wave.xz - wave.xx * wave.yz;
    const xz = wave.xy * wave.yz - wave.yy * wave.xz;
    const xy = wave.xz * wave.yz - wave.zz * wave.xy;
    const inverse = 1 / max(wave.xx * xx + wave.xy * xy + wave.xz * xz, TINY);
    x = xx * vX + xy * vY + xz * vZ;
    y = xy * vX + yy * vY + yz * vZ;
    z = xz * vX + yz * vY + zz * vZ;
    let share: f64 = 0;
    if (eX !== 0 || eY !== 0 || eZ !== 0) {
      const alongX = xx * eX + xy * eY + xz * eZ;
      const alongY = xy * eX + yy * eY + yz * eZ;
      const alongZ = xz * eX + yz * eY + zz * eZ;
      const a = alongX * eX + alongY * eY + alongZ * eZ;
      share = bestShare(
        inverse * a,
        inverse * (x * eX + y * eY + z * eZ),
        inverse * (x * vX + y * vY + z * vZ),
        rise,
      );
      x += share * alongX;
      y += share * alongY;
      z += share * alongZ;
    }
    const time = sqrt(inverse * (x * (vX + share * eX) + y * (vY + share * eY) + z * (vZ + share * eZ)));
    const toSlowness = inverse / time;
    x *= toSlowness;
    y *= toSlowness;
    z *= toSlowness;
    guessSlowness(x, y, z);
    minimum.share = share;
    minimum.time = time;
    promised = share * rise + time - bound;
    const moved2 = (x - bestX) * (x - bestX) + (y - bestY) * (y - bestY) + (z - bestZ) * (z - bestZ);
    if (moved2 <= lastStep * lastStep * (x * x + y * y + z * z)) break;
  }
  return minimum.share * rise + minimum.time;
}

/** N(v), for v ≠ 0. Its gradient is left in `minimum`. */
export function convexNorm(x: f64, y: f64, z: f64): f64 {
  return minimiseOnSegment(x, y, z, 0, 0, 0, 0);
}
