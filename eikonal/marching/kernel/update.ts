// The times of the batches' nodes from all their reached neighbours, accepted or not.
import { X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, stencilOf } from './batch';
import { chooseCellSides, dropLateNeighbours, readCells, readJumps, solveInCells } from './cells';
import { measureDistances } from './distance';
import { solveThreeAxes, solveTwoAxes } from './godunov';
import {
  add,
  below,
  choose,
  gather,
  greater,
  lesser,
  mul,
  scatter,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { excess, PENDING, slowness, solid } from './lattice';
import { byCell, centredTolerance, factorCap, secondOrder, straightTolerance } from './scheme';
import {
  blindCosine2,
  compareNeighbours,
  differentiate,
  forgetFarNodes,
  readNeighbours,
  readUpwind,
} from './stencil';

/** Stage: each node's old q and its slowness. Nodes with no time yet become pending. */
function readNodes(list: usize, end: usize): void {
  const array = excess;
  const slownesses = slowness;
  for (let address = firstBatch, place = list; address < end; address += BATCH_BYTES, place += 16) {
    const batch = batchAt(address);
    const a = load<i32>(place) << 2;
    const b = load<i32>(place, 4) << 2;
    const c = load<i32>(place, 8) << 2;
    const d = load<i32>(place, 12) << 2;
    const old = lesser(gather(array, a, b, c, d), splat(PENDING));
    const ownSlowness = gather(slownesses, a, b, c, d);
    scatter(array, a, b, c, d, old);
    batch.nodes = v128.load(place);
    batch.oldExcess = old;
    batch.slowness = ownSlowness;
  }
}

/** The share of s² that is left for the axes with a reached neighbour. */
function shareOfReached(batch: Batch, upwind: v128): v128 {
  const mismatch = f32x4.abs(sub(add(splat(1), upwind), batch.slowness));
  const isStraight = below(mismatch, mul(splat(straightTolerance), batch.slowness));
  let blind = add(blindCosine2(batch, X, isStraight), blindCosine2(batch, Z, isStraight));
  if (solid) blind = add(blind, blindCosine2(batch, Y, isStraight));
  return sub(splat(1), where(below(mismatch, mul(splat(centredTolerance), batch.slowness)), blind));
}

/** Stage: k, the mean slowness on the way here, capped where the medium has become much faster. */
function chooseFactor(end: usize): void {
  const capFactor = splat(factorCap);
  const always = i32x4.splat(byCell ? -1 : 0);
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const x = stencilOf(batch, 0).nearExcess;
    const z = stencilOf(batch, 2).nearExcess;
    const y = solid ? stencilOf(batch, 1).nearExcess : x;
    const upwind = lesser(lesser(x, z), y);
    const cap = sub(mul(capFactor, batch.slowness), splat(1));
    batch.additive = v128.or(always, below(cap, upwind));
    batch.referenceExcess = lesser(upwind, cap);
    const allReached = i32x4.all_true(below(greater(greater(x, z), y), splat(PENDING)));
    batch.share = allReached ? splat(1) : shareOfReached(batch, upwind);
  }
}

function solveAtNode(batch: Batch): v128 {
  const slowness2 = mul(batch.share, square(batch.slowness));
  if (solid) return solveThreeAxes(stencilOf(batch, 0), stencilOf(batch, 1), stencilOf(batch, 2), slowness2);
  return solveTwoAxes(stencilOf(batch, 0), stencilOf(batch, 2), slowness2);
}

/** Stage: the new q, which is infinite where no wave reaches the node yet. */
function solve(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const unknown = byCell ? solveInCells(batch) : solveAtNode(batch);
    const q = add(
      batch.referenceExcess,
      mul(unknown, choose(batch.additive, batch.inverseDistance, splat(1))),
    );
    // No path beats a straight one at the greatest speed, so q ≥ 0. NaN means that no axis was usable.
    batch.newExcess = greater(lesser(splat(Infinity), q), splat(0));
  }
}

/** Sets `newExcess` of the batches before `end`. */
export function updateBatches(list: usize, end: usize): void {
  readNodes(list, end);
  if (byCell) readCells(end);
  readNeighbours(end);
  measureDistances(end);
  compareNeighbours(end);
  if (byCell) chooseCellSides(end);
  if (byCell) readJumps(end);
  readUpwind(end);
  if (!secondOrder) forgetFarNodes(end);
  if (byCell) dropLateNeighbours(end);
  chooseFactor(end);
  differentiate(end);
  solve(end);
}
