// The kernel's copy of the grid. Lengths are in units of the finest spacing and slowness in units
// of the least slowness.
//
// Rows along z are interleaved in bundles of 4 × 4, or of 4 in 2-D, so that a cache line holds a square of
// nodes and a front of any direction touches few lines and pages. The bundles along y make a slab.
// Each row and each slab ends in walls, and a slab of walls lies before and after the arrays, so no
// stencil needs a bounds check. ../lattice.ts chooses the strides.
import { gatherAt, storeAsBytes, where } from './lanes';

/** The node needs an update: it has no time yet, or a neighbour has changed since. */
export const STALE: u8 = 1;
/** The march has not accepted the node yet. */
export const OPEN: u8 = 2;
/** The node's time was given, not computed. */
export const SEED: u8 = 4;
export const WALL: u8 = 8;
/** A wall has no other bit. Beside OPEN, the same bit says that the node has had no update. */
export const UNTOUCHED: u8 = WALL;
/** Shifted by an axis's index: the high neighbour along it is the earlier. */
export const HIGH_IS_EARLIER: u8 = 16;
/** Along some axis neither neighbour is earlier than the node. */
export const LEADS: u8 = 128;

/** The q of a node whose first update is under way. Like infinity, it means "not reached". */
export const PENDING: f32 = f32.MAX_VALUE;

const LINE_BYTES = 64;

/** Arrays by lattice index. */
export let slowness: usize = 0;
/** q, where T = r (1 + q) and r is the distance from the source. Infinite until a node is reached. */
export let excess: usize = 0;
export let states: usize = 0;

export let countX = 0;
export let countY = 0;
export let countZ = 0;
export let strideZ = 0;
export let bundleStride = 0;
export let slabStride = 0;
/** Nodes and walls from the first node on. */
export let latticeSize = 0;
/** Walls before and after them: enough for two steps along all axes. */
export let margin = 0;
/** A 2-D grid has one node along y, and skips that axis. */
export let solid = false;

/** An array with its margins, which starts on a cache line. */
export function allocateArray(elementBytes: usize): usize {
  const block = heap.alloc(usize(latticeSize + 2 * margin) * elementBytes + LINE_BYTES);
  return (block + usize(margin) * elementBytes + LINE_BYTES) & -LINE_BYTES;
}

function fillWithInfinity(array: usize): void {
  for (let index = -margin; index < latticeSize + margin; index += 4) {
    v128.store(array + (index << 2), f32x4.splat(Infinity));
  }
}

/** Makes a lattice of walls, for the caller to fill with slowness. */
export function allocateLattice(nx: i32, ny: i32, nz: i32, alongZ: i32, toBundle: i32, toSlab: i32): void {
  countX = nx;
  countY = ny;
  countZ = nz;
  solid = ny > 1;
  strideZ = alongZ;
  bundleStride = toBundle;
  slabStride = toSlab;
  latticeSize = ((nx + 3) >> 2) * slabStride;
  margin = slabStride + bundleStride + 32;
  slowness = allocateArray(4);
  excess = allocateArray(4);
  states = allocateArray(1);
  fillWithInfinity(slowness);
  memory.fill(states - margin, WALL, latticeSize + 2 * margin);
}

export function stateOf(node: i32): u8 {
  return load<u8>(states + node);
}

export function setState(node: i32, state: u8): void {
  store<u8>(states + node, state);
}

export function areWalls(nodes: v128): v128 {
  const words = gatherAt(i32x4.add(i32x4.splat(i32(states)), nodes));
  return i32x4.eq(where(i32x4.splat(0xff), words), i32x4.splat(WALL));
}

/** Makes walls of the four nodes from `node` on, but for those where the mask is set. */
export function openLanes(node: i32, isOpen: v128): void {
  storeAsBytes(states + node, v128.andnot(i32x4.splat(WALL), isOpen));
}

/** Forgets the last march. Walls stay. */
export function resetLattice(): void {
  fillWithInfinity(excess);
  const wall = i8x16.splat(WALL);
  for (let node = 0; node < latticeSize; node += 16) {
    const isWall = i8x16.eq(v128.load(states + node), wall);
    v128.store(states + node, v128.bitselect(wall, i8x16.splat(OPEN | STALE | UNTOUCHED), isWall));
  }
}
