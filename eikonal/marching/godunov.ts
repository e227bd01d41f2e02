/** One axis's upwind derivative: `slope` (x − `threshold`), or zero if that is negative. */
export interface UpwindTerm {
  slope: number;
  /** Infinite on an axis with no reached neighbour. */
  threshold: number;
}

/**
 * Solves Σ max(slope (x − threshold), 0)² = slowness² for x, over the terms whose bit is set in
 * `axes`. Terms join in order of threshold for as long as the root lies beyond it.
 */
export function solveGodunov(terms: readonly UpwindTerm[], axes: number, slowness2: number): number {
  let root = Number.POSITIVE_INFINITY;
  let least = 0;
  // The sum is weight y² − 2 moment y + spread, with y = x − least.
  let weight = 0;
  let moment = 0;
  let spread = 0;
  for (let left = axes; left !== 0; ) {
    let next = -1;
    for (let axis = 0; axis < terms.length; axis++) {
      if ((left >> axis) & 1 && (next < 0 || terms[axis].threshold < terms[next].threshold)) next = axis;
    }
    const { slope, threshold } = terms[next];
    if (threshold >= root || slowness2 === Number.POSITIVE_INFINITY) break;
    if (left === axes) least = threshold;
    left &= ~(1 << next);
    weight += slope ** 2;
    moment += slope ** 2 * (threshold - least);
    spread += slope ** 2 * (threshold - least) ** 2;
    root = least + (moment + Math.sqrt(Math.max(0, moment ** 2 - weight * (spread - slowness2)))) / weight;
  }
  return root;
}
