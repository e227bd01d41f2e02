// Solves the Godunov form of the eikonal equation, Σ max(slope (x − threshold), 0)² = s², for x.
// An axis with an infinite threshold takes no part.
import { Stencil } from './batch';
import { add, below, div, finite, greater, mul, root, splat, square, sub, where } from './lanes';

/** The axis's term of the sum at `x`. */
function termAt(axis: Stencil, x: v128): v128 {
  return square(mul(axis.slope, greater(splat(0), sub(x, axis.threshold))));
}

export function solveOneAxis(axis: Stencil, slowness2: v128): v128 {
  return add(axis.threshold, div(root(slowness2), axis.slope));
}

// The sum grows with x, so an axis is active if the sum at its own threshold is still short of s².
// With weights w = slope² and thresholds t of the active axes, the root is
//   x = (Σ w t + √(s² Σ w − Σ_pairs w w' (t − t')²)) / Σ w,
// in which nothing large cancels however unequal the spacing.

function pairTerm(weight: v128, threshold: v128, otherWeight: v128, otherThreshold: v128): v128 {
  return mul(mul(weight, square(sub(threshold, otherThreshold))), otherWeight);
}

function rootOf(weights: v128, moments: v128, pairs: v128, slowness2: v128): v128 {
  return div(add(moments, root(greater(splat(0), sub(mul(slowness2, weights), pairs)))), weights);
}

export function solveTwoAxes(p: Stencil, q: Stencil, slowness2: v128): v128 {
  const activeP = where(finite(p.threshold), below(termAt(q, p.threshold), slowness2));
  const activeQ = where(finite(q.threshold), below(termAt(p, q.threshold), slowness2));
  const tP = where(activeP, p.threshold);
  const tQ = where(activeQ, q.threshold);
  const wP = where(activeP, square(p.slope));
  const wQ = where(activeQ, square(q.slope));
  return rootOf(add(wP, wQ), add(mul(wP, tP), mul(wQ, tQ)), pairTerm(wP, tP, wQ, tQ), slowness2);
}

export function solveThreeAxes(p: Stencil, q: Stencil, r: Stencil, slowness2: v128): v128 {
  const activeP = where(
    finite(p.threshold),
    below(add(termAt(q, p.threshold), termAt(r, p.threshold)), slowness2),
  );
  const activeQ = where(
    finite(q.threshold),
    below(add(termAt(p, q.threshold), termAt(r, q.threshold)), slowness2),
  );
  const activeR = where(
    finite(r.threshold),
    below(add(termAt(p, r.threshold), termAt(q, r.threshold)), slowness2),
  );
  const tP = where(activeP, p.threshold);
  const tQ = where(activeQ, q.threshold);
  const tR = where(activeR, r.threshold);
  const wP = where(activeP, square(p.slope));
  const wQ = where(activeQ, square(q.slope));
  const wR = where(activeR, square(r.slope));
  const moments = add(add(mul(wP, tP), mul(wQ, tQ)), mul(wR, tR));
  const pairs = add(add(pairTerm(wP, tP, wQ, tQ), pairTerm(wP, tP, wR, tR)), pairTerm(wQ, tQ, wR, tR));
  return rootOf(add(add(wP, wQ), wR), moments, pairs, slowness2);
}
