// ∂τ/∂z = H(∂τ/∂x) of Symes and Qian (2003), equations 5 and 12, for two nodes at once.
// `slopes[j]` is the divided difference between nodes j and j + 1.
import { add, both, mul, pairAt, scale, sub } from '../../../src/numerics/kernel-parts/index';

function square(a: v128): v128 {
  return mul(a, a);
}

function positivePart(a: v128): v128 {
  return f64x2.pmax(a, both(0));
}

function negativePart(a: v128): v128 {
  return f64x2.pmin(a, both(0));
}

/** The square of the upwind choice between the differences from the left and from the right. */
function upwindSquare(left: v128, right: v128): v128 {
  return f64x2.pmax(square(positivePart(left)), square(negativePart(right)));
}

/** √φ(s² − p², s² cos²θmax), with the limiter φ that has three continuous derivatives. */
export function verticalSlowness(slowness2: v128, across2: v128, leastCosine2: f64): v128 {
  const vertical2 = sub(slowness2, across2);
  const floor = scale(leastCosine2, slowness2);
  if (!v128.any_true(f64x2.lt(vertical2, floor))) return f64x2.sqrt(vertical2);
  const u = f64x2.pmin(positivePart(f64x2.div(vertical2, floor)), both(1));
  const isLow = f64x2.lt(u, both(0.5));
  // Both pieces are a line plus 2v⁴(1 − 4v/5), where v is the distance to the piece's outer end.
  const v = v128.bitselect(u, sub(both(1), u), isLow);
  const limited = add(f64x2.pmax(u, both(0.5)), mul(square(square(v)), sub(both(2), scale(1.6, v))));
  return f64x2.sqrt(f64x2.pmax(vertical2, mul(floor, limited)));
}

function minmod(a: v128, b: v128): v128 {
  return add(positivePart(f64x2.pmin(a, b)), negativePart(f64x2.pmax(a, b)));
}

export function enoSquare(slopes: usize, j: i32): v128 {
  const before = pairAt(slopes, j - 1);
  const after = pairAt(slopes, j);
  const bend = sub(after, before);
  return upwindSquare(
    add(before, scale(0.5, minmod(sub(before, pairAt(slopes, j - 2)), bend))),
    sub(after, scale(0.5, minmod(sub(pairAt(slopes, j + 1), after), bend))),
  );
}

function roughness(jump: v128, lean: v128, least: f64): v128 {
  return square(add(both(least), add(scale(13, square(jump)), scale(3, square(lean)))));
}

/** Φ of Jiang and Peng (2000), from four second differences. The weights share one division. */
function wenoCorrection(a: v128, b: v128, c: v128, d: v128, least: f64): v128 {
  const rough0 = roughness(sub(a, b), sub(a, scale(3, b)), least);
  const rough1 = roughness(sub(b, c), add(b, c), least);
  const rough2 = roughness(sub(c, d), sub(scale(3, c), d), least);
  const alpha0 = mul(rough1, rough2);
  const alpha2 = scale(3, mul(rough0, rough1));
  const sum = add(add(alpha0, alpha2), scale(6, mul(rough0, rough2)));
  const near = add(sub(a, add(b, b)), c);
  const far = add(sub(b, add(c, c)), d);
  return sub(
    f64x2.div(add(mul(alpha0, scale(1.0 / 3, near)), mul(alpha2, scale(1.0 / 6, far))), sum),
    scale(1.0 / 12, far),
  );
}

/** `least` keeps the weights finite. Where all slopes have one sign, only the upwind side is needed. */
export function wenoSquare(slopes: usize, j: i32, least: f64): v128 {
  const farBefore = pairAt(slopes, j - 2);
  const before = pairAt(slopes, j - 1);
  const after = pairAt(slopes, j);
  const farAfter = pairAt(slopes, j + 1);
  const central = scale(1.0 / 12, sub(scale(7, add(before, after)), add(farBefore, farAfter)));
  const bendBefore = sub(before, farBefore);
  const bend = sub(after, before);
  const bendAfter = sub(farAfter, after);
  let left = both(0);
  let right = both(0);
  if (v128.any_true(f64x2.gt(f64x2.pmax(before, farAfter), both(0))))
    left = sub(
      central,
      wenoCorrection(sub(farBefore, pairAt(slopes, j - 3)), bendBefore, bend, bendAfter, least),
    );
  if (v128.any_true(f64x2.lt(f64x2.pmin(farBefore, after), both(0))))
    right = add(
      central,
      wenoCorrection(sub(pairAt(slopes, j + 2), farAfter), bendAfter, bend, bendBefore, least),
    );
  return upwindSquare(left, right);
}
