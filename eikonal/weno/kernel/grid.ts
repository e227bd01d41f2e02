// The grid, and which of its nodes still need work. Lengths are in units of the shortest spacing.

const SETTLED: u8 = 0;
const STALE: u8 = 1;
// Any other state is a node of the source's patch, which keeps its value.

@unmanaged
export class Axis {
  step: f64;
  inverseStep: f64;
  /** The source's fractional index. */
  source: f64;
  /** Of the node in hand: the mean of the two WENO derivatives, and half their difference. */
  slope: f64;
  spread: f64;
  /** Of the node in hand. */
  index: i32;
  /** 1 along y in 2-D. */
  count: i32;
  stride: i32;
}

const AXIS_BYTES = 64;
const axes = memory.data(3 * AXIS_BYTES, 16);
export const X = changetype<Axis>(axes);
export const Y = changetype<Axis>(axes + AXIS_BYTES);
export const Z = changetype<Axis>(axes + 2 * AXIS_BYTES);

let states: usize = 0;
/** A smaller change does not make the neighbours stale. */
let noticeable: f64 = 0;
let largestChange: f64 = 0;
let mostChanged = 0;

export function axisAt(index: i32): Axis {
  return changetype<Axis>(axes + index * AXIS_BYTES);
}

export function setAxis(index: i32, count: i32, stride: i32, step: f64, source: f64): void {
  const axis = axisAt(index);
  axis.count = count;
  axis.stride = stride;
  axis.step = step;
  axis.inverseStep = 1 / step;
  axis.source = source;
}

export function setStates(address: usize, least: f64): void {
  states = address;
  noticeable = least;
}

export function offsetAlong(axis: Axis): f64 {
  return (f64(axis.index) - axis.source) * axis.step;
}

export function distanceHere(): f64 {
  return sqrt(
    offsetAlong(X) * offsetAlong(X) + offsetAlong(Y) * offsetAlong(Y) + offsetAlong(Z) * offsetAlong(Z),
  );
}

/** Turns to the nth node along an axis, counted from the end that `isReversed` says. */
export function moveTo(axis: Axis, count: i32, isReversed: i32): i32 {
  axis.index = isReversed ? axis.count - 1 - count : count;
  return axis.index * axis.stride;
}

/** Says whether the node needs an update, which it is then taken to get. */
export function takeIfStale(node: i32): bool {
  if (load<u8>(states + node) !== STALE) return false;
  store<u8>(states + node, SETTLED);
  return true;
}

function wake(node: i32): void {
  const state = load<u8>(states + node);
  store<u8>(states + node, max(state, STALE));
}

function wakeAlong(axis: Axis, node: i32): void {
  if (axis.index > 0) wake(node - axis.stride);
  if (axis.index > 1) wake(node - 2 * axis.stride);
  if (axis.index < axis.count - 1) wake(node + axis.stride);
  if (axis.index < axis.count - 2) wake(node + 2 * axis.stride);
}

/** Returns the largest change since `mostChangedNode` was last asked. */
export function noteChange(node: i32, change: f64): f64 {
  if (!(change <= largestChange)) {
    largestChange = change <= Infinity ? change : Infinity;
    mostChanged = node;
  }
  if (change > noticeable) {
    wake(node);
    wakeAlong(X, node);
    wakeAlong(Y, node);
    wakeAlong(Z, node);
  }
  return largestChange;
}

export function mostChangedNode(): i32 {
  largestChange = 0;
  return mostChanged;
}
