// The points that wavefronts are sampled at: a grid's nodes, or a list of receivers.
import type { Grid, Vector } from '../../src/index.js';
import type { Scene } from '../scene/scene.js';

export interface Targets {
  /** The visitor's point may be reused. */
  forEachIn(low: Float64Array, high: Float64Array, visit: (index: number, point: Vector) => void): void;
}

export function nodesOf({ shape, strides, spacing }: Grid, { low: origin, scale }: Scene): Targets {
  const z = shape.length - 1;
  const steps = spacing.map((step, axis) => step * scale[axis]);
  const [first, last, point] = [0, 1, 2].map(() => shape.map(() => 0));
  return {
    forEachIn(low, high, visit) {
      for (let axis = 0; axis <= z; axis++) {
        first[axis] = Math.max(0, Math.ceil((low[axis] - origin[axis]) / steps[axis]));
        last[axis] = Math.min(shape[axis] - 1, Math.floor((high[axis] - origin[axis]) / steps[axis]));
      }
      for (let i = first[0]; i <= last[0]; i++) {
        point[0] = origin[0] + i * steps[0];
        for (let j = z === 2 ? first[1] : 0; j <= (z === 2 ? last[1] : 0); j++) {
          point[1] = origin[1] + j * steps[1];
          for (let k = first[z]; k <= last[z]; k++) {
            point[z] = origin[z] + k * steps[z];
            visit(i * strides[0] + j * strides[1] + k, point);
          }
        }
      }
    },
  };
}
