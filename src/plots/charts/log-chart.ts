// Several series on logarithmic axes. Their legend is the page's business.
import { type Box, frameRound, lineThrough, pixel, strokes, svgDocument, textAt, tickLabel } from '../svg.js';

export interface Series {
  readonly colour: string;
  readonly points: readonly (readonly [number, number])[];
}

const BOX: Box = { left: 74, top: 12, width: 310, height: 220 };
const MOST_TICKS = 6;

interface Scale {
  readonly ticks: readonly number[];
  shareOf(value: number): number;
}

/** With ticks at the finest of a few kinds of round numbers that does not crowd them. */
function logScale(values: readonly number[]): Scale {
  const [least, most] = [Math.min(...values), Math.max(...values)].map(Math.log10);
  const room = Math.max(0.08 * (most - least), 0.25 - (most - least) / 2);
  const [low, high] = [least - room, most + room];
  const powers = Array.from(
    { length: Math.ceil(high) - Math.floor(low) + 1 },
    (_, nth) => Math.floor(low) + nth,
  );
  const within = (digits: readonly number[], every = 1): number[] =>
    powers
      .filter((power) => power % every === 0)
      .flatMap((power) => digits.map((digit) => digit * 10 ** power))
      .filter((value) => value >= 10 ** low && value <= 10 ** high);
  const kinds = [within([1, 1.5, 2, 3, 5, 7]), within([1, 2, 5]), within([1, 3]), within([1])];
  return {
    ticks:
      kinds.find(({ length }) => length <= MOST_TICKS) ?? within([1], Math.ceil(powers.length / MOST_TICKS)),
    shareOf: (value) => (Math.log10(value) - low) / (high - low),
  };
}

/** Points that such axes cannot show are left out. With none left there is no chart. */
export function logChartSvg(
  [across, upright]: readonly string[],
  given: readonly Series[],
): string | undefined {
  const series = given.map(({ colour, points }) => ({
    colour,
    points: points.filter((point) => point.every((value) => value > 0 && Number.isFinite(value))),
  }));
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return undefined;
  const [xs, ys] = [0, 1].map((axis) => logScale(all.map((point) => point[axis])));
  const [right, bottom] = [BOX.left + BOX.width, BOX.top + BOX.height];
  const xOf = (value: number): number => BOX.left + BOX.width * xs.shareOf(value);
  const yOf = (value: number): number => bottom - BOX.height * ys.shareOf(value);
  const rules = [
    ...xs.ticks.map((x) => [BOX.top, bottom].map((y) => [xOf(x), y])),
    ...ys.ticks.map((y) => [BOX.left, right].map((x) => [x, yOf(y)])),
  ];
  return svgDocument(right + 16, bottom + 48, [
    strokes(rules, '#e4e4e4', 1),
    frameRound(BOX),
    ...series.flatMap(({ colour, points }) => {
      const places = points.map(([x, y]) => [xOf(x), yOf(y)]);
      return [
        lineThrough(places, colour, 1.6),
        ...places.map(([x, y]) => `<circle cx="${pixel(x)}" cy="${pixel(y)}" r="3.5" fill="${colour}"/>`),
      ];
    }),
    ...xs.ticks.map((x) => textAt(xOf(x), bottom + 13, tickLabel(x), { size: 12 })),
    ...ys.ticks.map((y) => textAt(BOX.left - 5, yOf(y), tickLabel(y), { anchor: 'end', size: 12 })),
    textAt(BOX.left + BOX.width / 2, bottom + 34, across),
    textAt(11, BOX.top + BOX.height / 2, upright, { degrees: -90, size: upright.length > 36 ? 11 : 13 }),
  ]);
}
