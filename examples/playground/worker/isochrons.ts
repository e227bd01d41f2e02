// Lines of equal time, by marching squares, and places for their labels.
import type { Point, TraveltimeTable } from 'raybeam';
import type { Label, Segments } from '../jobs.js';
import { fractionsOf } from './sampling.js';

/** A cell's corners in order round it, and the first again. */
const CORNER_X = [0, 1, 1, 0, 0];
const CORNER_Z = [0, 0, 1, 1, 0];
/** More lines than this in one cell would only fill it. */
const MOST_IN_CELL = 32;
const LABEL_SAMPLES = 400;

export function isochronsOf({ grid, values }: TraveltimeTable, interval: number): Segments {
  const [columns, rows] = grid.shape;
  const numbers: number[] = [];
  const levels = new Float64Array(5);
  for (let column = 0; column < columns - 1; column++) {
    for (let row = 0; row < rows - 1; row++) {
      const node = column * rows + row;
      levels[0] = levels[4] = values[node] / interval;
      levels[1] = values[node + rows] / interval;
      levels[2] = values[node + rows + 1] / interval;
      levels[3] = values[node + 1] / interval;
      const low = Math.min(levels[0], levels[1], levels[2], levels[3]);
      const high = Math.max(levels[0], levels[1], levels[2], levels[3]);
      // That also leaves out cells with a corner that no wave reaches.
      if (!(high - low < MOST_IN_CELL)) continue;
      for (let level = Math.floor(low) + 1; level <= high; level++) {
        // A line cuts two sides or all four, so the points pair up.
        for (let side = 0; side < 4; side++) {
          if (levels[side] < level === levels[side + 1] < level) continue;
          const share = (level - levels[side]) / (levels[side + 1] - levels[side]);
          numbers.push(
            (column + CORNER_X[side] + share * (CORNER_X[side + 1] - CORNER_X[side])) / (columns - 1),
            (row + CORNER_Z[side] + share * (CORNER_Z[side + 1] - CORNER_Z[side])) / (rows - 1),
          );
        }
      }
    }
  }
  return new Float32Array(numbers);
}

/** Where every other isochron cuts the line from the source to the farthest corner. */
export function labelsOf(table: TraveltimeTable, source: Point, interval: number): Label[] {
  const { grid } = table;
  const corner = fractionsOf(grid, source).map((part, axis) => (part < 0.5 ? grid.end : grid.origin)[axis]);
  const along = (step: number): Point =>
    source.map((start, axis) => start + ((corner[axis] - start) * step) / LABEL_SAMPLES);
  const labels: Label[] = [];
  let before = 0;
  for (let step = 1; step < LABEL_SAMPLES; step++) {
    const time = table.at(along(step));
    const level = 2 * interval * Math.floor(time / (2 * interval));
    if (Number.isFinite(time) && before < level)
      labels.push({ time: level, at: fractionsOf(grid, along(step - (time - level) / (time - before))) });
    before = time;
  }
  return labels;
}
