// Rays in a section through a 1-D Earth.
import type { EarthRow } from '../formats/earth/profile.js';
import { RADIANS_PER_DEGREE } from '../grid/metric.js';
import { lineThrough, pixel, receiverMark, sourceMark, svgDocument, textAt } from './svg.js';

export interface GlobeFigure {
  readonly title: string;
  readonly rows: readonly EarthRow[];
  readonly radius: number;
  /** Of the source, which is at the top. */
  readonly depth: number;
  readonly distances: readonly number[];
  /** Points are degrees, clockwise, and depths. */
  readonly rays: readonly { readonly name: string; readonly path: readonly (readonly number[])[] }[];
}

const [WIDTH, HEIGHT, CENTRE, RADIUS] = [840, 740, 380, 310];
const COLOURS = [
  '#d62728',
  '#1f77b4',
  '#2ca02c',
  '#9467bd',
  '#ff7f0e',
  '#17becf',
  '#8c564b',
  '#e377c2',
  '#7f7f7f',
  '#bcbd22',
  '#000000',
  '#006d5b',
  '#b8860b',
  '#4b0082',
  '#fa8072',
];

export function globeSvg({ title, rows, radius, depth, distances, rays }: GlobeFigure): string {
  const pixelOf = ([degrees, z]: readonly number[]): number[] => {
    const [r, angle] = [RADIUS * (1 - z / radius), degrees * RADIANS_PER_DEGREE];
    return [CENTRE + r * Math.sin(angle), CENTRE - r * Math.cos(angle)];
  };
  const jumps = rows.filter((row, index) => index === 0 || row.depth === rows[index - 1].depth);
  const names = [...new Set(rays.map(({ name }) => name))];
  const colourOf = (name: string): string => COLOURS[names.indexOf(name) % COLOURS.length];
  const marks = Array.from({ length: 12 }, (_, index) => 30 * index - 150);
  return svgDocument(WIDTH, HEIGHT, [
    textAt(30, 19, title, { anchor: 'start', size: 15 }),
    ...jumps.map(
      ({ depth: z, S }) =>
        `<circle cx="${CENTRE}" cy="${CENTRE}" r="${pixel(RADIUS * (1 - z / radius))}" fill="${S === 0 ? '#e3eef7' : '#f6f2ea'}" stroke="#999" stroke-width="0.6"/>`,
    ),
    ...marks.map((degrees) => {
      const [x, y] = pixelOf([degrees, -0.08 * radius]);
      return textAt(x, y, `${Math.abs(degrees)}°`);
    }),
    ...rays.map(({ name, path }) => lineThrough(path.map(pixelOf), colourOf(name), 1.2)),
    ...distances.map((degrees) => receiverMark(pixelOf([degrees, 0]))),
    sourceMark(pixelOf([0, depth])),
    ...names.flatMap((name, index) => {
      const y = 60 + 20 * index;
      return [
        lineThrough(
          [
            [WIDTH - 110, y],
            [WIDTH - 90, y],
          ],
          colourOf(name),
          2,
        ),
        textAt(WIDTH - 84, y, name, { anchor: 'start' }),
      ];
    }),
  ]);
}
