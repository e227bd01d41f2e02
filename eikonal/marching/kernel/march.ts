// The march. Nodes are accepted in order of time, and a node is updated only when it is stale.
// In that order a node's upwind neighbours all have their times when the front first touches it,
// so in a smooth medium nearly every node is updated once.
import { attenuateBatches, isLossy } from './attenuation';
import { BATCH_BYTES, batchAt, firstBatch, MOST_BATCHES } from './batch';
import { commitBatches } from './commit';
import { excess, OPEN, SEED, STALE, setState, solid, states, strideX, strideY } from './lattice';
import { ENTRY_BYTES, enqueue, takeBucket, taken, timeOf } from './queue';
import { isRecording, keepEntries, recordSeed, weighBatches } from './record';
import { updateBatches } from './update';

/** Nodes accepted between two rounds of updates. */
const LONGEST_RUN = 64;
let runTime: f32 = 0;

const staleNodes = memory.data((7 * LONGEST_RUN + 4) * 4, 16);
/** How many of them the last run left for the next: nodes that missed a neighbour updated with them. */
let carried = 0;

/**
 * Nodes updated together do not see each other's new times. A run as short as this keeps that to
 * rays within 2° of square to an axis, where it hardly matters. It matters more in long, thin cells.
 */
export function setRunTime(spacingRatio: f32): void {
  runTime = min<f32>(1, sqrt<f32>(2 / spacingRatio)) / 32;
}

export function seed(node: i32, q: f32, time: f32): void {
  store<f32>(excess + (node << 2), q);
  setState(node, OPEN | STALE | SEED);
  enqueue(node, time);
  if (isRecording) recordSeed(node);
}

function updateListed(length: i32): void {
  if (length === 0) return;
  // The last batch is filled up with copies, which are not committed.
  v128.store(staleNodes + (length << 2), v128.load32_splat(staleNodes + ((length - 1) << 2)));
  for (let first = 0; first < length; first += 4 * MOST_BATCHES) {
    const count = min(length - first, 4 * MOST_BATCHES);
    let end = firstBatch;
    for (let index = first; index < first + count; index += 4) {
      batchAt(end).nodes = v128.load(staleNodes + (index << 2));
      end += BATCH_BYTES;
    }
    updateBatches(end);
    if (isRecording) weighBatches(end, count);
    commitBatches(count);
    if (isRecording) keepEntries(end, count);
    if (isLossy) attenuateBatches(end);
  }
}

/** Appends the node to the list if it is stale, and clears `flags`, without a branch. Returns the new length. */
function listIfStale(array: usize, node: i32, flags: u8, length: i32): i32 {
  const state = load<u8>(array + node);
  store<i32>(staleNodes + (length << 2), node);
  store<u8>(array + node, state & ~flags);
  return length + (state & STALE);
}

/** Accepts a run of entries, and updates their neighbours. Returns where the run ended. */
function acceptRun(from: usize, limit: usize): usize {
  const array = states;
  const acrossX = strideX;
  const acrossY = strideY;
  let length = carried;
  const latest = timeOf(from) + runTime;
  let to = from;
  for (; to < limit && timeOf(to) <= latest; to += ENTRY_BYTES) {
    length = listIfStale(array, load<i32>(to), STALE | OPEN, length);
  }
  updateListed(length);

  length = 0;
  for (let entry = from; entry < to; entry += ENTRY_BYTES) {
    const node = load<i32>(entry);
    length = listIfStale(array, node - acrossX, STALE, length);
    length = listIfStale(array, node + acrossX, STALE, length);
    if (solid) {
      length = listIfStale(array, node - acrossY, STALE, length);
      length = listIfStale(array, node + acrossY, STALE, length);
    }
    length = listIfStale(array, node - 1, STALE, length);
    length = listIfStale(array, node + 1, STALE, length);
  }
  updateListed(length);

  let kept = 0;
  for (let index = 0; index < length; index++) {
    kept = listIfStale(array, load<i32>(staleNodes + (index << 2)), STALE, kept);
  }
  carried = kept;
  return to;
}

/**
 * Accepts a few thousand nodes, and says whether any are left. The caller loops, because an engine
 * swaps in optimised code only between calls.
 */
export function advance(): bool {
  for (let accepted = 0; accepted < 4096; ) {
    const length = takeBucket();
    if (length === 0) {
      carried = 0;
      return false;
    }
    const end = taken + length * ENTRY_BYTES;
    for (let from = taken; from < end; ) from = acceptRun(from, min(from + LONGEST_RUN * ENTRY_BYTES, end));
    accepted += length;
  }
  return true;
}
