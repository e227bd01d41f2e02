// The data domain's first step: the traces of a whole array, from those of some of its sensors.
import { countOf, flatIndex, forEachIndex, type Grid, type Point, stridesOf } from '../../../src/index.js';
import { quickLength } from '../../../src/numerics/fft/index.js';
import { type Blend, mapAxes } from '../../../src/numerics/index.js';
import { polynomialTaps } from '../../../waves/index.js';
import type { LinearOperator } from '../../linear/operator.js';
import type { EvenArray } from './even-array.js';

/** Curvelets are periodic. This share of unmeasured places and samples keeps one edge of the data from the other. */
const MARGIN = 0.1;

export function volumeOf({ shape }: EvenArray, steps: number): number[] {
  return [...shape, steps].map((count) => quickLength(count * (1 + MARGIN)));
}

/** Φ: from the volume to the measured traces. */
export function samplingOf({ places }: EvenArray, volume: readonly number[], steps: number): LinearOperator {
  const starts = places.map((indices) => flatIndex([...indices, 0], stridesOf(volume)));
  const [rows, columns] = [places.length * steps, countOf(volume)];
  return {
    rows,
    columns,
    forward(values) {
      const traces = new Float64Array(rows);
      for (const [nth, start] of starts.entries())
        traces.set(values.subarray(start, start + steps), nth * steps);
      return traces;
    },
    adjoint(traces) {
      const values = new Float64Array(columns);
      for (const [nth, start] of starts.entries())
        values.set(traces.subarray(nth * steps, (nth + 1) * steps), start);
      return values;
    },
  };
}

/** The array's traces. Where it is coarser than the grid they are read at each node, or reversed waves would leak through the gaps. */
export function tracesOf(
  array: EvenArray,
  values: Float64Array,
  volume: readonly number[],
  steps: number,
  grid: Grid,
): { sensors: Point[]; data: ArrayLike<number>[] } {
  const coordinates = array.shape.map((count, axis) => {
    const [start, pitch, spacing] = [array.origin[axis], array.pitch[axis], grid.spacing[axis]];
    if (pitch < 1.01 * spacing) return Array.from({ length: count }, (_, nth) => start + nth * pitch);
    return Array.from({ length: grid.shape[axis] }, (_, node) => grid.origin[axis] + node * spacing).filter(
      (place) => place > start - spacing / 2 && place < start + (count - 1) * pitch + spacing / 2,
    );
  });
  const maps = coordinates.map((along, axis) =>
    along.map((place): Blend => {
      const { first, weights } = polynomialTaps(
        (place - array.origin[axis]) / array.pitch[axis],
        array.shape[axis],
        6,
      );
      return { first, weights: [...weights] };
    }),
  );
  const [read, length] = [mapAxes(values, volume, maps), volume[volume.length - 1]];
  const [sensors, data]: [Point[], ArrayLike<number>[]] = [[], []];
  forEachIndex(
    coordinates.map((along) => along.length),
    (indices, nth) => {
      sensors.push([...coordinates.map((along, axis) => along[indices[axis]]), array.depth]);
      data.push(read.subarray(nth * length, nth * length + steps));
    },
  );
  return { sensors, data };
}
