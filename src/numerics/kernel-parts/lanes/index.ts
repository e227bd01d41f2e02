// For kernels that serve both precisions: arithmetic on the lanes of type T, four of float32 or two of float64.

export function add<T>(a: v128, b: v128): v128 {
  return v128.add<T>(a, b);
}

export function sub<T>(a: v128, b: v128): v128 {
  return v128.sub<T>(a, b);
}

export function mul<T>(a: v128, b: v128): v128 {
  return v128.mul<T>(a, b);
}

export function splat<T>(value: f64): v128 {
  return sizeof<T>() === 4 ? f32x4.splat(f32(value)) : f64x2.splat(value);
}

/** The nth number at an address, in every lane. */
export function splatAt<T>(address: usize, nth: usize): v128 {
  return v128.load_splat<T>(address + nth * sizeof<T>());
}

export function laneCount<T>(): u32 {
  return 16 / sizeof<T>();
}
