// Where a gradient may change the model.
import { distance, flatIndex, forEachInBox, type Grid, type Point } from '../../../src/index.js';

/** A gradient is singular at each source and receiver, and is faded over this many cells round them. */
const FADE_CELLS = 8;

export function fadedAtStations(grid: Grid, stations: readonly Point[]): Float64Array {
  const weights = new Float64Array(grid.size).fill(1);
  for (const station of stations) {
    const at = grid.locate(station);
    const first = at.map((index) => Math.max(0, Math.ceil(index - FADE_CELLS)));
    const last = at.map((index, axis) => Math.min(grid.shape[axis] - 1, Math.floor(index + FADE_CELLS)));
    forEachInBox(first, last, (indices) => {
      const node = flatIndex(indices, grid.strides);
      weights[node] = Math.min(
        weights[node],
        Math.sin((Math.PI / 2) * Math.min(1, distance(indices, at) / FADE_CELLS)) ** 2,
      );
    });
  }
  return weights;
}
