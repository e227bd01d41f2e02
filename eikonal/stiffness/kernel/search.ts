// The update operator (8): the least time over the whole stencil. The paper solves every facet that
// a newly accepted node touches. Here the search starts where the ray is expected, and moves only
// to facets that the optimality conditions (35) show to be better.
import { differentiate, isKnown } from './differences';
import { ARRIVAL_BYTES, Arrival, copyArrival, FOUND, planeValue, solveEdge, solveFace } from './facets';
import { Slot } from './front';
import {
  cornerOf,
  faceOfState,
  faceOfVertex,
  layout,
  shareOf,
  smoothPart,
  stateOf,
  vertexAt,
} from './lattice';

/**
 * A neighbour that is early for the plane wave found may lie on another front. If by these shares of
 * the time across a cell, its own face is tried, or a search starts from it.
 */
const EARLY: f64 = 0.002;
const VERY_EARLY: f64 = 0.03;
const MOST_FAILURES = 2;

export const best = changetype<Arrival>(memory.data(ARRIVAL_BYTES, 16));
const trial = changetype<Arrival>(memory.data(ARRIVAL_BYTES, 16));
const viaFirst = changetype<Arrival>(memory.data(ARRIVAL_BYTES, 16));
const viaSecond = changetype<Arrival>(memory.data(ARRIVAL_BYTES, 16));

function slownessOf(arrival: Arrival): f64 {
  return sqrt(arrival.x * arrival.x + arrival.y * arrival.y + arrival.z * arrival.z);
}

/** The face that a ray comes through, found by walking from any other. */
export function faceOfRay(from: i32, x: f64, y: f64, z: f64): i32 {
  let face = from;
  for (let pass = 0; pass < 32; pass++) {
    const a = shareOf(cornerOf(face, 0), x, y, z);
    const b = shareOf(cornerOf(face, 1), x, y, z);
    const least = min(a, min(b, shareOf(cornerOf(face, 2), x, y, z)));
    if (!(least < -1e-9 * (abs(a) + abs(b)))) break;
    face = cornerOf(face, least === a ? 0 : least === b ? 1 : 2).across;
  }
  return face;
}

/** Follows the ray from face to face. It gives up at an edge where two faces send it back and forth. */
function walk(slot: Slot, from: i32, start: f64): bool {
  let previous = -1;
  let face = from;
  for (let pass = 0; pass < 4; pass++) {
    const next = solveFace(slot, face, start, trial);
    if (next < 0 || next === previous) return next === FOUND;
    previous = face;
    face = next;
  }
  return false;
}

function holds(face: i32, vertex: i32): bool {
  return (
    cornerOf(face, 0).vertex === vertex ||
    cornerOf(face, 1).vertex === vertex ||
    cornerOf(face, 2).vertex === vertex
  );
}

/** Adds to the vertex or the edge of `trial` the vertex that promises most. Says whether that gained. */
function widen(slot: Slot): bool {
  const first = trial.first;
  const second = trial.second;
  const centre = vertexAt(first);
  let lowest = trial.value - 1e-9 * slownessOf(trial);
  let added = -1;
  let addedFace = 0;
  for (let index = 0; index < centre.faceCount; index++) {
    const face = faceOfVertex(centre, index);
    if (!holds(face, second)) continue;
    for (let corner = 0; corner < 3; corner++) {
      const other = cornerOf(face, corner).vertex;
      const vertex = vertexAt(other);
      if (other === first || other === second || !isKnown(slot, vertex)) continue;
      differentiate(slot, vertex);
      const value = planeValue(vertex, trial);
      if (value >= lowest) continue;
      lowest = value;
      added = other;
      addedFace = face;
    }
  }
  if (added < 0) return false;
  if (first !== second && solveFace(slot, addedFace, trial.value, trial) === FOUND) return false;
  // Otherwise the least time through the face is on one of its two new edges.
  copyArrival(viaFirst, trial);
  copyArrival(viaSecond, trial);
  solveEdge(first, added, addedFace, viaFirst);
  if (first !== second) solveEdge(second, added, addedFace, viaSecond);
  const better = viaFirst.value <= viaSecond.value ? viaFirst : viaSecond;
  if (!(better.value < trial.value)) return false;
  copyArrival(trial, better);
  return true;
}

/** Descends from a vertex to a local minimum, which is left in `trial`. It stops on reaching a face whose minimum is known. */
function descend(slot: Slot, start: i32, knownFace: i32): void {
  const vertex = vertexAt(start);
  differentiate(slot, vertex);
  trial.x = vertex.x;
  trial.y = vertex.y;
  trial.z = vertex.z;
  solveEdge(start, start, faceOfVertex(vertex, 0), trial);
  for (let pass = 0; pass < 16 && widen(slot); pass++)
    if (
      knownFace >= 0 &&
      (holds(knownFace, trial.first) || holds(knownFace, trial.second)) &&
      trial.value > best.value
    )
      return;
}

/** The accepted neighbour that lies most nearly behind the node, for a wave of the slot's slowness. */
function nearestBehind(slot: Slot): i32 {
  const x = slot.factorX + slot.slopeX;
  const y = slot.factorY + slot.slopeY;
  const z = slot.factorZ + slot.slopeZ;
  let nearest = 0;
  let most: f64 = -Infinity;
  for (let index = 0; index < layout.vertexCount; index++) {
    const vertex = vertexAt(index);
    const along = (x * vertex.x + y * vertex.y + z * vertex.z) / vertex.length;
    if (along <= most || !isKnown(slot, vertex)) continue;
    most = along;
    nearest = index;
  }
  return nearest;
}

function keepIfBetter(): bool {
  const isBetter = trial.value < best.value - 1e-9 * slownessOf(best);
  if (isBetter) copyArrival(best, trial);
  return isBetter;
}

/** Of the neighbours outside `tried`, the one that is earliest for the plane wave of `best`, or −1. */
function earliestRival(slot: Slot, tried: u64): i32 {
  const x = best.x - slot.factorX;
  const y = best.y - slot.factorY;
  const z = best.z - slot.factorZ;
  let lead = EARLY * slownessOf(best);
  let earliest = -1;
  for (let index = 0; index < layout.vertexCount; index++) {
    const vertex = vertexAt(index);
    if (!isKnown(slot, vertex)) continue;
    const ahead =
      best.value -
      smoothPart(slot.cap, slot.node - vertex.shift) -
      x * vertex.x -
      y * vertex.y -
      z * vertex.z;
    // One curved front alone leaves a lead that grows as the square of the vertex's length.
    if (ahead <= lead * vertex.length * vertex.length || (tried >> index) & 1) continue;
    lead = ahead / (vertex.length * vertex.length);
    earliest = index;
  }
  return earliest;
}

function searchRivals(slot: Slot): void {
  let tried: u64 = 0;
  for (let failures = 0; failures < MOST_FAILURES; ) {
    const rival = earliestRival(slot, tried);
    if (rival < 0) return;
    tried |= u64(1) << rival;
    const vertex = vertexAt(rival);
    differentiate(slot, vertex);
    if (
      planeValue(vertex, best) >=
      best.value - VERY_EARLY * slownessOf(best) * vertex.length * vertex.length
    ) {
      const face = faceOfState(stateOf(slot.node - vertex.shift));
      if (face !== best.face && walk(slot, face, best.value)) keepIfBetter();
      return;
    }
    descend(slot, rival, best.face);
    if (!keepIfBetter()) failures++;
  }
}

/** Sets `best` to first order, and makes it the slot's guess and its floor. */
export function searchStencil(slot: Slot): void {
  if (!walk(slot, slot.face, slot.floor)) descend(slot, nearestBehind(slot), -1);
  copyArrival(best, trial);
  searchRivals(slot);
  slot.slopeX = best.x - slot.factorX;
  slot.slopeY = best.y - slot.factorY;
  slot.slopeZ = best.z - slot.factorZ;
  slot.face = best.face;
  slot.floor = best.value;
}

/** Sets `best` from the slot's last search, with the differences now in force. */
export function refineSearch(slot: Slot): void {
  if (!walk(slot, slot.face, slot.floor)) descend(slot, nearestBehind(slot), -1);
  copyArrival(best, trial);
}
