// qP for any stiffness: the largest eigenvalue G of the Christoffel matrix m(p). With q its unit
// eigenvector, ½∇G = m(q) p and ½∇²G = m(q) + Bᵀ (G − m)⁺ B, where column j of B is (∂m/∂p_j) q.
import { item, TINY, wave } from './wave';

/** A symmetric 3 × 3 matrix, in Voigt's order. */
@unmanaged
class Symmetric {
  xx: f64;
  yy: f64;
  zz: f64;
  yz: f64;
  xz: f64;
  xy: f64;
}

const ROW_BYTES = 48;
/** A table K with m(p) = K (x², y², z², 2yz, 2xz, 2xy). Each of its six rows is a Symmetric. */
export const TABLE_BYTES = 6 * ROW_BYTES;

const christoffel = changetype<Symmetric>(memory.data(ROW_BYTES, 16));
/** q qᵀ. */
const projector = changetype<Symmetric>(memory.data(ROW_BYTES, 16));
/** (G − m)⁺. */
const resolvent = changetype<Symmetric>(memory.data(ROW_BYTES, 16));
const scratch = changetype<Symmetric>(memory.data(ROW_BYTES, 16));
/** The columns of B, and (G − m)⁺ times each. */
const couplings = memory.data(18 * 8, 16);

function setEntry(table: usize, row: i32, column: i32, value: f64): void {
  store<f64>(table + row * ROW_BYTES + column * 8, value);
  store<f64>(table + column * ROW_BYTES + row * 8, value);
}

/** c_IJ, for I ≤ J counted from 1. */
function modulus(record: usize, I: i32, J: i32): f64 {
  return item(record, ((I - 1) * (14 - I)) / 2 + J - I);
}

export function fillTable(table: usize, record: usize): void {
  setEntry(table, 0, 0, modulus(record, 1, 1));
  setEntry(table, 1, 1, modulus(record, 2, 2));
  setEntry(table, 2, 2, modulus(record, 3, 3));
  setEntry(table, 0, 1, modulus(record, 6, 6));
  setEntry(table, 0, 2, modulus(record, 5, 5));
  setEntry(table, 1, 2, modulus(record, 4, 4));
  setEntry(table, 0, 3, modulus(record, 5, 6));
  setEntry(table, 0, 4, modulus(record, 1, 5));
  setEntry(table, 0, 5, modulus(record, 1, 6));
  setEntry(table, 1, 3, modulus(record, 2, 4));
  setEntry(table, 1, 4, modulus(record, 4, 6));
  setEntry(table, 1, 5, modulus(record, 2, 6));
  setEntry(table, 2, 3, modulus(record, 3, 4));
  setEntry(table, 2, 4, modulus(record, 3, 5));
  setEntry(table, 2, 5, modulus(record, 4, 5));
  setEntry(table, 3, 3, 0.5 * (modulus(record, 2, 3) + modulus(record, 4, 4)));
  setEntry(table, 4, 4, 0.5 * (modulus(record, 1, 3) + modulus(record, 5, 5)));
  setEntry(table, 5, 5, 0.5 * (modulus(record, 1, 2) + modulus(record, 6, 6)));
  setEntry(table, 3, 4, 0.5 * (modulus(record, 3, 6) + modulus(record, 4, 5)));
  setEntry(table, 3, 5, 0.5 * (modulus(record, 2, 5) + modulus(record, 4, 6)));
  setEntry(table, 4, 5, 0.5 * (modulus(record, 1, 4) + modulus(record, 5, 6)));
}

/** Two neighbouring entries of a weighted sum of three rows. */
function pairOf(pairs: usize, i: i32, j: i32, k: i32, a: f64, b: f64, c: f64): v128 {
  const first = f64x2.mul(v128.load(pairs + i * ROW_BYTES), f64x2.splat(a));
  const second = f64x2.mul(v128.load(pairs + j * ROW_BYTES), f64x2.splat(b));
  return f64x2.add(f64x2.add(first, second), f64x2.mul(v128.load(pairs + k * ROW_BYTES), f64x2.splat(c)));
}

function contractPair(to: usize, pairs: usize, xx: f64, yy: f64, zz: f64, yz: f64, xz: f64, xy: f64): void {
  v128.store(
    to,
    f64x2.add(pairOf(pairs, 0, 1, 2, xx, yy, zz), pairOf(pairs, 3, 4, 5, 2 * yz, 2 * xz, 2 * xy)),
  );
}

/** m of the vector whose products of components are given. */
function contract(
  result: Symmetric,
  table: usize,
  xx: f64,
  yy: f64,
  zz: f64,
  yz: f64,
  xz: f64,
  xy: f64,
): void {
  const to = changetype<usize>(result);
  contractPair(to, table, xx, yy, zz, yz, xz, xy);
  contractPair(to + 16, table + 16, xx, yy, zz, yz, xz, xy);
  contractPair(to + 32, table + 32, xx, yy, zz, yz, xz, xy);
}

/** Newton's method on the characteristic cubic, from a bound that is exact if the shear speeds are equal. */
function largestEigenvalue(m: Symmetric): f64 {
  const mean = (m.xx + m.yy + m.zz) / 3;
  const a = m.xx - mean;
  const b = m.yy - mean;
  const c = m.zz - mean;
  const spread = 0.5 * (a * a + b * b + c * c) + m.yz * m.yz + m.xz * m.xz + m.xy * m.xy;
  const determinant = a * (b * c - m.yz * m.yz) - m.xy * (m.xy * c - 2 * m.yz * m.xz) - b * m.xz * m.xz;
  let root = sqrt((4.0 / 3.0) * spread);
  for (let pass = 0; pass < 40; pass++) {
    const step = ((root * root - spread) * root - determinant) / max(3 * root * root - spread, TINY);
    root -= step;
    if (step <= 1e-7 * root) break;
  }
  return mean + root;
}

/** The adjugate of G − m is q qᵀ times the product of the gaps to the two other eigenvalues. Returns 1 over that product. */
function project(m: Symmetric, G: f64): f64 {
  // The shift keeps a direction where a shear wave is as fast as qP.
  const shifted = G * (1 + 1e-13);
  const a = shifted - m.xx;
  const b = shifted - m.yy;
  const c = shifted - m.zz;
  const xx = b * c - m.yz * m.yz;
  const yy = a * c - m.xz * m.xz;
  const zz = a * b - m.xy * m.xy;
  const scale = 1 / max(xx + yy + zz, TINY);
  projector.xx = scale * xx;
  projector.yy = scale * yy;
  projector.zz = scale * zz;
  projector.yz = scale * (a * m.yz + m.xy * m.xz);
  projector.xz = scale * (b * m.xz + m.xy * m.yz);
  projector.xy = scale * (c * m.xy + m.xz * m.yz);
  return scale;
}

function storeProduct(to: usize, m: Symmetric, x: f64, y: f64, z: f64): void {
  store<f64>(to, m.xx * x + m.xy * y + m.xz * z);
  store<f64>(to, m.xy * x + m.yy * y + m.yz * z, 8);
  store<f64>(to, m.xz * x + m.yz * y + m.zz * z, 16);
}

/** Half of a column of B, whose derivative of m takes the rows i, j and k of the table. */
function couple(
  column: i32,
  table: usize,
  i: i32,
  j: i32,
  k: i32,
  x: f64,
  y: f64,
  z: f64,
  qX: f64,
  qY: f64,
  qZ: f64,
): void {
  const slope = changetype<usize>(scratch);
  v128.store(slope, pairOf(table, i, j, k, x, y, z));
  v128.store(slope + 16, pairOf(table + 16, i, j, k, x, y, z));
  v128.store(slope + 32, pairOf(table + 32, i, j, k, x, y, z));
  const own = couplings + 48 * column;
  storeProduct(own, scratch, qX, qY, qZ);
  storeProduct(own + 24, resolvent, load<f64>(own), load<f64>(own, 8), load<f64>(own, 16));
}

function couplingOf(first: i32, second: i32): f64 {
  const a = couplings + 48 * first;
  const b = couplings + 48 * second + 24;
  return (
    4 *
    (load<f64>(a) * load<f64>(b) + load<f64>(a, 8) * load<f64>(b, 8) + load<f64>(a, 16) * load<f64>(b, 16))
  );
}

/** Adds Bᵀ (G − m)⁺ B to the wave's curvature. */
function addCouplings(table: usize, x: f64, y: f64, z: f64, overGaps: f64): void {
  const m = christoffel;
  const Q = projector;
  const G = wave.squared;
  // Across q, G − m has the two gaps as its eigenvalues, so its inverse there is their sum less itself, over their product.
  const gaps = 3 * G - m.xx - m.yy - m.zz;
  resolvent.xx = overGaps * (gaps * (1 - Q.xx) - G + m.xx);
  resolvent.yy = overGaps * (gaps * (1 - Q.yy) - G + m.yy);
  resolvent.zz = overGaps * (gaps * (1 - Q.zz) - G + m.zz);
  resolvent.yz = overGaps * (m.yz - gaps * Q.yz);
  resolvent.xz = overGaps * (m.xz - gaps * Q.xz);
  resolvent.xy = overGaps * (m.xy - gaps * Q.xy);
  // qP is polarised nearly along p, so this never vanishes.
  const rawX = Q.xx * x + Q.xy * y + Q.xz * z;
  const rawY = Q.xy * x + Q.yy * y + Q.yz * z;
  const rawZ = Q.xz * x + Q.yz * y + Q.zz * z;
  const scale = 1 / sqrt(max(rawX * rawX + rawY * rawY + rawZ * rawZ, TINY));
  couple(0, table, 0, 5, 4, x, y, z, scale * rawX, scale * rawY, scale * rawZ);
  couple(1, table, 5, 1, 3, x, y, z, scale * rawX, scale * rawY, scale * rawZ);
  couple(2, table, 4, 3, 2, x, y, z, scale * rawX, scale * rawY, scale * rawZ);
  wave.xx += couplingOf(0, 0);
  wave.yy += couplingOf(1, 1);
  wave.zz += couplingOf(2, 2);
  wave.yz += couplingOf(1, 2);
  wave.xz += couplingOf(0, 2);
  wave.xy += couplingOf(0, 1);
}

export function evaluateGeneral(table: usize, x: f64, y: f64, z: f64, withCurvature: bool): void {
  contract(christoffel, table, x * x, y * y, z * z, y * z, x * z, x * y);
  wave.squared = largestEigenvalue(christoffel);
  const overGaps = project(christoffel, wave.squared);
  const Q = projector;
  const curvature = changetype<Symmetric>(changetype<usize>(wave) + 32);
  contract(curvature, table, Q.xx, Q.yy, Q.zz, Q.yz, Q.xz, Q.xy);
  storeProduct(changetype<usize>(wave) + 8, curvature, x, y, z);
  if (withCurvature) addCouplings(table, x, y, z, overGaps);
}
