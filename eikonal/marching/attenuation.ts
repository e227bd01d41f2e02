// t* at a node from its upwind neighbours, in float64. kernel/attenuation.ts does the same for four nodes.
//
// Along a ray dt* = dT/Q, so Σ μ (∂t* − ∂T/Q) = 0 over the axes, where μ is the ray's part along each.
// Over one step from a neighbour, the bracket is t* less what that neighbour would carry straight to
// the node. Two steps give it to second order. With one Q everywhere, t* = T/Q to rounding.

export interface Carrier {
  readonly time: number;
  readonly tStar: number;
  readonly loss: number;
}

/** One axis's upwind side. */
export interface Inflow {
  /** μ, over the step. */
  readonly share: number;
  readonly near: Carrier;
  /** Only where the time is of second order too. */
  readonly far?: Carrier;
}

function carried(from: Carrier, to: Omit<Carrier, 'tStar'>): number {
  return from.tStar + ((from.loss + to.loss) / 2) * (to.time - from.time);
}

export function attenuationFrom(inflows: readonly Inflow[], node: Omit<Carrier, 'tStar'>): number {
  let [sum, weights] = [0, 0];
  for (const { share, near, far } of inflows) {
    const weight = far ? 1.5 * share : share;
    weights += weight;
    sum += weight * carried(near, node) + (far ? 0.5 * share * (near.tStar - carried(far, near)) : 0);
  }
  return Math.max(0, sum / weights);
}
