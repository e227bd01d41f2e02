// Short vectors as plain arrays, for work outside the inner loops.
import { withY } from '../grid/indexing.js';

export type Vector = readonly number[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}

export function norm(a: ArrayLike<number>): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) ** 2;
  return Math.sqrt(sum);
}

export function unit(a: Vector): number[] {
  const length = norm(a);
  return a.map((part) => part / length);
}

/** a + factor × b. */
export function along(a: Vector, factor: number, b: ArrayLike<number>): number[] {
  return a.map((part, axis) => part + factor * b[axis]);
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** (x, z) as (x, 0, z). */
export function inSpace(a: Vector): Vector {
  return withY(a, 0);
}

/** `count` numbers of a longer array. */
export function vectorAt(values: ArrayLike<number>, start: number, count: number): number[] {
  return count === 2
    ? [values[start], values[start + 1]]
    : [values[start], values[start + 1], values[start + 2]];
}

/** The same angle, within a half turn of 0. */
export function wrappedAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** The angle from +z and the azimuth of a direction of travel. */
export function anglesOf(direction: Vector): [number, number] {
  // Adding 0 turns −0 into 0, which keeps a vertical ray's angles from flipping by a half or a whole turn.
  const [x, y, z] = inSpace(direction).map((part) => part + 0);
  const azimuth = Math.atan2(x, y);
  return [
    Math.atan2(direction.length === 3 ? Math.hypot(x, y) : x, z),
    azimuth < 0 ? (azimuth + 2 * Math.PI) % (2 * Math.PI) : azimuth,
  ];
}

/** The unit vector with these angles. Without an azimuth it is in 2-D. */
export function directionOf(angle: number, azimuth?: number): number[] {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return azimuth === undefined ? [sin, cos] : [sin * Math.sin(azimuth), sin * Math.cos(azimuth), cos];
}

/** Directions of travel, in radians. A ray of no length has all four zero. */
export interface RayAngles {
  /** At the source, from +z (down). In 2-D it is signed, positive towards +x. */
  readonly takeoff: number;
  /** The same, at the receiver. */
  readonly incidence: number;
  /** At the source, clockwise from +y (north), 0 to 2π. A 2-D ray heads along x: π/2 or 3π/2. */
  readonly azimuth: number;
  /** The same, at the receiver. */
  readonly incidenceAzimuth: number;
}

/** Adds factor × values to `total`, and returns it. */
export function addScaled<Total extends Float32Array | Float64Array>(
  total: Total,
  factor: number,
  values: ArrayLike<number>,
): Total {
  for (let at = 0; at < total.length; at++) total[at] += factor * values[at];
  return total;
}

/** The greatest size of any entry. */
export function largestOf(values: ArrayLike<number>): number {
  let most = 0;
  for (let at = 0; at < values.length; at++) most = Math.max(most, Math.abs(values[at]));
  return most;
}

/** The upper one, of an even count. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
