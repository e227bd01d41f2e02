// Factored upwind differences along one axis. ../local-solver.ts is the same scheme, one node at
// a time, and docs/method.md derives it.
import { Axis, X, Y, Z } from './axis';
import {
  BATCH_BYTES,
  Batch,
  batchAt,
  firstBatch,
  gatherOwn,
  nodeIn,
  Stencil,
  stencilAlong,
  stencilOf,
} from './batch';
import {
  add,
  below,
  choose,
  div,
  finite,
  gather,
  gatherAt,
  greater,
  lesser,
  mul,
  negateWhere,
  root,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { areWalls, excess, HIGH_IS_EARLIER, PENDING, solid, strideZ } from './lattice';
import { byCell, nearestRow } from './scheme';
import { beside, IN_BUNDLE, STEPS_DOWN, stepsUp, twoBeside } from './steps';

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

/** q beside four nodes, by the step at `column` in the row of each in the table of steps. */
function readBeside(batch: Batch, array: usize, column: usize): v128 {
  return gather(
    array,
    placeBeside(batch, 0, column),
    placeBeside(batch, 1, column),
    placeBeside(batch, 2, column),
    placeBeside(batch, 3, column),
  );
}

function placeBeside(batch: Batch, lane: i32, column: usize): usize {
  const node = nodeIn(batch, lane);
  return (node + load<i32>(((node & IN_BUNDLE) << 4) + stepsUp + column)) << 2;
}

/** Stage: q at all the neighbours. */
export function readNeighbours(end: usize): void {
  const array = excess;
  const alongZ = strideZ << 2;
  const isSolid = solid;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    // All are read before any is stored, so that the compiler finds each node's place once.
    const lowZ = gatherOwn(batch, array - alongZ);
    const highZ = gatherOwn(batch, array + alongZ);
    const lowX = readBeside(batch, array, STEPS_DOWN);
    const highX = readBeside(batch, array, 0);
    if (isSolid) {
      const lowY = readBeside(batch, array, STEPS_DOWN + 8);
      stencilOf(batch, 1).highExcess = readBeside(batch, array, 8);
      stencilOf(batch, 1).lowExcess = lowY;
    }
    stencilOf(batch, 0).lowExcess = lowX;
    stencilOf(batch, 0).highExcess = highX;
    stencilOf(batch, 2).lowExcess = lowZ;
    stencilOf(batch, 2).highExcess = highZ;
  }
}

/** Stage: T² at all the neighbours, and the earlier of each two as the upwind side. */
export function compareNeighbours(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const distance2 = batch.distance2;
    const x = stencilOf(batch, 0);
    const y = stencilOf(batch, 1);
    const z = stencilOf(batch, 2);
    compareSides(x, distance2);
    let earliest2 = earlierTime2(x);
    let latestUpwind2 = earliest2;
    let latest2 = laterTime2(x);
    let sides = where(x.fromHigh, i32x4.splat(HIGH_IS_EARLIER));
    compareSides(z, distance2);
    earliest2 = lesser(earliest2, earlierTime2(z));
    latestUpwind2 = greater(latestUpwind2, earlierTime2(z));
    latest2 = greater(latest2, laterTime2(z));
    sides = v128.or(sides, where(z.fromHigh, i32x4.splat(HIGH_IS_EARLIER << 2)));
    if (solid) {
      compareSides(y, distance2);
      earliest2 = lesser(earliest2, earlierTime2(y));
      latestUpwind2 = greater(latestUpwind2, earlierTime2(y));
      latest2 = greater(latest2, laterTime2(y));
      sides = v128.or(sides, where(y.fromHigh, i32x4.splat(HIGH_IS_EARLIER << 1)));
    }
    batch.earliest2 = earliest2;
    batch.latestUpwind2 = latestUpwind2;
    batch.latest2 = latest2;
    batch.earlierSides = sides;
  }
}

function compareSides(stencil: Stencil, distance2: v128): void {
  const middle = add(distance2, stencil.bend);
  const shift = add(stencil.pull, stencil.pull);
  const low = time2(greater(sub(middle, shift), splat(LEAST_DISTANCE2)), stencil.lowExcess);
  const high = time2(greater(add(middle, shift), splat(LEAST_DISTANCE2)), stencil.highExcess);
  stencil.lowTime2 = low;
  stencil.highTime2 = high;
  stencil.fromHigh = below(high, low);
}

function earlierTime2(stencil: Stencil): v128 {
  return lesser(stencil.lowTime2, stencil.highTime2);
}

function laterTime2(stencil: Stencil): v128 {
  return greater(
    where(finite(stencil.lowExcess), stencil.lowTime2),
    where(finite(stencil.highExcess), stencil.highTime2),
  );
}

function readUpwindAlong(stencil: Stencil, axis: Axis, nodes: v128, array: v128): void {
  const fromHigh = stencil.fromHigh;
  stencil.nearExcess = choose(fromHigh, stencil.highExcess, stencil.lowExcess);
  stencil.farExcess = gatherAt(i32x4.add(array, i32x4.shl(twoBeside(axis, nodes, fromHigh), 2)));
}

/** Stage: q at the first and the second node upwind. */
export function readUpwind(end: usize): void {
  const array = i32x4.splat(i32(excess));
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const nodes = batch.nodes;
    readUpwindAlong(stencilOf(batch, 0), X, nodes, array);
    readUpwindAlong(stencilOf(batch, 2), Z, nodes, array);
    if (solid) readUpwindAlong(stencilOf(batch, 1), Y, nodes, array);
  }
}

/** Stage, for first order. */
export function forgetFarNodes(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES)
    for (let axis = 0; axis < 3; axis++) stencilOf(batchAt(address), axis).farExcess = splat(Infinity);
}

/** `mayBeAdditive` is a constant at each call, so the compiler drops what the plain case does not need. */
function differentiateAlong(batch: Batch, axisIndex: i32, mayBeAdditive: bool): void {
  const stencil = stencilOf(batch, axisIndex);
  const inCells = mayBeAdditive && byCell;
  const inverseStep = stencil.inverseStep;
  const nearExcess = stencil.nearExcess;
  const reference = batch.referenceExcess;
  const pull = negateWhere(stencil.fromHigh, stencil.pull);
  const farDistance2 = greater(
    add(batch.distance2, mul(splat(4), sub(stencil.bend, pull))),
    splat(LEAST_DISTANCE2),
  );
  const nearDistance2 = distance2Behind(batch, pull, stencil.bend);
  const nearTime2 = inCells ? time2(nearDistance2, nearExcess) : earlierTime2(stencil);
  let useFar = below(time2(farDistance2, stencil.farExcess), nearTime2);
  if (inCells) useFar = where(useFar, finite(f32x4.abs(stencil.jump)));

  let near = sub(nearExcess, reference);
  let far = sub(stencil.farExcess, reference);
  // dr/dx along the direction of travel.
  const cosine = mul(mul(pull, inverseStep), batch.inverseDistance);
  const ofFactor = mul(cosine, add(splat(1), reference));
  let scale = mul(batch.distance, inverseStep);
  let unknownInFactor = cosine;
  if (mayBeAdditive) {
    const additive = batch.additive;
    near = choose(additive, mul(near, root(nearDistance2)), near);
    far = choose(additive, mul(far, root(farDistance2)), far);
    scale = choose(additive, inverseStep, scale);
    unknownInFactor = v128.andnot(cosine, additive);
  }
  if (inCells) {
    // Snell's law carries the derivative in the far cell across the face, which takes the kink out of T.
    const before = add(ofFactor, mul(scale, sub(near, far)));
    const after = root(greater(splat(0), add(square(before), stencil.jump)));
    far = sub(far, div(sub(after, f32x4.abs(before)), scale));
  }
  // h f' = f − f₁ to first order, and 1.5 f − 2 f₁ + 0.5 f₂ to second.
  const known = add(near, where(useFar, sub(near, mul(splat(0.5), far))));
  const weight = add(splat(1), where(useFar, splat(0.5)));
  // The floor matters only beside the source, for a wave that runs towards it.
  const slope = greater(mul(splat(0.25), scale), add(unknownInFactor, mul(weight, scale)));
  const offset = sub(mul(scale, known), ofFactor);
  stencil.slope = slope;
  stencil.usesFar = useFar;
  stencil.threshold = choose(below(nearExcess, splat(PENDING)), div(offset, slope), splat(Infinity));
}

/** Stage: the slope and threshold of each upwind derivative. */
export function differentiate(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    if (v128.any_true(batch.additive)) {
      for (let axis = 0; axis < 3; axis += solid ? 1 : 2) differentiateAlong(batch, axis, true);
      continue;
    }
    differentiateAlong(batch, 0, false);
    differentiateAlong(batch, 2, false);
    if (solid) differentiateAlong(batch, 1, false);
  }
}

/** (dr/dx)² along an axis with no reached neighbour, where the wave is known to cross it. See ../local-solver.ts. */
export function blindCosine2(batch: Batch, axis: Axis, isStraight: v128): v128 {
  const stencil = stencilAlong(batch, axis);
  const offset = f32x4.abs(stencil.pull);
  const abreast = v128.andnot(f32x4.le(offset, stencil.bend), below(stencil.nearExcess, splat(PENDING)));
  if (!v128.any_true(abreast)) return splat(0);
  const isNearest = v128.or(
    below(offset, mul(splat(nearestRow), stencil.bend)),
    areWalls(beside(axis, batch.nodes, below(stencil.pull, splat(0)))),
  );
  const cosine = mul(mul(stencil.pull, stencil.inverseStep), batch.inverseDistance);
  return where(v128.and(abreast, v128.or(isStraight, isNearest)), square(cosine));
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
