// Stores updated times, queues their nodes, and marks as stale what must be looked at again.
import { Axis, X, Y, Z } from './axis';
import {
  BATCH_BYTES,
  Batch,
  batchAt,
  firstBatch,
  MOST_BATCHES,
  nodeIn,
  Stencil,
  stencilAlong,
  stencilOf,
} from './batch';
import {
  add,
  below,
  choose,
  finite,
  greater,
  lesser,
  mul,
  root,
  scatter,
  splat,
  square,
  sub,
  where,
} from './lanes';
import { excess, LEADS, OPEN, PENDING, SEED, STALE, setState, solid, stateOf, states } from './lattice';
import { enqueue, enqueueFour } from './queue';
import { riseSlack } from './scheme';
import { beside } from './steps';
import { markStale } from './worklist';

/** A smaller relative change of T is rounding, and is not passed on. */
const NOTICEABLE: f32 = 1e-7;
/** In 3-D so many nodes share a bucket that such changes would add up. There they count against q plus this, not 1 + q. */
const LEAST_SCALE: f32 = 0.05;

const laneExcess = memory.data(16, 16);
const laneTime = memory.data(16, 16);
const laneNodes = memory.data(16, 16);
const laneStates = memory.data(16, 16);
/** The batches in which a changed node has a later neighbour. */
const unsettling = memory.data(4 * MOST_BATCHES, 16);
let seedMargin: f32 = Infinity;

/** A seed gives way to a wave that beats it by the time to cross this length. */
export function setSeedMargin(length: f32): void {
  seedMargin = length;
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
  if (!v128.any_true(below(batch.oldExcess, batch.newExcess))) return batch.newExcess;
  // A neighbour that an earlier rise has just passed still counts.
  const old2 = square(sub(mul(batch.distance, add(splat(1), batch.oldExcess)), splat(1.01 * riseSlack)));
  let next2 = lesser(soonestAfter(stencilOf(batch, 0), old2), soonestAfter(stencilOf(batch, 2), old2));
  if (solid) next2 = lesser(next2, soonestAfter(stencilOf(batch, 1), old2));
  const ceiling = sub(mul(add(root(next2), splat(riseSlack)), batch.inverseDistance), splat(1));
  return lesser(batch.newExcess, greater(batch.oldExcess, ceiling));
}

/** Stores the first `count` lanes one by one, whatever their state. */
function commitLanes(batch: Batch, count: i32, openStates: v128): void {
  // A node that no wave has reached yet stays stale.
  v128.store(
    laneStates,
    v128.or(openStates, v128.andnot(i32x4.splat(STALE | LEADS), finite(batch.newExcess))),
  );
  const q = limitRise(batch);
  const gain = sub(batch.oldExcess, q);
  const noticeable = mul(splat(NOTICEABLE), add(splat(solid ? LEAST_SCALE : 1), q));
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
      setState(node, load<u8>(laneStates + (lane << 2)));
      if ((earlier >> lane) & 1) enqueue(node, load<f32>(laneTime + (lane << 2)));
    }
  }
  batch.changedLanes = changed;
}

/** Stores the first `count` lanes, and notes in the batch which of them changed. Says whether their neighbours must hear of it. */
function commitBatch(batch: Batch, count: i32): bool {
  const q = keepCausal(batch, batch.newExcess, batch.earliest2);
  const time2 = time2Of(batch, q);
  const leads = v128.andnot(i32x4.splat(LEADS), below(batch.latestUpwind2, time2));
  const openStates = v128.or(v128.or(batch.earlierSides, leads), i32x4.splat(OPEN));
  const allNew = count >= 4 && i32x4.all_true(f32x4.eq(batch.oldExcess, splat(PENDING)));
  batch.newExcess = q;
  if (allNew && enqueueFour(batch, mul(batch.distance, add(splat(1), q)))) {
    const a = nodeIn(batch, 0);
    const b = nodeIn(batch, 1);
    const c = nodeIn(batch, 2);
    const d = nodeIn(batch, 3);
    scatter(excess, a << 2, b << 2, c << 2, d << 2, q);
    const array = states;
    v128.store8_lane(array + a, openStates, 0);
    v128.store8_lane(array + b, openStates, 4);
    v128.store8_lane(array + c, openStates, 8);
    v128.store8_lane(array + d, openStates, 12);
    batch.changedLanes = 15;
    return v128.any_true(below(time2, batch.latest2));
  }
  commitLanes(batch, min(count, 4), openStates);
  return batch.changedLanes !== 0;
}

/** Marks the neighbour on one side of each changed node, if it is later than `time2` and has a time or is getting one. */
function markIfLater(batch: Batch, axis: Axis, isHigh: bool, time2: v128): void {
  const stencil = stencilAlong(batch, axis);
  const q = isHigh ? stencil.highExcess : stencil.lowExcess;
  const isLater = below(time2, isHigh ? stencil.highTime2 : stencil.lowTime2);
  const lanes = batch.changedLanes & i32x4.bitmask(where(finite(q), isLater));
  if (lanes !== 0) markLanes(batch, axis, isHigh, q, lanes);
}

function markLanes(batch: Batch, axis: Axis, isHigh: bool, q: v128, lanes: i32): void {
  const pending = i32x4.bitmask(f32x4.eq(q, splat(PENDING)));
  v128.store(laneNodes, beside(axis, batch.nodes, i32x4.splat(isHigh ? -1 : 0)));
  for (let rest = lanes; rest !== 0; rest &= rest - 1)
    markStale(load<i32>(laneNodes + (ctz(rest) << 2)), ((pending >> ctz(rest)) & 1) === 1);
}

function markLaterNeighbours(batch: Batch, axis: Axis, time2: v128): void {
  markIfLater(batch, axis, false, time2);
  markIfLater(batch, axis, true, time2);
}

/** Marks the neighbours that used a changed node's old time, or should use its new one. */
function passOnChanges(batch: Batch): void {
  const time2 = time2Of(batch, lesser(batch.oldExcess, batch.newExcess));
  markLaterNeighbours(batch, X, time2);
  if (solid) markLaterNeighbours(batch, Y, time2);
  markLaterNeighbours(batch, Z, time2);
}

/** Commits the first `count` nodes of the batches. */
export function commitBatches(count: i32): void {
  let address = firstBatch;
  let end = unsettling;
  for (let left = count; left > 0; left -= 4) {
    store<usize>(end, address);
    end += usize(commitBatch(batchAt(address), left)) << 2;
    address += BATCH_BYTES;
  }
  for (let place = unsettling; place < end; place += 4) passOnChanges(batchAt(load<usize>(place)));
}
