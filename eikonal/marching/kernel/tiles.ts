// A wide front does not fit in the cache, so that each bucket would fetch all of it again. It is therefore
// advanced one tile of the grid at a time, through a round of many buckets.
//
// The tiles take their turns in C order, and drift down each axis as the round goes on. So a neighbour that is
// earlier than a node by more than a little lies in the same tile or in one before it, and is still accepted first.
import { Batch } from './batch';
import { countX, countY, countZ } from './lattice';
import { allocateLists, firstFilled, LIST_BYTES } from './lists';

/** Buckets in a round. */
export const ROUND = 1024;
/** A round with fewer entries than this in its first quarter is not worth tiles. */
export const FEWEST_ENTRIES = 20000;
/** Powers of two: a tile's nodes along x and y, those along z, and the buckets in which it drifts by a node. */
const WIDTH_BITS = 6;
const DEPTH_BITS = 8;
const DRIFT_BITS = 2;

/** A list for each tile and each bucket of the round. */
let firstList: usize = 0;
let listsEnd: usize = 0;
let bytesAlongX = 0;
let bytesAlongY = 0;
/** The list being accepted. */
let cursor: usize = 0;

function tilesAlong(nodes: i32, bits: i32): i32 {
  return ((nodes + (ROUND >> DRIFT_BITS)) >> bits) + 1;
}

export function startRound(): void {
  if (firstList === 0) {
    bytesAlongY = tilesAlong(countZ, DEPTH_BITS) * ROUND * LIST_BYTES;
    bytesAlongX = tilesAlong(countY, WIDTH_BITS) * bytesAlongY;
    const bytes = tilesAlong(countX, WIDTH_BITS) * bytesAlongX;
    firstList = allocateLists(bytes);
    listsEnd = firstList + bytes;
  }
  cursor = firstList;
}

/** The round's bucket that is being accepted. */
export function stepInRound(): i32 {
  return (i32(cursor - firstList) >> 2) & (ROUND - 1);
}

function tileBytes(indices: v128, drift: v128, bits: i32, bytes: i32): v128 {
  return i32x4.mul(i32x4.shr_u(i32x4.add(indices, drift), bits), i32x4.splat(bytes));
}

/** The lists for the batch's nodes in these buckets of the round. A tile whose turn is over gives way to the present one. */
export function tileLists(batch: Batch, steps: v128): v128 {
  const drift = i32x4.shr_u(steps, DRIFT_BITS);
  const across = i32x4.add(
    tileBytes(batch.i, drift, WIDTH_BITS, bytesAlongX),
    tileBytes(batch.j, drift, WIDTH_BITS, bytesAlongY),
  );
  const tiles = i32x4.add(across, tileBytes(batch.k, drift, DEPTH_BITS, ROUND * LIST_BYTES));
  const present = i32x4.splat(i32(cursor) - stepInRound() * LIST_BYTES);
  return i32x4.add(i32x4.max_u(i32x4.add(tiles, i32x4.splat(i32(firstList))), present), i32x4.shl(steps, 2));
}

/** The next list of the round that has entries, or 0. */
export function nextTileList(): usize {
  cursor = firstFilled(cursor, listsEnd);
  return cursor < listsEnd ? cursor : 0;
}
