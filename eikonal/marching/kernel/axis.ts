// What stays the same along each axis during one march.
import { splat } from './lanes';
import { strideX, strideY } from './lattice';

@unmanaged
export class Axis {
  inverseStep: v128;
  /** The step as the factor sees it: zero in a march from a front, which has no factor. */
  factorStep: v128;
  /** The source's index is whole + fraction, since one float32 would lose it on a long axis. */
  sourceWhole: v128;
  sourceFraction: v128;
  stride: i32;
  /** 0, 1 or 2. */
  index: i32;
}

export const X = changetype<Axis>(memory.data(offsetof<Axis>(), 16));
export const Y = changetype<Axis>(memory.data(offsetof<Axis>(), 16));
export const Z = changetype<Axis>(memory.data(offsetof<Axis>(), 16));

export let factored = false;

/** Call for each axis before a march. */
export function placeSource(index: i32, step: f64, position: f64, isFactored: bool): void {
  const axis = index === 0 ? X : index === 1 ? Y : Z;
  factored = isFactored;
  axis.index = index;
  axis.stride = index === 0 ? strideX : index === 1 ? strideY : 1;
  axis.inverseStep = splat(f32(1 / step));
  axis.factorStep = splat(isFactored ? f32(step) : 0);
  axis.sourceWhole = i32x4.splat(i32(nearest(position)));
  axis.sourceFraction = splat(f32(position - nearest(position)));
}
