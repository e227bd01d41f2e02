// The source factors (20): u1 = N₀(v) and u2 = ½ (N₀(v) + Nₓ(v)), with v the way from the source to x.
import { convexNorm, guessSlowness, minimum } from '../../elastic/kernel/segment';
import { evaluate, sourceSpeed2, typicalSpeed2, useRecord, useSource } from '../../elastic/kernel/surface';
import { wave } from '../../elastic/kernel/wave';
import { Slot } from './front';
import { layout, recordOf } from './lattice';

export const NO_FACTOR = 0;
export const AVERAGED = 2;
/** u2 may bend by this share of the time across a cell, from one node to the next. */
const ROUGHEST: f64 = 0.25;
/** u1 is scaled down until its slowness is this many times the local one at most. */
const FACTOR_CAP: f64 = 1.5;

/** Of one axis. */
@unmanaged
class Axis {
  /** The source's fractional index, and the spacing. */
  source: f64;
  step: f64;
  /** The index of the node in hand, and its offset from the source. */
  offset: f64;
  index: i32;
  count: i32;
  stride: i32;
}

const AXIS_BYTES = 48;
const axes = memory.data(3 * AXIS_BYTES, 16);
export let factorKind = NO_FACTOR;
/** The first node, by the grid's index, at which the medium is too rough for u2. */
let roughSample = -1;

function axisAt(index: i32): Axis {
  return changetype<Axis>(axes + index * AXIS_BYTES);
}

export function setFactor(kind: i32): void {
  factorKind = kind;
  roughSample = -1;
}

export function firstRoughSample(): i32 {
  return roughSample;
}

export function placeSource(index: i32, source: f64, step: f64, count: i32, stride: i32): void {
  const axis = axisAt(index);
  axis.source = source;
  axis.step = step;
  axis.count = count;
  axis.stride = stride;
}

function moveAlong(axis: Axis, index: i32): i32 {
  axis.index = index;
  axis.offset = (f64(index) - axis.source) * axis.step;
  return index * axis.stride;
}

/** The derivative, at `own`, of the polynomial that is 1 at `tap` and 0 at the other whole numbers below `taps`. */
function lagrangeSlope(taps: i32, own: i32, tap: i32): f64 {
  let weight = 1 / f64(tap - own);
  for (let other = 0; other < taps; other++)
    if (other !== own && other !== tap) weight *= f64(own - other) / f64(tap - other);
  return weight;
}

/** ∂Nₓ(v)/∂x with v fixed, which is −½ N ∂G/∂x with p fixed. Differences of G are of fourth order, up to the edges. */
function mediumSlope(slot: Slot, axis: Axis, time: f64): f64 {
  const taps = min(axis.count, 5);
  const own = axis.index - max(0, min(axis.index - 2, axis.count - taps));
  let slope: f64 = 0;
  let bend: f64 = 0;
  for (let tap = 0; tap < taps; tap++) {
    if (tap === own) continue;
    useRecord(recordOf(slot.sample + (tap - own) * axis.stride));
    evaluate(minimum.x, minimum.y, minimum.z, false);
    slope += lagrangeSlope(taps, own, tap) * (wave.squared - 1);
    if (abs(tap - own) === 1) bend += wave.squared - 1;
  }
  const slowness = sqrt(minimum.x * minimum.x + minimum.y * minimum.y + minimum.z * minimum.z);
  const isInner = own > 0 && own < taps - 1;
  if (isInner && 0.25 * time * abs(bend) > ROUGHEST * slowness * axis.step && roughSample < 0)
    roughSample = slot.sample;
  return (-0.5 * time * slope) / axis.step;
}

function averageWithLocal(slot: Slot): void {
  useRecord(recordOf(slot.sample));
  const time = convexNorm(axisAt(0).offset, axisAt(1).offset, axisAt(2).offset);
  const varies = layout.recordStride !== 0;
  slot.factor = 0.5 * (slot.factor + time);
  slot.factorX = 0.5 * (slot.factorX + minimum.x + (varies ? mediumSlope(slot, axisAt(0), time) : 0));
  slot.factorY = 0.5 * (slot.factorY + minimum.y + (varies ? mediumSlope(slot, axisAt(1), time) : 0));
  slot.factorZ = 0.5 * (slot.factorZ + minimum.z + (varies ? mediumSlope(slot, axisAt(2), time) : 0));
}

/** Where the medium is much faster than at the source, the curvature of u1 would swamp the differences. */
function capFactor(slot: Slot): void {
  const share2 = (FACTOR_CAP * FACTOR_CAP * sourceSpeed2) / typicalSpeed2(recordOf(slot.sample));
  if (share2 >= 1) return;
  slot.cap = sqrt(share2);
  slot.factor *= slot.cap;
  slot.factorX *= slot.cap;
  slot.factorY *= slot.cap;
  slot.factorZ *= slot.cap;
}

/** Sets the slot's place and its factor. The vector is a guess at the factor's gradient, or 0. */
export function placeSlot(slot: Slot, node: i32, guessX: f64, guessY: f64, guessZ: f64): void {
  const i = node / layout.strideX;
  const inPlane = node - i * layout.strideX;
  const j = inPlane / layout.strideY;
  slot.node = node;
  slot.sample =
    moveAlong(axisAt(0), i) + moveAlong(axisAt(1), j) + moveAlong(axisAt(2), inPlane - j * layout.strideY);
  const x = axisAt(0).offset;
  const y = axisAt(1).offset;
  const z = axisAt(2).offset;
  const distance2 = x * x + y * y + z * z;
  slot.nearness = 1 / sqrt(f32(distance2));
  slot.cap = 1;
  slot.factor = 0;
  slot.factorX = 0;
  slot.factorY = 0;
  slot.factorZ = 0;
  if (factorKind === NO_FACTOR || distance2 === 0) return;
  if (guessX * x + guessY * y + guessZ * z > 0) guessSlowness(guessX, guessY, guessZ);
  else guessSlowness(x, y, z);
  useSource();
  slot.factor = convexNorm(x, y, z);
  slot.factorX = minimum.x;
  slot.factorY = minimum.y;
  slot.factorZ = minimum.z;
  if (factorKind === AVERAGED) averageWithLocal(slot);
  else capFactor(slot);
}

/** u2 at the slot last placed, which beside the source is the time to third order. Its slowness is left in `minimum`. */
export function seedTime(slot: Slot): f64 {
  const x = axisAt(0).offset;
  const y = axisAt(1).offset;
  const z = axisAt(2).offset;
  guessSlowness(x, y, z);
  if (x === 0 && y === 0 && z === 0) return 0;
  useSource();
  const atSource = convexNorm(x, y, z);
  useRecord(recordOf(slot.sample));
  return 0.5 * (atSource + convexNorm(x, y, z));
}
