// A figure: one panel in 2-D and three slices in 3-D, with labelled axes and a colour bar.
import { ticks } from 'd3-array';
import { rangeOf } from '../datasets/dataset.js';
import { axisNames, type Grid, type Point } from '../grid/grid.js';
import { stepAt } from '../grid/metric.js';
import { type ColourScale, colourBar, imageIn } from './colours.js';
import { isochronsIn } from './isochrons.js';
import { type GriddedValues, type Plane, sliceOf } from './slice.js';
import {
  type Box,
  frameRound,
  lineThrough,
  receiverMark,
  sourceMark,
  strokes,
  svgDocument,
  textAt,
  tickLabel,
} from './svg.js';

export interface Figure {
  readonly title: string;
  /** What the colours show. Its grid sets the axes. */
  readonly colours: GriddedValues;
  readonly colourLabel: string;
  readonly lengthUnit?: string;
  /** Drawn as isochrons. */
  readonly times?: GriddedValues;
  /** The colours are those of a wave, even about 0, up to this size. */
  readonly signedUpTo?: number;
  /** The ends of the colours, between which the values lie. Default: the values' own. */
  readonly colourRange?: readonly [number, number];
  /** Bright colours are for low values, as for a loss. */
  readonly isReversed?: boolean;
  /** An isochron to stand out. */
  readonly boldTime?: number;
  /** In 3-D, rays and points are projected onto each slice. */
  readonly rays?: readonly (readonly Point[])[];
  /** In 2-D: interfaces, and pieces of wavefronts. */
  readonly walls?: readonly (readonly Point[])[];
  readonly fronts?: readonly (readonly Point[])[];
  readonly sources?: readonly Point[];
  readonly receivers?: readonly Point[];
  /** In 3-D, the point at which the slices meet. Default: the centre. */
  readonly slice?: Point;
}

const MARGIN = { left: 78, top: 44, bottom: 52, right: 120, between: 96 };
const ISOCHRON_COUNT = 18;
const GEOGRAPHIC_AXES: Record<number, string[]> = {
  2: ['distance', 'depth'],
  3: ['longitude', 'latitude', 'depth'],
};

interface Panel extends Plane {
  readonly box: Box;
}

function clamped(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** True to scale, unless that would leave a panel too thin to read. */
function panelsOf(grid: Grid, through: Point): Panel[] {
  const { left, top, between } = MARGIN;
  const centre = grid.shape.map((count) => (count - 1) / 2);
  const extent = centre.map((half, axis) => 2 * half * stepAt(grid, centre, axis));
  if (grid.dimensions === 2) {
    const scale = Math.min(900 / extent[0], 600 / extent[1]);
    const [width, height] = extent.map((size) => Math.round(Math.max(size * scale, 240)));
    return [{ across: 0, upright: 1, through, box: { left, top, width, height } }];
  }
  const scale = 440 / Math.max(...extent);
  const [x, y, z] = extent.map((size) => Math.round(clamped(size * scale, 170, 440)));
  const sectionTop = top + 18 + y + between;
  return [
    { across: 0, upright: 1, through, box: { left, top: top + 18, width: x, height: y } },
    { across: 0, upright: 2, through, box: { left, top: sectionTop, width: x, height: z } },
    {
      across: 1,
      upright: 2,
      through,
      box: { left: left + x + between, top: sectionTop, width: y, height: z },
    },
  ];
}

function colourScaleOf({ colours, colourLabel, colourRange, signedUpTo, isReversed }: Figure): ColourScale {
  if (signedUpTo) return { min: -signedUpTo, max: signedUpTo, label: colourLabel, isSigned: true };
  const { min, max } = colourRange ? { min: colourRange[0], max: colourRange[1] } : rangeOf(colours.values);
  if (min < max) return { min, max, label: colourLabel, isReversed };
  const middle = Number.isNaN(min) ? 0 : min;
  const room = Math.abs(middle) / 10 || 1;
  return { min: middle - room, max: middle + room, label: colourLabel };
}

function drawPanel(figure: Figure, panel: Panel, scale: ColourScale, levels: readonly number[]): string[] {
  const { grid } = figure.colours;
  const { origin, extent } = grid;
  const { box, across, upright } = panel;
  const bottom = box.top + box.height;
  // Depth runs down the page, and on a map y runs up it.
  const flipped = (share: number): number => (upright === grid.dimensions - 1 ? share : 1 - share);
  const xOf = (position: number): number =>
    box.left + (box.width * (position - origin[across])) / extent[across];
  const yOf = (position: number): number =>
    box.top + box.height * flipped((position - origin[upright]) / extent[upright]);
  const pixelOf = (point: Point): number[] => [xOf(grid.inOwnLongitudes(point)[across]), yOf(point[upright])];
  const byShare = (values: GriddedValues): ((x: number, y: number) => number) => {
    const valueAt = sliceOf(values, panel);
    return (x, y) =>
      valueAt(origin[across] + x * extent[across], origin[upright] + flipped(y) * extent[upright]);
  };
  const unitOf = (axis: number): string | undefined =>
    grid.geographic && axis < grid.dimensions - 1 ? '°' : figure.lengthUnit;
  const nameOf = (axis: number): string =>
    (grid.geographic ? GEOGRAPHIC_AXES[grid.dimensions] : axisNames(grid.dimensions))[axis];
  const titleOf = (axis: number): string =>
    unitOf(axis) ? `${nameOf(axis)} (${unitOf(axis)})` : nameOf(axis);
  const ticksOf = (axis: number, pixels: number): number[] =>
    ticks(origin[axis], grid.end[axis], Math.max(3, pixels));

  const colourAt = byShare(figure.colours);
  const isochrons =
    figure.times &&
    isochronsIn(box, byShare(figure.times), levels, scale.isSigned ? ['#777', 0.6] : undefined);
  const bold =
    figure.times && figure.boldTime
      ? isochronsIn(box, byShare(figure.times), [figure.boldTime], ['#111', 1.4]).lines
      : [];
  // A ray in an x-z section would only be a bar in the other two slices.
  const edgeOn = (ray: readonly Point[]): boolean =>
    grid.dimensions === 3 && (across === 1 || upright === 1) && ray[0][1] === ray[ray.length - 1][1];
  const normal = 3 - across - upright;
  const caption = (): string =>
    `${nameOf(normal)} = ${tickLabel(Number(panel.through[normal].toPrecision(6)))} ${unitOf(normal) ?? ''}`;
  return [
    imageIn(
      box,
      box.width,
      box.height,
      (column, row) => colourAt((column + 0.5) / box.width, (row + 0.5) / box.height),
      scale,
    ),
    ...(isochrons?.lines ?? []),
    ...bold,
    ...(figure.walls ?? []).map((wall) => lineThrough(wall.map(pixelOf), '#222', 1.5)),
    ...(figure.fronts
      ? [
          strokes(
            figure.fronts.map((piece) => piece.map(pixelOf)),
            '#fff',
            1,
          ),
        ]
      : []),
    ...(figure.rays ?? [])
      .filter((ray) => !edgeOn(ray))
      .map((ray, _, rays) => lineThrough(ray.map(pixelOf), '#ff5a3c', rays.length > 100 ? 0.6 : 1.3)),
    ...(isochrons?.labels ?? []),
    frameRound(box),
    ...(figure.receivers ?? []).map(pixelOf).map(receiverMark),
    ...(figure.sources ?? []).map(pixelOf).map(sourceMark),
    ...ticksOf(across, box.width / 100).flatMap((value) => [
      lineThrough(
        [
          [xOf(value), bottom],
          [xOf(value), bottom + 4],
        ],
        '#222',
        1,
      ),
      textAt(xOf(value), bottom + 15, tickLabel(value)),
    ]),
    ...ticksOf(upright, box.height / 60).flatMap((value) => [
      lineThrough(
        [
          [box.left - 4, yOf(value)],
          [box.left, yOf(value)],
        ],
        '#222',
        1,
      ),
      textAt(box.left - 7, yOf(value), tickLabel(value), { anchor: 'end' }),
    ]),
    textAt(box.left + box.width / 2, bottom + 35, titleOf(across)),
    textAt(box.left - 62, box.top + box.height / 2, titleOf(upright), { degrees: -90 }),
    ...(grid.dimensions === 3 ? [textAt(box.left, box.top - 16, caption(), { anchor: 'start' })] : []),
  ];
}

export function figureSvg(figure: Figure): string {
  const { grid } = figure.colours;
  const panels = panelsOf(
    grid,
    grid.inOwnLongitudes(figure.slice ?? grid.origin.map((start, axis) => (start + grid.end[axis]) / 2)),
  );
  const scale = colourScaleOf(figure);
  const span = rangeOf(figure.times?.values ?? []);
  const levels =
    span.min < span.max ? ticks(span.min, span.max, ISOCHRON_COUNT).filter((level) => level > span.min) : [];
  const [first, last] = [panels[0].box, panels[panels.length - 1].box];
  const bar = { left: first.left + first.width + 22, top: first.top, width: 14, height: first.height };
  const width = Math.max(first.left + first.width + MARGIN.right, last.left + last.width + 30, 520);
  const height = last.top + last.height + MARGIN.bottom;
  return svgDocument(width, height, [
    textAt(MARGIN.left, 19, figure.title, { anchor: 'start', size: 15 }),
    ...panels.flatMap((panel) => drawPanel(figure, panel, scale, levels)),
    colourBar(bar, scale),
  ]);
}
