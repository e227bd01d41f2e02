// Upwind WENO3 for Liouville's equation, on float32 fields with θ fastest and two ghosts on each side.
import { add, below, choose, div, mul, splat, square, sub } from '../../marching/kernel/lanes';

/** WENO's weights leave their linear values where a squared jump passes this. */
let epsilon: f32 = 1e-6;

export function setWenoEpsilon(value: f32): void {
  epsilon = value;
}

/** The value between b and c, where a, b and c are neighbours in the order of the flow. */
export function weno(a: v128, b: v128, c: v128): v128 {
  const upwind = square(add(splat(epsilon), square(sub(b, a))));
  const central = square(add(splat(epsilon), square(sub(c, b))));
  const weight = div(central, add(central, add(upwind, upwind)));
  return mul(splat(0.5), sub(add(b, c), mul(weight, sub(sub(a, b), sub(b, c)))));
}

/** The upwind derivative at `node`, times the step, along the axis whose nodes are `stride` bytes apart. */
export function wenoDifference(node: usize, stride: usize, flow: v128): v128 {
  const isBackward = below(flow, splat(0));
  const before = v128.load(node - stride);
  const after = v128.load(node + stride);
  const left = sub(v128.load(node), before);
  const right = sub(after, v128.load(node));
  const farthest = choose(
    isBackward,
    sub(v128.load(node + 2 * stride), after),
    sub(before, v128.load(node - 2 * stride)),
  );
  return weno(farthest, choose(isBackward, right, left), choose(isBackward, left, right));
}

/**
 * On one column, to ← (1 − share) to + share × (an Euler step of `from`). In that step the flow crosses `across` tan θ
 * columns and `turnZ` tan θ − `turnX` angles, and the field gains `byTangent` tan θ + `bySecant` sec θ.
 * The secants lie a row after the tangents.
 */
export function advectColumn(
  from: usize,
  to: usize,
  angles: i32,
  rowBytes: usize,
  tangents: usize,
  across: f32,
  turnX: f32,
  turnZ: f32,
  byTangent: f32,
  bySecant: f32,
  share: f32,
): void {
  for (let byte: usize = 0; byte < usize(angles) << 2; byte += 16) {
    const node = from + byte;
    const tangent = v128.load(tangents + byte);
    const secant = v128.load(tangents + rowBytes + byte);
    const u = mul(tangent, splat(across));
    const w = sub(mul(splat(turnZ), tangent), splat(turnX));
    const flux = add(mul(u, wenoDifference(node, rowBytes, u)), mul(w, wenoDifference(node, 4, w)));
    const source = add(mul(splat(byTangent), tangent), mul(splat(bySecant), secant));
    const next = add(v128.load(node), sub(source, flux));
    const old = v128.load(to + byte);
    v128.store(to + byte, share === 1 ? next : add(old, mul(splat(share), sub(next, old))));
  }
}
