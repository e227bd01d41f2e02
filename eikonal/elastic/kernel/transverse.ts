// Transverse isotropy in closed form. With Z = (p·axis)² and R = |p|² − Z,
//   2G = (A + L) R + (C + L) Z ± D,   D² = ((A − L) R − (C − L) Z)² + 4 E R Z,
// where A, C and L are c11, c33 and c55 over the density, and E is the square of c13 + c55 over it.
import { item, TINY, wave } from './wave';

/** +1 for qP and for an ellipse, −1 for qSV. */
export let branch: f64 = 1;

export function setBranch(sign: f64): void {
  branch = sign;
}

/** D² is a quadratic form in R and Z. This is its determinant. */
function formDeterminant(across: f64, along: f64, coupling: f64): f64 {
  return 4 * coupling * (across * along - coupling);
}

export function evaluateTransverse(record: usize, x: f64, y: f64, z: f64, withCurvature: bool): void {
  const shear = item(record, 2);
  const across = item(record, 0) - shear;
  const along = item(record, 1) - shear;
  const coupling = item(record, 3);
  const axisX = item(record, 4);
  const axisY = item(record, 5);
  const axisZ = item(record, 6);
  const axial = x * axisX + y * axisY + z * axisZ;
  const length2 = x * x + y * y + z * z;
  const Z = axial * axial;
  const R = length2 - Z;
  const split = across * R - along * Z;
  const overD = branch / sqrt(max(split * split + 4 * coupling * R * Z, TINY));
  const byR = shear + 0.5 * (across + (split * across + 2 * coupling * Z) * overD);
  const byZ = shear + 0.5 * (along + (2 * coupling * R - split * along) * overD);
  const excess = byZ - byR;
  wave.squared = byR * R + byZ * Z;
  wave.rayX = byR * x + excess * axial * axisX;
  wave.rayY = byR * y + excess * axial * axisY;
  wave.rayZ = byR * z + excess * axial * axisZ;
  if (!withCurvature) return;

  // The second derivatives of D by R and Z have rank one, along this vector.
  const wX = axial * x - length2 * axisX;
  const wY = axial * y - length2 * axisY;
  const wZ = axial * z - length2 * axisZ;
  const bend = formDeterminant(across, along, coupling) * overD * overD * overD * Z;
  wave.xx = byR + excess * axisX * axisX + bend * wX * wX;
  wave.yy = byR + excess * axisY * axisY + bend * wY * wY;
  wave.zz = byR + excess * axisZ * axisZ + bend * wZ * wZ;
  wave.yz = excess * axisY * axisZ + bend * wY * wZ;
  wave.xz = excess * axisX * axisZ + bend * wX * wZ;
  wave.xy = excess * axisX * axisY + bend * wX * wY;
}

/** Positive where the slowness curve is convex, at the phase angle from the axis whose squared sine is R. */
export function convexity(record: usize, R: f64): f64 {
  const shear = item(record, 2);
  const across = item(record, 0) - shear;
  const along = item(record, 1) - shear;
  const coupling = item(record, 3);
  const Z = 1 - R;
  const split = across * R - along * Z;
  const overD = branch / sqrt(max(split * split + 4 * coupling * R * Z, TINY));
  const byR = shear + 0.5 * (across + (split * across + 2 * coupling * Z) * overD);
  const byZ = shear + 0.5 * (along + (2 * coupling * R - split * along) * overD);
  const bend = formDeterminant(across, along, coupling) * overD * overD * overD;
  return byR * byZ + bend * R * Z * (byR * R + byZ * Z);
}
