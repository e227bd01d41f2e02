// Moves the medium into the lattice and the times out of it, four rows at a time.
import { Batch, batchAt, firstBatch } from './batch';
import { distance2At, flatLateral2 } from './distance';
import { add, div, finite, gather, mul, root, scatter, splat, sub, where } from './lanes';
import {
  bundleStride,
  countX,
  countY,
  countZ,
  excess,
  latticeSize,
  margin,
  openLanes,
  slowness,
  strideZ,
} from './lattice';
import { locate } from './steps';

export function slownessAddress(): usize {
  return slowness;
}

export function excessAddress(): usize {
  return excess;
}

/** From the first nodes of four rows to those of the next four. */
function nextRows(first: i32): i32 {
  return (first + 4) & (strideZ - 1) ? first + 4 : first + 4 - strideZ + bundleStride;
}

/** Locates the four rows from `first` on, and returns the mask of those in an array of nx × ny rows. The rest repeat its last. */
function locateRows(rows: Batch, first: i32, nx: i32, ny: i32): v128 {
  rows.nodes = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  locate(rows);
  const isInside = v128.and(i32x4.lt_s(rows.i, i32x4.splat(nx)), i32x4.lt_s(rows.j, i32x4.splat(ny)));
  rows.i = i32x4.min_s(rows.i, i32x4.splat(nx - 1));
  rows.j = i32x4.min_s(rows.j, i32x4.splat(ny - 1));
  return isInside;
}

/** The byte at which a lane's row starts in a C-ordered array of floats. */
function rowStart(rows: Batch, lane: i32, ny: i32, nz: i32): usize {
  const place = changetype<usize>(rows) + (lane << 2);
  return ((load<i32>(place, offsetof<Batch>('i')) * ny + load<i32>(place, offsetof<Batch>('j'))) * nz) << 2;
}

/** Sets the slowness from speeds of this shape, which the caller has put in place of q. */
export function loadSpeeds(nx: i32, ny: i32, nz: i32, fastest: f32): void {
  const rows = batchAt(firstBatch);
  const step = strideZ << 2;
  for (let first = 0; first < latticeSize; first = nextRows(first)) {
    const isInside = locateRows(rows, first, nx, ny);
    const a = rowStart(rows, 0, ny, nz);
    const b = rowStart(rows, 1, ny, nz);
    const c = rowStart(rows, 2, ny, nz);
    const d = rowStart(rows, 3, ny, nz);
    const end = excess + (nz << 2);
    for (let from = excess, to = slowness + (first << 2); from < end; from += 4, to += step)
      v128.store(to, div(splat(fastest), where(isInside, gather(from, a, b, c, d))));
  }
}

/** Opens each node that has a finite slowness. */
export function openNodes(): void {
  for (let node = 0; node < latticeSize; node += 4)
    openLanes(node, finite(v128.load(slowness + (node << 2))));
}

/**
 * Overwrites q with start + unit (r (1 + q) − bias), packed in C order without the walls, and
 * returns its address. Writing trails reading by a slab, so no second array is needed.
 */
export function packTimes(start: f32, unit: f32, bias: f32): usize {
  const rows = batchAt(firstBatch);
  const packed = excess - (margin << 2);
  const step = strideZ << 2;
  for (let first = 0; first < latticeSize; first = nextRows(first)) {
    if (!v128.any_true(locateRows(rows, first, countX, countY))) continue;
    const a = rowStart(rows, 0, countY, countZ);
    const b = rowStart(rows, 1, countY, countZ);
    const c = rowStart(rows, 2, countY, countZ);
    const d = rowStart(rows, 3, countY, countZ);
    const lateral2 = flatLateral2(rows.i, rows.j);
    for (let k = 0, from = excess + (first << 2); k < countZ; k++, from += step) {
      const distance = root(distance2At(rows, i32x4.splat(k), lateral2));
      const time = add(sub(distance, splat(bias)), mul(distance, v128.load(from)));
      scatter(packed + (k << 2), a, b, c, d, add(splat(start), mul(splat(unit), time)));
    }
  }
  return packed;
}
