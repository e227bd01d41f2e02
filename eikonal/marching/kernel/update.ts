// The times of the batches' nodes from all their reached neighbours, accepted or not.
import { X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, gatherBeside, scatter, stencilOf } from './batch';
import { chooseCellSides, dropLateNeighbours, readCells, readJumps, solveInCells } from './cells';
import { measureDistances } from './distance';
import { solveThreeAxes, solveTwoAxes } from './godunov';
import { add, below, choose, greater, lesser, mul, splat, square, sub, where } from './lanes';
import { excess, PENDING, slowness, solid } from './lattice';
import { byCell, centredTolerance, factorCap } from './scheme';
import { blindCosine2, compareNeighbours, differentiate, readNeighbours, readUpwind } from './stencil';

/** Stage: each node's old q and its slowness. Nodes with no time yet become pending. */
function readNodes(end: usize): void {
  const array = excess;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const old = lesser(gatherBeside(batch, array, 0), splat(PENDING));
    batch.oldExcess = old;
    if (!byCell) batch.slowness = gatherBeside(batch, slowness, 0);
    scatter(batch, array, old);
  }
}

/** Stage: k, the mean slowness on the way here, capped where the medium has become much faster. */
function chooseFactor(end: usize): void {
  const one = splat(1);
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    let upwind = lesser(stencilOf(batch, 0).nearExcess, stencilOf(batch, 2).nearExcess);
    let blind = add(blindCosine2(batch, stencilOf(batch, 0)), blindCosine2(batch, stencilOf(batch, 2)));
    if (solid) {
      upwind = lesser(upwind, stencilOf(batch, 1).nearExcess);
      blind = add(blind, blindCosine2(batch, stencilOf(batch, 1)));
    }
    const cap = sub(mul(splat(factorCap), batch.slowness), one);
    const mismatch = f32x4.abs(sub(add(one, upwind), batch.slowness));
    batch.additive = byCell ? i32x4.splat(-1) : below(cap, upwind);
    batch.referenceExcess = lesser(upwind, cap);
    batch.share = sub(one, where(below(mismatch, mul(splat(centredTolerance), batch.slowness)), blind));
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
export function updateBatches(end: usize): void {
  readNodes(end);
  if (byCell) readCells(end);
  readNeighbours(X, end);
  if (solid) readNeighbours(Y, end);
  readNeighbours(Z, end);
  measureDistances(end);
  compareNeighbours(X, end);
  if (solid) compareNeighbours(Y, end);
  compareNeighbours(Z, end);
  if (byCell) chooseCellSides(end);
  if (byCell) readJumps(end);
  readUpwind(X, end);
  if (solid) readUpwind(Y, end);
  readUpwind(Z, end);
  if (byCell) dropLateNeighbours(end);
  chooseFactor(end);
  differentiate(X, end);
  if (solid) differentiate(Y, end);
  differentiate(Z, end);
  solve(end);
}
