// From a lattice index to those of its neighbours, and to its indices in the grid.
import { Axis, X, Y, Z } from './axis';
import { Batch } from './batch';
import { add, mul, splat, where } from './lanes';
import { bundleStride, countY, countZ, HIGH_IS_EARLIER, slabStride, solid, strideZ } from './lattice';

/** The low bits of a lattice index, which hold the row's place in its bundle. */
export const IN_BUNDLE = 15;

/**
 * By a state's earlier sides, then by the place in the bundle: the steps to the other neighbours along x, z and y.
 * No side is high in the first part, so it has the steps up, and the last part has the steps down.
 */
export const stepsUp = memory.data(8 * 16 * 16, 16);
const ALL_SIDES = 7 * HIGH_IS_EARLIER;
export const STEPS_DOWN = ALL_SIDES << 4;

export function downwindSteps(node: i32, state: i32): v128 {
  return v128.load(stepsUp + (((state & ALL_SIDES) | (node & IN_BUNDLE)) << 4));
}

/** A move of `length` within the bundle leaves it where the index's `edge` bits are all set, or all clear for a move down. */
function moved(nodes: v128, toHigh: v128, length: v128, edge: v128, leap: v128): v128 {
  const leaves = i32x4.eq(where(edge, nodes), where(edge, toHigh));
  const step = i32x4.add(length, where(leaves, leap));
  // (x ^ −1) + 1 is −x.
  return i32x4.sub(nodes, i32x4.sub(v128.xor(step, toHigh), toHigh));
}

/** Each node's neighbour along the axis: the high one where the mask is set. */
export function beside(axis: Axis, nodes: v128, toHigh: v128): v128 {
  return moved(nodes, toHigh, axis.stride, axis.placeBits, axis.leap);
}

export function twoBeside(axis: Axis, nodes: v128, toHigh: v128): v128 {
  const length = i32x4.add(axis.stride, axis.stride);
  return moved(nodes, toHigh, length, length, axis.leap);
}

/** The step to each node's low neighbour. Steps along different axes add up. */
export function stepDown(axis: Axis, nodes: v128): v128 {
  return i32x4.sub(beside(axis, nodes, i32x4.splat(0)), nodes);
}

function setAxis(axis: Axis, index: i32, stride: i32, fourOn: i32): void {
  axis.index = index;
  axis.stride = i32x4.splat(stride);
  axis.placeBits = i32x4.splat(3 * stride);
  axis.fourOn = i32x4.splat(fourOn);
  axis.inverseFourOn = splat(1 / f32(fourOn));
  axis.leap = i32x4.splat(fourOn - 4 * stride);
}

function stepAlong(axis: Axis, place: i32, goesDown: i32): i32 {
  return i32x4.extract_lane(beside(axis, i32x4.splat(place), i32x4.splat(goesDown - 1)), 0) - place;
}

/** Call once the lattice has its strides. */
export function findSteps(): void {
  setAxis(X, 0, strideZ >> 2, slabStride);
  setAxis(Y, 1, 1, bundleStride);
  setAxis(Z, 2, strideZ, 4 * strideZ);
  for (let entry = 0; entry < 8 * 16; entry++) {
    const place = entry & IN_BUNDLE;
    const x = stepAlong(X, place, (entry >> 4) & 1);
    const y = stepAlong(Y, place, (entry >> 5) & 1);
    v128.store(stepsUp + (entry << 4), i32x4(x, stepAlong(Z, place, entry >> 6), y, 0));
  }
}

/** floor(dividend / divisor), for quotients under 2²¹. SIMD has no integer division. */
function quotient(dividend: v128, divisor: v128, inverse: v128): v128 {
  // Adding 2²³ leaves the nearest integer in the low bits, which is right or one too many.
  const shift = splat(8388608);
  const rounded = i32x4.sub(add(mul(f32x4.convert_i32x4_s(dividend), inverse), shift), shift);
  return i32x4.add(rounded, i32x4.gt_s(i32x4.mul(rounded, divisor), dividend));
}

/** Sets the batch's grid indices. */
export function locate(batch: Batch): void {
  const nodes = batch.nodes;
  const three = i32x4.splat(3);
  const slab = quotient(nodes, X.fourOn, X.inverseFourOn);
  const inSlab = i32x4.sub(nodes, i32x4.mul(slab, X.fourOn));
  if (solid) {
    const bundle = quotient(inSlab, Y.fourOn, Y.inverseFourOn);
    batch.k = i32x4.shr_u(i32x4.sub(inSlab, i32x4.mul(bundle, Y.fourOn)), 4);
    batch.j = i32x4.add(i32x4.shl(bundle, 2), where(three, nodes));
    batch.i = i32x4.add(i32x4.shl(slab, 2), where(three, i32x4.shr_u(nodes, 2)));
  } else {
    batch.k = i32x4.shr_u(inSlab, 2);
    batch.j = i32x4.splat(0);
    batch.i = i32x4.add(i32x4.shl(slab, 2), where(three, nodes));
  }
}

/** The flat indices in the grid, which has no walls, of the batch's nodes. */
export function gridNumbers(batch: Batch): v128 {
  const row = i32x4.add(i32x4.mul(batch.i, i32x4.splat(countY)), batch.j);
  return i32x4.add(i32x4.mul(row, i32x4.splat(countZ)), batch.k);
}
