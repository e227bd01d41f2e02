// The fallback of appendix D, for a stencil that is not acute: Gauss-Seidel passes of the same update,
// now from all neighbours. A pass follows the march's order of acceptance, which is nearly causal,
// but first solves the nodes of the face that each one's ray comes through.
import { evaluate } from '../../elastic/kernel/surface';
import { wave } from '../../elastic/kernel/wave';
import { useFirstOrder } from './differences';
import { placeSlot } from './factor';
import { freeSlot, slownessAt, takeSlot } from './front';
import {
  acceptedState,
  cornerOf,
  faceOfState,
  isAccepted,
  layout,
  setState,
  stateOf,
  timeAt,
  vertexAt,
} from './lattice';
import { acceptedCount, guessAt, seedCount, settle, storeTime } from './march';
import { searchStencil } from './search';

/** Higher differences switch on and off, and may do so for ever. After this many passes what they add is frozen. */
const HIGH_ORDER_PASSES = 6;
/** The search may go back and forth between two local minima. After this many passes it keeps the lower. */
const RISING_PASSES = 12;
/** Proposition D.4 needs the factor to take less off a neighbour than the time from it, or a loop of nodes could sink for ever. */
const FACTOR_SHARE: f64 = 0.5;
/** No loop can sink while the factor's gradient is within the slowness surface. This is its G, with a margin. */
const FASTER_THAN_FACTOR: f64 = 1.1;

/** Bits of a byte for each node: a neighbour has changed since it was last solved, it is a seed, and its last visit was in an odd pass. */
const STALE: u8 = 1;
const SEED: u8 = 2;
const ODD: u8 = 4;

let flags: usize = 0;
let tolerance: f64 = 0;
let largestChange: f64 = 0;
let mostChanged = 0;

/** `share` is the relative change of a time that counts. */
export function startIterations(address: usize, share: f64): void {
  flags = address;
  tolerance = share;
  for (let index = 0; index < acceptedCount; index++)
    store<u8>(flags + load<i32>(layout.sequence + (index << 2)), index < seedCount ? SEED : STALE);
}

export function mostChangedNode(): i32 {
  return mostChanged;
}

/** The heap is empty by now, so its keys hold what the higher orders add to each node's time. */
function solveAgain(node: i32, pass: i32): void {
  const correction = layout.heapKeys + (node << 3);
  const slot = takeSlot();
  const face = faceOfState(stateOf(node));
  const u = vertexAt(cornerOf(face, 0).vertex);
  const v = vertexAt(cornerOf(face, 1).vertex);
  const before = timeAt(node);
  placeSlot(slot, node, 0, 0, 0);
  guessAt(slot, u.x + v.x, u.y + v.y, u.z + v.z, face);
  slot.face = face;
  slot.floor = before - slot.factor;
  slot.isSeed = false;
  evaluate(slot.factorX, slot.factorY, slot.factorZ, false);
  useFirstOrder(wave.squared > FASTER_THAN_FACTOR ? FACTOR_SHARE * slownessAt(slot) : Infinity);
  searchStencil(slot);
  if (pass <= HIGH_ORDER_PASSES) store<f64>(correction, settle(slot, before) - slot.floor);
  else {
    const value = slot.floor + load<f64>(correction);
    if (pass <= RISING_PASSES || slot.factor + value < before) storeTime(slot, value);
  }
  setState(node, acceptedState(slot.face));
  freeSlot(slot);
  const change = abs(timeAt(node) - before) / before;
  if (!(change <= largestChange)) {
    largestChange = change;
    mostChanged = node;
  }
  if (change <= tolerance) return;
  for (let index = 0; index < layout.vertexCount; index++) {
    const neighbour = flags + node + vertexAt(index).shift;
    store<u8>(neighbour, load<u8>(neighbour) | STALE);
  }
}

/** Says whether this is the node's first visit in the pass. */
function visit(node: i32, pass: i32): bool {
  const bits = load<u8>(flags + node);
  if (!isAccepted(stateOf(node)) || ((bits & ODD) !== 0) === ((pass & 1) !== 0)) return false;
  store<u8>(flags + node, bits ^ ODD);
  return (bits & SEED) === 0;
}

/** A vertex of the node's face that the pass had not yet visited, or −1. */
function visitUpwind(node: i32, pass: i32): i32 {
  for (let corner = 0; corner < 3; corner++) {
    const other = node - vertexAt(cornerOf(faceOfState(stateOf(node)), corner).vertex).shift;
    if (visit(other, pass)) return other;
  }
  return -1;
}

/** Depth first, with the heap's list of slots as the stack. */
function solveFromUpwind(start: i32, pass: i32): void {
  store<i32>(layout.heapSlots, start);
  for (let depth = 0; depth >= 0; ) {
    const node = load<i32>(layout.heapSlots + (depth << 2));
    const upwind = visitUpwind(node, pass);
    if (upwind >= 0) {
      store<i32>(layout.heapSlots + (++depth << 2), upwind);
      continue;
    }
    depth--;
    const bits = load<u8>(flags + node);
    store<u8>(flags + node, bits & ~STALE);
    if (bits & STALE) solveAgain(node, pass);
  }
}

/**
 * One pass, counted from 1. Returns the largest relative change. With the higher orders frozen the scheme is the
 * monotone one plus a constant, which converges by proposition D.4.
 */
export function iterate(pass: i32): f64 {
  largestChange = 0;
  for (let index = seedCount; index < acceptedCount; index++) {
    const node = load<i32>(layout.sequence + (index << 2));
    if (visit(node, pass)) solveFromUpwind(node, pass);
  }
  return largestChange;
}
