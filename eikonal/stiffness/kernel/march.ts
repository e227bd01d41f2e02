// Algorithm 1, with its updates put off. Any slowness p on a node's surface has p·v ≤ N(v), so it
// bounds the node's time from below at the cost of a scalar product for each accepted neighbour.
// The heap holds those bounds, and a node is solved only when its bound comes up.
import { minimum } from '../../elastic/kernel/segment';
import { evaluate, useRecord } from '../../elastic/kernel/surface';
import { wave } from '../../elastic/kernel/wave';
import { attenuate, lossAt, storeAttenuation } from './attenuation';
import { isKnown, useFirstOrder, useOrder } from './differences';
import { firstRoughSample, placeSlot, seedTime } from './factor';
import { freeSlot, frontSize, keyAt, lowerKey, pop, push, Slot, slownessAt, takeSlot } from './front';
import {
  acceptedState,
  cornerOf,
  FAR,
  isOnFront,
  layout,
  recordOf,
  setState,
  smoothPart,
  stateOf,
  storeValues,
  timeAt,
  vertexAt,
} from './lattice';
import { best, faceOfRay, refineSearch, searchStencil } from './search';

const MOST_WAITS: u8 = 4;
/** Keys this close, in units of the time across a cell, are the same. */
const TIE: f64 = 1e-9;

export let highestOrder = 1;
export let acceptedCount = 0;
export let seedCount = 0;
/** By (12), no neighbour within this share of the time across a cell of a node can bear on it. */
let causalShare: f64 = 0;
/** The least squared cosine between a ray and its slowness so far. */
let leastCosine2: f64 = 1;

export function startMarch(order: i32, share: f64): void {
  while (frontSize > 0) freeSlot(pop());
  highestOrder = order;
  causalShare = share;
  acceptedCount = 0;
  seedCount = 0;
  leastCosine2 = 1;
}

export function leastRayCosine(): f64 {
  return sqrt(leastCosine2);
}

function openSlot(node: i32, guessX: f64, guessY: f64, guessZ: f64): Slot {
  const slot = takeSlot();
  placeSlot(slot, node, guessX, guessY, guessZ);
  slot.notBefore = 0;
  slot.waits = 0;
  slot.isSolved = false;
  slot.isSeed = false;
  setState(node, changetype<i32>(slot));
  return slot;
}

/** Brings a slowness onto the node's surface, and makes it the slot's guess. */
export function guessAt(slot: Slot, x: f64, y: f64, z: f64, face: i32): void {
  useRecord(recordOf(slot.sample));
  evaluate(x, y, z, false);
  const scale = 1 / sqrt(wave.squared);
  slot.slopeX = scale * x - slot.factorX;
  slot.slopeY = scale * y - slot.factorY;
  slot.slopeZ = scale * z - slot.factorZ;
  slot.face = faceOfRay(face, wave.rayX, wave.rayY, wave.rayZ);
  const ray2 = wave.rayX * wave.rayX + wave.rayY * wave.rayY + wave.rayZ * wave.rayZ;
  leastCosine2 = min(leastCosine2, (wave.squared * wave.squared) / (ray2 * (x * x + y * y + z * z)));
}

/** Seeds are accepted before all else. `sourceLoss` is 1/Q at the source. */
export function seed(node: i32, sourceLoss: f64): void {
  const slot = openSlot(node, 0, 0, 0);
  const time = seedTime(slot);
  guessAt(slot, minimum.x, minimum.y, time > 0 ? minimum.z : 1, 0);
  slot.floor = time - slot.factor;
  slot.isSeed = true;
  if (layout.attenuation !== 0) storeAttenuation(node, 0.5 * (sourceLoss + lossAt(node)) * time);
  push(slot, -1);
  seedCount++;
}

/** Opens a far neighbour. w is smooth, so its slope at the accepted node is a good guess. */
function touch(from: Slot, index: i32): void {
  const vertex = vertexAt(index);
  const slot = openSlot(from.node + vertex.shift, from.factorX, from.factorY, from.factorZ);
  const rescale = from.cap / slot.cap;
  const x = rescale * slot.factorX + from.slopeX;
  const y = rescale * slot.factorY + from.slopeY;
  const z = rescale * slot.factorZ + from.slopeZ;
  if (x * vertex.x + y * vertex.y + z * vertex.z > 0) guessAt(slot, x, y, z, from.face);
  else guessAt(slot, vertex.x, vertex.y, vertex.z, from.face);
  slot.floor =
    smoothPart(slot.cap, from.node) +
    slot.slopeX * vertex.x +
    slot.slopeY * vertex.y +
    slot.slopeZ * vertex.z;
  push(slot, slot.factor + slot.floor);
}

function accept(slot: Slot): void {
  const node = slot.node;
  setState(node, acceptedState(slot.face));
  store<i32>(layout.sequence + (acceptedCount++ << 2), node);
  for (let index = 0; index < layout.vertexCount; index++) {
    const vertex = vertexAt(index);
    const state = stateOf(node + vertex.shift);
    if (state === FAR) touch(slot, index);
    if (!isOnFront(state)) continue;
    const other = changetype<Slot>(state);
    const bound =
      smoothPart(other.cap, node) +
      other.slopeX * vertex.x +
      other.slopeY * vertex.y +
      other.slopeZ * vertex.z;
    if (other.isSeed || !(bound < other.floor)) continue;
    other.floor = bound;
    other.isSolved = false;
    const key = max(other.factor + other.floor, other.notBefore);
    if (key < keyAt(other.place)) lowerKey(other, key);
  }
  freeSlot(slot);
}

/**
 * Where the front is strongly curved, a vertex of the ray's face can be later than the node itself.
 * Returns until when the node should wait for it, or 0.
 */
function awaitedTime(slot: Slot, now: f64): f64 {
  let until: f64 = 0;
  for (let corner = 0; corner < 3; corner++) {
    const vertex = vertexAt(cornerOf(slot.face, corner).vertex);
    const state = stateOf(slot.node - vertex.shift);
    if (!isOnFront(state)) continue;
    const slowness = slownessAt(slot);
    const key = keyAt(changetype<Slot>(state).place);
    if (key <= now + slowness * vertex.length * vertex.length * f64(slot.nearness))
      until = max(until, key + TIE * slowness);
  }
  return until;
}

function earliestNeighbour(slot: Slot, time: f64): f64 {
  let earliest: f64 = Infinity;
  for (let index = -1; index < layout.vertexCount && earliest >= time; index++) {
    // The first vertex of the ray's own face nearly always ends the search.
    const vertex = vertexAt(index < 0 ? cornerOf(slot.face, 0).vertex : index);
    if (isKnown(slot, vertex)) earliest = min(earliest, timeAt(slot.node - vertex.shift));
  }
  return earliest;
}

/** Stores the time of this w. Beside the source the factor could make a node earlier than all its neighbours, which none is. */
export function storeTime(slot: Slot, value: f64): void {
  const time = slot.factor + value;
  storeValues(
    slot.node,
    slot.factor / slot.cap,
    slot.isSeed ? time : max(time, earliestNeighbour(slot, time)),
  );
}

/** Stores the slot's time at the highest order, once it has been searched. Returns its w. */
export function settle(slot: Slot, notAfter: f64): f64 {
  let value = slot.floor;
  if (highestOrder > 1 || layout.attenuation !== 0) {
    useOrder(highestOrder, slot.floor, slownessAt(slot), notAfter);
    refineSearch(slot);
    if (highestOrder > 1) value = best.value;
  }
  storeTime(slot, value);
  if (layout.attenuation !== 0) attenuate(slot, best);
  return value;
}

function takeNext(): void {
  const now = keyAt(0);
  const slot = pop();
  if (slot.isSeed) {
    storeTime(slot, slot.floor);
    accept(slot);
    return;
  }
  const until = slot.waits < MOST_WAITS && !slot.isSolved ? awaitedTime(slot, now) : 0;
  if (until > 0) {
    slot.waits++;
    slot.notBefore = until;
    push(slot, until);
    return;
  }
  useRecord(recordOf(slot.sample));
  useFirstOrder(Infinity);
  if (!slot.isSolved) searchStencil(slot);
  const time = slot.factor + slot.floor;
  // No node still to come is earlier than the least key.
  const soonest = frontSize > 0 ? keyAt(0) : Infinity;
  if (slot.isSolved || time <= soonest + (causalShare + TIE) * slownessAt(slot)) {
    settle(slot, Infinity);
    accept(slot);
  } else {
    slot.isSolved = true;
    push(slot, time);
  }
}

/** Works for a while, and says whether any is left. An engine swaps in optimised code only between calls. */
export function advance(): bool {
  for (let count = 0; count < 1024 && frontSize > 0; count++) takeNext();
  return frontSize > 0 && firstRoughSample() < 0;
}
