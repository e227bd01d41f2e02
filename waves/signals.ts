// What drives a source, and which frequencies it has.
import { badArgument, checkOptions, checkPositive, checkRange, isList, show } from '../src/index.js';
import { quickLength, realFft } from '../src/numerics/fft/index.js';
import { sincTaps, type Taps } from './interpolation.js';

/** Samples from time 0, read between them as a band-limited signal. */
export interface SampledSignal {
  readonly values: ArrayLike<number>;
  readonly interval: number;
}

/** It is 0 before time 0, and samples are 0 after their last. */
export type Signal = ((time: number) => number) | SampledSignal;

export type Waveform = (time: number) => number;

/** Ricker's wavelet of height 1. By default it peaks after 1.5 periods, so that it starts from almost 0. */
export function ricker(frequency: number, delay = 1.5 / frequency): Waveform {
  checkPositive('frequency', frequency);
  checkRange('delay', delay, 0, Number.MAX_VALUE);
  return (time) => {
    const square = (Math.PI * frequency * (time - delay)) ** 2;
    return (1 - 2 * square) * Math.exp(-square);
  };
}

/** A sine of height 1 under a Gaussian, which spans `cycles` between its points of 1% and is centred 0.75 of that after time 0. */
export function toneBurst(frequency: number, cycles: number): Waveform {
  const span = checkPositive('cycles', cycles) / checkPositive('frequency', frequency);
  return (time) => {
    const lag = time - 0.75 * span;
    return 0.01 ** (((2 * lag) / span) ** 2) * Math.sin(2 * Math.PI * frequency * lag);
  };
}

const HALF_WIDTH = 12;
/** Signals are read at the same few fractions of a sample, again and again. */
const FRACTIONS = 2 ** 28;
const MOST_TAPS = 4096;
const knownTaps = new Map<number, Taps>();

function tapsAt(fraction: number): Taps {
  const key = Math.round(fraction * FRACTIONS);
  const known = knownTaps.get(key);
  if (known) return known;
  if (knownTaps.size >= MOST_TAPS) knownTaps.clear();
  const taps = sincTaps(key / FRACTIONS, HALF_WIDTH);
  knownTaps.set(key, taps);
  return taps;
}

function sampledWaveform(label: string, signal: SampledSignal): Waveform {
  checkOptions(label, signal, ['values', 'interval']);
  const { values } = signal;
  const interval = checkPositive(`${label}'s interval`, signal.interval);
  if (!isList(values) || values.length === 0 || !Array.prototype.every.call(values, Number.isFinite))
    throw badArgument(`${label}'s values must be a list of finite numbers, but are ${show(values)}.`);
  return (time) => {
    const whole = Math.floor(time / interval);
    const { first, weights } = tapsAt(time / interval - whole);
    const start = whole + first;
    let total = 0;
    for (let at = Math.max(0, start); at < Math.min(start + weights.length, values.length); at++)
      total += weights[at - start] * values[at];
    return total;
  };
}

export function waveformOf(label: string, signal: Signal): Waveform {
  if (typeof signal !== 'function' && (typeof signal !== 'object' || signal === null || isList(signal)))
    throw badArgument(
      `${label} must be a function of time, or { values, interval }, but is ${show(signal)}.`,
    );
  const read = typeof signal === 'function' ? signal : sampledWaveform(label, signal);
  return (time) => {
    const value = time < 0 ? 0 : read(time);
    if (Number.isFinite(value)) return value;
    throw badArgument(`${label} is ${show(value)} at the time ${show(time)}. It must be a finite number.`);
  };
}

export function delayed(signal: Signal, delay: number): Waveform {
  const waveform = waveformOf('The signal', signal);
  checkRange("A source's time", delay, 0, Number.MAX_VALUE);
  return (time) => waveform(time - delay);
}

/** Frequencies, not angular ones. Both are 0 for silence. */
export interface Band {
  /** By energy. */
  readonly mean: number;
  /** All but 1% of the energy lies below it. */
  readonly top: number;
}

/** `energies` are for frequencies `step` apart, from 0. */
export function bandOfEnergies(energies: ArrayLike<number>, step: number): Band {
  let [total, moment] = [0, 0];
  for (let bin = 0; bin < energies.length; bin++) {
    total += energies[bin];
    moment += bin * energies[bin];
  }
  let top = energies.length - 1;
  for (let above = 0; top > 0 && above + energies[top] <= 0.01 * total; top--) above += energies[top];
  return { mean: (step * moment) / total || 0, top: step * top };
}

/** The share of a run at its end over which signals are faded, so that being cut off there adds no frequencies. */
const FADE = 0.25;
/** Samples in a period of the highest frequency that matters. It is not whole, so that no harmonic of that is unseen. */
const OVERSAMPLING = 23.7;
const LEAST_PERIODS = 64;

/** The joint band of some signals up to `duration`. It sees frequencies of up to ten times `limit`. */
export function bandOf(waveforms: readonly Waveform[], duration: number, limit: number): Band {
  const interval = 1 / (OVERSAMPLING * limit);
  const span = Math.max(duration, LEAST_PERIODS / limit) / (1 - FADE);
  const count = Math.ceil(span / interval);
  const length = quickLength(2 * count);
  const energies = new Float64Array((length >> 1) + 1);
  for (const waveform of waveforms) {
    const samples = new Float64Array(length);
    for (let at = 0; at < count; at++)
      samples[at] =
        waveform(at * interval) * Math.sin((Math.PI / 2) * Math.min(1, (1 - at / count) / FADE)) ** 2;
    const { re, im } = realFft(samples);
    for (let bin = 0; bin < energies.length; bin++) energies[bin] += re[bin] ** 2 + im[bin] ** 2;
  }
  return bandOfEnergies(energies, 1 / (length * interval));
}
