// For kernels: the complex exponential on four float32 lanes, to about 3e-7.

export function all(value: f64): v128 {
  return f32x4.splat(f32(value));
}

/** a × b + c. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

/** a × b − c × d, the real part of a complex product. */
export function crossed(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** a × b + c × d, its imaginary part. */
export function paired(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** c0 + c1 x + c2 x² + rest x³. */
function series(x: v128, c0: f64, c1: f64, c2: f64, rest: v128): v128 {
  return mulAdd(mulAdd(mulAdd(rest, x, all(c2)), x, all(c1)), x, all(c0));
}

/** Arguments are held within ±60, so that products stay normal numbers. */
export function exponential(x: v128): v128 {
  const held = f32x4.pmin(f32x4.pmax(x, all(-60)), all(60));
  const twos = f32x4.nearest(f32x4.mul(held, all(Math.LOG2E)));
  const rest = mulAdd(twos, all(-Math.LN2), held);
  const power = series(rest, 1, 1, 0.5, series(rest, 1.0 / 6, 1.0 / 24, 1.0 / 120, all(1.0 / 720)));
  // Adding 1.5 × 2²³ leaves the whole number in the lowest bits.
  return i32x4.add(power, i32x4.shl(f32x4.add(twos, all(12582912)), 23));
}

/** Half of the same angle within a half turn of 0. */
export function halfAngle(angle: v128): v128 {
  const turns = f32x4.mul(angle, all(0.5 / Math.PI));
  return f32x4.mul(f32x4.sub(turns, f32x4.nearest(turns)), all(Math.PI));
}

/** For angles within a quarter turn of 0. */
export function sine(x: v128): v128 {
  const square = f32x4.mul(x, x);
  const rest = series(square, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, all(1.0 / 6227020800.0));
  return f32x4.mul(x, series(square, 1, -1.0 / 6, 1.0 / 120, rest));
}

export function cosine(x: v128): v128 {
  const square = f32x4.mul(x, x);
  return series(
    square,
    1,
    -0.5,
    1.0 / 24,
    series(square, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, all(1.0 / 479001600)),
  );
}

/** size × cos 2x and size × sin 2x, from the sine and the cosine of x. */
export function realPart(size: v128, sin: v128, cos: v128): v128 {
  return f32x4.mul(size, crossed(cos, cos, sin, sin));
}

export function imaginaryPart(size: v128, sin: v128, cos: v128): v128 {
  return f32x4.mul(f32x4.add(size, size), f32x4.mul(sin, cos));
}

/** The same angle within a half turn of 0, in float64, before it is rounded to float32. */
export function reduced(angle: f64): f64 {
  return angle - 2 * Math.PI * nearest(angle * (0.5 / Math.PI));
}
