// The kernel's copy of the grid. Lengths are in units of the finest spacing and slowness in units
// of the least slowness. Each row and plane ends in one wall node, and two planes of walls lie
// before and after the arrays, so no stencil needs a bounds check.

/** The node needs an update: it has no time yet, or a neighbour has changed since. */
export const STALE: u8 = 1;
/** The march has not accepted the node yet. */
export const OPEN: u8 = 2;
/** The node's time was given, not computed. */
export const SEED: u8 = 4;
export const WALL: u8 = 8;

/** The q of a node whose first update is under way. Like infinity, it means "not reached". */
export const PENDING: f32 = f32.MAX_VALUE;

/** Arrays by lattice index. */
export let slowness: usize = 0;
/** q, where T = r (1 + q) and r is the distance from the source. Infinite until a node is reached. */
export let excess: usize = 0;
export let states: usize = 0;

export let countX = 0;
export let countY = 0;
export let countZ = 0;
export let strideX = 0;
export let strideY = 0;
/** Nodes and walls from the first node on. */
export let latticeSize = 0;
/** A 2-D grid has one node along y, and skips that axis. */
export let solid = false;

/** An array with its margins of walls, long enough to be walked 16 elements at a time. */
export function allocateArray(elementBytes: usize): usize {
  const margin = usize(2 * strideX) * elementBytes;
  return heap.alloc(usize(latticeSize + 16) * elementBytes + 2 * margin) + margin;
}

function fillWithInfinity(array: usize): void {
  for (let index = -2 * strideX; index < latticeSize + 2 * strideX; index += 4) {
    v128.store(array + (index << 2), f32x4.splat(Infinity));
  }
}

/** Makes a lattice of walls, for the caller to fill with slowness. */
export function allocateLattice(nx: i32, ny: i32, nz: i32): void {
  countX = nx;
  countY = ny;
  countZ = nz;
  solid = ny > 1;
  strideY = nz + 1;
  strideX = solid ? (ny + 1) * strideY : strideY;
  latticeSize = nx * strideX;
  slowness = allocateArray(4);
  excess = allocateArray(4);
  states = allocateArray(1);
  fillWithInfinity(slowness);
  memory.fill(states - 2 * strideX, WALL, latticeSize + 4 * strideX);
}

export function stateOf(node: i32): u8 {
  return load<u8>(states + node);
}

export function setState(node: i32, state: u8): void {
  store<u8>(states + node, state);
}

/** Forgets the last march. Walls stay. */
export function resetLattice(): void {
  fillWithInfinity(excess);
  const wall = i8x16.splat(WALL);
  for (let node = 0; node < latticeSize; node += 16) {
    const isWall = i8x16.eq(v128.load(states + node), wall);
    v128.store(states + node, v128.bitselect(wall, i8x16.splat(OPEN | STALE), isWall));
  }
}
