// Media given by cell. A cell is stored at the index of its first corner. A wave reaches a node
// through a cell, or along a face or an edge at the speed of the fastest cell that touches it.
import { Axis, axisAt, X, Y, Z } from './axis';
import {
  BATCH_BYTES,
  Batch,
  batchAt,
  corner,
  firstBatch,
  Stencil,
  setCorner,
  stencilAlong,
  stencilOf,
} from './batch';
import { solveOneAxis, solveThreeAxes, solveTwoAxes } from './godunov';
import {
  add,
  below,
  choose,
  div,
  finite,
  gatherAt,
  gatherIndexed,
  greater,
  lesser,
  mul,
  root,
  splat,
  square,
  storeAsBytes,
  sub,
  where,
} from './lanes';
import { allocateArray, latticeSize, openLanes, slowness, solid, strideZ } from './lattice';
import { evenTolerance } from './scheme';
import { beside, stepDown } from './steps';

/** A byte for each node. Bit a: s² jumps alike in all its cells across axis a. */
let evenAxes: usize = 0;

/** The four cells on one side in y, of which `last` is the one on the high side in x and z. */
function readSquare(batch: Batch, firstCorner: i32, last: v128, downX: v128): void {
  const lowInX = i32x4.add(last, downX);
  const array = slowness;
  const above = array - (strideZ << 2);
  setCorner(batch, firstCorner, gatherIndexed(above, lowInX));
  setCorner(batch, firstCorner + 1, gatherIndexed(array, lowInX));
  setCorner(batch, firstCorner + 4, gatherIndexed(above, last));
  setCorner(batch, firstCorner + 5, gatherIndexed(array, last));
}

/** Stage: the cells round each node. In 2-D the two sides in y are the same. */
export function readCells(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const nodes = batch.nodes;
    const downX = stepDown(X, nodes);
    readSquare(batch, 2, nodes, downX);
    readSquare(batch, 0, solid ? beside(Y, nodes, i32x4.splat(0)) : nodes, downX);
  }
}

/** Mask: s² jumps alike between the four pairs of corners that differ in this bit. */
function jumpsEvenly(batch: Batch, bit: i32, fastest: v128): v128 {
  let least = splat(Infinity);
  let most = splat(-Infinity);
  for (let low = 0; low < 8; low = ((low | bit) + 1) & ~bit) {
    // NaN between two walls, which both choices drop.
    const jump = sub(square(corner(batch, low | bit)), square(corner(batch, low)));
    least = lesser(least, jump);
    most = greater(most, jump);
  }
  return below(f32x4.abs(sub(most, least)), mul(splat(evenTolerance), square(fastest)));
}

/** Opens each node that touches a passable cell, and finds the even interfaces. Call once the slowness is in place. */
export function openCells(): void {
  if (evenAxes === 0) evenAxes = allocateArray(1);
  const batch = batchAt(firstBatch);
  for (let node = 0; node < latticeSize; node += 4) {
    batch.nodes = i32x4.add(i32x4.splat(node), i32x4(0, 1, 2, 3));
    readCells(firstBatch + BATCH_BYTES);
    const fastest = lesser(leastOf(batch, 0, 1, 2, 3), leastOf(batch, 4, 5, 6, 7));
    openLanes(node, finite(fastest));
    let flags = i32x4.splat(0);
    for (let axis = 0; axis < 3; axis += solid ? 1 : 2)
      flags = v128.or(flags, where(jumpsEvenly(batch, 4 >> axis, fastest), i32x4.splat(1 << axis)));
    storeAsBytes(evenAxes + node, flags);
  }
}

function leastOf(batch: Batch, a: i32, b: i32, c: i32, d: i32): v128 {
  return lesser(lesser(corner(batch, a), corner(batch, b)), lesser(corner(batch, c), corner(batch, d)));
}

/** Takes the side from which the wave comes sooner along the edge. Returns the faster edge's slowness. */
function chooseEdge(stencil: Stencil, low: v128, high: v128): v128 {
  const viaLow = add(mul(root(stencil.lowTime2), stencil.inverseStep), low);
  const viaHigh = add(mul(root(stencil.highTime2), stencil.inverseStep), high);
  // With neither side reached, the choice still picks the cell: keep it inside the model.
  const fromHigh = v128.or(below(viaHigh, viaLow), v128.andnot(below(high, low), finite(viaLow)));
  stencil.fromHigh = fromHigh;
  stencil.edgeSlowness = choose(fromHigh, high, low);
  return lesser(low, high);
}

/** Stage: each axis's upwind side, and the least slowness at the node. */
export function chooseCellSides(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    chooseEdge(stencilOf(batch, 0), leastOf(batch, 0, 1, 2, 3), leastOf(batch, 4, 5, 6, 7));
    if (solid) chooseEdge(stencilOf(batch, 1), leastOf(batch, 0, 1, 4, 5), leastOf(batch, 2, 3, 6, 7));
    batch.slowness = chooseEdge(stencilOf(batch, 2), leastOf(batch, 0, 2, 4, 6), leastOf(batch, 1, 3, 5, 7));
  }
}

function setJump(batch: Batch, axis: Axis, cells: v128, slowness2: v128): void {
  const stencil = stencilAlong(batch, axis);
  const near = beside(axis, batch.nodes, stencil.fromHigh);
  const flags = gatherAt(i32x4.add(i32x4.splat(i32(evenAxes)), near));
  const isUneven = i32x4.eq(where(flags, i32x4.splat(1 << axis.index)), i32x4.splat(0));
  const jump = sub(slowness2, square(gatherIndexed(slowness, beside(axis, cells, stencil.fromHigh))));
  // A lane of all ones is NaN.
  stencil.jump = v128.or(jump, isUneven);
}

function stepToCell(batch: Batch, axis: Axis): v128 {
  return v128.andnot(stepDown(axis, batch.nodes), stencilAlong(batch, axis).fromHigh);
}

/** The lattice index of each node's upwind cell. */
export function upwindCells(batch: Batch): v128 {
  const inPlane = i32x4.add(stepToCell(batch, X), stepToCell(batch, Z));
  return i32x4.add(batch.nodes, solid ? i32x4.add(inPlane, stepToCell(batch, Y)) : inPlane);
}

/** Stage: how s² changes beyond the upwind cell along each axis. */
export function readJumps(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const cells = upwindCells(batch);
    const slowness2 = square(gatherIndexed(slowness, cells));
    for (let axis = 0; axis < 3; axis += solid ? 1 : 2) setJump(batch, axisAt(axis), cells, slowness2);
  }
}

function nearTime2(stencil: Stencil): v128 {
  return choose(stencil.fromHigh, stencil.highTime2, stencil.lowTime2);
}

function edgeArrival(stencil: Stencil): v128 {
  return add(root(nearTime2(stencil)), div(stencil.edgeSlowness, stencil.inverseStep));
}

function dropIfLater(stencil: Stencil, time2: v128): void {
  stencil.nearExcess = choose(below(time2, nearTime2(stencil)), splat(Infinity), stencil.nearExcess);
}

/** Stage: forgets each neighbour that is later than the wave along some edge, since it cannot be upwind. */
export function dropLateNeighbours(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    let arrival = lesser(edgeArrival(stencilOf(batch, 0)), edgeArrival(stencilOf(batch, 2)));
    if (solid) arrival = lesser(arrival, edgeArrival(stencilOf(batch, 1)));
    const arrival2 = mul(square(arrival), splat(1.000001));
    dropIfLater(stencilOf(batch, 0), arrival2);
    if (solid) dropIfLater(stencilOf(batch, 1), arrival2);
    dropIfLater(stencilOf(batch, 2), arrival2);
  }
}

/** Of the two cells that differ in x alone, the one upwind. */
function upwindInX(batch: Batch, index: i32): v128 {
  return choose(stencilOf(batch, 0).fromHigh, corner(batch, index + 4), corner(batch, index));
}

function fasterInX(batch: Batch, index: i32): v128 {
  return lesser(corner(batch, index + 4), corner(batch, index));
}

function shareOf(batch: Batch, cellSlowness: v128): v128 {
  return mul(batch.share, square(cellSlowness));
}

function alongEdge(batch: Batch, stencil: Stencil): v128 {
  return solveOneAxis(stencil, shareOf(batch, stencil.edgeSlowness));
}

/** The earliest arrival through the upwind cell, its faces and its edges. */
export function solveInCells(batch: Batch): v128 {
  const x = stencilOf(batch, 0);
  const y = stencilOf(batch, 1);
  const z = stencilOf(batch, 2);
  // An edge that no wave can take gives NaN, which `lesser` drops from its second argument.
  let earliest = lesser(lesser(splat(Infinity), alongEdge(batch, x)), alongEdge(batch, z));
  const highInY = choose(z.fromHigh, upwindInX(batch, 3), upwindInX(batch, 2));
  if (!solid) return lesser(earliest, solveTwoAxes(x, z, shareOf(batch, highInY)));

  const lowInY = choose(z.fromHigh, upwindInX(batch, 1), upwindInX(batch, 0));
  const faceXY = choose(
    y.fromHigh,
    lesser(upwindInX(batch, 2), upwindInX(batch, 3)),
    lesser(upwindInX(batch, 0), upwindInX(batch, 1)),
  );
  const faceYZ = choose(
    y.fromHigh,
    choose(z.fromHigh, fasterInX(batch, 3), fasterInX(batch, 2)),
    choose(z.fromHigh, fasterInX(batch, 1), fasterInX(batch, 0)),
  );
  earliest = lesser(earliest, alongEdge(batch, y));
  earliest = lesser(earliest, solveTwoAxes(x, z, shareOf(batch, lesser(highInY, lowInY))));
  earliest = lesser(earliest, solveTwoAxes(x, y, shareOf(batch, faceXY)));
  earliest = lesser(earliest, solveTwoAxes(y, z, shareOf(batch, faceYZ)));
  return lesser(earliest, solveThreeAxes(x, y, z, shareOf(batch, choose(y.fromHigh, highInY, lowInY))));
}
