// Gathers a beam's result from the planes or the points at which a method computes it.
import { type FloatArray, Grid, RaybeamError } from '../../src/index.js';
import { type ComplexArray, quickLength } from '../../src/numerics/fft/index.js';
import { complex, polar, times } from '../../src/numerics/index.js';
import { interpolate } from '../interpolation.js';
import type { Beam, TransducerMethod } from './beam.js';
import { blankHarmonics, type Harmonics, turnBy, waveformsOf } from './harmonics.js';

export interface TransducerField {
  readonly method: TransducerMethod;
  readonly grid: Grid;
  /** The multiples of the tone's frequency, or of one over the pulse's window. */
  readonly frequencies: readonly number[];
  /** For each receiver, P at each frequency. The pressure is Re Σ P exp(−iωt). */
  readonly spectra: readonly ComplexArray[];
  /** For each receiver, one period or window, from the time z/c. */
  readonly traces: readonly FloatArray[];
  readonly timeStep: number;
  /** With maps: the greatest |p| at each node, and for a tone P on the grid for each harmonic. */
  readonly peak?: FloatArray;
  readonly harmonics?: readonly ComplexArray[];
  readonly notes: readonly string[];
}

/** Samples in a period of the highest harmonic, so that a peak between them is missed by less than 2%. */
const OVERSAMPLING = 16;
/** More than this share of the peak gets a note: in the last harmonic, or at the window's end. */
const MOST_STRAY = 0.02;

export class Collector {
  /** The grid's x and y. */
  readonly across: Grid;
  /** Where a method must give planes, rising. */
  readonly depths: readonly number[];
  private readonly beam: Beam;
  private readonly samples: number;
  private readonly heard: Harmonics;
  private readonly planes: readonly number[];
  private readonly peak?: Float32Array;
  private readonly maps?: Harmonics;
  private readonly most = { whole: 0, lastHarmonic: 0, atEnd: 0 };

  constructor(beam: Beam) {
    const { grid, receivers, omegas, hasMaps } = beam;
    this.beam = beam;
    this.across = new Grid({
      shape: grid.shape.slice(0, 2),
      spacing: grid.spacing.slice(0, 2),
      origin: grid.origin.slice(0, 2),
    });
    this.samples = quickLength(OVERSAMPLING * omegas.length);
    this.heard = blankHarmonics(omegas.length, receivers.length);
    this.planes = Array.from(
      { length: hasMaps ? grid.shape[2] : 0 },
      (_, plane) => grid.origin[2] + plane * grid.spacing[2],
    );
    this.depths = [...new Set([...this.planes, ...receivers.map(([, , z]) => Math.max(0, z))])].sort(
      (a, b) => a - b,
    );
    this.peak = hasMaps ? new Float32Array(grid.size) : undefined;
    this.maps = hasMaps && beam.isSteady ? blankHarmonics(omegas.length, grid.size) : undefined;
  }

  isMapped(depth: number): boolean {
    return this.planes.includes(depth);
  }

  /** Takes a receiver's harmonics from a function of each one's index and part. */
  hear(receiver: number, partOf: (nth: number, part: 're' | 'im') => number): void {
    for (const [nth, harmonic] of this.heard.entries())
      for (const part of ['re', 'im'] as const) harmonic[part][receiver] = partOf(nth, part);
  }

  /** The receivers at a depth, with their indices. */
  receiversAt(depth: number): [number, readonly number[]][] {
    return [...this.beam.receivers.entries()].filter(([, [, , z]]) => Math.max(0, z) === depth);
  }

  /** Harmonics on the nodes across. Receivers there are read from them. */
  addPlane(depth: number, harmonics: Harmonics): void {
    for (const [receiver, [x, y]] of this.receiversAt(depth))
      this.hear(receiver, (nth, part) => interpolate(this.across, harmonics[nth][part], [x, y]));
    this.map(depth, harmonics);
  }

  map(depth: number, harmonics: Harmonics): void {
    const {
      peak,
      maps,
      beam: { grid, omegas, speed },
    } = this;
    const [plane, stride] = [this.planes.indexOf(depth), grid.shape[2]];
    if (!peak || plane < 0) return;
    for (const [place, value] of this.peaksOf(harmonics).entries()) peak[place * stride + plane] = value;
    maps?.forEach((map, nth) => {
      const own = { re: harmonics[nth].re.slice(), im: harmonics[nth].im.slice() };
      turnBy(own, 1, (omegas[nth] * depth) / speed);
      for (let place = 0; place < own.re.length; place++) {
        map.re[place * stride + plane] = own.re[place];
        map.im[place * stride + plane] = own.im[place];
      }
    });
  }

  result(method: TransducerMethod, methodNotes: readonly string[]): TransducerField {
    const {
      heard,
      samples,
      most,
      beam: { grid, omegas, receivers, speed, steepening, isSteady, notes },
    } = this;
    const waveforms = receivers.length > 0 ? waveformsOf(heard, samples) : new Float32Array(0);
    if (receivers.length > 0) this.peaksOf(heard);
    const spectra = receivers.map(([, , z], receiver) => {
      const values = omegas.map((omega, nth) =>
        times(complex(heard[nth].re[receiver], heard[nth].im[receiver]), polar(1, (omega * z) / speed)),
      );
      return { re: Float64Array.from(values, ({ re }) => re), im: Float64Array.from(values, ({ im }) => im) };
    });
    const doubts: [boolean, string][] = [
      [
        steepening !== 0 && most.lastHarmonic > MOST_STRAY * most.whole,
        'The last harmonic is still strong, so the waveform is cut off. Give more harmonics.',
      ],
      [
        !isSteady && most.atEnd > MOST_STRAY * most.whole,
        'The pulse reaches the end of its window, and wraps round to its start. Give a longer time.',
      ],
    ];
    return {
      method,
      grid,
      spectra,
      frequencies: omegas.map((omega) => omega / (2 * Math.PI)),
      traces: receivers.map((_, nth) => waveforms.slice(nth * samples, (nth + 1) * samples)),
      timeStep: (2 * Math.PI) / omegas[0] / samples,
      peak: this.peak,
      harmonics: this.maps,
      notes: [...notes, ...methodNotes, ...doubts.flatMap(([isSo, note]) => (isSo ? [note] : []))],
    };
  }

  private peaksOf(harmonics: Harmonics): Float32Array {
    const { samples, most } = this;
    const [waveforms, last] = [waveformsOf(harmonics, samples), harmonics[harmonics.length - 1]];
    // A pulse's energy is spread over the window's harmonics, so one stands for a band as wide as the drive's.
    const band = this.beam.drive.length / 4 + 0.75;
    return last.re.map((re, place) => {
      let peak = harmonics.length === 1 ? Math.hypot(re, last.im[place]) : 0;
      for (let at = 0; at < samples; at++) {
        const size = Math.abs(waveforms[place * samples + at]);
        peak = Math.max(peak, size);
        if (at > 0.95 * samples) most.atEnd = Math.max(most.atEnd, size);
      }
      most.whole = Math.max(most.whole, peak);
      most.lastHarmonic = Math.max(most.lastHarmonic, band * Math.hypot(re, last.im[place]));
      if (!Number.isFinite(peak))
        throw new RaybeamError(
          'unstable',
          'The beam grew beyond all numbers. Give a smaller step, more harmonics or a weaker drive.',
        );
      return peak;
    });
  }
}
