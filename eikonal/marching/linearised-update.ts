// The derivative of one update in a medium given by node. kernel/record.ts does the same for four nodes at once.
//
// An update solves Σ D² = share s², where D is the upwind derivative of T along an axis. With ρ = r in the additive
// form and 1 in the other, D is linear in the τ of the node and of the two upwind, and in the factor k:
//   dD = slope ρ dτ − n₁ dτ₁ − n₂ dτ₂ + (cosine + n₁ + n₂ − slope ρ) dk.
// So Σ D dD = share s ds gives dτ. k is FACTOR_CAP s in the additive form, and the least τ₁ in the other.
import type { Update } from './local-solver.js';
import { FACTOR_CAP } from './scheme.js';

/** Pairs of an entry of the tape, with nodes in the place of entries. A pair that is not used has the weight 0. */
export interface Dependence {
  readonly nodes: number[];
  readonly weights: number[];
}

export function linearise(update: Update): Dependence {
  const { node, axes, unknown, share, k, additive, distance, slowness, tie } = update;
  const nodes = new Array<number>(1 + 2 * axes.length).fill(node);
  const weights = nodes.map(() => 0);
  if (tie) return { nodes: nodes.with(1, tie.node), weights: weights.with(1, tie.distance / distance) };

  let [byTau, byFactor] = [0, 0];
  axes.forEach(({ near, far, slope, threshold, cosine, step }, axis) => {
    const derivative = slope * (unknown - threshold);
    nodes[1 + 2 * axis] = near.node;
    if (!(derivative > 0)) return;
    const nearWeight = ((far ? 2 : 1) * (additive ? near.distance : distance)) / step;
    const farWeight = far ? (-0.5 * (additive ? far.distance : distance)) / step : 0;
    const ownWeight = slope * (additive ? distance : 1);
    byTau += derivative * ownWeight;
    byFactor += derivative * (cosine + nearWeight + farWeight - ownWeight);
    weights[1 + 2 * axis] = derivative * nearWeight;
    weights[2 + 2 * axis] = derivative * farWeight;
    if (far) nodes[2 + 2 * axis] = far.node;
  });
  weights[0] = share * slowness;
  if (additive) weights[0] -= FACTOR_CAP * byFactor;
  else weights[1 + 2 * axes.findIndex(({ near }) => near.tau === k)] -= byFactor;
  return { nodes, weights: weights.map((weight) => weight / byTau) };
}
