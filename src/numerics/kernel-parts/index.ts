// For kernels, in AssemblyScript: short names for arithmetic on two float64 lanes.

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function first(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function second(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function scale(factor: f64, a: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), a);
}

export function total(a: v128): f64 {
  return first(a) + second(a);
}

export function dot(a: v128, b: v128): f64 {
  return total(mul(a, b));
}

/** One machine instruction, unlike max. It ignores a NaN in `b`. */
export function greater(a: f64, b: f64): f64 {
  return first(f64x2.pmax(both(a), both(b)));
}

/** The number at an index of the array at `base`. */
export function at(base: usize, index: i32): f64 {
  return load<f64>(base + (usize(index) << 3));
}

export function put(base: usize, index: i32, value: f64): void {
  store<f64>(base + (usize(index) << 3), value);
}

/** The two numbers from that index. */
export function pairAt(base: usize, index: i32): v128 {
  return v128.load(base + (usize(index) << 3));
}

export function putPair(base: usize, index: i32, value: v128): void {
  v128.store(base + (usize(index) << 3), value);
}
