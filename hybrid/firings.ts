// Sources, which beams do not have. PSTD runs on a small grid round them while they are on, and then hands over
// its field. A long signal is cut into overlapping pieces, so that the grid stays small.
import { type Frame, smoothStep } from '../beams/index.js';
import { type FloatArray, indicesOf } from '../src/index.js';
import {
  type Clock,
  type Signal,
  spreadOf,
  valuesOn,
  type Waveform,
  type WaveSource,
  waveformOf,
} from '../waves/index.js';
import type { Bounds, Region } from './region.js';

/** Some of the sources' signals, between two steps. */
export interface Firing {
  readonly from: number;
  readonly to: number;
  /** Of the sources that are on, in the padded grid. */
  readonly bounds: Bounds;
  /** With their time 0 at `from`. */
  sourcesIn(region: Region): WaveSource[];
}

/** A signal is off, and a distribution ends, under this share of the largest. */
const SILENT = 1e-5;
/** In mean periods: a piece's length, and the ramp by which it gives way to the next. */
const [PIECE, RAMP] = [10, 3];

function withSignals(source: WaveSource, change: (signal: Signal) => Signal): WaveSource {
  if (!('surface' in source)) return { ...source, signal: change(source.signal) };
  const [velocity, pressure] = [source.velocity, source.pressure].map(
    (given) => given && (Array.isArray(given) ? given.map(change) : change(given as Signal)),
  );
  return { ...source, velocity, pressure };
}

function joined(all: readonly Bounds[]): Bounds {
  return all.reduce((a, b) =>
    a.map(([first, last], axis) => [Math.min(first, b[axis][0]), Math.max(last, b[axis][1])]),
  );
}

function supportOf(values: FloatArray, shape: readonly number[]): Bounds {
  const faintest = SILENT * Math.max(spreadOf(values).max, -spreadOf(values).min);
  const bounds = shape.map((count) => [count, 0]);
  for (let node = 0; node < values.length; node++)
    if (Math.abs(values[node]) >= faintest)
      for (const [axis, index] of indicesOf(node, shape).entries())
        bounds[axis] = [Math.min(bounds[axis][0], index), Math.max(bounds[axis][1], index)];
  return bounds;
}

interface Placed {
  readonly source: WaveSource;
  readonly bounds: Bounds;
  /** On the padded grid. */
  readonly distribution?: FloatArray;
  /** The largest of its signals at each look. */
  readonly loudness: Float64Array;
}

function placed(source: WaveSource, frame: Frame, interval: number, looks: number): Placed {
  const { grid, padded } = frame;
  const loudness = new Float64Array(looks);
  withSignals(source, (signal) => {
    const waveform = waveformOf('A signal', signal);
    for (let look = 0; look < looks; look++)
      loudness[look] = Math.max(loudness[look], Math.abs(waveform(look * interval)));
    return signal;
  });
  if ('distribution' in source) {
    const distribution = frame.pad(valuesOn(grid, 'distribution', source.distribution));
    return { source, loudness, distribution, bounds: supportOf(distribution, padded.shape) };
  }
  const points = 'surface' in source ? source.surface.vertices : [source.position];
  return {
    source,
    loudness,
    bounds: joined(points.map((point) => padded.locate(point).map((index) => [index, index]))),
  };
}

/** The sources must have been checked. Their signals are looked at once in each `interval`. */
export function firingsOf(
  sources: readonly WaveSource[],
  frame: Frame,
  { timeStep, steps }: Clock,
  period: number,
  interval: number,
): Firing[] {
  const end = (steps - 1) * timeStep;
  const all = sources.map((source) => {
    const own = placed(source, frame, interval, Math.ceil(end / interval) + 1);
    const faintest = SILENT * own.loudness.reduce((most, value) => Math.max(most, value));
    const onTimes = [...own.loudness.keys()]
      .filter((look) => own.loudness[look] > faintest)
      .map((look) => look * interval);
    return { ...own, onTimes };
  });
  const first = all.reduce(
    (least, { onTimes }) => Math.min(least, onTimes[0] ?? least),
    Number.POSITIVE_INFINITY,
  );
  const last = all.reduce((most, { onTimes }) => Math.max(most, onTimes.at(-1) ?? most), 0);
  const count = first > last ? 0 : Math.max(1, Math.round((last - first) / (PIECE * period)));
  const ramp = RAMP * period;
  // Each piece comes in from its cut on, as the one before goes out.
  const cutAt = (nth: number): number =>
    nth === 0
      ? Number.NEGATIVE_INFINITY
      : nth === count
        ? Number.POSITIVE_INFINITY
        : first + (nth * (last - first)) / count - ramp / 2;
  return Array.from({ length: count }, (_, nth): Firing[] => {
    const [start, stop] = [cutAt(nth), cutAt(nth + 1)];
    const active = all
      .map((own) => ({ ...own, onTimes: own.onTimes.filter((time) => time > start && time < stop + ramp) }))
      .filter(({ onTimes }) => onTimes.length > 0);
    if (active.length === 0) return [];
    const from = Math.max(
      0,
      Math.floor(
        (active.reduce((least, { onTimes }) => Math.min(least, onTimes[0]), end) - interval) / timeStep,
      ),
    );
    const to = Math.min(
      steps - 1,
      Math.ceil(
        (active.reduce((most, { onTimes }) => Math.max(most, onTimes[onTimes.length - 1]), 0) + interval) /
          timeStep,
      ),
    );
    const cut = (signal: Signal): Waveform => {
      const waveform = waveformOf('A signal', signal);
      return (own) => {
        const time = own + from * timeStep;
        return waveform(time) * (smoothStep((time - start) / ramp) - smoothStep((time - stop) / ramp));
      };
    };
    const sourcesIn = (region: Region): WaveSource[] =>
      active.map(({ source, distribution }) => ({
        ...withSignals(source, cut),
        ...(distribution && { distribution: region.cut(distribution) }),
      }));
    return to > from ? [{ from, to, bounds: joined(active.map(({ bounds }) => bounds)), sourcesIn }] : [];
  }).flat();
}
