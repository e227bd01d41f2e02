// Picks the nodes to be updated next.
import { OPEN, STALE, setState, stateOf, states, UNTOUCHED } from './lattice';
import { LONGEST_RUN } from './lists';

const MOST_CARRIED = 5 * LONGEST_RUN;
/** Nodes that missed a neighbour updated with them, with room for the next run's stale nodes. */
export const carried = memory.data((MOST_CARRIED + LONGEST_RUN) * 4, 16);
let carriedEnd = carried;
/** What `claimStale` finds, with room to fill up a last batch. */
export const claimed = memory.data((6 * LONGEST_RUN + 4) * 4, 16);
const revisited = memory.data(6 * LONGEST_RUN * 4, 16);

/**
 * An open node that is getting its first time is carried to the next run, before more times come to rest on it.
 * Others wait until they or a neighbour are accepted, by when more of their stencil is known.
 */
export function markStale(node: i32, isPending: bool): void {
  const state = stateOf(node);
  if ((state & (OPEN | STALE)) !== OPEN) return;
  setState(node, state | STALE);
  if (!isPending || carriedEnd === carried + 4 * MOST_CARRIED) return;
  store<i32>(carriedEnd, node);
  carriedEnd += 4;
}

/** Where the carried nodes end. The next ones will overwrite them. */
export function takeCarried(): usize {
  const end = carriedEnd;
  carriedEnd = carried;
  return end;
}

/**
 * Copies a list's stale nodes to `claimed`, once each, and counts them as updated. Returns where they end.
 * Those that had an update before come last, since one of them keeps a whole batch from the quick commit.
 * A store to the states makes the cache misses after it wait for each other, so the first pass only reads.
 */
export function claimStale(first: usize, end: usize): usize {
  const array = states;
  let listed = claimed;
  for (let place = first; place < end; place += 4) {
    const node = load<i32>(place);
    store<i32>(listed, node);
    listed += usize(load<u8>(array + node) & STALE) << 2;
  }
  let kept = claimed;
  let again = revisited;
  for (let place = claimed; place < listed; place += 4) {
    const node = load<i32>(place);
    const state = load<u8>(array + node);
    store<i32>(kept, node);
    store<u8>(array + node, state & ~STALE);
    store<i32>(again, node);
    const bytes = usize(state & STALE) << 2;
    const bytesIfFirst = bytes & ((state & UNTOUCHED) >> 1);
    kept += bytesIfFirst;
    again += bytes - bytesIfFirst;
  }
  for (let place = revisited; place < again; place += 4, kept += 4) store<i32>(kept, load<i32>(place));
  return kept;
}
