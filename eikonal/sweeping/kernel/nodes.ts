// What the sweeps need of each node, found once: its group slowness along the grid's edges (section
// 3.8 of the paper), the inflections of its slowness curve, and the factor T0 of (33).
import { findInflections, hullNorm, inflection, isConvex } from '../../elastic/kernel/line';
import { guessSlowness, minimum, setLastStep } from '../../elastic/kernel/segment';
import { useRecord, useSource } from '../../elastic/kernel/surface';
import { Bridge, findBridge } from './bridges';

export const NO_FACTOR = 0;
export const ADDITIVE = 1;
export const MULTIPLICATIVE = 2;

export const SETTLED: u8 = 0;
/** A neighbour has changed since the node was last solved. */
export const STALE: u8 = 1;
/** A wall, or a node whose time was given. */
export const FIXED: u8 = 2;

@unmanaged
export class Node {
  /** T0 and its gradient. */
  factor: f64;
  factorX: f64;
  factorZ: f64;
  /** The time along an edge. */
  timeX: f64;
  timeZ: f64;
  firstInflection: f32;
  secondInflection: f32;
}

/** A node is followed by its bridges for the x and the z axis. */
const NODE_BYTES = 80;
const MOST_CREASES = 4;

let nodes: usize = 0;
let records: usize = 0;
let recordStride: usize = 0;
/** τ, as float64: infinite until the node is reached. */
export let unknowns: usize = 0;
export let states: usize = 0;
export let countX = 0;
export let countZ = 0;
export let stepX: f64 = 1;
export let stepZ: f64 = 1;
export let factorKind = 0;
let sourceX: f64 = 0;
let sourceZ: f64 = 0;

export function setLayout(
  nx: i32,
  nz: i32,
  dx: f64,
  dz: f64,
  nodeArray: usize,
  unknownArray: usize,
  stateArray: usize,
  recordArray: usize,
  stride: usize,
): void {
  countX = nx;
  countZ = nz;
  stepX = dx;
  stepZ = dz;
  nodes = nodeArray;
  unknowns = unknownArray;
  states = stateArray;
  records = recordArray;
  recordStride = stride;
  setLastStep(1e-6);
}

export function nodeAt(index: i32): Node {
  return changetype<Node>(nodes + usize(index) * NODE_BYTES);
}

export function bridgeOf(node: Node, axis: i32): Bridge {
  return changetype<Bridge>(changetype<usize>(node) + offsetof<Node>() + axis * offsetof<Bridge>());
}

function recordOf(index: i32): usize {
  return records + usize(index) * recordStride;
}

/** Takes up a node's own surface. */
export function useNode(index: i32): void {
  useRecord(recordOf(index));
}

function isLikePrevious(index: i32): bool {
  return index > 0 && memory.compare(recordOf(index), recordOf(index - 1), 28) === 0;
}

/** For one column. */
export function describeNodes(i: i32): void {
  for (let index = i * countZ; index < (i + 1) * countZ; index++) {
    const node = nodeAt(index);
    if (isLikePrevious(index)) {
      memory.copy(changetype<usize>(node), changetype<usize>(nodeAt(index - 1)), NODE_BYTES);
      continue;
    }
    useNode(index);
    findInflections();
    node.firstInflection = f32(inflection(0));
    node.secondInflection = f32(inflection(1));
    guessSlowness(1, 0, 0);
    node.timeX = hullNorm(stepX, 0, 0);
    guessSlowness(0, 0, 1);
    node.timeZ = hullNorm(0, 0, stepZ);
    if (isConvex()) continue;
    findBridge(bridgeOf(node, 0), 1, 0);
    findBridge(bridgeOf(node, 1), 0, 1);
  }
}

export function placeSource(kind: i32, i: f64, k: f64): void {
  factorKind = kind;
  sourceX = i;
  sourceZ = k;
  creaseCount = 0;
}

/** For one column. */
export function setFactors(i: i32): void {
  const x = (f64(i) - sourceX) * stepX;
  useSource();
  findInflections();
  for (let k = 0; k < countZ; k++) {
    const node = nodeAt(i * countZ + k);
    const z = (f64(k) - sourceZ) * stepZ;
    if (k === 0 || minimum.x * x + minimum.z * z <= 0) guessSlowness(x, 0, z);
    node.factor = x === 0 && z === 0 ? 0 : hullNorm(x, 0, z);
    node.factorX = minimum.x;
    node.factorZ = minimum.z;
  }
}

/** Lines through the source on which T0 has a crease, as unit vectors. See ../../elastic/creases.ts. */
const creases = memory.data(MOST_CREASES * 16, 8);
let creaseCount = 0;

export function addCrease(x: f64, z: f64): void {
  if (creaseCount === MOST_CREASES) return;
  store<f64>(creases + 16 * creaseCount, x);
  store<f64>(creases + 16 * creaseCount++, z, 8);
}

/** Whether a crease runs between a node and the one some steps from it, or through either. */
export function isAcrossCrease(i: i32, k: i32, stepsX: i32, stepsZ: i32): bool {
  for (let crease = creases; crease < creases + 16 * creaseCount; crease += 16) {
    const perX = stepX * load<f64>(crease, 8);
    const perZ = -stepZ * load<f64>(crease);
    const side = (f64(i) - sourceX) * perX + (f64(k) - sourceZ) * perZ;
    if (side * (side + stepsX * perX + stepsZ * perZ) <= 1e-6) return true;
  }
  return false;
}
