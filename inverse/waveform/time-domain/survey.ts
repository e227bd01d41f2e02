// Traces of a pulse from each of many sources, and whether they can be of the survey that is said to have made them.
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkWhole,
  distance,
  type FloatArray,
  type Grid,
  isList,
  largestOf,
  norm,
  type Point,
  show,
} from '../../../src/index.js';
import {
  bandLimit,
  bandOf,
  checkResolved,
  type Signal,
  showRounded,
  waveformOf,
} from '../../../waves/index.js';
import { checkedPoints } from '../steady-survey.js';
import { meanFrequency, TraceSpectra } from './spectra.js';

export interface WaveformSurvey {
  /** Each is a monopole that fires alone. They and the receivers lie anywhere in the grid. */
  readonly sources: readonly Point[];
  readonly receivers: readonly Point[];
  readonly pulse: Signal;
  /** Between samples, of which the first is at time 0. */
  readonly timeStep: number;
  /** Samples in a trace. */
  readonly steps: number;
  /** Pressures, shaped [source, receiver, sample]. A trace of zeros was not recorded. */
  readonly data: ArrayLike<number>;
}

export interface CheckedSurvey extends WaveformSurvey {
  readonly data: FloatArray;
  /** For each trace: 1 if it was recorded, far enough from its source. */
  readonly isUsed: Uint8Array;
  /** The pulse's mean. */
  readonly frequency: number;
}

export interface Expectation {
  readonly grid: Grid;
  /** Speeds that the medium has for certain, and one that it cannot pass. */
  readonly slowest: number;
  readonly fastest: number;
  readonly minOffset?: number;
}

/** A source's δ is this many cells wide, and the field within it is the grid's own. */
const NEAR_CELLS = 8;
/** A peak of this many times a trace's root mean square is no noise. */
const CLEAR_PEAK = 4.5;
const MOST_EARLY = 0.2;
const MOST_FREQUENCY_RATIO = 4;

export function traceOf({ data, steps }: CheckedSurvey, trace: number): FloatArray {
  return data.subarray(trace * steps, (trace + 1) * steps);
}

export function shotOf({ data, steps, receivers }: CheckedSurvey, source: number): FloatArray {
  return data.subarray(source * receivers.length * steps, (source + 1) * receivers.length * steps);
}

export function offsetOf({ sources, receivers }: WaveformSurvey, trace: number): number {
  return distance(sources[Math.floor(trace / receivers.length)], receivers[trace % receivers.length]);
}

function checkedData({ sources, receivers, steps, data }: WaveformSurvey): FloatArray {
  const count = sources.length * receivers.length * steps;
  if (!isList(data) || data.length !== count)
    throw badArgument(
      `${sources.length} sources, ${receivers.length} receivers and ${steps} samples make ${count} values, but the data have ${show(data?.length)}.`,
    );
  for (let at = 0; at < count; at++)
    if (!Number.isFinite(data[at])) {
      const trace = Math.floor(at / steps);
      throw badArgument(
        `Sample ${at % steps} from source ${Math.floor(trace / receivers.length)} at receiver ${trace % receivers.length} is ${show(data[at])}. Mend it, or fill that trace with zeros.`,
      );
    }
  return data instanceof Float32Array || data instanceof Float64Array ? data : Float64Array.from(data);
}

function checkTiming(survey: CheckedSurvey, fastest: number): void {
  const { timeStep, steps, isUsed } = survey;
  let [early, reached, used] = [0, 0, 0];
  for (let trace = 0; trace < isUsed.length; trace++) {
    if (!isUsed[trace]) continue;
    const [values, soonest] = [traceOf(survey, trace), offsetOf(survey, trace) / fastest / timeStep];
    const peak = largestOf(values);
    const isClear = peak > (CLEAR_PEAK * norm(values)) / Math.sqrt(steps);
    early += Number(isClear && largestOf(values.subarray(0, Math.floor(soonest))) === peak);
    reached += Number(soonest < steps);
    used++;
  }
  if (reached === 0)
    throw badArgument(
      `The traces end at ${showRounded(steps * timeStep)}, before any wave could reach a receiver. Check the units of the time step, the positions and the speed.`,
    );
  if (early > MOST_EARLY * used)
    throw badArgument(
      `${early} of ${used} traces peak before a wave of the speed ${showRounded(fastest)} could reach them. Check the order of the sources and the receivers, the time step, and that the first sample is at time 0; or raise --max-velocity.`,
    );
}

function checkSameBand(survey: CheckedSurvey): void {
  const { receivers, isUsed, frequency } = survey;
  const source = Math.floor(isUsed.indexOf(1) / receivers.length);
  const spectra = new TraceSpectra(survey);
  const { re, im } = spectra.of(shotOf(survey, source));
  const heard = meanFrequency(spectra, (at) => (re[at] ** 2 + im[at] ** 2) ** 2, re.length);
  if (Math.abs(Math.log(heard / frequency)) > Math.log(MOST_FREQUENCY_RATIO))
    throw badArgument(
      `The data have frequencies round ${showRounded(heard)}, but the pulse round ${showRounded(frequency)}. Check the time step, and that the samples are the data's last axis.`,
    );
}

/** The data are not copied. */
export function checkWaveformSurvey(given: WaveformSurvey, expected: Expectation): CheckedSurvey {
  const { grid, slowest, fastest, minOffset = NEAR_CELLS * Math.max(...grid.spacing) } = expected;
  checkOptions('The survey', given, ['sources', 'receivers', 'pulse', 'timeStep', 'steps', 'data']);
  const sources = checkedPoints('sources', given.sources, grid);
  const receivers = checkedPoints('receivers', given.receivers, grid);
  for (const [nth, point] of sources.entries()) grid.locate(point, `Source ${nth}`);
  for (const [nth, point] of receivers.entries()) grid.locate(point, `Receiver ${nth}`);
  const timeStep = checkPositive('timeStep', given.timeStep);
  const steps = checkWhole('steps', given.steps, 2, 1e8);
  const layout = { ...given, sources, receivers };
  const data = checkedData(layout);
  const pulse = waveformOf('The pulse', given.pulse);
  const limit = Math.min(bandLimit(grid, slowest), 1 / timeStep);
  const band = bandOf([pulse], Math.min(steps * timeStep, 1e5 / limit), limit);
  if (band.mean === 0) throw badArgument('The pulse is 0 all through the traces. Check its unit of time.');
  checkResolved('The pulse reaches the frequency', band.top, grid, slowest);
  if (2 * band.top * timeStep >= 1)
    throw badArgument(
      `The pulse reaches the frequency ${showRounded(band.top)}, which samples ${show(timeStep)} apart cannot follow. Check the time step's unit.`,
    );
  const isUsed = new Uint8Array(sources.length * receivers.length).map((_, trace) =>
    Number(
      offsetOf(layout, trace) >= minOffset && data.subarray(trace * steps, (trace + 1) * steps).some(Boolean),
    ),
  );
  if (!isUsed.includes(1))
    throw badArgument(
      `Every trace is 0, or nearer to its source than ${showRounded(minOffset)}, so there is nothing to fit.`,
    );
  const survey = { ...layout, data, isUsed, frequency: band.mean };
  checkSameBand(survey);
  checkTiming(survey, fastest);
  return survey;
}
