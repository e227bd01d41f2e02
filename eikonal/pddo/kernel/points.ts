// The points, and the bonds to the members of their families. A family is a row of the sparse matrix.

@unmanaged
export class Point {
  /** T = shift + scale τ, with the gradients of both. */
  shift: f64;
  shiftX: f64;
  shiftZ: f64;
  scale: f64;
  scaleX: f64;
  scaleZ: f64;
  /** The operator is applied to τ (FACTORED) or to T itself, or the point's time is GIVEN. */
  kind: f64;
  /** On the rim of the cloud, an outward normal; elsewhere 0. */
  normalX: f64;
  normalZ: f64;
  /** The unit slowness for which the weights were made, and its ray. */
  headingX: f64;
  headingZ: f64;
  upwindX: f64;
  upwindZ: f64;
  /** 1 over the time along the normal turned by a quarter, which runs along the rim. */
  rimSpeed: f64;
  /** The slowness and the ray, as of the last residual. */
  slownessX: f64;
  slownessZ: f64;
  rayX: f64;
  rayZ: f64;
}

@unmanaged
export class Bond {
  /** ξ, from the point to the member. */
  x: f64;
  z: f64;
  /** The Gaussian of (27), times the member's area. */
  weight: f64;
  /** The member's weight in the point's lead over the plane through its family, per spacing. */
  lead: f64;
  /** The member's weight in the gradient. */
  gradientX: f64;
  gradientZ: f64;
}

export const FACTORED = 0;
export const GIVEN = 2;

const POINT_BYTES = 144;
const BOND_BYTES = 48;
const RECORD_BYTES = 28;

let points: usize = 0;
let bonds: usize = 0;
let records: usize = 0;

export function setPoints(pointArray: usize, bondArray: usize, recordArray: usize): void {
  points = pointArray;
  bonds = bondArray;
  records = recordArray;
}

export function pointAt(index: i32): Point {
  return changetype<Point>(points + usize(index) * POINT_BYTES);
}

export function bondAt(entry: i32): Bond {
  return changetype<Bond>(bonds + usize(entry) * BOND_BYTES);
}

export function recordOf(index: i32): usize {
  return records + usize(index) * RECORD_BYTES;
}
