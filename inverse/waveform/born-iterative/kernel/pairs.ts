// A vector holds two complex numbers in float32, each real part beside its imaginary one.

export function swapped(values: v128): v128 {
  return v128.shuffle<f32>(values, values, 1, 0, 3, 2);
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** straight + i × crossed. */
export function joined(straight: v128, crossed: v128): v128 {
  return addProduct(straight, f32x4(-1, 1, -1, 1), swapped(crossed));
}

export function times(a: v128, b: v128): v128 {
  return joined(
    f32x4.mul(a, v128.shuffle<f32>(b, b, 0, 0, 2, 2)),
    f32x4.mul(a, v128.shuffle<f32>(b, b, 1, 1, 3, 3)),
  );
}
