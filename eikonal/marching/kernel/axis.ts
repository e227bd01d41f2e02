// What stays the same along each axis during one march.
import { splat } from './lanes';

@unmanaged
export class Axis {
  inverseStep: v128;
  /** The step as the factor sees it: zero in a march from a front, which has no factor. */
  factorStep: v128;
  /** The source's index is whole + fraction, since one float32 would lose it on a long axis. */
  sourceWhole: v128;
  sourceFraction: v128;
  /** The change of the lattice index to the next node within a bundle, and the index's bits that count those. */
  stride: v128;
  placeBits: v128;
  /** What a step out of the bundle adds to that. */
  leap: v128;
  /** The change of the lattice index over four nodes, and its inverse as a float. */
  fourOn: v128;
  inverseFourOn: v128;
  /** 0, 1 or 2. */
  index: i32;
}

export const X = changetype<Axis>(memory.data(offsetof<Axis>(), 16));
export const Y = changetype<Axis>(memory.data(offsetof<Axis>(), 16));
export const Z = changetype<Axis>(memory.data(offsetof<Axis>(), 16));

export function axisAt(index: i32): Axis {
  return index === 0 ? X : index === 1 ? Y : Z;
}

export let factored = false;

/** Call for each axis before a march. */
export function placeSource(index: i32, step: f64, position: f64, isFactored: bool): void {
  const axis = axisAt(index);
  factored = isFactored;
  axis.inverseStep = splat(f32(1 / step));
  axis.factorStep = splat(isFactored ? f32(step) : 0);
  axis.sourceWhole = i32x4.splat(i32(nearest(position)));
  axis.sourceFraction = splat(f32(position - nearest(position)));
}
