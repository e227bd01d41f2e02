// The speed with its first and second derivatives: from a cubic B-spline, as in
// src/numerics/fields/spline.ts, or from one cubic in z.
import {
  add,
  at,
  both,
  mul,
  pair,
  pairAt,
  put,
  putPair,
  scale,
  sub,
  total,
} from '../../../src/numerics/kernel-parts/index';

/** The result: c, then its gradient and its Hessian's rows as if there were three axes. In 2-D, y is unused. */
export const SPEED = memory.data(8 * 13, 16);
export const GRADIENT = SPEED + 8;
export const HESSIAN = SPEED + 32;
export let dimensions = 2;

/** Where the cubic starts, then its coefficients from the constant up. */
const CUBIC = memory.data(8 * 5, 16);
/** For each axis: the first sample's position, samples in a unit of length, and the last cell. */
const AXES = memory.data(8 * 9, 16);
/** For each axis, four weights each for the value and two derivatives. */
const WEIGHTS = memory.data(8 * 36, 16);
/** 0 without a spline. */
let coefficients: usize = 0;
let rowLength = 0;
let rowsInPlane = 1;

export function setDimensions(count: i32): void {
  dimensions = count;
}

export function cubicAddress(): usize {
  return CUBIC;
}

/** `axis` is 0, 1 or 2 for x, y or z. `count` is that of the coefficients. */
export function setAxis(axis: i32, origin: f64, perStep: f64, count: i32): void {
  put(AXES, 3 * axis, origin);
  put(AXES, 3 * axis + 1, perStep);
  put(AXES, 3 * axis + 2, f64(count - 4));
  if (axis === 1) rowsInPlane = count;
  if (axis === 2) rowLength = count;
}

/** Returns where the caller must put the coefficients, or 0 if there is no memory for them. */
export function allocateSpline(count: i32): usize {
  const firstPage = memory.grow((count >> 13) + 1);
  coefficients = firstPage < 0 ? 0 : usize(firstPage) << 16;
  return coefficients;
}

/** Returns the cell. With t the way across it and u = 1 − t, the weights are symmetric in the two. */
function setWeights(axis: i32, coordinate: f64): i32 {
  const perStep = at(AXES, 3 * axis + 1);
  const position = (coordinate - at(AXES, 3 * axis)) * perStep;
  const last = at(AXES, 3 * axis + 2);
  // Written so that NaN gives cell 0.
  const cell = position > 0 ? (position < last ? floor(position) : last) : 0;
  const t = position - cell;
  const ut = pair(1 - t, t);
  const tu = pair(t, 1 - t);
  const signed = pair(-perStep, perStep);
  const squared = both(perStep * perStep);
  // Weights 0 and 3 are the outer pair, and weights 1 and 2 the inner.
  putOuterInner(
    12 * axis,
    scale(1.0 / 6, mul(ut, mul(ut, ut))),
    sub(both(2.0 / 3), mul(mul(tu, tu), sub(both(1), scale(0.5, tu)))),
  );
  putOuterInner(
    12 * axis + 4,
    mul(signed, scale(0.5, mul(ut, ut))),
    mul(signed, mul(tu, sub(both(2), scale(1.5, tu)))),
  );
  putOuterInner(12 * axis + 8, mul(squared, ut), mul(squared, sub(scale(3, tu), both(2))));
  return i32(cell);
}

function putOuterInner(index: i32, outer: v128, inner: v128): void {
  putPair(WEIGHTS, index, v128.shuffle<f64>(outer, inner, 0, 2));
  putPair(WEIGHTS, index + 2, v128.shuffle<f64>(inner, outer, 1, 3));
}

/** Four pairs, `stride` apart, weighed by the four weights from `index`. */
function blend(start: usize, stride: usize, index: i32): v128 {
  return add(
    add(
      scale(at(WEIGHTS, index), v128.load(start)),
      scale(at(WEIGHTS, index + 1), v128.load(start + stride)),
    ),
    add(
      scale(at(WEIGHTS, index + 2), v128.load(start + 2 * stride)),
      scale(at(WEIGHTS, index + 3), v128.load(start + 3 * stride)),
    ),
  );
}

/** A column of four coefficients, as two pairs, weighed along z for a derivative of this order. */
function alongZ(upper: v128, lower: v128, order: i32): f64 {
  return total(add(mul(upper, pairAt(WEIGHTS, 24 + 4 * order)), mul(lower, pairAt(WEIGHTS, 26 + 4 * order))));
}

/** Blends four columns across x, for all that has no derivative by y. */
function sumSection(start: usize, stride: usize): void {
  const upper = blend(start, stride, 0);
  const lower = blend(start + 16, stride, 0);
  const upperByX = blend(start, stride, 4);
  const lowerByX = blend(start + 16, stride, 4);
  put(SPEED, 0, alongZ(upper, lower, 0));
  put(GRADIENT, 0, alongZ(upperByX, lowerByX, 0));
  put(GRADIENT, 2, alongZ(upper, lower, 1));
  put(HESSIAN, 0, alongZ(blend(start, stride, 8), blend(start + 16, stride, 8), 0));
  put(HESSIAN, 2, alongZ(upperByX, lowerByX, 1));
  put(HESSIAN, 8, alongZ(upper, lower, 2));
}

/** In 3-D: the 4 × 4 section blended across y, then the same for its two derivatives by y. */
const SECTIONS = memory.data(8 * 48, 16);

function sumVolume(start: usize): void {
  const rowStride = usize(rowLength) << 3;
  for (let i = 0; i < 4; i++) {
    const plane = start + usize(i * rowsInPlane) * rowStride;
    for (let order = 0; order < 3; order++) {
      putPair(SECTIONS, 16 * order + 4 * i, blend(plane, rowStride, 12 + 4 * order));
      putPair(SECTIONS, 16 * order + 4 * i + 2, blend(plane + 16, rowStride, 12 + 4 * order));
    }
  }
  sumSection(SECTIONS, 32);
  const byY = SECTIONS + 128;
  const upper = blend(byY, 32, 0);
  const lower = blend(byY + 16, 32, 0);
  put(GRADIENT, 1, alongZ(upper, lower, 0));
  put(HESSIAN, 1, alongZ(blend(byY, 32, 4), blend(byY + 16, 32, 4), 0));
  put(HESSIAN, 4, alongZ(blend(byY + 128, 32, 0), blend(byY + 144, 32, 0), 0));
  put(HESSIAN, 5, alongZ(upper, lower, 1));
}

function evaluateCubic(z: f64): void {
  const t = z - at(CUBIC, 0);
  const cubic = t * at(CUBIC, 4);
  put(SPEED, 0, at(CUBIC, 1) + t * (at(CUBIC, 2) + t * (at(CUBIC, 3) + cubic)));
  put(GRADIENT, 2, at(CUBIC, 2) + t * (2 * at(CUBIC, 3) + 3 * cubic));
  put(HESSIAN, 8, 2 * at(CUBIC, 3) + 6 * cubic);
}

/** Only the Hessian's upper triangle is set. */
export function evaluateSpeed(position: usize): void {
  const z = at(position, dimensions - 1);
  if (coefficients === 0) {
    evaluateCubic(z);
    return;
  }
  let row = setWeights(0, at(position, 0));
  if (dimensions === 3) row = row * rowsInPlane + setWeights(1, at(position, 1));
  const start = coefficients + ((usize(row) * usize(rowLength) + usize(setWeights(2, z))) << 3);
  if (dimensions === 3) sumVolume(start);
  else sumSection(start, usize(rowLength) << 3);
}
