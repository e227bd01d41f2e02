// Lax-Friedrichs sweeps for the factored advection equation (25). Divided by s², it reads
//   a·∇θ + θ = 1/Q,   with t* = T θ and a = T ∇T/s².
import { differentiate, ownWeight } from './derivatives';
import { componentAlong } from './eikonal';
import { distanceHere, moveTo, noteChange, takeIfStale, X, Y, Z } from './grid';

/** Across the ray there is this share of |a| as viscosity, which settles θ where two fronts meet. */
const LEAST_VISCOSITY: f64 = 0.1;

/** Writes a, as three float32 for each node of a plane across x. */
export function takeGradients(factors: usize, slowness: usize, flows: usize, plane: i32): void {
  const first = moveTo(X, plane, 0);
  for (let j = 0; j < Y.count; j++) {
    const row = first + moveTo(Y, j, 0);
    for (let k = 0; k < Z.count; k++) {
      const node = row + moveTo(Z, k, 0);
      const factor = load<f64>(factors + (node << 3));
      const own = load<f64>(slowness + (node << 3));
      const distance = distanceHere();
      const scale = (distance * factor) / (own * own);
      differentiate(X, factors, node);
      differentiate(Y, factors, node);
      differentiate(Z, factors, node);
      store<f32>(flows + 12 * node, f32(scale * componentAlong(X, factor, distance)));
      store<f32>(flows + 12 * node, f32(scale * componentAlong(Y, factor, distance)), 4);
      store<f32>(flows + 12 * node, f32(scale * componentAlong(Z, factor, distance)), 8);
    }
  }
}

/** (29). Returns the change. */
function update(ratios: usize, losses: usize, flows: usize, node: i32): f64 {
  const old = load<f64>(ratios + (node << 3));
  const x = f64(load<f32>(flows + 12 * node));
  const y = f64(load<f32>(flows + 12 * node, 4));
  const z = f64(load<f32>(flows + 12 * node, 8));
  differentiate(X, ratios, node);
  differentiate(Y, ratios, node);
  differentiate(Z, ratios, node);
  const least = LEAST_VISCOSITY * (abs(x) + abs(y) + abs(z));
  const viscosityX = abs(x) + least;
  const viscosityY = abs(y) + least;
  const viscosityZ = abs(z) + least;
  const damping = viscosityX * X.spread + viscosityY * Y.spread + viscosityZ * Z.spread;
  const residual =
    load<f64>(losses + (node << 3)) - old - (x * X.slope + y * Y.slope + z * Z.slope) + damping;
  const change =
    residual / (1 + viscosityX * ownWeight(X) + viscosityY * ownWeight(Y) + viscosityZ * ownWeight(Z));
  store<f64>(ratios + (node << 3), old + change);
  return abs(change);
}

/** Like `sweepEikonal`. */
export function sweepAdvection(ratios: usize, losses: usize, flows: usize, plane: i32, reversals: i32): f64 {
  let largest: f64 = 0;
  const first = moveTo(X, plane, reversals & 1);
  for (let j = 0; j < Y.count; j++) {
    const row = first + moveTo(Y, j, reversals & 2);
    for (let k = 0; k < Z.count; k++) {
      const node = row + moveTo(Z, k, reversals & 4);
      if (takeIfStale(node)) largest = noteChange(node, update(ratios, losses, flows, node));
    }
  }
  return largest;
}
