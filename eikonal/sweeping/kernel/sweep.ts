// The local solver and the sweeps of Huang et al. (2020), section 3. In a triangle, the differences
// (16), (20) and (27) all make each component of the slowness a linear function of the unknown τ.
import {
  cutAt,
  cutAtExtrema,
  falsePosition,
  isConvex,
  line,
  setInflections,
  valueAt,
} from '../../elastic/kernel/line';
import { wave } from '../../elastic/kernel/wave';
import { crossingOf, isUnder } from './bridges';
import {
  ADDITIVE,
  bridgeOf,
  countX,
  countZ,
  FIXED,
  factorKind,
  isAcrossCrease,
  MULTIPLICATIVE,
  NO_FACTOR,
  Node,
  nodeAt,
  SETTLED,
  STALE,
  states,
  stepX,
  stepZ,
  unknowns,
  useNode,
} from './nodes';

/** Along the edge from one neighbour, the time across it is `slope` τ − `known`. */
@unmanaged
class Side {
  slope: f64;
  known: f64;
  /** The τ of a ray along the edge: (18), (25) and (32). Infinite if the neighbour has no time. */
  alongEdge: f64;
  /** +1 for the neighbour on the low side, and −1 for the other. */
  direction: f64;
}

const SIDE_BYTES = 32;
/** The low and the high side in x, then in z. */
const sides = memory.data(4 * SIDE_BYTES, 16);
/** A smaller relative gain is rounding. */
const NOTICEABLE: f64 = 1e-13;
const STRAY_RATE: f64 = 4;

let largestChange: f64 = 0;
let mostChanged = 0;

function sideAt(index: i32): Side {
  return changetype<Side>(sides + index * SIDE_BYTES);
}

function unknownAt(index: i32): f64 {
  return load<f64>(unknowns + (index << 3));
}

/**
 * How far the factor is left out across its crease, from 0 to 1. It is right there only as long as the
 * times keep to T0, so it is given up as they stray by a part of the time along an edge.
 */
function unfactoredShare(neighbour: i32, edgeTime: f64): f64 {
  const node = nodeAt(neighbour);
  const stray = abs(timeOf(node, unknownAt(neighbour)) - node.factor) / edgeTime;
  return min(max(STRAY_RATE * stray - 0.01, 0), 1);
}

/** For the neighbour that lies the given steps before the node. */
function setSide(side: Side, i: i32, k: i32, stepsX: i32, stepsZ: i32): void {
  const node = nodeAt(i * countZ + k);
  const neighbour = (i - stepsX) * countZ + k - stepsZ;
  const isInside = u32(i - stepsX) < u32(countX) && u32(k - stepsZ) < u32(countZ);
  side.alongEdge = Infinity;
  if (!isInside || unknownAt(neighbour) === Infinity) return;
  const edgeTime = stepsX === 0 ? node.timeZ : node.timeX;
  let rise = stepsX * stepX * node.factorX + stepsZ * stepZ * node.factorZ;
  if (factorKind !== NO_FACTOR && isAcrossCrease(i, k, -stepsX, -stepsZ))
    rise += unfactoredShare(neighbour, edgeTime) * (node.factor - nodeAt(neighbour).factor - rise);
  side.direction = stepsX + stepsZ;
  side.slope = factorKind === MULTIPLICATIVE ? node.factor + rise : 1;
  side.known =
    factorKind === MULTIPLICATIVE
      ? node.factor * unknownAt(neighbour)
      : unknownAt(neighbour) - (factorKind === ADDITIVE ? rise : 0);
  // Beside the source, a side that faces away from it can have no positive slope.
  if (side.slope > 1e-9 * node.factor) side.alongEdge = (side.known + edgeTime) / side.slope;
}

/** The causality condition (17), for the ray last evaluated. */
function isCausal(x: Side, z: Side): bool {
  return x.direction * wave.rayX >= 0 && z.direction * wave.rayZ >= 0;
}

/** The least causal root below `ceiling`, or `ceiling`, which is no more than the triangle's two edges give. */
function solveTriangle(node: Node, x: Side, z: Side, ceiling: f64): f64 {
  if (x.alongEdge === Infinity || z.alongEdge === Infinity) return ceiling;
  // (37), (41) and (46): the time rises along at least one of the edges.
  const floor = min(x.known / x.slope, z.known / z.slope);
  if (floor >= ceiling) return ceiling;
  line.stepX = (x.direction * x.slope) / stepX;
  line.stepZ = (z.direction * z.slope) / stepZ;
  line.startX = (x.direction * (x.slope * floor - x.known)) / stepX;
  line.startZ = (z.direction * (z.slope * floor - z.known)) / stepZ;
  const span = ceiling - floor;
  let before = valueAt(0, false);
  if (isConvex()) {
    // Only the larger root can be causal, and the ceiling is beyond it only if √G rises through 1 there.
    const after = valueAt(span, false);
    if (after <= 0 || wave.rayX * line.stepX + wave.rayZ * line.stepZ <= 0) return ceiling;
    if (before < 0) {
      const root = falsePosition(0, before, span, after, false);
      return isCausal(x, z) ? floor + root : ceiling;
    }
  }
  const count = cutAtExtrema(0, span);
  for (let index = 1; index < count; index++) {
    const after = valueAt(cutAt(index), false);
    if (before <= 0 && after > 0) {
      const root = falsePosition(cutAt(index - 1), before, cutAt(index), after, false);
      const slownessX = line.startX + root * line.stepX;
      const slownessZ = line.startZ + root * line.stepZ;
      const isBridged =
        isUnder(bridgeOf(node, 0), slownessX, slownessZ) || isUnder(bridgeOf(node, 1), slownessX, slownessZ);
      if (isCausal(x, z) && !isBridged) return floor + root;
    }
    before = after;
  }
  const crossing = min(
    crossingOf(bridgeOf(node, 0), x.direction, z.direction),
    crossingOf(bridgeOf(node, 1), x.direction, z.direction),
  );
  return min(ceiling, floor + crossing);
}

function timeOf(node: Node, unknown: f64): f64 {
  return factorKind === MULTIPLICATIVE
    ? node.factor * unknown
    : unknown + (factorKind === ADDITIVE ? node.factor : 0);
}

function wake(index: i32): void {
  if (load<u8>(states + index) === SETTLED) store<u8>(states + index, STALE);
}

function wakeNeighbours(i: i32, k: i32): void {
  const index = i * countZ + k;
  if (i > 0) wake(index - countZ);
  if (i < countX - 1) wake(index + countZ);
  if (k > 0) wake(index - 1);
  if (k < countZ - 1) wake(index + 1);
}

/** Fixes a node's time. */
export function pin(i: i32, k: i32, time: f64): void {
  const index = i * countZ + k;
  const factor = nodeAt(index).factor;
  const scaled = factor > 0 ? time / factor : 1;
  store<f64>(
    unknowns + (index << 3),
    factorKind === MULTIPLICATIVE ? scaled : time - timeOf(nodeAt(index), 0),
  );
  store<u8>(states + index, FIXED);
  wakeNeighbours(i, k);
}

/** Returns by how much the node's time fell, as a share of it. */
function update(i: i32, k: i32): f64 {
  const index = i * countZ + k;
  const node = nodeAt(index);
  const old = unknownAt(index);
  for (let side = 0; side < 4; side++) {
    const direction = 1 - 2 * (side & 1);
    setSide(sideAt(side), i, k, side < 2 ? direction : 0, side < 2 ? 0 : direction);
  }
  let least = old;
  for (let side = 0; side < 4; side++) least = min(least, sideAt(side).alongEdge);
  if (least === Infinity) return 0;
  useNode(index);
  setInflections(node.firstInflection, node.secondInflection);
  for (let triangle = 0; triangle < 4; triangle++)
    least = solveTriangle(node, sideAt(triangle & 1), sideAt(2 + (triangle >> 1)), least);
  const change = old === Infinity ? 1 : 1 - timeOf(node, least) / timeOf(node, old);
  if (!(change > NOTICEABLE)) return 0;
  store<f64>(unknowns + (index << 3), least);
  wakeNeighbours(i, k);
  if (change > largestChange) {
    largestChange = change;
    mostChanged = index;
  }
  return change;
}

/** Of the changes since it was last asked. */
export function mostChangedNode(): i32 {
  largestChange = 0;
  return mostChanged;
}

/** One column, up or down. Returns the sum of its relative changes. */
export function sweep(i: i32, downward: bool): f64 {
  let sum: f64 = 0;
  for (let count = 0; count < countZ; count++) {
    const k = downward ? count : countZ - 1 - count;
    if (load<u8>(states + i * countZ + k) !== STALE) continue;
    store<u8>(states + i * countZ + k, SETTLED);
    sum += update(i, k);
  }
  return sum;
}
