// The factor r: the distance of each node from the source. A march from a front has none, and
// takes r = 1 everywhere.
import { Axis, factored, X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, Stencil, stencilOf } from './batch';
import { add, div, mul, root, splat, square, sub } from './lanes';
import { lateralDistance2, setSphericalMetric, spherical } from './sphere';
import { locate } from './steps';

function offsetAlong(axis: Axis, indices: v128): v128 {
  const whole = f32x4.convert_i32x4_s(i32x4.sub(indices, axis.sourceWhole));
  return mul(sub(whole, axis.sourceFraction), axis.factorStep);
}

/** The part of r² along x and y, if the grid is flat. */
export function flatLateral2(i: v128, j: v128): v128 {
  return add(square(offsetAlong(X, i)), square(offsetAlong(Y, j)));
}

/** r² at the index k of the batch's rows, given their `flatLateral2`. */
export function distance2At(rows: Batch, k: v128, flat2: v128): v128 {
  const lateral2 = spherical ? lateralDistance2(rows.i, rows.j, k) : flat2;
  return factored ? add(lateral2, square(offsetAlong(Z, k))) : splat(1);
}

function setFlatStep(stencil: Stencil, axis: Axis): void {
  stencil.bend = square(axis.factorStep);
  stencil.inverseStep = axis.inverseStep;
}

/** Sets what is the same at every node of a flat grid. Call once for a march. */
export function setFlatSteps(batch: Batch): void {
  setFlatStep(stencilOf(batch, 0), X);
  setFlatStep(stencilOf(batch, 1), Y);
  setFlatStep(stencilOf(batch, 2), Z);
}

/** Sets each axis's `pull`, and returns the lateral part of r². */
function setFlatMetric(batch: Batch, i: v128, j: v128, depthOffset: v128): v128 {
  const x = offsetAlong(X, i);
  const y = offsetAlong(Y, j);
  stencilOf(batch, 0).pull = mul(x, X.factorStep);
  stencilOf(batch, 1).pull = mul(y, Y.factorStep);
  stencilOf(batch, 2).pull = mul(depthOffset, Z.factorStep);
  return add(square(x), square(y));
}

/** Stage: r, and how it changes along each axis. */
export function measureDistances(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    locate(batch);
    const depthOffset = offsetAlong(Z, batch.k);
    const lateral2 = spherical
      ? setSphericalMetric(batch, batch.i, batch.j, batch.k, depthOffset)
      : setFlatMetric(batch, batch.i, batch.j, depthOffset);
    const distance2 = factored ? add(lateral2, square(depthOffset)) : splat(1);
    const distance = root(distance2);
    batch.distance2 = distance2;
    batch.distance = distance;
    batch.inverseDistance = div(splat(1), distance);
  }
}
