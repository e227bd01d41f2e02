// Curves on two axes: traces, or a field along a line.
import { ticks } from 'd3-array';
import { dotMark, frameRound, lineThrough, strokes, svgDocument, textAt, tickLabel } from './svg.js';

type Line = readonly (readonly number[])[];

export interface CurveAxis {
  readonly title: string;
  /** At the left or the bottom, and at the other end. */
  readonly range: readonly [number, number];
  /** Default: round numbers. */
  readonly labels?: readonly (readonly [number, string])[];
}

export interface CurveFigure {
  readonly title: string;
  readonly axes: readonly [across: CurveAxis, upright: CurveAxis];
  readonly curves: readonly Line[];
  /** Drawn in red. */
  readonly marks?: readonly Line[];
  /** Single points, in grey and in red. */
  readonly dots?: Line;
  readonly markedDots?: Line;
  readonly height: number;
}

const [LEFT, TOP, WIDTH] = [100, 44, 800];

function labelsOf({ range, labels }: CurveAxis, count: number): readonly (readonly [number, string])[] {
  return labels ?? ticks(range[0], range[1], count).map((value) => [value, tickLabel(value)]);
}

export function curveSvg({
  title,
  axes: [across, upright],
  curves,
  marks = [],
  dots = [],
  markedDots = [],
  height,
}: CurveFigure): string {
  const bottom = TOP + height;
  const shareOf = (value: number, { range: [from, to] }: CurveAxis): number =>
    (value - from) / (to - from || 1);
  const xOf = (value: number): number => LEFT + WIDTH * shareOf(value, across);
  const yOf = (value: number): number => bottom - height * shareOf(value, upright);
  const inPixels = (lines: readonly Line[]): Line[] =>
    lines.map((line) => line.map(([x, y]) => [xOf(x), yOf(y)]));
  return svgDocument(LEFT + WIDTH + 40, bottom + 52, [
    textAt(LEFT, 19, title, { anchor: 'start', size: 15 }),
    ...inPixels(curves).map((line) => lineThrough(line, '#222', curves.length > 20 ? 0.7 : 1.2)),
    strokes(inPixels(marks), '#ff5a3c', 1.5),
    ...inPixels([dots, markedDots]).flatMap((own, isMarked) =>
      own.map((place) => dotMark(place, isMarked ? '#ff5a3c' : '#666')),
    ),
    frameRound({ left: LEFT, top: TOP, width: WIDTH, height }),
    ...labelsOf(across, 7).flatMap(([value, text]) => [
      strokes(
        [
          [
            [xOf(value), bottom],
            [xOf(value), bottom + 4],
          ],
        ],
        '#222',
        1,
      ),
      textAt(xOf(value), bottom + 15, text),
    ]),
    ...labelsOf(upright, height / 60).flatMap(([value, text]) => [
      strokes(
        [
          [
            [LEFT - 4, yOf(value)],
            [LEFT, yOf(value)],
          ],
        ],
        '#222',
        1,
      ),
      textAt(LEFT - 7, yOf(value), text, { anchor: 'end' }),
    ]),
    textAt(LEFT + WIDTH / 2, bottom + 35, across.title),
    textAt(16, TOP + height / 2, upright.title, { degrees: -90 }),
  ]);
}
