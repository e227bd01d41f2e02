// t* from dt* = dT/Q along the ray, with the same facet and the same order as the time.
// ../../marching/attenuation.ts explains the scheme.
import { Arrival } from './facets';
import { Slot } from './front';
import { layout, timeAt, vertexAt } from './lattice';

let sum: f64 = 0;
let weights: f64 = 0;

export function lossAt(node: i32): f64 {
  return f64(load<f32>(layout.losses + (node << 2)));
}

export function attenuationAt(node: i32): f64 {
  return f64(load<f32>(layout.attenuation + (node << 2)));
}

export function storeAttenuation(node: i32, value: f64): void {
  store<f32>(layout.attenuation + (node << 2), f32(value));
}

/** t* at a node, if the ray came straight from another. */
function carried(from: i32, to: i32): f64 {
  return attenuationAt(from) + 0.5 * (lossAt(from) + lossAt(to)) * (timeAt(to) - timeAt(from));
}

function addVertex(node: i32, index: i32, share: f64): void {
  if (share === 0) return;
  const vertex = vertexAt(index);
  const near = node - vertex.shift;
  const isSecondOrder = vertex.weight > 1;
  const weight = isSecondOrder ? 1.5 * share : share;
  weights += weight;
  sum += weight * carried(near, node);
  if (isSecondOrder) sum += 0.5 * share * (attenuationAt(near) - carried(near - vertex.shift, near));
}

/** The node's time must be stored. */
export function attenuate(slot: Slot, arrival: Arrival): void {
  sum = 0;
  weights = 0;
  addVertex(slot.node, arrival.first, arrival.firstShare);
  addVertex(slot.node, arrival.second, arrival.secondShare);
  addVertex(slot.node, arrival.third, arrival.thirdShare);
  storeAttenuation(slot.node, max(0, sum / weights));
}
