// The order in which a run is taken backwards when its history does not fit in memory. The steps are cut into
// segments whose history does fit, and states are kept between those by the binomial rule of checkpointing.

export type Move =
  /** Without a slot, the state before the first step. */
  | { readonly kind: 'restore'; readonly slot?: number }
  | { readonly kind: 'store'; readonly slot: number }
  /** From the state at `from` to that at `to`. `'reverse'` keeps the history on the way, and then goes back through it. */
  | { readonly kind: 'advance' | 'reverse'; readonly from: number; readonly to: number };

export interface Reversal {
  readonly moves: readonly Move[];
  /** The forward steps that it takes, over those of one run. */
  readonly runs: number;
}

/** The segments that can be reversed with so many states, if none is passed more often than `passes`. */
function reach(states: number, passes: number): number {
  let count = 1;
  for (let nth = 1; nth <= passes; nth++) count = (count * (states + nth)) / nth;
  return count;
}

/** How many of the segments to pass before the next state is stored. */
function split(segments: number, states: number): number {
  let passes = 1;
  while (reach(states, passes) < segments) passes++;
  return Math.max(1, Math.min(reach(states, passes - 1), segments - reach(states - 1, passes - 1)));
}

function reversalOf(steps: number, length: number, slots: number): Reversal {
  const segments = Math.ceil(steps / length);
  // The first segment is the short one, since it is passed most often.
  const stepAt = (segment: number): number => Math.max(0, steps - (segments - segment) * length);
  const moves: Move[] = [{ kind: 'restore' }];
  /** It begins at the state before `first`, which the last of the `used` slots holds. */
  const reverse = (first: number, last: number, used: number): void => {
    for (let end = last; end > first + 1; ) {
      const middle = first + split(end - first, slots - used + 1);
      moves.push({ kind: 'advance', from: stepAt(first), to: stepAt(middle) });
      if (end > middle + 1) moves.push({ kind: 'store', slot: used });
      reverse(middle, end, used + 1);
      moves.push({ kind: 'restore', slot: used === 0 ? undefined : used - 1 });
      end = middle;
    }
    moves.push({ kind: 'reverse', from: stepAt(first), to: stepAt(first + 1) });
  };
  reverse(0, segments, 0);
  return {
    moves,
    runs: moves.reduce((sum, move) => sum + ('to' in move ? move.to - move.from : 0), 0) / steps,
  };
}

/** The cheapest way with room for `capacity` arrays, of which a step's history takes one and a state `stateSize`. */
export function planReversal(steps: number, capacity: number, stateSize: number): Reversal | undefined {
  if (capacity >= steps) return reversalOf(steps, steps, 0);
  let best: Reversal | undefined;
  // The adjoint field is put aside too, while a segment is taken again.
  for (let slots = 0, length = capacity - stateSize; length >= 1; slots++, length -= stateSize) {
    const reversal = reversalOf(steps, length, slots);
    if (!best || reversal.runs < best.runs) best = reversal;
    if (slots >= steps / length) break;
  }
  return best;
}
