// Values as colours, on a canvas with a pixel for each.
import type { Raster } from '../jobs.js';

/** Red, green, blue and opacity for each of 256 shades, as the bytes of an image. */
type Palette = Uint32Array;

function paletteThrough(stops: readonly (readonly number[])[]): Palette {
  const bytes = new Uint8ClampedArray(4 * 256).map((_, at) => {
    const place = ((at >> 2) / 255) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const [from, to] = [stops[below][at % 4], stops[below + 1][at % 4]];
    return from + (place - below) * (to - from);
  });
  return new Uint32Array(bytes.buffer);
}

/** It grows lighter throughout, but stays dark enough for white lines. */
export const SPEEDS = paletteThrough([
  [32, 28, 82, 255],
  [38, 72, 134, 255],
  [34, 118, 146, 255],
  [58, 158, 138, 255],
  [140, 188, 116, 255],
]);

/** Clear at 0, so that the model shows through. */
export const PRESSURES = paletteThrough([
  [170, 222, 255, 255],
  [50, 140, 255, 190],
  [128, 128, 128, 0],
  [255, 110, 40, 190],
  [255, 220, 160, 255],
]);

/** `shadeOf` gives 0 to 255, or NaN for a clear pixel. */
export function paint(
  canvas: HTMLCanvasElement,
  { shape: [columns, rows], isOnNodes, values }: Raster<ArrayLike<number>>,
  palette: Palette,
  shadeOf: (value: number) => number,
): void {
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let column = 0; column < columns; column++)
    for (let row = 0; row < rows; row++)
      pixels[row * columns + column] = palette[Math.round(shadeOf(values[column * rows + row]))] ?? 0;
  if (canvas.width !== columns || canvas.height !== rows)
    Object.assign(canvas, { width: columns, height: rows });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  // A node is the middle of its pixel, so half a pixel hangs over each edge.
  const [overX, overZ] = [columns, rows].map((count) => (isOnNodes ? 50 / (count - 1) : 0));
  Object.assign(canvas.style, {
    left: `${-overX}%`,
    top: `${-overZ}%`,
    width: `${100 + 2 * overX}%`,
    height: `${100 + 2 * overZ}%`,
    imageRendering: isOnNodes ? 'auto' : 'pixelated',
  });
}

export function paintBar(canvas: HTMLCanvasElement, palette: Palette): void {
  const values = Array.from(palette.keys());
  paint(canvas, { shape: [values.length, 1], isOnNodes: false, values }, palette, (shade) => shade);
}
