// What a field and the contrasts radiate: w = χ₁p + ∇·(χ₂∇p)/k², with χ₂ averaged onto the faces between nodes.
// χ₂ is 0 on the edges and beyond each end of its array, so a neighbour that is none has no weight.
import { addProduct, times } from './pairs';

function difference(address: usize, neighbour: usize): v128 {
  return f32x4.sub(v128.load(neighbour), v128.load(address));
}

/** `second` has each χ₂ twice, `strides` are in bytes, and `weight` is 1/2(kh)². */
export function spread(
  out: usize,
  field: usize,
  first: usize,
  second: usize,
  bytes: usize,
  strides: usize,
  axes: usize,
  weight: f32,
): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(out + at, times(v128.load(field + at), v128.load(first + at)));
  const weights = f32x4.splat(weight);
  for (let axis: usize = 0; axis < axes; axis++) {
    const stride = load<usize>(strides + 4 * axis);
    for (let at: usize = 0; at < bytes; at += 16) {
      const own = v128.load(second + at);
      const ahead = f32x4.mul(
        f32x4.add(own, v128.load(second + at + stride)),
        difference(field + at, field + at + stride),
      );
      const both = addProduct(
        ahead,
        f32x4.add(own, v128.load(second + at - stride)),
        difference(field + at, field + at - stride),
      );
      v128.store(out + at, addProduct(v128.load(out + at), weights, both));
    }
  }
}

/** The transpose of `spread` in the contrasts. It adds up to `first`, and to `second` the products of Δu and Δp part by part. */
export function gather(
  back: usize,
  field: usize,
  first: usize,
  second: usize,
  bytes: usize,
  strides: usize,
  axes: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(
      first + at,
      f32x4.add(v128.load(first + at), times(v128.load(back + at), v128.load(field + at))),
    );
  for (let axis: usize = 0; axis < axes; axis++) {
    const stride = load<usize>(strides + 4 * axis);
    for (let at: usize = 0; at < bytes; at += 16) {
      const ahead = addProduct(
        v128.load(second + at),
        difference(back + at, back + at + stride),
        difference(field + at, field + at + stride),
      );
      v128.store(
        second + at,
        addProduct(
          ahead,
          difference(back + at, back + at - stride),
          difference(field + at, field + at - stride),
        ),
      );
    }
  }
}
