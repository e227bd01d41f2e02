// The paper's scheme is not consistent where the rays of a qSV triplication lie on both sides of a grid
// axis: roots on the concave arc of the slowness curve then fall to the wrong triangle. There the arc is
// replaced by its bridge, the chord of the curve's convex hull, which has the same latest branch.
import { cutAt, cutAtExtrema, line, speedAt, WIDEST_TANGENT } from '../../elastic/kernel/line';

/** The two slownesses at which the chord touches the curve. All 0 if there is none. */
@unmanaged
export class Bridge {
  firstX: f32;
  firstZ: f32;
  lastX: f32;
  lastZ: f32;
}

let firstX: f64 = 0;
let firstZ: f64 = 0;
let lastX: f64 = 0;
let lastZ: f64 = 0;

/** Finds the slownesses of the two convex branches whose rays have this unit direction. Says whether there are two. */
function findBranches(x: f64, z: f64): bool {
  line.startX = x;
  line.startZ = z;
  line.stepX = z;
  line.stepZ = -x;
  let found = 0;
  const count = cutAtExtrema(-WIDEST_TANGENT, WIDEST_TANGENT);
  for (let index = 1; index < count - 1; index++) {
    const u = cutAt(index);
    const speed = speedAt(u);
    if (speed > speedAt(cutAt(index - 1)) || speed > speedAt(cutAt(index + 1))) continue;
    lastX = (x + u * z) / speed;
    lastZ = (z - u * x) / speed;
    if (found++ > 0) continue;
    firstX = lastX;
    firstZ = lastZ;
  }
  return found > 1;
}

/** Of the surface in hand, for the triplication whose rays include this axis. Each chord's normal gives a better chord. */
export function findBridge(bridge: Bridge, axisX: f64, axisZ: f64): void {
  memory.fill(changetype<usize>(bridge), 0, offsetof<Bridge>());
  let x = axisX;
  let z = axisZ;
  for (let pass = 0; pass < 12 && findBranches(x, z); pass++) {
    bridge.firstX = f32(firstX);
    bridge.firstZ = f32(firstZ);
    bridge.lastX = f32(lastX);
    bridge.lastZ = f32(lastZ);
    const length = Math.hypot(lastX - firstX, lastZ - firstZ);
    const turn = ((lastX - firstX) * x + (lastZ - firstZ) * z) / length;
    if (abs(turn) < 1e-8) return;
    x = (firstZ - lastZ) / length;
    z = (lastX - firstX) / length;
  }
}

/** Whether a slowness, or its opposite, is on the arc under the bridge. */
export function isUnder(bridge: Bridge, x: f64, z: f64): bool {
  const margin = 1e-6 * (x * x + z * z);
  const fromFirst = f64(bridge.firstX) * z - f64(bridge.firstZ) * x;
  const toLast = x * f64(bridge.lastZ) - z * f64(bridge.lastX);
  return fromFirst * toLast > 0 && min(abs(fromFirst), abs(toLast)) > margin;
}

/** Where the line in hand meets the bridge, if the bridge's ray has these signs. Otherwise infinite. */
export function crossingOf(bridge: Bridge, signX: f64, signZ: f64): f64 {
  const normalX = f64(bridge.firstZ) - f64(bridge.lastZ);
  const normalZ = f64(bridge.lastX) - f64(bridge.firstX);
  if (signX * normalX * signZ * normalZ < 0 || (normalX === 0 && normalZ === 0)) return Infinity;
  const rayX = signX * abs(normalX);
  const rayZ = signZ * abs(normalZ);
  const level = abs(normalX * f64(bridge.firstX) + normalZ * f64(bridge.firstZ));
  return (level - rayX * line.startX - rayZ * line.startZ) / (rayX * line.stepX + rayZ * line.stepZ);
}
