// The isotropic ray equations, on the state that ../../tracing/flow.ts lays out:
//   ẋ = c² p                      ṗ = −c|p|² ∇c
//   δẋ = c² δp + 2c δc p          δṗ = −(|p|² δc + 2c p·δp) ∇c − c|p|² ∇∇c δx,   where δc = ∇c·δx.
import {
  add,
  at,
  dot,
  mul,
  pair,
  pairAt,
  put,
  putPair,
  scale,
  swapped,
} from '../../../src/numerics/kernel-parts/index';
import { dimensions, evaluateSpeed, GRADIENT, HESSIAN, SPEED } from './speed';

/** Each vector is one pair. */
function rateInPlane(state: usize, rate: usize, lengthIndex: i32): void {
  const c = at(SPEED, 0);
  const gradient = pair(at(GRADIENT, 0), at(GRADIENT, 2));
  const diagonal = pair(at(HESSIAN, 0), at(HESSIAN, 8));
  const p = pairAt(state, 2);
  const p2 = dot(p, p);
  putPair(rate, 0, scale(c * c, p));
  putPair(rate, 2, scale(-c * p2, gradient));
  // On the ray c|p| = 1, so the speed along it is c.
  putPair(rate, lengthIndex, pair(c, 0));
  for (let column = 4; column < lengthIndex; column += 4) {
    const dx = pairAt(state, column);
    const dp = pairAt(state, column + 2);
    const dc = dot(gradient, dx);
    const bend = add(mul(diagonal, dx), scale(at(HESSIAN, 2), swapped(dx)));
    putPair(rate, column, add(scale(c * c, dp), scale(2 * c * dc, p)));
    putPair(rate, column + 2, add(scale(-(p2 * dc + 2 * c * dot(p, dp)), gradient), scale(-c * p2, bend)));
  }
}

/** Each vector is a pair for x and y, and a number for z. */
function rateInSpace(state: usize, rate: usize, lengthIndex: i32): void {
  const c = at(SPEED, 0);
  const gradient = pair(at(GRADIENT, 0), at(GRADIENT, 1));
  const gradientZ = at(GRADIENT, 2);
  const diagonal = pair(at(HESSIAN, 0), at(HESSIAN, 4));
  const withZ = pair(at(HESSIAN, 2), at(HESSIAN, 5));
  const p = pairAt(state, 3);
  const pz = at(state, 5);
  const p2 = dot(p, p) + pz * pz;
  putPair(rate, 0, scale(c * c, p));
  put(rate, 2, c * c * pz);
  putPair(rate, 3, scale(-c * p2, gradient));
  put(rate, 5, -c * p2 * gradientZ);
  putPair(rate, lengthIndex, pair(c, 0));
  for (let column = 6; column < lengthIndex; column += 6) {
    const dx = pairAt(state, column);
    const dz = at(state, column + 2);
    const dp = pairAt(state, column + 3);
    const dpz = at(state, column + 5);
    const dc = dot(gradient, dx) + gradientZ * dz;
    const pull = -(p2 * dc + 2 * c * (dot(p, dp) + pz * dpz));
    const bend = add(add(mul(diagonal, dx), scale(at(HESSIAN, 1), swapped(dx))), scale(dz, withZ));
    putPair(rate, column, add(scale(c * c, dp), scale(2 * c * dc, p)));
    put(rate, column + 2, c * c * dpz + 2 * c * dc * pz);
    putPair(rate, column + 3, add(scale(pull, gradient), scale(-c * p2, bend)));
    put(rate, column + 5, pull * gradientZ - c * p2 * (dot(withZ, dx) + at(HESSIAN, 8) * dz));
  }
}

export function setRate(state: usize, rate: usize, lengthIndex: i32): void {
  evaluateSpeed(state);
  if (dimensions === 2) rateInPlane(state, rate, lengthIndex);
  else rateInSpace(state, rate, lengthIndex);
}
