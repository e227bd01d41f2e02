// Entries of the tape for the nodes just updated. ../linearised-update.ts derives the weights.

import { Axis, X, Y, Z } from './axis';
import { BATCH_BYTES, Batch, batchAt, firstBatch, gatherOwn, nodeIn, stencilAlong } from './batch';
import {
  add,
  below,
  choose,
  div,
  gatherIndexed,
  greater,
  mul,
  negateWhere,
  root,
  splat,
  sub,
  where,
} from './lanes';
import { allocateArray, excess, latticeSize, margin, PENDING, SEED, solid, stateOf } from './lattice';
import { factorCap, riseSlack, secondOrder } from './scheme';
import { derivativeAlong } from './stencil';
import { beside, gridNumbers } from './steps';

const MOST_PAIRS = 7;

export let isRecording = false;
/** By lattice index: the entry that holds the node's present q, or 0. */
let entries: usize = 0;
let nextEntry = 0;
let pairs = 0;
/** The pairs that the caller has not taken yet, as two lists. */
let heldIndices: usize = 0;
let heldWeights: usize = 0;
let heldPairs = 0;
let roomForPairs = 0;

/** For the batch in hand: each pair's index and weight, in four lanes. */
const laneIndices = memory.data(16 * MOST_PAIRS, 16);
const laneWeights = memory.data(16 * MOST_PAIRS, 16);
/** For the batch in hand: Σ D slope, and Σ D dD/dk, with D the derivative of T along an axis. */
const sums = memory.data(32, 16);

export function setRecording(recording: bool): void {
  isRecording = recording;
  if (!recording) return;
  if (entries === 0) entries = allocateArray(4);
  memory.fill(entries - 4 * margin, 0, 4 * (latticeSize + 2 * margin));
  nextEntry = 1;
  heldPairs = 0;
  pairs = solid ? 7 : 5;
}

export function recordSeed(node: i32): void {
  store<i32>(entries + (node << 2), nextEntry++);
}

export function entriesAddress(): usize {
  return entries;
}

export function heldIndicesAddress(): usize {
  return heldIndices;
}

export function heldWeightsAddress(): usize {
  return heldWeights;
}

/** How many pairs are held. The next ones will overwrite them. */
export function takeHeldPairs(): i32 {
  const count = heldPairs;
  heldPairs = 0;
  return count;
}

function makeRoom(count: i32): void {
  if (count <= roomForPairs) return;
  const bytes = usize(count) << 3;
  heldIndices = roomForPairs === 0 ? heap.alloc(bytes) : heap.realloc(heldIndices, bytes);
  heldWeights = roomForPairs === 0 ? heap.alloc(bytes) : heap.realloc(heldWeights, bytes);
  roomForPairs = 2 * count;
}

function laneOf(vector: v128, lane: i32): f32 {
  const spill = memory.data(16, 16);
  v128.store(spill, vector);
  return load<f32>(spill + (lane << 2));
}

function setPair(pair: i32, indices: v128, weights: v128): void {
  v128.store(laneIndices + (pair << 4), indices);
  v128.store(laneWeights + (pair << 4), weights);
}

/** Sets the pairs of the two nodes upwind, with weights that are not yet divided by Σ D slope. */
function weighAxis(batch: Batch, axis: Axis, pair: i32): void {
  const stencil = stencilAlong(batch, axis);
  const one = splat(1);
  const derivative = derivativeAlong(batch, axis);
  const isUsed = below(splat(0), derivative);
  const near = beside(axis, batch.nodes, stencil.fromHigh);
  const pull = negateWhere(stencil.fromHigh, stencil.pull);
  let nearWeight = mul(batch.distance, stencil.inverseStep);
  let farWeight = nearWeight;
  if (v128.any_true(batch.additive)) {
    const near2 = add(batch.distance2, sub(stencil.bend, add(pull, pull)));
    const far2 = add(batch.distance2, mul(splat(4), sub(stencil.bend, pull)));
    nearWeight = choose(batch.additive, mul(root(greater(splat(0), near2)), stencil.inverseStep), nearWeight);
    farWeight = choose(batch.additive, mul(root(greater(splat(0), far2)), stencil.inverseStep), farWeight);
  }
  nearWeight = add(nearWeight, where(stencil.usesFar, nearWeight));
  farWeight = where(stencil.usesFar, mul(splat(-0.5), farWeight));
  const slope = mul(stencil.slope, choose(batch.additive, batch.distance, one));
  const cosine = mul(mul(pull, stencil.inverseStep), batch.inverseDistance);
  const byFactor = sub(add(cosine, add(nearWeight, farWeight)), slope);
  v128.store(sums, add(v128.load(sums), where(isUsed, mul(derivative, slope))));
  v128.store(sums + 16, add(v128.load(sums + 16), where(isUsed, mul(derivative, byFactor))));
  setPair(pair, gatherIndexed(entries, near), where(isUsed, mul(derivative, nearWeight)));
  const farEntries = secondOrder
    ? gatherIndexed(entries, beside(axis, near, stencil.fromHigh))
    : i32x4.splat(0);
  setPair(pair + 1, farEntries, where(isUsed, mul(derivative, farWeight)));
}

/** Where k is the τ of the neighbour along this axis, that neighbour takes k's weight. Returns the lanes left. */
function weighFactor(batch: Batch, axis: Axis, pair: i32, lanes: v128): v128 {
  const isFactor = where(lanes, f32x4.eq(stencilAlong(batch, axis).nearExcess, batch.referenceExcess));
  const place = laneWeights + (pair << 4);
  v128.store(place, sub(v128.load(place), where(isFactor, v128.load(sums + 16))));
  return v128.andnot(lanes, isFactor);
}

function storeLanes(address: usize, lanes: v128): void {
  const entryBytes = pairs << 2;
  v128.store32_lane(address, lanes, 0);
  v128.store32_lane(address + entryBytes, lanes, 1);
  v128.store32_lane(address + 2 * entryBytes, lanes, 2);
  v128.store32_lane(address + 3 * entryBytes, lanes, 3);
}

/** Stage, before the commit: an entry for each node, as if no limit applied. */
export function weighBatches(end: usize, count: i32): void {
  makeRoom(heldPairs + (count + 4) * pairs);
  let offset = heldPairs << 2;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    batch.solvedExcess = batch.newExcess;
    v128.store(sums, splat(0));
    v128.store(sums + 16, splat(0));
    weighAxis(batch, X, 1);
    weighAxis(batch, Z, 3);
    if (solid) weighAxis(batch, Y, 5);
    const left = weighFactor(batch, Z, 3, weighFactor(batch, X, 1, v128.not(batch.additive)));
    if (solid) weighFactor(batch, Y, 5, left);
    const byCap = where(batch.additive, mul(splat(factorCap), v128.load(sums + 16)));
    setPair(0, gridNumbers(batch), sub(mul(batch.share, batch.slowness), byCap));
    // A q that is held at its floor of 0 does not move.
    const moves = where(below(splat(0), batch.newExcess), below(splat(0), v128.load(sums)));
    const scale = div(splat(1), v128.load(sums));
    for (let pair = 0; pair < pairs; pair++) {
      storeLanes(heldIndices + offset + (pair << 2), v128.load(laneIndices + (pair << 4)));
      storeLanes(
        heldWeights + offset + (pair << 2),
        where(moves, mul(scale, v128.load(laneWeights + (pair << 4)))),
      );
    }
    offset += pairs << 4;
  }
}

/** Rewrites the entry of a node that a limit has tied to the neighbour with this time. */
function tieToNeighbour(batch: Batch, lane: i32, offset: usize, time: f32): void {
  memory.fill(heldWeights + offset, 0, pairs << 2);
  let least: f32 = Infinity;
  for (let side = 0; side < pairs - 1; side++) {
    const axis = side < 2 ? X : side < 4 ? Z : Y;
    const stencil = stencilAlong(batch, axis);
    const own = sqrt<f32>(laneOf(side & 1 ? stencil.highTime2 : stencil.lowTime2, lane));
    if (!(abs<f32>(own - time) < least)) continue;
    least = abs<f32>(own - time);
    const neighbour = reinterpret<i32>(laneOf(beside(axis, batch.nodes, i32x4.splat(-(side & 1))), lane));
    const distance = own / (1 + laneOf(side & 1 ? stencil.highExcess : stencil.lowExcess, lane));
    store<i32>(heldIndices + offset + 4, load<i32>(entries + (neighbour << 2)));
    store<f32>(heldWeights + offset + 4, distance * laneOf(batch.inverseDistance, lane));
  }
}

/** Stage, after the commit: each node whose q was stored takes its new entry. */
export function keepEntries(end: usize, count: i32): void {
  let offset = heldPairs << 2;
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const stored = gatherOwn(batch, excess);
    const isSolved = f32x4.eq(stored, batch.solvedExcess);
    const isKept = where(below(stored, splat(PENDING)), v128.or(isSolved, f32x4.ne(stored, batch.oldExcess)));
    batch.keptLanes = i32x4.bitmask(isKept);
    for (let rest = i32x4.bitmask(v128.andnot(isKept, isSolved)); rest !== 0; rest &= rest - 1) {
      const lane = ctz(rest);
      const slack = choose(f32x4.eq(stored, batch.newExcess), splat(0), splat(riseSlack));
      const time = sub(mul(batch.distance, add(splat(1), stored)), slack);
      tieToNeighbour(batch, lane, offset + ((lane * pairs) << 2), laneOf(time, lane));
    }
    offset += pairs << 4;
  }
  // The stencils hold the neighbours' old times, so all must have read their old entries by now.
  for (let index = 0; index < count; index++) {
    const batch = batchAt(firstBatch + (index >> 2) * BATCH_BYTES);
    const node = nodeIn(batch, index & 3);
    if ((batch.keptLanes >> (index & 3)) & 1 && !(stateOf(node) & SEED))
      store<i32>(entries + (node << 2), nextEntry + index);
  }
  nextEntry += count;
  heldPairs += count * pairs;
}
