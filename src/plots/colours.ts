// Values as colours: an image of a slice, and its colour bar.
import { ticks } from 'd3-array';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { latin1 } from '../formats/bytes.js';
import { type Box, frameRound, lineThrough, placedIn, textAt, tickLabel } from './svg.js';

const PALETTE = Array.from({ length: 256 }, (_, shade) => {
  const hex = interpolateViridis(shade / 255);
  return [1, 3, 5].map((start) => Number.parseInt(hex.slice(start, start + 2), 16));
});
const SIGNED_PALETTE = Array.from({ length: 256 }, (_, shade) =>
  (interpolateRdBu(1 - shade / 255).match(/\d+/g) ?? []).map(Number),
);
const NO_VALUE = [235, 235, 235];

export interface ColourScale {
  readonly min: number;
  readonly max: number;
  readonly label: string;
  /** Blue to red, with values beyond the ends in their colours. */
  readonly isSigned?: boolean;
  readonly isReversed?: boolean;
}

/** An image of `columns` × `rows` values, with row 0 at the top. Values that are not finite are grey. */
export function imageIn(
  box: Box,
  columns: number,
  rows: number,
  valueAt: (column: number, row: number) => number,
  { min, max, isSigned, isReversed }: ColourScale,
): string {
  const data = new Uint8Array(3 * columns * rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const shade = Math.round((255 * (valueAt(column, row) - min)) / (max - min));
      data.set(
        (isSigned
          ? SIGNED_PALETTE[Math.max(0, Math.min(shade, 255))]
          : PALETTE[isReversed ? 255 - shade : shade]) ?? NO_VALUE,
        3 * (row * columns + column),
      );
    }
  }
  const png = btoa(latin1(encode({ width: columns, height: rows, data, channels: 3 })));
  return `<image ${placedIn(box)} preserveAspectRatio="none" href="data:image/png;base64,${png}"/>`;
}

export function colourBar(box: Box, scale: ColourScale): string {
  const { min, max, label } = scale;
  const right = box.left + box.width;
  const marks = ticks(min, max, Math.max(3, box.height / 60)).flatMap((value) => {
    const y = box.top + (box.height * (max - value)) / (max - min);
    return [
      lineThrough(
        [
          [right, y],
          [right + 4, y],
        ],
        '#222',
        1,
      ),
      textAt(right + 7, y, tickLabel(value), { anchor: 'start' }),
    ];
  });
  const shades = imageIn(box, 1, 256, (_, row) => 255 - row, { ...scale, min: 0, max: 255 });
  return [
    shades,
    frameRound(box),
    ...marks,
    textAt(right + 66, box.top + box.height / 2, label, { degrees: -90 }),
  ].join('\n');
}
