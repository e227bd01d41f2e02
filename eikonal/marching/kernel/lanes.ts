// Short names for arithmetic on four float32 lanes. A mask is a lane of all ones or all zeros.

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

export function root(a: v128): v128 {
  return f32x4.sqrt(a);
}

/** One machine instruction, unlike f32x4.min. Gives `a` when either is NaN. */
export function lesser(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

/** Gives `a` when either is NaN. */
export function greater(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function below(a: v128, b: v128): v128 {
  return f32x4.lt(a, b);
}

export function finite(a: v128): v128 {
  return f32x4.lt(a, splat(Infinity));
}

export function choose(mask: v128, ifSet: v128, ifClear: v128): v128 {
  return v128.bitselect(ifSet, ifClear, mask);
}

/** `value` where the mask is set, zero elsewhere. */
export function where(mask: v128, value: v128): v128 {
  return v128.and(mask, value);
}

export function negateWhere(mask: v128, value: v128): v128 {
  return v128.xor(value, i32x4.shl(mask, 31));
}

/** Reads the floats at four byte offsets from `base`. */
export function gather(base: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  let lanes = v128.load32_zero(base + a);
  lanes = v128.load32_lane(base + b, lanes, 1);
  lanes = v128.load32_lane(base + c, lanes, 2);
  return v128.load32_lane(base + d, lanes, 3);
}

/** Reads `array[index]` for each lane's index, which may be negative. */
export function gatherIndexed(array: usize, indices: v128): v128 {
  const addresses = i32x4.add(i32x4.splat(i32(array)), i32x4.shl(indices, 2));
  return gather(
    0,
    i32x4.extract_lane(addresses, 0),
    i32x4.extract_lane(addresses, 1),
    i32x4.extract_lane(addresses, 2),
    i32x4.extract_lane(addresses, 3),
  );
}
