// An image of cubic B-spline coefficients, read and written at points between its nodes. Places and weights
// are float32 and sums are float64, so the two directions are transposes to the rounding of float64.
import { add, both, mul, total } from '../../../../src/numerics/kernel-parts/index';

/** The four weights are cubics in the way across a cell. These are their coefficients, from the highest down. */
const BASIS = memory.data<f32>(
  [-1.0 / 6, 0.5, -0.5, 1.0 / 6, 0.5, -1, 0.5, 0, -0.5, 0, 0.5, 0, 1.0 / 6, 2.0 / 3, 1.0 / 6, 0],
  16,
);
/** The least and the greatest place that has all its coefficients, in the lanes of x, y and z. */
export const BOUNDS = memory.data(32, 16);

export let isVolume = false;
let image: usize = 0;
let rowBytes: usize = 0;
let planeBytes: usize = 0;

/** In 2-D `ny` is 1. */
export function setImage(address: usize, nx: i32, ny: i32, nz: i32): void {
  isVolume = ny > 1;
  image = address;
  rowBytes = usize(nz) << 3;
  planeBytes = usize(ny) * rowBytes;
  const far: f32 = f32.MAX_VALUE;
  v128.store(BOUNDS, f32x4(-far, isVolume ? 1 : -far, 1, 1));
  v128.store(
    BOUNDS + 16,
    f32x4(far, isVolume ? f32(nx - 2) : far, f32((isVolume ? ny : nx) - 2), f32(nz - 2)),
  );
}

export function isInside(place: v128): bool {
  return i32x4.all_true(
    v128.and(f32x4.ge(place, v128.load(BOUNDS)), f32x4.lt(place, v128.load(BOUNDS + 16))),
  );
}

function weightsAt(t: v128): v128 {
  const high = f32x4.add(f32x4.mul(v128.load(BASIS), t), v128.load(BASIS + 16));
  return f32x4.add(f32x4.mul(f32x4.add(f32x4.mul(high, t), v128.load(BASIS + 32)), t), v128.load(BASIS + 48));
}

function firstPair(weights: v128): v128 {
  return f64x2.promote_low_f32x4(weights);
}

function lastPair(weights: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(weights, weights, 1, 1));
}

function firstTwice(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 0, 0);
}

function secondTwice(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 1);
}

function readRow(at: usize, upper: v128, lower: v128): v128 {
  return add(mul(v128.load(at), upper), mul(v128.load(at, 16), lower));
}

function readPlane(at: usize, near: v128, far: v128, upper: v128, lower: v128): v128 {
  return add(
    add(
      mul(firstTwice(near), readRow(at, upper, lower)),
      mul(secondTwice(near), readRow(at + rowBytes, upper, lower)),
    ),
    add(
      mul(firstTwice(far), readRow(at + 2 * rowBytes, upper, lower)),
      mul(secondTwice(far), readRow(at + 3 * rowBytes, upper, lower)),
    ),
  );
}

function writeRow(at: usize, value: v128, upper: v128, lower: v128): void {
  v128.store(at, add(v128.load(at), mul(value, upper)));
  v128.store(at, add(v128.load(at, 16), mul(value, lower)), 16);
}

function writePlane(at: usize, value: v128, near: v128, far: v128, upper: v128, lower: v128): void {
  const nearValues = mul(value, near);
  const farValues = mul(value, far);
  writeRow(at, firstTwice(nearValues), upper, lower);
  writeRow(at + rowBytes, secondTwice(nearValues), upper, lower);
  writeRow(at + 2 * rowBytes, firstTwice(farValues), upper, lower);
  writeRow(at + 3 * rowBytes, secondTwice(farValues), upper, lower);
}

/** Adds `weight` times the image at a place to the number at `sum`, or the reverse. The last lane is z. */
export function exchange(place: v128, weight: f64, sum: usize, isAdjoint: bool): void {
  const cell = f32x4.floor(place);
  const t = f32x4.sub(place, cell);
  // Adding 2²³ leaves a whole number in the low bits, more quickly than a conversion.
  const bits = f32x4.add(cell, f32x4.splat(8388607));
  const alongZ = weightsAt(v128.shuffle<f32>(t, t, 3, 3, 3, 3));
  const across = weightsAt(v128.shuffle<f32>(t, t, 2, 2, 2, 2));
  const upper = firstPair(alongZ);
  const lower = lastPair(alongZ);
  const near = firstPair(across);
  const far = lastPair(across);
  const row = usize(i32x4.extract_lane(bits, 2) & 0x7fffff);
  let at = image + row * rowBytes + (usize(i32x4.extract_lane(bits, 3) & 0x7fffff) << 3);
  if (!isVolume) {
    if (isAdjoint) writePlane(at, both(weight * load<f64>(sum)), near, far, upper, lower);
    else store<f64>(sum, load<f64>(sum) + weight * total(readPlane(at, near, far, upper, lower)));
    return;
  }
  at += usize(i32x4.extract_lane(bits, 1) & 0x7fffff) * planeBytes;
  const alongX = weightsAt(v128.shuffle<f32>(t, t, 1, 1, 1, 1));
  const front = firstPair(alongX);
  const back = lastPair(alongX);
  if (isAdjoint) {
    const value = both(weight * load<f64>(sum));
    writePlane(at, mul(value, firstTwice(front)), near, far, upper, lower);
    writePlane(at + planeBytes, mul(value, secondTwice(front)), near, far, upper, lower);
    writePlane(at + 2 * planeBytes, mul(value, firstTwice(back)), near, far, upper, lower);
    writePlane(at + 3 * planeBytes, mul(value, secondTwice(back)), near, far, upper, lower);
    return;
  }
  const value = add(
    add(
      mul(firstTwice(front), readPlane(at, near, far, upper, lower)),
      mul(secondTwice(front), readPlane(at + planeBytes, near, far, upper, lower)),
    ),
    add(
      mul(firstTwice(back), readPlane(at + 2 * planeBytes, near, far, upper, lower)),
      mul(secondTwice(back), readPlane(at + 3 * planeBytes, near, far, upper, lower)),
    ),
  );
  store<f64>(sum, load<f64>(sum) + weight * total(value));
}
