// t* of the nodes just updated, from the same stencils as their times. ../attenuation.ts explains the scheme.
import { Axis, axisAt, X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, corner, firstBatch, gatherOwn, nodeIn, stencilAlong } from './batch';
import { upwindCells } from './cells';
import {
  add,
  below,
  choose,
  div,
  finite,
  gatherIndexed,
  greater,
  mul,
  root,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { allocateArray, excess, SEED, slowness, solid, stateOf } from './lattice';
import { byCell, headWaveShare, secondOrder } from './scheme';
import { derivativeAlong } from './stencil';
import { beside } from './steps';

/** By lattice index: 1/Q of a node or a cell, and a node's t*. */
let losses: usize = 0;
let attenuation: usize = 0;
export let isLossy = false;

/** For the batch in hand: Σ weight × carried t*, and Σ weight. */
const sums = memory.data(32, 16);
const laneValues = memory.data(16, 16);

export function setLossy(lossy: bool): void {
  isLossy = lossy;
  if (!lossy || losses !== 0) return;
  losses = allocateArray(4);
  attenuation = allocateArray(4);
}

export function lossAddress(): usize {
  return losses;
}

export function attenuationAddress(): usize {
  return attenuation;
}

/** 1/Q of the cell in which the wave runs: the upwind one or, for a head wave, the fastest at the node. */
function lossInCells(batch: Batch): v128 {
  const cells = upwindCells(batch);
  let gradient2 = add(square(derivativeAlong(batch, X)), square(derivativeAlong(batch, Z)));
  if (solid) gradient2 = add(gradient2, square(derivativeAlong(batch, Y)));
  const upwind = gatherIndexed(slowness, cells);
  const isHeadWave = where(
    below(batch.slowness, upwind),
    below(gradient2, mul(splat(headWaveShare), mul(batch.share, square(upwind)))),
  );
  let loss = gatherIndexed(losses, cells);
  if (!v128.any_true(isHeadWave)) return loss;
  for (let index = 0; index < 8; index++) {
    const low = i32x4.splat(0);
    let cell = index & 4 ? batch.nodes : beside(X, batch.nodes, low);
    if (solid && !(index & 2)) cell = beside(Y, cell, low);
    if (!(index & 1)) cell = beside(Z, cell, low);
    const isFastest = where(isHeadWave, f32x4.eq(corner(batch, index), batch.slowness));
    loss = choose(isFastest, gatherIndexed(losses, cell), loss);
  }
  return loss;
}

function accumulate(place: i32, value: v128): void {
  v128.store(sums + place, add(v128.load(sums + place), value));
}

function addInflow(batch: Batch, axis: Axis, time: v128, loss: v128): void {
  const stencil = stencilAlong(batch, axis);
  const near = beside(axis, batch.nodes, stencil.fromHigh);
  const nearTime = root(choose(stencil.fromHigh, stencil.highTime2, stencil.lowTime2));
  const nearValue = gatherIndexed(attenuation, near);
  const nearLoss = byCell ? loss : gatherIndexed(losses, near);
  // The small part decides only where a limit on the time has left no axis with a derivative.
  const share = mul(add(derivativeAlong(batch, axis), splat(1e-12)), stencil.inverseStep);
  let weight = share;
  let carried = add(nearValue, mul(mul(splat(0.5), add(loss, nearLoss)), sub(time, nearTime)));
  if (secondOrder && !byCell) {
    const far = beside(axis, near, stencil.fromHigh);
    const pull = choose(stencil.fromHigh, f32x4.neg(stencil.pull), stencil.pull);
    const farDistance2 = add(batch.distance2, mul(splat(4), sub(stencil.bend, pull)));
    const farTime = mul(root(greater(splat(1e-30), farDistance2)), add(splat(1), stencil.farExcess));
    const usesFar = below(farTime, nearTime);
    const meanLoss = mul(splat(0.5), add(nearLoss, gatherIndexed(losses, far)));
    const lag = sub(sub(nearValue, gatherIndexed(attenuation, far)), mul(meanLoss, sub(nearTime, farTime)));
    weight = choose(usesFar, mul(splat(1.5), share), share);
    carried = add(carried, where(usesFar, mul(splat(1.0 / 3.0), lag)));
  }
  const isReached = finite(stencil.threshold);
  accumulate(0, where(isReached, mul(weight, carried)));
  accumulate(16, where(isReached, weight));
}

/** Stage, after the commit. Seeds keep the t* that they were given. */
export function attenuateBatches(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const time = mul(batch.distance, add(splat(1), gatherOwn(batch, excess)));
    const loss = byCell ? lossInCells(batch) : gatherOwn(batch, losses);
    memory.fill(sums, 0, 32);
    for (let axis = 0; axis < 3; axis += solid ? 1 : 2) addInflow(batch, axisAt(axis), time, loss);
    batch.attenuation = div(v128.load(sums), v128.load(sums + 16));
  }
  // The stencils hold the neighbours' old times, so all must have read their old t* by now.
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const isSolved = i32x4.bitmask(where(finite(batch.newExcess), finite(f32x4.abs(batch.attenuation))));
    v128.store(laneValues, greater(batch.attenuation, splat(0)));
    for (let lane = 0; lane < 4; lane++) {
      const node = nodeIn(batch, lane);
      if ((isSolved >> lane) & 1 && !(stateOf(node) & SEED))
        store<f32>(attenuation + (node << 2), load<f32>(laneValues + (lane << 2)));
    }
  }
}
