// The factor r: the distance of each node from the source. A march from a front has none, and
// takes r = 1 everywhere.
import { Axis, factored, X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, Stencil, stencilOf } from './batch';
import { add, div, mul, root, splat, square, sub } from './lanes';
import { countY, countZ, solid, strideX, strideY } from './lattice';
import { lateralDistance2, setSphericalMetric, spherical } from './sphere';

/** floor(dividend / divisor), for quotients under 2²¹. SIMD has no integer division. */
function quotient(dividend: v128, divisor: v128, inverse: v128): v128 {
  // Adding 2²³ leaves the nearest integer in the low bits, which is right or one too many.
  const shift = splat(8388608);
  const rounded = i32x4.sub(add(mul(f32x4.convert_i32x4_s(dividend), inverse), shift), shift);
  return i32x4.add(rounded, i32x4.gt_s(i32x4.mul(rounded, divisor), dividend));
}

/** The flat indices in the grid, which has no walls, of four lattice indices. */
export function gridNumbers(nodes: v128): v128 {
  const i = quotient(nodes, i32x4.splat(strideX), splat(1 / f32(strideX)));
  const inPlane = i32x4.sub(nodes, i32x4.mul(i, i32x4.splat(strideX)));
  const j = solid ? quotient(inPlane, i32x4.splat(strideY), splat(1 / f32(strideY))) : i32x4.splat(0);
  return i32x4.add(i32x4.mul(i, i32x4.splat(countY * countZ)), i32x4.sub(inPlane, j));
}

function offsetAlong(axis: Axis, indices: v128): v128 {
  const whole = f32x4.convert_i32x4_s(i32x4.sub(indices, axis.sourceWhole));
  return mul(sub(whole, axis.sourceFraction), axis.factorStep);
}

function lateralFlat2(i: v128, j: v128): v128 {
  return add(square(offsetAlong(X, i)), square(offsetAlong(Y, j)));
}

/** r² at the given grid indices. */
export function distance2At(i: v128, j: v128, k: v128): v128 {
  const lateral2 = spherical ? lateralDistance2(i, j, k) : lateralFlat2(i, j);
  return factored ? add(lateral2, square(offsetAlong(Z, k))) : splat(1);
}

function setMetric(stencil: Stencil, axis: Axis, indices: v128): void {
  stencil.pull = mul(offsetAlong(axis, indices), axis.factorStep);
  stencil.bend = square(axis.factorStep);
  stencil.inverseStep = axis.inverseStep;
}

function setFlatMetric(batch: Batch, i: v128, j: v128, k: v128): v128 {
  setMetric(stencilOf(batch, 0), X, i);
  if (solid) setMetric(stencilOf(batch, 1), Y, j);
  setMetric(stencilOf(batch, 2), Z, k);
  return lateralFlat2(i, j);
}

function measureBatch(batch: Batch, i: v128, j: v128, k: v128): void {
  const depthOffset = offsetAlong(Z, k);
  const lateral2 = spherical
    ? setSphericalMetric(batch, i, j, k, depthOffset)
    : setFlatMetric(batch, i, j, k);
  const distance2 = factored ? add(lateral2, square(depthOffset)) : splat(1);
  const distance = root(distance2);
  batch.distance2 = distance2;
  batch.distance = distance;
  batch.inverseDistance = div(splat(1), distance);
}

/** Stage: r, and how it changes along each axis. */
export function measureDistances(end: usize): void {
  const perPlane = i32x4.splat(strideX);
  const perRow = i32x4.splat(strideY);
  const inversePerPlane = splat(1 / f32(strideX));
  const inversePerRow = splat(1 / f32(strideY));
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const i = quotient(batch.nodes, perPlane, inversePerPlane);
    const inPlane = i32x4.sub(batch.nodes, i32x4.mul(i, perPlane));
    const j = solid ? quotient(inPlane, perRow, inversePerRow) : i32x4.splat(0);
    measureBatch(batch, i, j, i32x4.sub(inPlane, i32x4.mul(j, perRow)));
  }
}
