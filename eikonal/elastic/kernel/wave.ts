// A wave's slowness surface is G(p) = 1, where G is an eigenvalue of the Christoffel matrix. G is of
// degree 2 in the slowness p, so on the surface ½∇G is the group velocity. Vectors always have three
// components; in 2-D, y is 0.

/** What the last evaluation found. */
@unmanaged
class Wave {
  /** G. */
  squared: f64;
  /** ½∇G. */
  rayX: f64;
  rayY: f64;
  rayZ: f64;
  /** ½∇²G, if it was asked for. */
  xx: f64;
  yy: f64;
  zz: f64;
  yz: f64;
  xz: f64;
  xy: f64;
}

export const wave = changetype<Wave>(memory.data(offsetof<Wave>(), 16));

/** Keeps divisions finite where two waves have the same speed, or p = 0. */
export const TINY: f64 = 1e-100;

/** Item `index` of a node's record. ../records.ts says what they hold. */
export function item(record: usize, index: i32): f64 {
  return f64(load<f32>(record + (index << 2)));
}
