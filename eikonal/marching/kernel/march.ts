// The march. Nodes are accepted in order of time, and a node is updated only when it is stale.
// In that order a node's upwind neighbours all have their times when the front first touches it,
// so in a smooth medium nearly every node is updated once.
import { attenuateBatches, isLossy } from './attenuation';
import { BATCH_BYTES, batchAt, firstBatch, MOST_BATCHES } from './batch';
import { commitBatches } from './commit';
import { setFlatSteps } from './distance';
import { excess, LEADS, OPEN, SEED, STALE, setState, solid, states } from './lattice';
import { ENTRY_BYTES, firstEntry, freeChunk, LONGEST_RUN } from './lists';
import { enqueue, startQueue, takeRun } from './queue';
import { isRecording, keepEntries, recordSeed, weighBatches } from './record';
import { downwindSteps } from './steps';
import { updateBatches } from './update';
import { carried, claimed, claimStale, takeCarried } from './worklist';

/** The neighbours of a run that may need an update. */
const neighbours = memory.data((6 * LONGEST_RUN + 4) * 4, 16);

/** Call once the source is placed. */
export function startMarch(spacingRatio: f32): void {
  startQueue(spacingRatio);
  takeCarried();
  for (let index = 0; index < MOST_BATCHES; index++) setFlatSteps(batchAt(firstBatch + index * BATCH_BYTES));
}

export function seed(node: i32, q: f32, time: f32): void {
  store<f32>(excess + (node << 2), q);
  setState(node, OPEN | STALE | SEED | LEADS);
  enqueue(node, time);
  if (isRecording) recordSeed(node);
}

function updateClaimed(listEnd: usize): void {
  // The last batch is filled up with copies, which are not committed.
  v128.store(listEnd, v128.load32_splat(listEnd - 4));
  for (let first = claimed; first < listEnd; first += 16 * MOST_BATCHES) {
    const count = min(i32(listEnd - first) >> 2, 4 * MOST_BATCHES);
    const end = firstBatch + ((count + 3) >> 2) * BATCH_BYTES;
    updateBatches(first, end);
    if (isRecording) weighBatches(end, count);
    commitBatches(count);
    if (isRecording) keepEntries(end, count);
    if (isLossy) attenuateBatches(end);
  }
}

/** Accepts a run of entries, updates those that are stale, and then their neighbours. */
function acceptRun(from: usize, to: usize): void {
  const array = states;
  const bytesOfSteps: usize = solid ? 12 : 8;
  let stale = takeCarried();
  let next = neighbours;
  for (let entry = from; entry < to; entry += ENTRY_BYTES) {
    const node = load<i32>(entry);
    const nodes = v128.load32_splat(entry);
    const state = load<u8>(array + node);
    store<u8>(array + node, state & ~OPEN);
    // The earlier neighbours have their times already.
    v128.store(next, i32x4.add(nodes, downwindSteps(node, state)));
    next += bytesOfSteps;
    if (!(state & (LEADS | STALE))) continue;
    // A node that leads depends a little on later neighbours, which have their times by now.
    if (state & OPEN) store<u8>(array + node, (state & ~OPEN) | STALE);
    store<i32>(stale, node);
    stale += 4;
    v128.store(next, i32x4.add(nodes, downwindSteps(node, ~state)));
    next += bytesOfSteps;
  }
  updateClaimed(claimStale(carried, stale));
  updateClaimed(claimStale(neighbours, next));
}

/**
 * Accepts a few thousand nodes, and says whether any are left. The caller loops, because an engine
 * swaps in optimised code only between calls.
 */
export function advance(): bool {
  for (let accepted = 0; accepted < 4096; ) {
    const end = takeRun();
    if (end === 0) return false;
    acceptRun(firstEntry(end), end);
    accepted += i32(end - firstEntry(end)) / ENTRY_BYTES;
    freeChunk(end);
  }
  return true;
}
