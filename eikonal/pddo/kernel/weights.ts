// The peridynamic functions (18), from the weights (27) and (28).
import { setRay } from './operator';
import { Bond, bondAt, Point, pointAt } from './points';
import { rowStart, size } from './sparse';

/** κ of the members that lie ahead on the ray. */
let downwind: f64 = 1;

export function setDownwindWeight(weight: f64): void {
  downwind = weight;
}

/** (28) the right way round. A member that is abreast, as the point itself is, has its full weight. */
function weightOf(bond: Bond, point: Point): f64 {
  const ahead = bond.x * point.upwindX + bond.z * point.upwindZ;
  return ahead > 1e-9 * abs(bond.x * point.upwindZ - bond.z * point.upwindX)
    ? downwind * bond.weight
    : bond.weight;
}

/** Solves the moment system (19) to (22) for a heading. With offsets from the family's weighted centre, it falls to 2 × 2. */
function weighFamily(row: i32, headingX: f64, headingZ: f64): void {
  const point = pointAt(row);
  const length = sqrt(headingX * headingX + headingZ * headingZ);
  point.headingX = length > 0 ? headingX / length : 0;
  point.headingZ = length > 0 ? headingZ / length : 1;
  setRay(row, point.headingX, point.headingZ, point.headingX, point.headingZ);
  point.upwindX = point.rayX;
  point.upwindZ = point.rayZ;
  let total: f64 = 0;
  let x: f64 = 0;
  let z: f64 = 0;
  let xx: f64 = 0;
  let xz: f64 = 0;
  let zz: f64 = 0;
  for (let entry = rowStart(row); entry < rowStart(row + 1); entry++) {
    const bond = bondAt(entry);
    const weight = weightOf(bond, point);
    total += weight;
    x += weight * bond.x;
    z += weight * bond.z;
    xx += weight * bond.x * bond.x;
    xz += weight * bond.x * bond.z;
    zz += weight * bond.z * bond.z;
  }
  x /= total;
  z /= total;
  xx -= total * x * x;
  xz -= total * x * z;
  zz -= total * z * z;
  const inverse = 1 / (xx * zz - xz * xz);
  for (let entry = rowStart(row); entry < rowStart(row + 1); entry++) {
    const bond = bondAt(entry);
    const scale = inverse * weightOf(bond, point);
    bond.gradientX = scale * (zz * (bond.x - x) - xz * (bond.z - z));
    bond.gradientZ = scale * (xx * (bond.z - z) - xz * (bond.x - x));
  }
}

/** Turns each point's weights to its slowness as of the last residual. */
export function followSlowness(): void {
  for (let row = 0; row < size; row++) weighFamily(row, pointAt(row).slownessX, pointAt(row).slownessZ);
}
