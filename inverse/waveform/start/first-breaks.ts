// When each trace's first wave arrives, and how much it has lost, against the pulse's far field in a uniform medium.
import { dot, type FloatArray } from '../../../src/index.js';
import { waveformOf } from '../../../waves/index.js';
import { type Spectra, TraceSpectra } from '../time-domain/spectra.js';
import { type CheckedSurvey, offsetOf, shotOf, traceOf } from '../time-domain/survey.js';

export interface FirstBreak {
  /** Its number among the survey's. */
  readonly trace: number;
  readonly time: number;
  /** In nepers at the pulse's mean frequency, beyond spreading. */
  readonly loss: number;
}

/** A wave stands this far above the lower quartile of its envelope, which is the noise. */
const ABOVE_NOISE = 6;
/** The pulse's window leaves out this share of its energy at each end. */
const TAIL = 1e-4;

/** On a plane, a far field is the half-integral of the pulse. */
function farField(spectra: TraceSpectra, pulse: Float64Array, dimensions: number): Spectra {
  if (dimensions === 3) return spectra.of(pulse);
  const { re, im } = spectra.of(pulse, (frequency) => (frequency > 0 ? frequency ** -0.5 : 0));
  return { re: re.map((real, bin) => real + im[bin]), im: im.map((imaginary, bin) => imaginary - re[bin]) };
}

/** In samples. */
function windowOf(pulse: Float64Array): [number, number] {
  let total = 0;
  const shares = pulse.map((value) => (total += value ** 2)).map((sofar) => sofar / total);
  return [shares.findIndex((share) => share > TAIL), shares.findIndex((share) => share > 1 - TAIL)];
}

/** The size of one frequency, given in radians a sample, within a window. */
function amplitudeOf(values: FloatArray, first: number, last: number, turn: number): number {
  const part = values.subarray(Math.max(0, Math.floor(first)), Math.ceil(last) + 1);
  return Math.hypot(
    ...[Math.cos, Math.sin].map((wave) =>
      dot(
        part,
        part.map((_, at) => wave(turn * at)),
      ),
    ),
  );
}

/** The lag of the crest under the first high peak of a correlation's envelope. */
function firstLag(
  re: Float64Array,
  im: Float64Array,
  soonest: number,
  threshold: number,
): number | undefined {
  const envelope = re.map((real, lag) => Math.hypot(real, im[lag]));
  const ranked = envelope.toSorted();
  const level = Math.max(threshold * ranked[ranked.length - 1], ABOVE_NOISE * ranked[ranked.length >> 2]);
  let peak = envelope.findIndex((height, lag) => lag >= soonest && height >= level);
  if (peak < 0) return undefined;
  while (envelope[peak + 1] > envelope[peak]) peak++;
  const phaseAt = (lag: number): number => Math.atan2(im[lag], re[lag]);
  let lag = peak;
  // The phase rises through 0 at a crest.
  while (phaseAt(lag) > 0 && phaseAt(lag - 1) < phaseAt(lag)) lag--;
  while (phaseAt(lag + 1) <= 0 && phaseAt(lag + 1) > phaseAt(lag)) lag++;
  const [before, after] = [phaseAt(lag), phaseAt(lag + 1)];
  return before <= 0 && after > 0 ? lag + before / (before - after) : undefined;
}

/** Traces with no clear and whole wave have none. `speeds` are the usual one, and one that no wave passes. */
export function pickFirstBreaks(
  survey: CheckedSurvey,
  speeds: { usual: number; fastest: number },
  threshold: number,
): FirstBreak[] {
  const { sources, receivers, timeStep, steps, isUsed, frequency } = survey;
  const [spectra, dimensions] = [new TraceSpectra(survey), sources[0].length];
  const waveform = waveformOf('The pulse', survey.pulse);
  const pulse = new Float64Array(steps).map((_, step) => waveform(step * timeStep));
  const [template, [first, last]] = [farField(spectra, pulse, dimensions), windowOf(pulse)];
  const omega = 2 * Math.PI * frequency;
  const sent = amplitudeOf(pulse, first, last, omega * timeStep);
  const breaks: FirstBreak[] = [];
  for (const source of sources.keys()) {
    const { re, im } = spectra.correlations(spectra.of(shotOf(survey, source)), template);
    for (const receiver of receivers.keys()) {
      const trace = source * receivers.length + receiver;
      if (!isUsed[trace]) continue;
      const offset = offsetOf(survey, trace);
      const [real, imaginary] = [re, im].map((part) =>
        part.subarray(receiver * spectra.length).subarray(0, steps),
      );
      const lag = firstLag(real, imaginary, offset / speeds.fastest / timeStep, threshold);
      if (lag === undefined || lag + (first + last) / 2 + 1 / (frequency * timeStep) >= steps) continue;
      const spreading =
        dimensions === 3 ? 4 * Math.PI * offset : Math.sqrt((8 * Math.PI * omega * offset) / speeds.usual);
      const heard = amplitudeOf(traceOf(survey, trace), lag + first, lag + last, omega * timeStep);
      breaks.push({ trace, time: lag * timeStep, loss: Math.log(sent / spreading / heard) });
    }
  }
  return breaks;
}
