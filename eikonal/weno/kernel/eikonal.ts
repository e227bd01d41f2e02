// Lax-Friedrichs sweeps for the factored eikonal equation (23), as |∇(r τ)| = s. With s in units of
// the source's slowness, r is the paper's τ0.
import { differentiate, outflowOnly, ownWeight } from './derivatives';
import { Axis, distanceHere, moveTo, noteChange, offsetAlong, takeIfStale, X, Y, Z } from './grid';

/** Of ∇T, once the axis is differentiated. */
export function componentAlong(axis: Axis, factor: f64, distance: f64): f64 {
  return outflowOnly(axis, (factor * offsetAlong(axis)) / distance + distance * axis.slope);
}

/** (29), with the viscosities (30) and (31) taken at the node. Returns the relative change. */
function update(factors: usize, slowness: usize, node: i32): f64 {
  const old = load<f64>(factors + (node << 3));
  const distance = distanceHere();
  differentiate(X, factors, node);
  differentiate(Y, factors, node);
  differentiate(Z, factors, node);
  const x = componentAlong(X, old, distance);
  const y = componentAlong(Y, old, distance);
  const z = componentAlong(Z, old, distance);
  const viscosity = distance + 1;
  const residual =
    load<f64>(slowness + (node << 3)) -
    sqrt(x * x + y * y + z * z) +
    viscosity * (X.spread + Y.spread + Z.spread);
  const change = residual / (viscosity * (ownWeight(X) + ownWeight(Y) + ownWeight(Z)));
  store<f64>(factors + (node << 3), old + change);
  return abs(change / old);
}

/** The nth plane across x. The bits of `reversals` reverse x, y and z. Returns the largest change so far. */
export function sweepEikonal(factors: usize, slowness: usize, plane: i32, reversals: i32): f64 {
  let largest: f64 = 0;
  const first = moveTo(X, plane, reversals & 1);
  for (let j = 0; j < Y.count; j++) {
    const row = first + moveTo(Y, j, reversals & 2);
    for (let k = 0; k < Z.count; k++) {
      const node = row + moveTo(Z, k, reversals & 4);
      if (takeIfStale(node)) largest = noteChange(node, update(factors, slowness, node));
    }
  }
  return largest;
}
