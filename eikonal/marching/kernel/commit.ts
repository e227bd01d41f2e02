// Stores updated times, queues their nodes, and marks as stale what must be looked at again.
import { Axis, X, Y, Z } from './axis';
import {
  BATCH_BYTES,
  Batch,
  batchAt,
  firstBatch,
  nodeIn,
  Stencil,
  scatter,
  stencilAlong,
  stencilOf,
} from './batch';
import { add, below, choose, finite, greater, lesser, mul, root, splat, square, sub, where } from './lanes';
import { excess, OPEN, PENDING, SEED, STALE, setState, solid, stateOf } from './lattice';
import { enqueue, enqueueFour } from './queue';
import { riseSlack } from './scheme';

/** A smaller relative change of T is rounding, and is not passed on. */
const NOTICEABLE: f32 = 1e-7;

const laneExcess = memory.data(16, 16);
const laneTime = memory.data(16, 16);
let seedMargin: f32 = Infinity;

/** A seed gives way to a wave that beats it by the time to cross this length. */
export function setSeedMargin(length: f32): void {
  seedMargin = length;
}

function earlierTime2(stencil: Stencil): v128 {
  return lesser(stencil.lowTime2, stencil.highTime2);
}

function time2Of(batch: Batch, q: v128): v128 {
  return mul(batch.distance2, square(add(splat(1), q)));
}

/** Raises q, if need be, until the node is later than its earliest neighbour. */
function keepCausal(batch: Batch, q: v128, earliest2: v128): v128 {
  const floor2 = mul(earliest2, splat(1.000001));
  if (!v128.any_true(below(time2Of(batch, q), floor2))) return q;
  return greater(q, sub(mul(root(floor2), batch.inverseDistance), splat(1)));
}

function soonestAfter(stencil: Stencil, time2: v128): v128 {
  const low = choose(below(time2, stencil.lowTime2), stencil.lowTime2, splat(Infinity));
  return lesser(low, choose(below(time2, stencil.highTime2), stencil.highTime2, splat(Infinity)));
}

/** The new q, held back from rising past a later neighbour, whose time may rest on this node's. */
function limitRise(batch: Batch): v128 {
  // A neighbour that an earlier rise has just passed still counts.
  const old2 = square(sub(mul(batch.distance, add(splat(1), batch.oldExcess)), splat(1.01 * riseSlack)));
  let next2 = lesser(soonestAfter(stencilOf(batch, 0), old2), soonestAfter(stencilOf(batch, 2), old2));
  if (solid) next2 = lesser(next2, soonestAfter(stencilOf(batch, 1), old2));
  const ceiling = sub(mul(add(root(next2), splat(riseSlack)), batch.inverseDistance), splat(1));
  return lesser(batch.newExcess, greater(batch.oldExcess, ceiling));
}

function storeOpenNode(batch: Batch, lane: i32, unsettled: i32): void {
  setState(nodeIn(batch, lane), OPEN | (STALE & u8(unsettled >> lane)));
}

/** Stores the first `count` lanes one by one, whatever their state. */
function commitLanes(batch: Batch, count: i32, unsettled: i32): void {
  const q = limitRise(batch);
  const gain = sub(batch.oldExcess, q);
  const noticeable = mul(splat(NOTICEABLE), add(splat(1), q));
  const earlier = i32x4.bitmask(below(noticeable, gain));
  const beatsSeed = i32x4.bitmask(below(mul(splat(seedMargin), batch.slowness), gain));
  let changed = i32x4.bitmask(below(noticeable, f32x4.abs(gain))) & ((1 << count) - 1);
  v128.store(
    laneExcess,
    choose(v128.or(finite(q), f32x4.eq(batch.oldExcess, splat(PENDING))), q, batch.oldExcess),
  );
  v128.store(laneTime, mul(batch.distance, add(splat(1), q)));
  for (let lane = 0; lane < count; lane++) {
    const node = nodeIn(batch, lane);
    const state = stateOf(node);
    if (state & SEED && !((beatsSeed >> lane) & 1)) {
      changed &= ~(1 << lane);
      continue;
    }
    store<f32>(excess + (node << 2), load<f32>(laneExcess + (lane << 2)));
    if (state & OPEN) {
      storeOpenNode(batch, lane, unsettled);
      if ((earlier >> lane) & 1) enqueue(node, load<f32>(laneTime + (lane << 2)));
    }
  }
  batch.changedLanes = changed;
}

/** Stores the first `count` lanes, and notes in the batch which of them changed. */
function commitBatch(batch: Batch, count: i32): void {
  const alongX = earlierTime2(stencilOf(batch, 0));
  const alongZ = earlierTime2(stencilOf(batch, 2));
  const alongY = solid ? earlierTime2(stencilOf(batch, 1)) : alongX;
  const q = keepCausal(batch, batch.newExcess, lesser(lesser(alongX, alongY), alongZ));
  batch.newExcess = q;
  // A node that is the earliest along some axis depends a little on a later neighbour, so it
  // stays stale and is updated again when it is accepted.
  const latest2 = greater(greater(alongX, alongY), alongZ);
  const unsettled = ~i32x4.bitmask(where(finite(q), below(latest2, time2Of(batch, q))));

  const allNew = count >= 4 && i32x4.all_true(f32x4.eq(batch.oldExcess, splat(PENDING)));
  if (allNew && enqueueFour(batch.nodes, mul(batch.distance, add(splat(1), q)))) {
    scatter(batch, excess, q);
    storeOpenNode(batch, 0, unsettled);
    storeOpenNode(batch, 1, unsettled);
    storeOpenNode(batch, 2, unsettled);
    storeOpenNode(batch, 3, unsettled);
    batch.changedLanes = 15;
  } else {
    commitLanes(batch, min(count, 4), unsettled);
  }
}

/** Marks as stale the open node `shift` away from each node whose lane is set. */
function markStale(batch: Batch, lanes: i32, shift: i32): void {
  for (let rest = lanes; rest !== 0; rest &= rest - 1) {
    const node = nodeIn(batch, ctz(rest)) + shift;
    const state = stateOf(node);
    setState(node, state | ((state & OPEN) >> 1));
  }
}

/** Mask: the low neighbour is later than `time2`, and has a time or is getting one. */
function lowIsLater(stencil: Stencil, time2: v128): v128 {
  return where(finite(stencil.lowExcess), below(time2, stencil.lowTime2));
}

function highIsLater(stencil: Stencil, time2: v128): v128 {
  return where(finite(stencil.highExcess), below(time2, stencil.highTime2));
}

function hasLaterNeighbour(stencil: Stencil, time2: v128): v128 {
  return v128.or(lowIsLater(stencil, time2), highIsLater(stencil, time2));
}

function markLaterNeighbours(batch: Batch, axis: Axis, time2: v128): void {
  const stencil = stencilAlong(batch, axis);
  markStale(batch, batch.changedLanes & i32x4.bitmask(lowIsLater(stencil, time2)), -axis.stride);
  markStale(batch, batch.changedLanes & i32x4.bitmask(highIsLater(stencil, time2)), axis.stride);
}

/** Stage: marks the neighbours that used a changed node's old time, or should use its new one. */
function passOnChanges(end: usize): void {
  for (let address = firstBatch; address < end; address += BATCH_BYTES) {
    const batch = batchAt(address);
    const time2 = time2Of(batch, lesser(batch.oldExcess, batch.newExcess));
    let affects = v128.or(
      hasLaterNeighbour(stencilOf(batch, 0), time2),
      hasLaterNeighbour(stencilOf(batch, 2), time2),
    );
    if (solid) affects = v128.or(affects, hasLaterNeighbour(stencilOf(batch, 1), time2));
    if (batch.changedLanes & i32x4.bitmask(affects)) {
      markLaterNeighbours(batch, X, time2);
      if (solid) markLaterNeighbours(batch, Y, time2);
      markLaterNeighbours(batch, Z, time2);
    }
  }
}

/** Commits the first `count` nodes of the batches. */
export function commitBatches(count: i32): void {
  let address = firstBatch;
  for (let left = count; left > 0; left -= 4) {
    commitBatch(batchAt(address), left);
    address += BATCH_BYTES;
  }
  passOnChanges(address);
}
