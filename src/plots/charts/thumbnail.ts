// A small map of the sizes of some values, such as errors.
import type { Grid } from '../../grid/grid.js';
import { largestOf } from '../../numerics/vectors.js';
import { colourBar, imageIn } from '../colours.js';
import { frameRound, svgDocument } from '../svg.js';

/** Plain data, with z fastest. */
export interface Thumbnail {
  readonly columns: number;
  readonly rows: number;
  /** Its height over its width. */
  readonly aspect: number;
  readonly values: Float32Array;
}

const MOST_PIXELS = 128;
const SIDE = 170;

/** In 3-D it looks along y. Each pixel has the largest size behind it, so that no lone error is lost. */
export function thumbnailOf({ shape, extent, dimensions }: Grid, values: ArrayLike<number>): Thumbnail {
  const [nx, nz] = dimensions === 1 ? [shape[0], 1] : [shape[0], shape[dimensions - 1]];
  const [columns, rows] = [nx, nz].map((count) => Math.min(count, MOST_PIXELS));
  const pixels = new Float32Array(columns * rows).fill(Number.NaN);
  for (let node = 0; node < values.length; node++) {
    const [x, z, size] = [Math.floor((node * nx) / values.length), node % nz, Math.abs(values[node])];
    const at = Math.floor((x * columns) / nx) * rows + Math.floor((z * rows) / nz);
    if (Number.isFinite(size) && !(pixels[at] >= size)) pixels[at] = size;
  }
  return { columns, rows, aspect: dimensions === 1 ? 0 : extent[dimensions - 1] / extent[0], values: pixels };
}

export function thumbnailSvg({ columns, rows, aspect, values }: Thumbnail): string {
  const max = largestOf(values.filter(Number.isFinite)) || 1;
  const shown = Math.min(Math.max(aspect, 0.5), 2);
  const box = { left: 1, top: 8, width: SIDE / Math.max(shown, 1), height: SIDE * Math.min(shown, 1) };
  const scale = { min: 0, max, label: '' };
  return svgDocument(SIDE + 86, box.height + 16, [
    imageIn(box, columns, rows, (column, row) => values[column * rows + row], scale),
    frameRound(box),
    colourBar({ ...box, left: box.width + 9, width: 10 }, scale),
  ]);
}
