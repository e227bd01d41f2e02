// The nodes that are touched but not accepted: a slot for each, and a binary heap of the slots.
import { layout } from './lattice';

@unmanaged
export class Slot {
  /** The share of the source factor that is used here. */
  cap: f64;
  /** That share of the factor, and its gradient. */
  factor: f64;
  factorX: f64;
  factorY: f64;
  factorZ: f64;
  /** A slowness on the node's own surface, less the factor's gradient: a guess at ∇w. */
  slopeX: f64;
  slopeY: f64;
  slopeZ: f64;
  /** The least w of the plane waves of that slowness through the accepted neighbours. */
  floor: f64;
  /** The node waits for a neighbour until this time. */
  notBefore: f64;
  /** 1 over the distance from the source. */
  nearness: f32;
  node: i32;
  /** The node's index in the grid. */
  sample: i32;
  /** The face through which the ray of that slowness comes. */
  face: i32;
  /** Its place in the heap or, in a free slot, the next free one. */
  place: i32;
  waits: u8;
  /** Its key is its value from the accepted neighbours, and not only a bound. */
  isSolved: bool;
  /** Its w is `floor`, whatever its neighbours say. */
  isSeed: bool;
}

const SLOT_BYTES = 104;
const PAGES_AT_A_TIME = 16;

let firstFree: usize = 0;
let unused: usize = 0;
let poolEnd: usize = 0;
export let frontSize = 0;

/** The pool grows at the end of the memory, since nobody knows how long a front will get. */
export function takeSlot(): Slot {
  let slot = firstFree;
  if (slot !== 0) firstFree = changetype<Slot>(slot).place;
  else {
    if (unused + SLOT_BYTES > poolEnd) {
      const page = memory.grow(PAGES_AT_A_TIME);
      if (page < 0) abort();
      unused = usize(page) << 16;
      poolEnd = unused + (PAGES_AT_A_TIME << 16);
    }
    slot = unused;
    unused += SLOT_BYTES;
  }
  return changetype<Slot>(slot);
}

export function freeSlot(slot: Slot): void {
  slot.place = i32(firstFree);
  firstFree = changetype<usize>(slot);
}

export function keyAt(place: i32): f64 {
  return load<f64>(layout.heapKeys + (place << 3));
}

function slotAt(place: i32): Slot {
  return changetype<Slot>(load<usize>(layout.heapSlots + (place << 2)));
}

function put(place: i32, slot: Slot, key: f64): void {
  store<f64>(layout.heapKeys + (place << 3), key);
  store<usize>(layout.heapSlots + (place << 2), changetype<usize>(slot));
  slot.place = place;
}

export function lowerKey(slot: Slot, key: f64): void {
  let place = slot.place;
  for (let parent = (place - 1) >> 1; place > 0 && keyAt(parent) > key; parent = (place - 1) >> 1) {
    put(place, slotAt(parent), keyAt(parent));
    place = parent;
  }
  put(place, slot, key);
}

export function push(slot: Slot, key: f64): void {
  slot.place = frontSize++;
  lowerKey(slot, key);
}

/** Removes the slot with the least key. The hole sinks to a leaf without a branch, and the last slot rises from there. */
export function pop(): Slot {
  const least = slotAt(0);
  const last = --frontSize;
  if (last === 0) return least;
  let place = 0;
  for (let child = 1; child < last; child = 2 * place + 1) {
    child += i32(keyAt(child + 1) < keyAt(child)) & i32(child + 1 < last);
    put(place, slotAt(child), keyAt(child));
    place = child;
  }
  const moved = slotAt(last);
  moved.place = place;
  lowerKey(moved, keyAt(last));
  return least;
}

/** The size of the slot's guess. */
export function slownessAt(slot: Slot): f64 {
  const x = slot.factorX + slot.slopeX;
  const y = slot.factorY + slot.slopeY;
  const z = slot.factorZ + slot.slopeZ;
  return sqrt(x * x + y * y + z * z);
}
