// One band of traveltime, along a closed ring of rays. Between the traced rays and between their knots, all is cubic.
// A knot is as in ../rays.ts. Its last four numbers are its `place`, which ends with z, and its first four its `state`.
import { BOUNDS, exchange, isInside, isVolume } from './image';

/** In cells: the usual gap between the rays that are summed, and the gap at which a sector gets more. */
const USUAL_GAP: f32 = 0.95;
const WIDEST_GAP: f32 = 1.15;
/** A sector wider than this many times its share lies across a shadow, and carries little. */
const MOST_CROWDING = 8;

let sums: usize = 0;
let samples = 0;
let firstOffset: f32 = 0;
let isAdjoint = false;

/** `address` has four sums for each of the band's samples. Of the four knots, the band starts at the second, or else the first. */
export function setBand(address: usize, count: i32, startsAtFirst: bool, adjoint: bool): void {
  sums = address;
  samples = count;
  firstOffset = startsAtFirst ? -1 : 0;
  isAdjoint = adjoint;
}

/** The weights of the values at −1, 0, 1 and 2. */
function lagrangeAt(s: f32): v128 {
  const outer = (s * (s - 1)) / 6;
  const inner = ((s + 1) * (s - 2)) / 2;
  return f32x4(outer * (2 - s), inner * (s - 1), -inner * s, outer * (s + 1));
}

function blend(weights: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(
    f32x4.add(
      f32x4.mul(v128.shuffle<f32>(weights, weights, 0, 0, 0, 0), a),
      f32x4.mul(v128.shuffle<f32>(weights, weights, 1, 1, 1, 1), b),
    ),
    f32x4.add(
      f32x4.mul(v128.shuffle<f32>(weights, weights, 2, 2, 2, 2), c),
      f32x4.mul(v128.shuffle<f32>(weights, weights, 3, 3, 3, 3), d),
    ),
  );
}

function blendAt(weights: v128, offset: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  return blend(
    weights,
    v128.load(a + offset),
    v128.load(b + offset),
    v128.load(c + offset),
    v128.load(d + offset),
  );
}

/** Makes the ring at a share of the way from the second of four rows to the third, for four knots. */
export function blendRows(ring: usize, rows: usize, rowBytes: usize, knotBytes: usize, share: f32): void {
  const weights = lagrangeAt(share);
  for (let knot: usize = 0; knot < 4; knot++) {
    const row = rows + knot * knotBytes;
    for (let at: usize = 0; at < rowBytes; at += 16)
      v128.store(
        ring + knot * rowBytes + at,
        blendAt(weights, at, row, row + rowBytes, row + 2 * rowBytes, row + 3 * rowBytes),
      );
  }
}

/** The Lagrange weights of each sample of the band. */
const ALONG = memory.data(16 * 64, 16);

function sweepRay(across: v128, a: usize, b: usize, c: usize, d: usize, knotBytes: usize, weight: f64): void {
  const shift: usize = isVolume ? 4 : 0;
  const place0 = blendAt(across, shift, a, b, c, d);
  const place1 = blendAt(across, shift + knotBytes, a, b, c, d);
  const place2 = blendAt(across, shift + 2 * knotBytes, a, b, c, d);
  const place3 = blendAt(across, shift + 3 * knotBytes, a, b, c, d);
  const state0 = isVolume ? blendAt(across, 0, a, b, c, d) : place0;
  const state1 = isVolume ? blendAt(across, knotBytes, a, b, c, d) : place1;
  const state2 = isVolume ? blendAt(across, 2 * knotBytes, a, b, c, d) : place2;
  const state3 = isVolume ? blendAt(across, 3 * knotBytes, a, b, c, d) : place3;
  for (let sample = 0; sample < samples; sample++) {
    const along = v128.load(ALONG + (usize(sample) << 4));
    const place = blend(along, place0, place1, place2, place3);
    if (!isInside(place)) continue;
    const state = isVolume ? blend(along, state0, state1, state2, state3) : place;
    const spreading = f32x4.extract_lane(state, 1);
    // The sign of the spreading places a caustic exactly. The blended count only tells 0 from 2, and 1 from 3.
    const blended = f32x4.extract_lane(state, 0);
    let caustics = i32(spreading < 0);
    if (blended > 1) caustics += i32(blended + 1 - f32(caustics)) & ~1;
    const sum = sums + (usize(4 * sample + (caustics & 3)) << 3);
    exchange(place, weight * f64(sqrt<f32>(abs<f32>(spreading))), sum, isAdjoint);
  }
}

function distanceBetween(a: v128, b: v128): f32 {
  const gap = f32x4.sub(a, b);
  const squares = f32x4.mul(gap, gap);
  const inPlane = f32x4.extract_lane(squares, 2) + f32x4.extract_lane(squares, 3);
  return sqrt<f32>(inPlane + (isVolume ? f32x4.extract_lane(squares, 1) : 0));
}

/** Whether the box round four places, with a margin, meets the image. */
function isNear(a: v128, b: v128, c: v128, d: v128, margin: f32): bool {
  const low = f32x4.sub(f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d)), f32x4.splat(margin));
  const high = f32x4.add(f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d)), f32x4.splat(margin));
  return i32x4.all_true(v128.and(f32x4.ge(high, v128.load(BOUNDS)), f32x4.lt(low, v128.load(BOUNDS + 16))));
}

/** `girth` is the ring's length in cells if no ray were bent, and `weight` its share of all directions. */
export function sweepRing(ring: usize, rays: i32, knotBytes: usize, girth: f32, weight: f64): void {
  const rayBytes: usize = isVolume ? 20 : 16;
  const start = (firstOffset < 0 ? 0 : knotBytes) + rayBytes - 16;
  // Even steps in angle make the sum spectrally accurate, so sectors keep one count unless they must have more.
  const usual = max(1, i32(ceil<f32>(girth / (USUAL_GAP * f32(rays)))));
  for (let sample = 0; sample < samples; sample++)
    v128.store(ALONG + (usize(sample) << 4), lagrangeAt(firstOffset + f32(sample) / f32(samples)));
  let a = ring + usize(rays - 3) * rayBytes;
  let b = a + rayBytes;
  let c = b + rayBytes;
  for (let ray = 0; ray < rays; ray++) {
    const d = ring + usize(ray) * rayBytes;
    const earlyB = v128.load(b + start);
    const earlyC = v128.load(c + start);
    const lateB = v128.load(b + start + knotBytes);
    const lateC = v128.load(c + start + knotBytes);
    const width = max<f32>(distanceBetween(earlyB, earlyC), distanceBetween(lateB, lateC));
    if (isNear(earlyB, earlyC, lateB, lateC, 1 + width / 4)) {
      const count = max(usual, i32(min<f32>(ceil<f32>(width / WIDEST_GAP), f32(MOST_CROWDING * usual))));
      const share = weight / f64(rays * count);
      for (let nth = 0; nth < count; nth++)
        sweepRay(lagrangeAt((f32(nth) + 0.5) / f32(count)), a, b, c, d, knotBytes, share);
    }
    a = b;
    b = c;
    c = d;
  }
}
