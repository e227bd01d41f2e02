// One dynamic ray, traced back to the sources' depth by classical Runge-Kutta steps in z.
// With q = √(s² − p²): dx/dz = p/q, dp/dz = s s_x/q, dT/dz = s²/q.
import {
  add,
  both,
  first,
  greater,
  mul,
  pair,
  put,
  scale,
  second,
  swapped,
} from '../../../src/numerics/kernel-parts/index';
import { lossAt, outsideBy, perX, perZ, sampleSpeed, speed, speedX, speedXX } from './medium';

/** A ray is given up this many cells beyond a side. */
const MARGIN: f64 = 2;

/** The rates of (x, p) and of its derivative by the arrival angle. */
let rayRate = both(0);
let tubeRate = both(0);
let timeRate: f64 = 0;
let cosine: f64 = 0;

function setRates(ray: v128, tube: v128, z: f64): void {
  sampleSpeed(first(ray), z);
  const p = second(ray);
  cosine = sqrt(1 - speed * speed * p * p);
  timeRate = 1 / (speed * cosine);
  const s = cosine * timeRate;
  const perQ = speed * speed * timeRate;
  const perQ3 = perQ * perQ * perQ;
  // s s_x, and its derivative by x.
  const force = -speedX * s * s * s;
  const forceX = s * s * s * (3 * speedX * speedX * s - speedXX);
  const shear = p * force * perQ3;
  rayRate = scale(perQ, pair(p, force));
  tubeRate = add(
    mul(pair(-shear, shear), tube),
    mul(pair(s * s * perQ3, forceX * perQ - force * force * perQ3), swapped(tube)),
  );
}

/**
 * Writes x, p, their derivatives by the angle, the time, t*, the caustics, the least cosine, the most that the ray
 * was outside, and the z that it reached. Returns false if it grew too steep or strayed too far.
 */
export function traceBack(out: usize, x: f64, depth: f64, sine: f64, top: f64, deadCosine: f64): bool {
  sampleSpeed(x, depth);
  let ray = pair(x, sine / speed);
  let tube = pair(0, sqrt(1 - sine * sine) / speed);
  let z = depth;
  let time: f64 = 0;
  let tStar: f64 = 0;
  let caustics = 0;
  let leastCosine: f64 = 1;
  let outside: f64 = -Infinity;
  let isAlive = true;
  while (true) {
    setRates(ray, tube, z);
    leastCosine = min(leastCosine, cosine);
    outside = greater(outside, outsideBy(first(ray)));
    isAlive = leastCosine >= deadCosine && outside * perX <= MARGIN;
    if (!isAlive || z <= top) break;
    // A step is about a cell long, and shorter where the ray is so flat that its slope changes quickly.
    const cells = sqrt(perZ * perZ + first(rayRate) * first(rayRate) * perX * perX);
    const dz = -min(z - top, min(1, 3 * cosine) / cells);
    let raySum = rayRate;
    let tubeSum = tubeRate;
    let timeSum = timeRate;
    for (let stage = 1; stage <= 3; stage++) {
      const ahead = stage === 3 ? dz : 0.5 * dz;
      const weight: f64 = stage === 3 ? 1 : 2;
      setRates(add(ray, scale(ahead, rayRate)), add(tube, scale(ahead, tubeRate)), z + ahead);
      raySum = add(raySum, scale(weight, rayRate));
      tubeSum = add(tubeSum, scale(weight, tubeRate));
      timeSum += weight * timeRate;
    }
    // A stage that passed the horizontal leaves NaN.
    isAlive = timeSum > 0;
    if (!isAlive) break;
    const sixth = dz * (1.0 / 6);
    tStar -= sixth * timeSum * lossAt(first(ray) + 0.5 * sixth * first(raySum), z + 0.5 * dz);
    ray = add(ray, scale(sixth, raySum));
    tube = add(tube, scale(sixth, tubeSum));
    time -= sixth * timeSum;
    z = dz === top - z ? top : z + dz;
    // ∂x/∂θ starts out negative, and changes its sign at each caustic.
    if (first(tube) * f64(1 - 2 * (caustics & 1)) > 0) caustics++;
  }
  put(out, 0, first(ray));
  put(out, 1, second(ray));
  put(out, 2, first(tube));
  put(out, 3, second(tube));
  put(out, 4, time);
  put(out, 5, tStar);
  put(out, 6, caustics);
  put(out, 7, leastCosine);
  put(out, 8, outside);
  put(out, 9, z);
  return isAlive;
}
