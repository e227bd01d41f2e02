// One step of Newton's method towards a point, in the launch angles and the time.
import { along, dot, norm, unit, type Vector, vectorAt } from '../../src/index.js';
import { turningAxes } from '../tracing/launch.js';

export interface Aim {
  /** How much later the ray's wavefront goes through the point. */
  readonly delay: number;
  /** How far from the ray the point then is. */
  readonly miss: number;
  /** The turn about each launch axis that would hit the point, if the tube were linear. */
  readonly turn: number[];
  /** The tube's least width for a unit of angle. */
  readonly width: number;
}

export function aimAt(point: Vector, state: Float64Array, rate: Float64Array): Aim {
  const d = point.length;
  const offset = along(point, -1, state);
  const delay = dot(offset, vectorAt(state, d, d));
  const across = along(offset, -delay, rate);
  const column = (start: number): number[] =>
    along(vectorAt(state, start, d), delay, vectorAt(rate, start, d));
  const a = column(2 * d);
  const aa = dot(a, a);
  if (d === 2) return { delay, miss: norm(across), turn: [dot(a, across) / aa], width: Math.sqrt(aa) };
  const b = column(4 * d);
  const [ab, bb, alongA, alongB] = [dot(a, b), dot(b, b), dot(a, across), dot(b, across)];
  const determinant = Math.max(0, aa * bb - ab * ab);
  const turn = [(bb * alongA - ab * alongB) / determinant, (aa * alongB - ab * alongA) / determinant];
  return { delay, miss: norm(across), turn, width: Math.sqrt(determinant / (aa + bb)) || 0 };
}

export function turned(direction: Vector, turn: readonly number[]): number[] {
  return unit(turningAxes(direction).reduce((sum, axis, index) => along(sum, turn[index], axis), direction));
}
