// Media given by cell. A cell is stored at the index of its first corner. A wave reaches a node
// through a cell, or along a face or an edge at the speed of the fastest cell that touches it.
import {
  BATCH_BYTES,
  Batch,
  batchAt,
  corner,
  firstBatch,
  gatherBeside,
  nodeIn,
  Stencil,
  setCorner,
  stencilOf,
} from './batch';
import { solveOneAxis, solveThreeAxes, solveTwoAxes } from './godunov';
import {
  add,
  below,
  choose,
  div,
  finite,
  gatherIndexed,
  greater,
  lesser,
  mul,
  root,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { allocateArray, latticeSize, slowness, solid, strideX, strideY } from './lattice';
import { evenTolerance } from './scheme';

/** A byte for each node. Bit 2a (2a + 1): s² jumps evenly at its low (high) neighbour on axis a. */
let evenSides: usize = 0;

/** s² of four cells from `cell` on, less s² of those one stride lower. NaN between two walls. */
function jumpAt(cell: i32, stride: i32): v128 {
  return sub(square(cellsAt(cell)), square(cellsAt(cell - stride)));
}

function cellsAt(cell: i32): v128 {
  return v128.load(slowness + (cell << 2));
}

/** Flags the neighbours of nodes where s² jumps alike in all cells across the axis. `a` and `b` are the other strides. */
function flagEvenSides(bit: i32, stride: i32, a: i32, b: i32): void {
  for (let node = 0; node < latticeSize; node += 4) {
    let least = splat(Infinity);
    let most = splat(-Infinity);
    let fastest = splat(Infinity);
    for (let column = 0; column < 4; column++) {
      const cell = node - (column & 1) * a - (column >> 1) * b;
      least = lesser(least, jumpAt(cell, stride));
      most = greater(most, jumpAt(cell, stride));
      fastest = lesser(fastest, lesser(cellsAt(cell), cellsAt(cell - stride)));
    }
    const even = below(f32x4.abs(sub(most, least)), mul(splat(evenTolerance), square(fastest)));
    // Spreads the mask's four bits over four bytes.
    const flags = ((i32x4.bitmask(even) * 0x204081) & 0x1010101) << bit;
    const above = evenSides + node + stride;
    store<i32>(above, load<i32>(above) | flags);
    const beneath = evenSides + node - stride;
    store<i32>(beneath, load<i32>(beneath) | (flags << 1));
  }
}

/** Call once the slowness is in place. */
export function findInterfaces(): void {
  if (evenSides === 0) evenSides = allocateArray(1);
  memory.fill(evenSides, 0, latticeSize);
  const alongY = solid ? strideY : 0;
  flagEvenSides(0, strideX, alongY, 1);
  if (solid) flagEvenSides(2, strideY, strideX, 1);
  flagEvenSides(4, 1, strideX, alongY);
}

function evenSidesOf(batch: Batch, lane: i32): i32 {
  return load<u8>(evenSides + nodeIn(batch, lane));
}

/** Stage: the cells round each node. In 2-D the two sides in y are the same. */
export function readCells(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    setCorner(batch, 2, gatherBeside(batch, slowness, -strideX - 1));
    setCorner(batch, 3, gatherBeside(batch, slowness, -strideX));
    setCorner(batch, 6, gatherBeside(batch, slowness, -1));
    setCorner(batch, 7, gatherBeside(batch, slowness, 0));
    setCorner(batch, 0, solid ? gatherBeside(batch, slowness, -strideY - strideX - 1) : corner(batch, 2));
    setCorner(batch, 1, solid ? gatherBeside(batch, slowness, -strideY - strideX) : corner(batch, 3));
    setCorner(batch, 4, solid ? gatherBeside(batch, slowness, -strideY - 1) : corner(batch, 6));
    setCorner(batch, 5, solid ? gatherBeside(batch, slowness, -strideY) : corner(batch, 7));
    batch.evenSides = i32x4(
      evenSidesOf(batch, 0),
      evenSidesOf(batch, 1),
      evenSidesOf(batch, 2),
      evenSidesOf(batch, 3),
    );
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

function setJump(stencil: Stencil, cells: v128, slowness2: v128, stride: i32): void {
  const next = i32x4.add(cells, choose(stencil.fromHigh, i32x4.splat(stride), i32x4.splat(-stride)));
  stencil.jump = sub(slowness2, square(gatherIndexed(slowness, next)));
}

function stepToCell(stencil: Stencil, stride: i32): v128 {
  return v128.andnot(i32x4.splat(-stride), stencil.fromHigh);
}

/** The lattice index of each node's upwind cell. */
export function upwindCells(batch: Batch): v128 {
  const inPlane = i32x4.add(stepToCell(stencilOf(batch, 0), strideX), stepToCell(stencilOf(batch, 2), 1));
  return i32x4.add(
    batch.nodes,
    solid ? i32x4.add(inPlane, stepToCell(stencilOf(batch, 1), strideY)) : inPlane,
  );
}

/** Stage: how s² changes beyond the upwind cell along each axis. */
export function readJumps(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const x = stencilOf(batch, 0);
    const y = stencilOf(batch, 1);
    const z = stencilOf(batch, 2);
    const cells = upwindCells(batch);
    const slowness2 = square(gatherIndexed(slowness, cells));
    setJump(x, cells, slowness2, strideX);
    if (solid) setJump(y, cells, slowness2, strideY);
    setJump(z, cells, slowness2, 1);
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

/** Mask: one jump of s² describes all the cells at the upwind neighbour. */
export function jumpIsKnown(batch: Batch, axisIndex: i32): v128 {
  const stencil = stencilOf(batch, axisIndex);
  const low = i32x4.shl(batch.evenSides, 31 - 2 * axisIndex);
  const high = i32x4.shl(batch.evenSides, 30 - 2 * axisIndex);
  return where(i32x4.shr_s(choose(stencil.fromHigh, high, low), 31), finite(f32x4.abs(stencil.jump)));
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
