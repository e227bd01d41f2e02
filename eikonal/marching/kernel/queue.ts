// The front, as buckets of time in a radix queue. A bucket is half the shortest time across a
// cell wide, so its nodes' new neighbours all but never fall into it. Level 0 holds the next 256
// buckets; each further level holds spans 256 times as long, and is spread over the levels below
// when its turn comes. Any contrast thus costs a bounded amount for each node.

const BUCKETS_PER_TIME: f32 = 2;
const SLOTS = 256;
const LEVELS = 8;
/** A node's index, then its time. */
export const ENTRY_BYTES = 8;
const MOST_BINS = 256;
const EXACT_IN_FLOAT32: i64 = 1 << 24;

@unmanaged
class List {
  entries: usize;
  length: i32;
  capacity: i32;
}

const LIST_BYTES = 16;
const lists = memory.data(LEVELS * SLOTS * LIST_BYTES, 16);
const binStarts = memory.data((MOST_BINS + 1) * 4, 16);
let currentBucket: i64 = 0;
let waiting = 0;

/** The entries of the bucket last taken, earliest first. */
export let taken: usize = 0;
let takenCapacity = 0;

function listAt(level: i32, slot: i32): List {
  return changetype<List>(lists + (level * SLOTS + slot) * LIST_BYTES);
}

function slotOf(bucket: i64, level: i32): i32 {
  return i32(bucket >> (8 * level)) & (SLOTS - 1);
}

export function timeOf(entry: usize): f32 {
  return load<f32>(entry, 4);
}

function timeAt(entries: usize, index: i32): f32 {
  return timeOf(entries + index * ENTRY_BYTES);
}

function grow(list: List): void {
  const capacity = max(64, 2 * list.capacity);
  const bytes = usize(capacity) * ENTRY_BYTES;
  list.entries = list.capacity === 0 ? heap.alloc(bytes) : heap.realloc(list.entries, bytes);
  list.capacity = capacity;
}

function release(list: List): void {
  heap.free(list.entries);
  waiting -= list.length;
  list.length = 0;
  list.capacity = 0;
}

export function rewindQueue(): void {
  currentBucket = 0;
}

function append(list: List, node: i32, time: f32): void {
  const length = list.length;
  if (length === list.capacity) grow(list);
  const entry = list.entries + length * ENTRY_BYTES;
  store<i32>(entry, node);
  store<f32>(entry, time, 4);
  list.length = length + 1;
}

export function enqueue(node: i32, time: f32): void {
  // A time before the current bucket is filed at its start, so that it is sorted to the front.
  const filed = max(time, f32(currentBucket) / BUCKETS_PER_TIME);
  const bucket = max(i64(filed * BUCKETS_PER_TIME), currentBucket);
  // The level is the highest byte in which the bucket differs from the current one.
  const level = i32(63 - clz((bucket ^ currentBucket) | 1)) >> 3;
  append(listAt(level, slotOf(bucket, level)), node, filed);
  waiting++;
}

/** Queues four nodes if all belong on level 0, as they nearly always do. Says whether it did. */
export function enqueueFour(nodes: v128, times: v128): bool {
  const firstOfLevel = currentBucket & ~i64(SLOTS - 1);
  const scaled = f32x4.floor(f32x4.mul(times, f32x4.splat(BUCKETS_PER_TIME)));
  const slots = f32x4.sub(scaled, f32x4.splat(f32(firstOfLevel)));
  const fits = v128.and(
    f32x4.ge(slots, f32x4.splat(f32(slotOf(currentBucket, 0)))),
    f32x4.lt(slots, f32x4.splat(f32(SLOTS))),
  );
  if (!i32x4.all_true(fits) || currentBucket >= EXACT_IN_FLOAT32) return false;
  // Adding 2²³ leaves a small whole number in the low byte.
  const bytes = f32x4.add(slots, f32x4.splat(8388608));
  append(
    listAt(0, i8x16.extract_lane_u(bytes, 0)),
    i32x4.extract_lane(nodes, 0),
    f32x4.extract_lane(times, 0),
  );
  append(
    listAt(0, i8x16.extract_lane_u(bytes, 4)),
    i32x4.extract_lane(nodes, 1),
    f32x4.extract_lane(times, 1),
  );
  append(
    listAt(0, i8x16.extract_lane_u(bytes, 8)),
    i32x4.extract_lane(nodes, 2),
    f32x4.extract_lane(times, 2),
  );
  append(
    listAt(0, i8x16.extract_lane_u(bytes, 12)),
    i32x4.extract_lane(nodes, 3),
    f32x4.extract_lane(times, 3),
  );
  waiting += 4;
  return true;
}

/** Moves `currentBucket` on to the first bucket that has entries. The queue must not be empty. */
function findNextBucket(): List {
  let level = 0;
  while (true) {
    let slot = slotOf(currentBucket, level);
    while (slot < SLOTS && listAt(level, slot).length === 0) slot++;
    if (slot === SLOTS) {
      level++;
      continue;
    }
    const shift = i64(8 * level);
    currentBucket = (((currentBucket >> shift) & ~i64(SLOTS - 1)) | slot) << shift;
    const list = listAt(level, slot);
    if (level === 0) return list;
    for (let index = 0; index < list.length; index++) {
      enqueue(load<i32>(list.entries + index * ENTRY_BYTES), timeAt(list.entries, index));
    }
    release(list);
    level = 0;
  }
}

/** Positive floats are ordered as their bits are, and within one bucket their bits are evenly spaced. */
function binAddress(entry: usize, startBits: i32, shift: i32, lastBin: i32): usize {
  return binStarts + (min<u32>((load<i32>(entry, 4) - startBits) >> shift, lastBin) << 2);
}

/** A counting sort into `taken`, by time to within one bin. */
function sortIntoBins(list: List): void {
  const entries = list.entries;
  const end = entries + list.length * ENTRY_BYTES;
  const startBits = reinterpret<i32>(f32(currentBucket) / BUCKETS_PER_TIME);
  const spanBits = reinterpret<i32>(f32(currentBucket + 1) / BUCKETS_PER_TIME) - startBits;
  const bins = 1 << (32 - clz(min(list.length, MOST_BINS) - 1));
  const shift = max(0, clz(bins) - clz(spanBits));
  memory.fill(binStarts, 0, bins << 2);
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const bin = binAddress(entry, startBits, shift, bins - 1);
    store<i32>(bin, load<i32>(bin) + ENTRY_BYTES);
  }
  let next = taken;
  for (let bin = binStarts; bin < binStarts + (bins << 2); bin += 4) {
    const bytes = load<i32>(bin);
    store<usize>(bin, next);
    next += bytes;
  }
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const bin = binAddress(entry, startBits, shift, bins - 1);
    const place = load<usize>(bin);
    store<i64>(place, load<i64>(entry));
    store<usize>(bin, place + ENTRY_BYTES);
  }
}

function finishByInsertion(length: i32): void {
  for (let index = 1; index < length; index++) {
    const entry = load<i64>(taken + index * ENTRY_BYTES);
    const time = timeAt(taken, index);
    let place = index;
    for (; place > 0 && timeAt(taken, place - 1) > time; place--) {
      store<i64>(taken + place * ENTRY_BYTES, load<i64>(taken + (place - 1) * ENTRY_BYTES));
    }
    store<i64>(taken + place * ENTRY_BYTES, entry);
  }
}

/** Moves the earliest bucket into `taken`, and returns its length: zero once the queue is empty. */
export function takeBucket(): i32 {
  if (waiting === 0) return 0;
  const list = findNextBucket();
  const length = list.length;
  if (length > takenCapacity) {
    if (takenCapacity > 0) heap.free(taken);
    takenCapacity = list.capacity;
    taken = heap.alloc(usize(takenCapacity) * ENTRY_BYTES);
  }
  sortIntoBins(list);
  // A short list has few bins, and lies where the front is most curved.
  if (length < MOST_BINS) finishByInsertion(length);
  release(list);
  return length;
}
