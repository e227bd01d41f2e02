// The eikonal equation's residual √G(p) − 1 with the peridynamic gradient (24), and its Jacobian.
// √G(p) is the product of p and its ray, so the residual is linear in τ while the ray stands still.
import { findInflections, hullNorm } from '../../elastic/kernel/line';
import { guessSlowness } from '../../elastic/kernel/segment';
import { typicalSpeed2, useRecord } from '../../elastic/kernel/surface';
import { evaluateTransverse } from '../../elastic/kernel/transverse';
import { TINY, wave } from '../../elastic/kernel/wave';
import { bondAt, FACTORED, GIVEN, pointAt, recordOf } from './points';
import { columnOf, diagonalOf, entries, read, rowStart, size, write } from './sparse';

/** Weights are upwind only for slownesses near their heading, so a ray is held within this angle's cosine and sine. */
const SECTOR_COSINE: f64 = 0.8;
const SECTOR_SINE: f64 = 0.6;

let stabiliser: f64 = 0;

/** How much of a point's lead over the peridynamic value (23) is added to its residual. The paper has none. */
export function setStabiliser(share: f64): void {
  stabiliser = share;
}

function stiffnessAt(row: i32): f64 {
  return stabiliser * sqrt(typicalSpeed2(recordOf(row)));
}

/** Call it when the records change. */
export function measureRim(): void {
  for (let row = 0; row < size; row++) {
    const point = pointAt(row);
    if (point.normalX === 0 && point.normalZ === 0) continue;
    useRecord(recordOf(row));
    findInflections();
    guessSlowness(-point.normalZ, 0, point.normalX);
    point.rimSpeed = 1 / hullNorm(-point.normalZ, 0, point.normalX);
  }
}

/** Sets the point's ray for a slowness's direction. No ray enters through the rim: it runs along it, on the side of the last vector. */
export function setRay(row: i32, x: f64, z: f64, sideX: f64, sideZ: f64): void {
  const point = pointAt(row);
  evaluateTransverse(recordOf(row), x, 0, z, false);
  const enters = wave.rayX * point.normalX + wave.rayZ * point.normalZ < 0;
  const scale = enters
    ? copysign(point.rimSpeed, sideZ * point.normalX - sideX * point.normalZ)
    : 1 / sqrt(max(wave.squared, TINY));
  point.rayX = scale * (enters ? -point.normalZ : wave.rayX);
  point.rayZ = scale * (enters ? point.normalX : wave.rayZ);
}

/** Also sets the point's slowness and ray. */
function residualAt(row: i32, unknowns: usize): f64 {
  const point = pointAt(row);
  const isFactored = point.kind === FACTORED;
  let x = isFactored ? point.shiftX + point.scaleX * read(unknowns, row) : 0;
  let z = isFactored ? point.shiftZ + point.scaleZ * read(unknowns, row) : 0;
  let lead: f64 = 0;
  for (let entry = rowStart(row); entry < rowStart(row + 1); entry++) {
    const member = pointAt(columnOf(entry));
    const unknown = read(unknowns, columnOf(entry));
    const value = isFactored ? point.scale * unknown : member.shift + member.scale * unknown;
    x += bondAt(entry).gradientX * value;
    z += bondAt(entry).gradientZ * value;
    lead += bondAt(entry).lead * value;
  }
  point.slownessX = x;
  point.slownessZ = z;
  const isInSector = x * point.headingX + z * point.headingZ > SECTOR_COSINE * sqrt(x * x + z * z);
  const turn = copysign(SECTOR_SINE, z * point.headingX - x * point.headingZ);
  const heldX = isInSector ? x : SECTOR_COSINE * point.headingX - turn * point.headingZ;
  const heldZ = isInSector ? z : SECTOR_COSINE * point.headingZ + turn * point.headingX;
  setRay(row, heldX, heldZ, point.upwindX, point.upwindZ);
  return point.rayX * x + point.rayZ * z + stiffnessAt(row) * lead - 1;
}

/** Writes minus the residuals, and their Jacobian with `damping` added to ∂F/∂T. Returns the root of their mean square. */
export function assemble(unknowns: usize, right: usize, damping: f64): f64 {
  let sum: f64 = 0;
  for (let row = 0; row < size; row++) {
    const point = pointAt(row);
    const isFactored = point.kind === FACTORED;
    const isGiven = point.kind === GIVEN;
    write(right, row, isGiven ? 0 : -residualAt(row, unknowns));
    sum += read(right, row) * read(right, row);
    for (let entry = rowStart(row); entry < rowStart(row + 1); entry++) {
      const scale = isGiven ? 0 : isFactored ? point.scale : pointAt(columnOf(entry)).scale;
      const bond = bondAt(entry);
      write(
        entries,
        entry,
        scale * (point.rayX * bond.gradientX + point.rayZ * bond.gradientZ + stiffnessAt(row) * bond.lead),
      );
    }
    const byFactor = isFactored ? point.rayX * point.scaleX + point.rayZ * point.scaleZ : 0;
    const byDamping = damping * sqrt(point.rayX * point.rayX + point.rayZ * point.rayZ) * point.scale;
    write(entries, diagonalOf(row), isGiven ? 1 : read(entries, diagonalOf(row)) + byFactor + byDamping);
  }
  return sqrt(sum / size);
}
