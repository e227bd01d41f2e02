// Factored upwind differences along one axis. ../local-solver.ts is the same scheme, one node at
// a time, and docs/method.md derives it.
import { Axis } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, gatherBeside, Stencil, stencilAlong } from './batch';
import { jumpIsKnown } from './cells';
import {
  add,
  below,
  choose,
  div,
  gatherIndexed,
  greater,
  mul,
  negateWhere,
  root,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { excess, PENDING } from './lattice';
import { byCell, secondOrder } from './scheme';

/** r² of the node on the source: not zero, so that an unreached node there stays infinitely late. */
const LEAST_DISTANCE2: f32 = 1e-30;

/** T² = r² (1 + q)². Squares order the neighbours without a root. */
function time2(distance2: v128, q: v128): v128 {
  return mul(distance2, square(add(splat(1), q)));
}

/** r² one step away, given the `pull` in the opposite direction and the `bend`. */
function distance2Behind(batch: Batch, pull: v128, bend: v128): v128 {
  return greater(splat(LEAST_DISTANCE2), sub(add(batch.distance2, bend), add(pull, pull)));
}

/** Stage: q at both neighbours. */
export function readNeighbours(axis: Axis, end: usize): void {
  const stride = axis.stride;
  const array = excess;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const stencil = stencilAlong(batch, axis);
    const low = gatherBeside(batch, array, -stride);
    stencil.highExcess = gatherBeside(batch, array, stride);
    stencil.lowExcess = low;
  }
}

/** Stage: T² at both neighbours, and the earlier of them as the upwind side. */
export function compareNeighbours(axis: Axis, end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const stencil = stencilAlong(batch, axis);
    const low = time2(distance2Behind(batch, stencil.pull, stencil.bend), stencil.lowExcess);
    const high = time2(distance2Behind(batch, f32x4.neg(stencil.pull), stencil.bend), stencil.highExcess);
    stencil.lowTime2 = low;
    stencil.highTime2 = high;
    stencil.fromHigh = below(high, low);
  }
}

/** Stage: q at the first and the second node upwind. */
export function readUpwind(axis: Axis, end: usize): void {
  const twoDown = i32x4.splat(-2 * axis.stride);
  const fourUp = i32x4.splat(4 * axis.stride);
  const array = excess;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const stencil = stencilAlong(batch, axis);
    const fromHigh = stencil.fromHigh;
    const farNodes = i32x4.add(batch.nodes, i32x4.add(twoDown, where(fromHigh, fourUp)));
    stencil.nearExcess = choose(fromHigh, stencil.highExcess, stencil.lowExcess);
    stencil.farExcess = secondOrder ? gatherIndexed(array, farNodes) : splat(Infinity);
  }
}

function differentiateBatch(batch: Batch, stencil: Stencil, axisIndex: i32): void {
  const pull = negateWhere(stencil.fromHigh, stencil.pull);
  const nearDistance2 = distance2Behind(batch, pull, stencil.bend);
  const farDistance2 = distance2Behind(batch, add(pull, pull), mul(splat(4), stencil.bend));
  let useFar = below(time2(farDistance2, stencil.farExcess), time2(nearDistance2, stencil.nearExcess));
  if (byCell) useFar = where(useFar, jumpIsKnown(batch, axisIndex));

  let near = sub(stencil.nearExcess, batch.referenceExcess);
  let far = sub(stencil.farExcess, batch.referenceExcess);
  // dr/dx along the direction of travel.
  const cosine = mul(mul(pull, stencil.inverseStep), batch.inverseDistance);
  let scale = mul(batch.distance, stencil.inverseStep);
  let unknownInFactor = cosine;
  const additive = batch.additive;
  if (v128.any_true(additive)) {
    near = choose(additive, mul(near, root(nearDistance2)), near);
    far = choose(additive, mul(far, root(farDistance2)), far);
    scale = choose(additive, stencil.inverseStep, scale);
    unknownInFactor = v128.andnot(cosine, additive);
  }
  if (byCell) {
    // Snell's law carries the derivative in the far cell across the face, which takes the kink out of T.
    const before = add(mul(cosine, add(splat(1), batch.referenceExcess)), mul(scale, sub(near, far)));
    const after = root(greater(splat(0), add(square(before), stencil.jump)));
    far = sub(far, div(sub(after, f32x4.abs(before)), scale));
  }
  // h f' = f − f₁ to first order, and 1.5 f − 2 f₁ + 0.5 f₂ to second.
  const known = add(near, where(useFar, sub(near, mul(splat(0.5), far))));
  const weight = add(splat(1), where(useFar, splat(0.5)));
  // The floor matters only beside the source, for a wave that runs towards it.
  const slope = greater(mul(splat(0.25), scale), add(unknownInFactor, mul(weight, scale)));
  const offset = sub(mul(scale, known), mul(cosine, add(splat(1), batch.referenceExcess)));
  stencil.slope = slope;
  stencil.usesFar = useFar;
  stencil.threshold = choose(below(stencil.nearExcess, splat(PENDING)), div(offset, slope), splat(Infinity));
}

/** Stage: the slope and threshold of the upwind derivative. */
export function differentiate(axis: Axis, end: usize): void {
  const index = axis.index;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    differentiateBatch(batch, stencilAlong(batch, axis), index);
  }
}

/** (dr/dx)² along an axis with no reached neighbour, within a step of the source: the wave still crosses it. */
export function blindCosine2(batch: Batch, stencil: Stencil): v128 {
  const abreast = f32x4.le(f32x4.abs(stencil.pull), stencil.bend);
  const cosine = mul(mul(stencil.pull, stencil.inverseStep), batch.inverseDistance);
  return where(v128.andnot(abreast, below(stencil.nearExcess, splat(PENDING))), square(cosine));
}

/** The upwind derivative of T, for the node's new q. */
export function derivativeAlong(batch: Batch, axis: Axis): v128 {
  const stencil = stencilAlong(batch, axis);
  const unknown = mul(
    sub(batch.newExcess, batch.referenceExcess),
    choose(batch.additive, batch.distance, splat(1)),
  );
  return greater(splat(0), mul(stencil.slope, sub(unknown, stencil.threshold)));
}
