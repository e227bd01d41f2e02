// The differences (21) to (23) of w along a vertex v. Each has the form
//   ∇w·v = weight × w(x) − known,
// and `known` also takes in the factor's gradient, so that the left side becomes p·v.
import { Slot } from './front';
import { isAccepted, smoothPart, stateOf, timeAt, Vertex } from './lattice';

/** A second or a third difference is used only while it is under this share of the time along its vertex. */
const SECOND_GUARD: f64 = 0.3;
const THIRD_GUARD: f64 = 0.03;

let order = 1;
/** The first-order w and the size of its slowness, against which higher differences are judged. */
let estimate: f64 = 0;
let slowness: f64 = 0;
/** Nodes later than this are not used by higher differences. */
let latest: f64 = Infinity;

/** The most time, per length of a vertex, that the factor may take off a neighbour. */
let factorLimit: f64 = Infinity;

export function useFirstOrder(limit: f64): void {
  order = 1;
  factorLimit = limit;
}

export function useOrder(highest: i32, firstOrder: f64, slownessSize: f64, notAfter: f64): void {
  order = highest;
  estimate = firstOrder;
  slowness = slownessSize;
  latest = notAfter;
}

export function isKnown(slot: Slot, vertex: Vertex): bool {
  return isAccepted(stateOf(slot.node - vertex.shift));
}

function isUpwind(node: i32): bool {
  return isAccepted(stateOf(node)) && timeAt(node) <= latest;
}

/** The vertex's neighbour must be accepted. */
export function differentiate(slot: Slot, vertex: Vertex): void {
  const near = slot.node - vertex.shift;
  const first = smoothPart(slot.cap, near);
  let weight: f64 = 1;
  let known = first;
  const rise = slot.factorX * vertex.x + slot.factorY * vertex.y + slot.factorZ * vertex.z;
  const excess = max(0, timeAt(near) - first - slot.factor + rise - factorLimit * vertex.length);
  if (order > 1 && excess === 0 && isUpwind(near - vertex.shift)) {
    const second = smoothPart(slot.cap, near - vertex.shift);
    const along = slowness * vertex.length;
    if (abs(estimate - 2 * first + second) <= SECOND_GUARD * along) {
      weight = 1.5;
      known = 2 * first - 0.5 * second;
      if (order > 2 && isUpwind(near - 2 * vertex.shift)) {
        const third = smoothPart(slot.cap, near - 2 * vertex.shift);
        if (abs(estimate - 3 * (first - second) - third) <= THIRD_GUARD * along) {
          weight = 11.0 / 6.0;
          known = 3 * first - 1.5 * second + third / 3;
        }
      }
    }
  }
  vertex.weight = weight;
  vertex.known = known - rise + excess;
}
