// The front, as buckets of time in a radix queue. A bucket is so narrow that its nodes need no order among
// themselves. Level 0 holds the next 4096 buckets; each further level holds spans 4096 times as long, and is
// spread over the levels below when its turn comes. Any contrast thus costs a bounded amount for each node.
import { Batch, batchAt } from './batch';
import { below, choose, mul, splat, sub, wholePart } from './lanes';
import { solid } from './lattice';
import {
  allocateLists,
  append,
  detachChunk,
  ENTRY_BYTES,
  firstEntry,
  firstFilled,
  freeChunk,
  LIST_BYTES,
  lengthOf,
} from './lists';
import { locate } from './steps';
import { FEWEST_ENTRIES, nextTileList, ROUND, startRound, stepInRound, tileLists } from './tiles';

const SLOT_BITS = 12;
const SLOTS = 1 << SLOT_BITS;
const LEVELS = 3;
const EXACT_IN_FLOAT32 = 1 << 24;

const loneBatch = memory.data(offsetof<Batch>(), 16);
let lists: usize = 0;
let bucketsPerTime: f32 = 0;
let currentBucket = 0;
/** The first bucket after the round that was last considered for tiles. */
let roundEnd = 0;
let isTiled = false;

function listAt(level: i32, slot: i32): usize {
  return lists + (level * SLOTS + slot) * LIST_BYTES;
}

function slotOf(bucket: i32, level: i32): i32 {
  return (bucket >> (SLOT_BITS * level)) & (SLOTS - 1);
}

/**
 * Nodes of one bucket do not see each other's new times. 32 buckets to the shortest time across a cell keep that to
 * rays within 2° of square to an axis, where it hardly matters. It matters more in long, thin cells.
 */
export function startQueue(spacingRatio: f32): void {
  if (lists === 0) lists = allocateLists(LEVELS * SLOTS * LIST_BYTES);
  bucketsPerTime = 32 * max<f32>(1, sqrt<f32>(spacingRatio / 2));
  currentBucket = 0;
  roundEnd = 0;
  isTiled = false;
}

/** Beyond the whole numbers that it can tell apart, each float is a bucket. */
function bucketOf(time: f32): i32 {
  const scaled = time * bucketsPerTime;
  if (scaled < f32(EXACT_IN_FLOAT32)) return i32(scaled);
  return EXACT_IN_FLOAT32 + (reinterpret<i32>(scaled) - reinterpret<i32>(f32(EXACT_IN_FLOAT32)));
}

function tileListOf(node: i32, bucket: i32): usize {
  const batch = batchAt(loneBatch);
  batch.nodes = i32x4.splat(node);
  locate(batch);
  return i32x4.extract_lane(tileLists(batch, i32x4.splat(bucket & (ROUND - 1))), 0);
}

function file(node: i32, bucket: i32): void {
  // The level is the highest digit in which the bucket differs from the current one.
  const level = (31 - clz((bucket ^ currentBucket) | 1)) / SLOT_BITS;
  const list = isTiled && bucket < roundEnd ? tileListOf(node, bucket) : listAt(level, slotOf(bucket, level));
  append(list, i64(node) | (i64(bucket) << 32));
}

export function enqueue(node: i32, time: f32): void {
  file(node, max(bucketOf(time), currentBucket));
}

/** Queues the batch's four nodes if all belong on level 0, as they nearly always do. Says whether it did. */
export function enqueueFour(batch: Batch, times: v128): bool {
  const current = slotOf(currentBucket, 0);
  const scaled = sub(mul(times, splat(bucketsPerTime)), splat(f32(currentBucket - current)));
  const fits = v128.and(f32x4.ge(scaled, splat(f32(current))), below(scaled, splat(f32(SLOTS))));
  if (!i32x4.all_true(fits) || currentBucket >= EXACT_IN_FLOAT32) return false;
  const slots = wholePart(scaled);
  let targets = i32x4.add(i32x4.splat(i32(lists)), i32x4.shl(slots, 2));
  if (isTiled) {
    const steps = i32x4.sub(slots, i32x4.splat(current & -ROUND));
    targets = choose(i32x4.lt_s(steps, i32x4.splat(ROUND)), tileLists(batch, steps), targets);
  }
  const buckets = i32x4.add(slots, i32x4.splat(currentBucket - current));
  const first = v128.shuffle<i32>(batch.nodes, buckets, 0, 4, 1, 5);
  const last = v128.shuffle<i32>(batch.nodes, buckets, 2, 6, 3, 7);
  append(i32x4.extract_lane(targets, 0), i64x2.extract_lane(first, 0));
  append(i32x4.extract_lane(targets, 1), i64x2.extract_lane(first, 1));
  append(i32x4.extract_lane(targets, 2), i64x2.extract_lane(last, 0));
  append(i32x4.extract_lane(targets, 3), i64x2.extract_lane(last, 1));
  return true;
}

/** Files a list's entries again, more finely. */
function spread(list: usize): void {
  for (let end = detachChunk(list); end !== 0; end = detachChunk(list)) {
    for (let entry = firstEntry(end); entry < end; entry += ENTRY_BYTES)
      file(load<i32>(entry), load<i32>(entry, 4));
    freeChunk(end);
  }
}

/** Moves `currentBucket` on to the first bucket that has entries, and returns its list, or 0. */
function findNextBucket(): usize {
  for (let level = 0; level < LEVELS; ) {
    const list = firstFilled(listAt(level, slotOf(currentBucket, level)), listAt(level, SLOTS));
    const slot = i32(list - listAt(level, 0)) / LIST_BYTES;
    if (slot === SLOTS) {
      level++;
      continue;
    }
    const shift = SLOT_BITS * level;
    currentBucket = (((currentBucket >> shift) & -SLOTS) | slot) << shift;
    if (level === 0) return list;
    spread(list);
    level = 0;
  }
  return 0;
}

function entriesIn(first: usize, end: usize): i32 {
  let entries = 0;
  for (let list = firstFilled(first, end); list < end; list = firstFilled(list + LIST_BYTES, end))
    entries += lengthOf(list);
  return entries;
}

/** Hands the rest of the current bucket's round to the tiles, if they would gain. */
function considerRound(first: usize): void {
  roundEnd = (currentBucket | (ROUND - 1)) + 1;
  const end = first + (roundEnd - currentBucket) * LIST_BYTES;
  const lastThreeQuarters = max(first, end - ((3 * ROUND) / 4) * LIST_BYTES);
  const soon = entriesIn(first, lastThreeQuarters);
  // A front that is ten times slower than the fastest wave lies thinly over the buckets, and would leave a tile's nearly empty.
  isTiled = soon >= FEWEST_ENTRIES && soon >= 3 * entriesIn(lastThreeQuarters, end);
  if (!isTiled) return;
  startRound();
  for (let list = first; list < end; list += LIST_BYTES) spread(list);
}

/** Takes a chunk of the next bucket's entries, for the caller to free. Returns where they end, or 0 once the queue is empty. */
export function takeRun(): usize {
  while (true) {
    if (isTiled) {
      const list = nextTileList();
      currentBucket = list === 0 ? roundEnd - 1 : roundEnd - ROUND + stepInRound();
      if (list !== 0) return detachChunk(list);
      isTiled = false;
    }
    const list = findNextBucket();
    if (list === 0) return 0;
    if (solid && currentBucket >= roundEnd) considerRound(list);
    if (!isTiled) return detachChunk(list);
  }
}
