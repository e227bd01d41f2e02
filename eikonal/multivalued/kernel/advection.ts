// Liouville's equation f_z + u f_x + w f_θ = source, with u = tan θ and w = (c_z tan θ − c_x)/c, by upwind WENO3
// and TVD-RK2 (Leung and Qian 2007, equations 9 to 13). A field is float32, with θ fastest and two ghosts on each side.
import { advectColumn, greater, splat } from '../kernel-parts/index';
import { lossAt, sampleSpeed, speed, speedX, speedZ } from './medium';

const COURANT: f64 = 0.8;
/** The fields with a source term, and the mask, in the order of ../liouville/level-sets.ts. */
const SHIFT = 0;
const MASK = 1;
const TIME = 2;
const T_STAR = 5;

let fields: usize = 0;
let stage: usize = 0;
let tangents: usize = 0;
/** For each column at the step's top and then its bottom: c_x/c, c_z/c, the slowness and 1/Q. */
let columnData: usize = 0;
let fieldCount = 0;
let columns = 0;
let angles = 0;
let rowBytes: usize = 0;
let stepX: f64 = 0;
let stepAngle: f64 = 0;
let perLength: f64 = 0;
let perTime: f64 = 0;

/** `memory` has one field more than `count`, and `angleData` a row of tangents and one of secants. Lengths and times are stored in the given units. */
export function setLevelSets(
  memory: usize,
  angleData: usize,
  scratch: usize,
  count: i32,
  nx: i32,
  angleCount: i32,
  stride: i32,
  dx: f64,
  dAngle: f64,
  length: f64,
  time: f64,
): void {
  fields = memory;
  fieldCount = count;
  columns = nx;
  angles = angleCount;
  rowBytes = usize(stride) << 2;
  stage = fieldAt(count);
  tangents = angleData;
  columnData = scratch;
  stepX = dx;
  stepAngle = dAngle;
  perLength = 1 / length;
  perTime = 1 / time;
}

/** The address of a field's first node that is no ghost. */
function fieldAt(field: i32): usize {
  return fields + usize(field * (columns + 4) + 2) * rowBytes + 8;
}

/** Returns the greatest |u|/Δx + |w|/Δθ. */
function sampleColumns(level: i32, z: f64): f64 {
  const steepest = f64(load<f32>(tangents + (usize(angles - 1) << 2)));
  let turning: f64 = 0;
  for (let i = 0; i < columns; i++) {
    const slot = columnData + (usize(level * columns + i) << 4);
    const down = speedZ(i * stepX, z);
    sampleSpeed(i * stepX, z);
    store<f32>(slot, f32(speedX / speed));
    store<f32>(slot, f32(down / speed), 4);
    store<f32>(slot, f32(perTime / speed), 8);
    store<f32>(slot, f32(lossAt(i * stepX, z)), 12);
    turning = max(turning, (abs(down) * steepest + abs(speedX)) / speed);
  }
  return steepest / stepX + turning / stepAngle;
}

/** A field has no normal derivative at the edges. The mask is instead the distance beyond them, in cells. */
function fillGhosts(field: usize, isMask: bool): void {
  const last = usize(angles - 1) << 2;
  for (let ghost = 1; ghost <= 2; ghost++) {
    const gap = usize(ghost) << 2;
    for (let i = 0; i < columns; i++) {
      const row = field + usize(i) * rowBytes;
      store<f32>(row - gap, isMask ? f32(ghost) : load<f32>(row));
      store<f32>(row + last + gap, isMask ? f32(ghost) : load<f32>(row + last));
    }
    const end = field + usize(columns - 1) * rowBytes;
    for (let byte: usize = 0; byte <= last; byte += 16) {
      v128.store(
        field - usize(ghost) * rowBytes + byte,
        isMask ? splat(f32(ghost)) : v128.load(field + byte),
      );
      v128.store(end + usize(ghost) * rowBytes + byte, isMask ? splat(f32(ghost)) : v128.load(end + byte));
    }
  }
}

/** to ← (1 − share) to + share × (an Euler step of `from`). */
function eulerStep(field: i32, from: usize, to: usize, level: i32, dz: f64, share: f32): void {
  fillGhosts(from, field === MASK);
  const byTangent: f32 = field === SHIFT ? f32(-dz * perLength) : 0;
  for (let i = 0; i < columns; i++) {
    const slot = columnData + (usize(level * columns + i) << 4);
    const timeShare: f32 = field === TIME ? 1 : field === T_STAR ? load<f32>(slot, 12) : 0;
    const row = usize(i) * rowBytes;
    advectColumn(
      from + row,
      to + row,
      angles,
      rowBytes,
      tangents,
      f32(dz / stepX),
      load<f32>(slot) * f32(dz / stepAngle),
      load<f32>(slot, 4) * f32(dz / stepAngle),
      byTangent,
      f32(dz) * load<f32>(slot, 8) * timeShare,
      share,
    );
  }
}

/** The mask is the farthest that a ray has been beyond an edge of phase space, in cells, and at least −2. */
function raiseMask(): void {
  const mask = fieldAt(MASK);
  for (let i = 0; i < columns; i++) {
    const row = mask + usize(i) * rowBytes;
    const floor = splat(f32(-min(min(i, columns - 1 - i), 2)));
    for (let byte: usize = 0; byte < usize(angles) << 2; byte += 16)
      v128.store(row + byte, greater(floor, v128.load(row + byte)));
    for (let inward = 0; inward < 2; inward++) {
      const low = row + (usize(inward) << 2);
      const high = row + (usize(angles - 1 - inward) << 2);
      store<f32>(low, max(load<f32>(low), f32(-inward)));
      store<f32>(high, max(load<f32>(high), f32(-inward)));
    }
  }
}

/** Takes one stable step from z towards the target, and returns the depth that it reached. */
export function advectTo(z: f64, target: f64): f64 {
  const steps = ceil(((target - z) * sampleColumns(0, z)) / COURANT);
  const dz = (target - z) / steps;
  sampleColumns(1, z + dz);
  raiseMask();
  for (let field = 0; field < fieldCount; field++) {
    eulerStep(field, fieldAt(field), stage, 0, dz, 1);
    eulerStep(field, stage, fieldAt(field), 1, dz, 0.5);
  }
  return steps === 1 ? target : z + dz;
}
