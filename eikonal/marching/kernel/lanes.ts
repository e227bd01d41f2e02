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

/** Writes the floats at four byte offsets from `base`. Of lanes with one offset, the first stays. */
export function scatter(base: usize, a: usize, b: usize, c: usize, d: usize, values: v128): void {
  v128.store32_lane(base + d, values, 3);
  v128.store32_lane(base + c, values, 2);
  v128.store32_lane(base + b, values, 1);
  v128.store32_lane(base + a, values, 0);
}

/** Reads the float at each lane's address. */
export function gatherAt(addresses: v128): v128 {
  return gather(
    0,
    i32x4.extract_lane(addresses, 0),
    i32x4.extract_lane(addresses, 1),
    i32x4.extract_lane(addresses, 2),
    i32x4.extract_lane(addresses, 3),
  );
}

/** Reads `array[index]` for each lane's index, which may be negative. */
export function gatherIndexed(array: usize, indices: v128): v128 {
  return gatherAt(i32x4.add(i32x4.splat(i32(array)), i32x4.shl(indices, 2)));
}

/** floor(value) as an integer, from 0 to 2²³. Adding 2²³ leaves a whole number in the low bits. */
export function wholePart(value: v128): v128 {
  const shift = splat(8388608);
  return i32x4.sub(add(f32x4.floor(value), shift), shift);
}

/** Stores four small whole numbers as four bytes. */
export function storeAsBytes(address: usize, words: v128): void {
  const halves = i16x8.narrow_i32x4_u(words, words);
  v128.store32_lane(address, i8x16.narrow_i16x8_u(halves, halves), 0);
}
