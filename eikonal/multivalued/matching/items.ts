// The list of Algorithm 1: a wavefront's crossings of one depth, in the order of their take-off angles.

/** A ray where it crosses the depth. */
export class Item {
  x = 0;
  time = 0;
  tStar = 0;
  /** The horizontal slowness. */
  p = 0;
  takeoff = 0;
  /** The derivatives of x and p by the take-off angle. */
  xRate = 0;
  pRate = 0;
  caustics = 0;
  /** The greatest |tan θ| so far, and the farthest beyond a side of the model. */
  steepest = 0;
  outside = 0;
  /** The greatest |xRate| so far. */
  widest = 0;
  /** From the marching direction. Only items in a list have it. */
  angle = 0;
  /** The wavefront is unbroken between the item before and this one. */
  isLinked = false;
  /** It lies between nodes, and the list may do without it. */
  isOptional = false;

  copy(): Item {
    const item = new Item();
    item.x = this.x;
    item.time = this.time;
    item.tStar = this.tStar;
    item.p = this.p;
    item.takeoff = this.takeoff;
    item.xRate = this.xRate;
    item.pRate = this.pRate;
    item.caustics = this.caustics;
    item.steepest = this.steepest;
    item.outside = this.outside;
    item.widest = this.widest;
    return item;
  }
}

/** Neighbours differ by no more than about this angle, if items between nodes can see to that. */
export const WIDEST_TURN = 0.06;
/** Closer than both of these, in cells and radians, the noise of two items would bend the curve between them. */
const [LEAST_GAP, LEAST_TURN] = [0.15, 0.005];

/**
 * Drops the optional items that add nothing. Those stay that end a branch, which would else lose up to a cell in each
 * strip, and those in a focus, where a whole fan passes between two nodes. A bundle keeps as many items as it had
 * where it was widest, because the detail that it took on there comes back when it spreads again.
 */
export function thinned(items: readonly Item[], spacing: number): Item[] {
  const gap = (a: Item, b: Item): number =>
    Math.max(Math.abs(a.x - b.x), Math.abs(a.takeoff - b.takeoff) * Math.min(a.widest, b.widest)) / spacing;
  const areApart = (a: Item, b: Item): boolean =>
    gap(a, b) > LEAST_GAP || Math.abs(a.angle - b.angle) > LEAST_TURN;
  const kept: Item[] = [];
  let isLinked = false;
  items.forEach((item, index) => {
    isLinked &&= item.isLinked;
    const before = isLinked ? kept[kept.length - 1] : undefined;
    const after = items[index + 1]?.isLinked ? items[index + 1] : undefined;
    if (item.isOptional) {
      const isCrowded =
        (before && !areApart(before, item)) || (after && !after.isOptional && !areApart(item, after));
      const isSpare =
        before && after && Math.abs(after.angle - before.angle) <= WIDEST_TURN && gap(before, after) <= 1.001;
      if (isCrowded || isSpare) return;
    }
    item.isLinked = before !== undefined;
    kept.push(item);
    isLinked = true;
  });
  return kept;
}
