// √G along a straight line of slownesses in a plane through the symmetry axis. The qSV curve need
// not be convex, so the line is cut where it crosses the directions of the curve's inflections.
// Each piece then has at most one extremum, and between extrema √G is monotonic.
import { convexNorm, guessSlowness } from './segment';
import { evaluate, isGeneral, surface } from './surface';
import { branch, convexity } from './transverse';
import { item, TINY, wave } from './wave';

/** p = start + u × step. */
@unmanaged
class Line {
  startX: f64;
  startY: f64;
  startZ: f64;
  stepX: f64;
  stepY: f64;
  stepZ: f64;
}

export const line = changetype<Line>(memory.data(offsetof<Line>(), 16));

const CONVEXITY_SAMPLES = 32;
/** A quadrant has at most two inflections, each a pair of directions, and a line at most five pieces. */
const MOST_CUTS = 12;
/** The tangent of the greatest angle between a ray and its slowness. */
export const WIDEST_TANGENT: f64 = 30;

const cuts = memory.data(MOST_CUTS * 8, 8);
let cutCount = 0;
/** The squared sines of the inflections' angles from the axis. The second may be missing, and is then 0. */
let firstInflection: f64 = 0;
let secondInflection: f64 = 0;

export function setInflections(first: f64, second: f64): void {
  firstInflection = first;
  secondInflection = second;
}

export function inflection(index: i32): f64 {
  return index === 0 ? firstInflection : secondInflection;
}

export function isConvex(): bool {
  return firstInflection === 0;
}

function inflectionBetween(from: f64, to: f64): f64 {
  let low = from;
  let high = to;
  const startsConvex = convexity(surface, low) > 0;
  for (let pass = 0; pass < 24; pass++) {
    const middle = 0.5 * (low + high);
    if (convexity(surface, middle) > 0 === startsConvex) low = middle;
    else high = middle;
  }
  return high;
}

/** Of the surface in hand. Only qSV has any. */
export function findInflections(): void {
  setInflections(0, 0);
  if (isGeneral || branch > 0) return;
  let wasConvex = convexity(surface, 0) > 0;
  for (let sample = 1; sample <= CONVEXITY_SAMPLES; sample++) {
    const R = f64(sample) / CONVEXITY_SAMPLES;
    if (convexity(surface, R) > 0 === wasConvex) continue;
    wasConvex = !wasConvex;
    const found = inflectionBetween(R - 1.0 / CONVEXITY_SAMPLES, R);
    if (isConvex()) firstInflection = found;
    else secondInflection = found;
  }
}

export function speedAt(u: f64): f64 {
  evaluate(line.startX + u * line.stepX, line.startY + u * line.stepY, line.startZ + u * line.stepZ, false);
  return sqrt(wave.squared);
}

/** √G − 1, or with `isSlope` its derivative by u. */
export function valueAt(u: f64, isSlope: bool): f64 {
  const speed = speedAt(u);
  if (!isSlope) return speed - 1;
  return (wave.rayX * line.stepX + wave.rayY * line.stepY + wave.rayZ * line.stepZ) / max(speed, TINY);
}

/** The zero between two places with opposite signs, by false position in the Illinois form. `wave` is left at it. */
export function falsePosition(from: f64, atFrom: f64, to: f64, atTo: f64, isSlope: bool): f64 {
  let old = from;
  let atOld = atFrom;
  let last = to;
  let atLast = atTo;
  const negligible = 1e-13 * (isSlope ? abs(atFrom) + abs(atTo) : 1);
  for (let pass = 0; pass < 80; pass++) {
    const next = last - (atLast * (last - old)) / (atLast - atOld);
    const atNext = valueAt(next, isSlope);
    if (abs(atNext) <= negligible || next === last) return next;
    if (atNext > 0 === atLast > 0) atOld *= 0.5;
    else {
      old = last;
      atOld = atLast;
    }
    last = next;
    atLast = atNext;
  }
  return last;
}

export function cutAt(index: i32): f64 {
  return load<f64>(cuts + (index << 3));
}

/** Keeps the cuts in rising order, and within their first and last. */
function insertCut(u: f64): void {
  if (!(u > cutAt(0) && u < cutAt(cutCount - 1)) || cutCount === MOST_CUTS) return;
  let place = cutCount++;
  for (; cutAt(place - 1) > u; place--) store<f64>(cuts + (place << 3), cutAt(place - 1));
  store<f64>(cuts + (place << 3), u);
}

/** Cuts where (p·axis)² = (1 − R)|p|², a quadratic in u. */
function cutAtCone(R: f64): void {
  const start =
    line.startX * item(surface, 4) + line.startY * item(surface, 5) + line.startZ * item(surface, 6);
  const step = line.stepX * item(surface, 4) + line.stepY * item(surface, 5) + line.stepZ * item(surface, 6);
  const a =
    step * step - (1 - R) * (line.stepX * line.stepX + line.stepY * line.stepY + line.stepZ * line.stepZ);
  const b =
    start * step - (1 - R) * (line.startX * line.stepX + line.startY * line.stepY + line.startZ * line.stepZ);
  const c =
    start * start -
    (1 - R) * (line.startX * line.startX + line.startY * line.startY + line.startZ * line.startZ);
  const sum = -(b + copysign(sqrt(b * b - a * c), b));
  insertCut(sum / a);
  insertCut(c / sum);
}

/** Cuts the line from `low` to `high` into monotonic pieces. Returns the number of cuts, both ends included. */
export function cutAtExtrema(low: f64, high: f64): i32 {
  store<f64>(cuts, low);
  store<f64>(cuts, high, 8);
  cutCount = 2;
  if (firstInflection > 0) cutAtCone(firstInflection);
  if (secondInflection > 0) cutAtCone(secondInflection);
  let after = valueAt(high, true);
  for (let index = cutCount - 2; index >= 0; index--) {
    const before = valueAt(cutAt(index), true);
    if (before * after < 0) insertCut(falsePosition(cutAt(index), before, cutAt(index + 1), after, true));
    after = before;
  }
  return cutCount;
}

/** The line through v, square to it and as long, in the plane of v and the axis. */
function setLineAcross(x: f64, y: f64, z: f64): void {
  const length2 = x * x + y * y + z * z;
  const axial = (x * item(surface, 4) + y * item(surface, 5) + z * item(surface, 6)) / length2;
  let acrossX = item(surface, 4) - axial * x;
  let acrossY = item(surface, 5) - axial * y;
  let acrossZ = item(surface, 6) - axial * z;
  if (acrossX * acrossX + acrossY * acrossY + acrossZ * acrossZ < 1e-12) {
    // Along the axis any plane will do.
    acrossX = x === 0 && z === 0 ? y : z;
    acrossY = 0;
    acrossZ = -x;
  }
  const scale = sqrt(length2 / (acrossX * acrossX + acrossY * acrossY + acrossZ * acrossZ));
  line.startX = x;
  line.startY = y;
  line.startZ = z;
  line.stepX = scale * acrossX;
  line.stepY = scale * acrossY;
  line.stepZ = scale * acrossZ;
}

/**
 * max p·v over the surface in hand, whose inflections must be set: the time along v at the slowest
 * group velocity. The best p is left in `minimum`, which must hold a guess.
 */
export function hullNorm(x: f64, y: f64, z: f64): f64 {
  if (isConvex()) return convexNorm(x, y, z);
  setLineAcross(x, y, z);
  let slowest: f64 = Infinity;
  for (let index = cutAtExtrema(-WIDEST_TANGENT, WIDEST_TANGENT) - 1; index >= 0; index--) {
    const u = cutAt(index);
    const speed = speedAt(u);
    if (speed >= slowest) continue;
    slowest = speed;
    guessSlowness((x + u * line.stepX) / speed, (y + u * line.stepY) / speed, (z + u * line.stepZ) / speed);
  }
  return (x * x + y * y + z * z) / slowest;
}
