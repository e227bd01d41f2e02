// The nodes being updated, four to a batch, and what the update has found out about them.
//
// One update is a chain of dependent loads, roots and divisions some hundreds of cycles long. So
// it is cut into short stages, and each stage loops over all the batches: the processor then
// overlaps their cache misses and their arithmetic.
import { Axis } from './axis';
import { gather } from './lanes';

/** Four nodes' neighbourhood along one axis. */
@unmanaged
export class Stencil {
  /** q and T² at the neighbours on the low and the high side. */
  lowExcess: v128;
  highExcess: v128;
  lowTime2: v128;
  highTime2: v128;
  /** One step up the axis changes r² by 2 `pull` + `bend`, and one step down by −2 `pull` + `bend`. */
  pull: v128;
  bend: v128;
  inverseStep: v128;
  /** Mask: the wave comes from the high side. */
  fromHigh: v128;
  /** q at the first and the second node upwind. */
  nearExcess: v128;
  farExcess: v128;
  /** Mask: the difference is of second order. */
  usesFar: v128;
  /** The upwind derivative of T is `slope` (unknown − `threshold`), or zero if that is negative. */
  slope: v128;
  threshold: v128;
  /** By cell: the slowness along the edge to the upwind neighbour. */
  edgeSlowness: v128;
  /** By cell: s² in the upwind cell less s² in the next one upwind, if one jump describes all the cells there. */
  jump: v128;
}

@unmanaged
export class Batch {
  /** Lattice indices. */
  nodes: v128;
  /** Grid indices. */
  i: v128;
  j: v128;
  k: v128;
  /** r², r and 1/r. */
  distance2: v128;
  distance: v128;
  inverseDistance: v128;
  /** The slowness at the node, or the least in the cells round it. */
  slowness: v128;
  /** The least T² of the neighbours, and the greatest of those that have a time or are getting one. */
  earliest2: v128;
  latest2: v128;
  /** The greatest among the axes of the T² of the earlier neighbour. */
  latestUpwind2: v128;
  /** State bits: the axes along which the high neighbour is the earlier. */
  earlierSides: v128;
  oldExcess: v128;
  newExcess: v128;
  /** In a recorded march: the new q before the commit limits it. */
  solvedExcess: v128;
  /** Mask: differences are taken of T − k r. In the other lanes they are taken of T/r − k. */
  additive: v128;
  /** k − 1. */
  referenceExcess: v128;
  /** The share of s² that the axes with a reached neighbour account for. */
  share: v128;
  /** The new t*, if the medium has a Q. */
  attenuation: v128;
  /** A bit for each lane whose time has changed. */
  changedLanes: i32;
  /** In a recorded march: a bit for each lane whose new q was stored. */
  keptLanes: i32;
}

export const MOST_BATCHES = 32;
const STENCIL_BYTES = i32(offsetof<Stencil>());
const STENCILS_OFFSET = (i32(offsetof<Batch>()) + 15) & ~15;
const CORNERS_OFFSET = STENCILS_OFFSET + 3 * STENCIL_BYTES;
export const BATCH_BYTES = CORNERS_OFFSET + 8 * 16;

/** Stages walk the addresses from `firstBatch` to their argument `end`. */
export const firstBatch = memory.data(MOST_BATCHES * BATCH_BYTES, 64);

export function batchAt(address: usize): Batch {
  return changetype<Batch>(address);
}

export function stencilOf(batch: Batch, axisIndex: i32): Stencil {
  return changetype<Stencil>(changetype<usize>(batch) + STENCILS_OFFSET + axisIndex * STENCIL_BYTES);
}

export function stencilAlong(batch: Batch, axis: Axis): Stencil {
  return stencilOf(batch, axis.index);
}

/** By cell: the slowness of a cell at the node. Bits 4, 2 and 1 mean the high side in x, y and z. */
export function corner(batch: Batch, index: i32): v128 {
  return v128.load(changetype<usize>(batch) + CORNERS_OFFSET + (index << 4));
}

export function setCorner(batch: Batch, index: i32, value: v128): void {
  v128.store(changetype<usize>(batch) + CORNERS_OFFSET + (index << 4), value);
}

export function nodeIn(batch: Batch, lane: i32): i32 {
  return load<i32>(changetype<usize>(batch) + (lane << 2), offsetof<Batch>('nodes'));
}

/** `array[node]` for each node of the batch. */
export function gatherOwn(batch: Batch, array: usize): v128 {
  return gather(
    array,
    nodeIn(batch, 0) << 2,
    nodeIn(batch, 1) << 2,
    nodeIn(batch, 2) << 2,
    nodeIn(batch, 3) << 2,
  );
}
