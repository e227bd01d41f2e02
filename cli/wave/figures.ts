// Pictures of wavefields and of traces.
import { basename } from 'node:path';
import { type Dataset, rangeOf } from '../../src/datasets/index.js';
import { type FloatArray, type Grid, type Point, show, withUnit } from '../../src/index.js';
import type { AnyFigure, CurveFigure, Figure } from '../../src/plots/index.js';

const MOST_TRACES = 80;
/** A trace is not enlarged beyond this share of the largest, so that rounding does not pass for a wave. */
const FAINTEST_TRACE = 0.01;
const MOST_NAMES = 20;
/** Colours end at the size that this share of the nodes stays under, so that a source does not hide its waves. */
const SHOWN_SHARE = 0.999;

export function lineFigure(
  title: string,
  grid: Grid,
  values: ArrayLike<number>,
  lengthUnit: string | undefined,
  label: string,
): CurveFigure {
  const { min, max } = rangeOf(values);
  const room = (max - min || Math.abs(max) || 1) / 20;
  const curve = Array.from(values, (value, node) => [
    grid.origin[0] + (node + (grid.size - values.length) / 2) * grid.spacing[0],
    value,
  ]);
  return {
    title,
    axes: [
      { title: withUnit('z', lengthUnit), range: [grid.origin[0], grid.end[0]] },
      { title: label, range: [min - room, max + room] },
    ],
    curves: [curve.filter(([, value]) => Number.isFinite(value))],
    height: 400,
  };
}

function shownSize(values: FloatArray): number {
  const sizes = values.map(Math.abs).sort();
  const largest = sizes[sizes.length - 1];
  return Math.max(sizes[Math.floor(SHOWN_SHARE * sizes.length)], largest / 20) || 1;
}

export function fieldFigure(
  title: string,
  grid: Grid,
  values: FloatArray,
  label: string,
  more: Partial<Figure>,
): AnyFigure {
  if (grid.dimensions === 1) return lineFigure(title, grid, values, more.lengthUnit, label);
  return {
    title,
    colours: { grid, sampling: 'node', values },
    colourLabel: label,
    signedUpTo: shownSize(values),
    ...more,
  };
}

export function timeTitle(name: string, time: number): string {
  return `${name} at ${show(Number(time.toPrecision(6)))} s`;
}

/** Each trace fills its own row. `arrivals` are times to mark. */
export function traceFigure(
  title: string,
  names: readonly string[],
  traces: readonly FloatArray[],
  timeStep: number,
  arrivals?: readonly number[],
): CurveFigure {
  const every = Math.ceil(traces.length / MOST_TRACES);
  const shown = [...traces.keys()].filter((nth) => nth % every === 0);
  const end = (traces[0].length - 1) * timeStep;
  const sizes = shown.map((nth) => rangeOf(traces[nth].map(Math.abs)).max);
  const least = FAINTEST_TRACE * Math.max(...sizes) || 1;
  const curves = shown.map((nth, row) => {
    return Array.from(traces[nth], (value, step) => [
      step * timeStep,
      row - (0.7 * value) / Math.max(sizes[row], least),
    ]);
  });
  const labels = shown
    .map((nth, row): [number, string] => [row, names[nth]])
    .filter(([row]) => row % Math.ceil(shown.length / MOST_NAMES) === 0);
  return {
    title,
    axes: [
      { title: 'time (s)', range: [0, end] },
      { title: 'receiver, each to its own scale', range: [shown.length, -1], labels },
    ],
    curves,
    marks:
      arrivals &&
      shown.flatMap((nth, row) =>
        arrivals[nth] <= end ? [[-0.45, 0.45].map((side) => [arrivals[nth], row + side])] : [],
      ),
    height: Math.min(640, 200 + 40 * shown.length),
  };
}

/** The last time of a stack. */
export function storedFieldFigure(
  path: string,
  { metadata, values }: Dataset,
  grid: Grid,
  slice: Point | undefined,
): AnyFigure {
  const { times = [0], frequency, lengthUnit } = metadata;
  const field = values('float32', times.length - 1);
  if (frequency === undefined)
    return fieldFigure(timeTitle(basename(path), times[times.length - 1]), grid, field, 'pressure', {
      lengthUnit,
      slice,
    });
  return fieldFigure(`${basename(path)} at ${show(frequency)} Hz`, grid, field, 'modulus of the pressure', {
    lengthUnit,
    slice,
    signedUpTo: undefined,
  });
}

export function storedTraceFigure(
  path: string,
  { metadata: { receivers = [], spacing = [], frequency }, shape, values }: Dataset,
): CurveFigure {
  const all = values('float32');
  if (frequency !== undefined)
    return {
      title: `${basename(path)} at ${show(frequency)} Hz`,
      axes: [
        { title: 'receiver', range: [0, all.length - 1] },
        { title: 'modulus of the pressure', range: [0, 1.05 * rangeOf(all).max] },
      ],
      curves: [Array.from(all, (value, nth) => [nth, value])],
      height: 400,
    };
  const traces = receivers.map((_, nth) => all.subarray(nth * shape[1], (nth + 1) * shape[1]));
  return traceFigure(
    basename(path),
    receivers.map(({ name }) => name),
    traces,
    spacing[1],
  );
}
