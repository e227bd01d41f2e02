// Second-order splitting (Verweij and others 2014, figure 15b): half a step of diffraction and loss in the angular spectrum,
// a whole one of distortion in time, and the other half.
import { RaybeamError } from '../../src/index.js';
import { quickLength } from '../../src/numerics/fft/index.js';
import { showLimit } from '../resolution.js';
import type { Beam } from './beam.js';
import { type Harmonics, harmonicsOf, multiplyBy, waveformsOf } from './harmonics.js';
import { absorb, byStep, type Marcher } from './marching.js';
import type { Screen } from './screen.js';

const OVERSAMPLING = 6;
/** So near to the face, waves that graze it jump the margins, and leave errors of a few per cent. */
const GRAZING_WAVELENGTHS = 5;
/** A step may take the waveform this share of the way to a shock. */
const MOST_STEEPENING = 0.3;

/** Equation 162 moves the value p to the time τ − bp. So the new value at τ solves q = p(τ + bq), with p a cubic between samples. */
function distorted(harmonics: Harmonics, { steepening, omegas }: Beam, step: number): Harmonics {
  const samples = quickLength(OVERSAMPLING * harmonics.length);
  const waveforms = waveformsOf(harmonics, samples);
  const shift = (steepening * step * samples * omegas[0]) / (2 * Math.PI);
  // Three periods, so that no index wraps.
  const old = new Float32Array(3 * samples);
  let steepest = 0;
  for (let start = 0; start < waveforms.length; start += samples) {
    for (let at = 0; at < samples; at++)
      old[at] = old[at + samples] = old[at + 2 * samples] = waveforms[start + at];
    for (let at = samples; at < 2 * samples; at++) {
      const slope = Math.abs(shift * (old[at + 1] - old[at]));
      if (slope > steepest) steepest = slope;
      let value = old[at];
      for (let iteration = slope > 1e-3 ? 4 : 2; iteration > 0; iteration--) {
        const place = at + shift * value;
        const left = Math.floor(place);
        const t = place - left;
        const a = old[left - 1];
        const b = old[left];
        const c = old[left + 1];
        const d = old[left + 2];
        value = b + t * (c - a / 3 - b / 2 - d / 6 + t * ((a + c) / 2 - b + t * ((d - a) / 6 + (b - c) / 2)));
      }
      waveforms[start + at - samples] = value;
    }
  }
  if (steepest > MOST_STEEPENING)
    throw new RaybeamError(
      'unstable',
      `The wave steepens too fast for this step along z. Give one of ${showLimit((0.5 * step * MOST_STEEPENING) / steepest)} or less.`,
    );
  return harmonicsOf(waveforms, samples, harmonics.length);
}

export function splitStep(beam: Beam, screen: Screen): Marcher {
  const tablesFor = byStep((step) => ({
    halves: beam.omegas.map((_, nth) => screen.propagator(nth, step / 2)),
    absorber: screen.absorber(step),
  }));
  let spectra: Harmonics = screen.face().map((plane) => screen.spectrumOf(plane));
  for (const nth of beam.drive.keys()) multiplyBy(spectra[nth], screen.transfer(nth, 0));
  const field = (): Harmonics => spectra.map((spectrum) => screen.planeOf(spectrum));
  return {
    usualStep: Math.min(beam.grid.spacing[2], beam.wavelength),
    nearest: GRAZING_WAVELENGTHS * beam.wavelength,
    field,
    advance(step) {
      const { halves, absorber } = tablesFor(step);
      for (const [nth, spectrum] of spectra.entries()) multiplyBy(spectrum, halves[nth]);
      const planes = beam.steepening === 0 ? field() : distorted(field(), beam, step);
      absorb(planes, absorber);
      spectra = planes.map((plane) => screen.spectrumOf(plane));
      for (const [nth, spectrum] of spectra.entries()) multiplyBy(spectrum, halves[nth]);
    },
  };
}
