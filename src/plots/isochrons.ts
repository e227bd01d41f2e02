import { contours } from 'd3-contour';
import { type Box, lineThrough, textAt, tickLabel } from './svg.js';

/** Pixels between the samples that are contoured. */
const SAMPLE_PIXELS = 2;
/** Pixels that a label keeps from the frame and from other labels. */
const LABEL_ROOM = 20;

type Pixel = readonly number[];

/** The runs of a ring whose points pass. d3 closes each contour along the frame and round unreached parts. */
function openRuns(ring: readonly Pixel[], passes: (point: Pixel) => boolean): Pixel[][] {
  const runs: Pixel[][] = [[]];
  for (const point of ring) {
    if (passes(point)) runs[runs.length - 1].push(point);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  return runs.filter((run) => run.length > 1);
}

function labelSpot(runs: readonly Pixel[][], box: Box, taken: readonly Pixel[]): Pixel | undefined {
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best), []);
  const clear = ([x, y]: Pixel): boolean =>
    Math.min(x - box.left, box.left + box.width - x, 2 * (y - box.top), 2 * (box.top + box.height - y)) >
      LABEL_ROOM && taken.every((other) => Math.hypot(x - other[0], y - other[1]) > 2 * LABEL_ROOM);
  return longest.length > LABEL_ROOM
    ? [...longest.slice(longest.length >> 1), ...longest].find(clear)
    : undefined;
}

/** Lines of equal time, with every other one labelled. `timeAt` takes fractions of the box's width and height. */
export function isochronsIn(
  box: Box,
  timeAt: (x: number, y: number) => number,
  levels: readonly number[],
  [colour, width]: readonly [string, number] = ['#fff', 1],
): { lines: string[]; labels: string[] } {
  const [columns, rows] = [box.width, box.height].map((size) => Math.ceil(size / SAMPLE_PIXELS) + 1);
  const times = Array.from({ length: columns * rows }, (_, index) =>
    timeAt((index % columns) / (columns - 1), Math.floor(index / columns) / (rows - 1)),
  );
  // d3 puts sample i at i + ½.
  const reachedAround = (sample: number): boolean =>
    [0, -1, 1, -columns, columns].every((shift) => Number.isFinite(times[sample + shift] ?? 0));
  const betweenTimes = ([x, y]: Pixel): boolean =>
    x >= 0.5 &&
    x <= columns - 0.5 &&
    y >= 0.5 &&
    y <= rows - 0.5 &&
    reachedAround(Math.floor(y) * columns + Math.floor(x));
  const toPixel = ([x, y]: Pixel): Pixel => [
    box.left + (box.width * (x - 0.5)) / (columns - 1),
    box.top + (box.height * (y - 0.5)) / (rows - 1),
  ];
  const finiteTimes = times.map((time) => (Number.isFinite(time) ? time : Number.MAX_SAFE_INTEGER));
  const contourOf = contours().size([columns, rows]);
  const lines: string[] = [];
  const labels: string[] = [];
  const taken: Pixel[] = [];
  for (const level of levels) {
    const rings = contourOf.contour(finiteTimes, level).coordinates.flat();
    const runs = rings.flatMap((ring) => openRuns(ring, betweenTimes)).map((run) => run.map(toPixel));
    lines.push(...runs.map((run) => lineThrough(run, colour, width)));
    const spot =
      levels.length === 1 || Math.round(level / (levels[1] - levels[0])) % 2
        ? undefined
        : labelSpot(runs, box, taken);
    if (!spot) continue;
    taken.push(spot);
    labels.push(textAt(spot[0], spot[1], `${tickLabel(level)} s`, { size: 11, onImage: true }));
  }
  return { lines, labels };
}
