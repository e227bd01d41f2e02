// Picks the nodes to be updated next.
import { STALE, states } from './lattice';
import { LONGEST_RUN } from './lists';

/** What `claimStale` finds, with room to fill up a last batch. */
export const claimed = memory.data((6 * LONGEST_RUN + 4) * 4, 16);

/**
 * Copies a list's stale nodes to `claimed`, once each, and counts them as updated. Returns where they end.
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
  for (let place = claimed; place < listed; place += 4) {
    const node = load<i32>(place);
    const state = load<u8>(array + node);
    store<i32>(kept, node);
    store<u8>(array + node, state & ~STALE);
    kept += usize(state & STALE) << 2;
  }
  return kept;
}
