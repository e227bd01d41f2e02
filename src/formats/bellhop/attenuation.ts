// Bellhop's ways to state a loss, as a quality factor at the run's frequency.
import { RaybeamError } from '../../errors.js';
import type { Records } from './records.js';

const DECIBELS_PER_NEPER = 20 / Math.LN10;

/** Nepers a metre, for a stated loss at a speed and a frequency in Hz. */
const UNITS: Readonly<Record<string, (loss: number, speed: number, frequency: number) => number>> = {
  N: (loss) => loss,
  M: (loss) => loss / DECIBELS_PER_NEPER,
  F: (loss, _, frequency) => (loss * frequency) / 1000 / DECIBELS_PER_NEPER,
  W: (loss, speed, frequency) => (loss * frequency) / speed / DECIBELS_PER_NEPER,
  Q: (q, speed, frequency) => q && (Math.PI * frequency) / (speed * q),
  L: (loss, speed, frequency) => (2 * Math.PI * frequency * loss) / speed,
};

/** In dB/km at f kHz: Thorp's formula, with the constant for low frequencies that Bellhop adds. */
function thorp(f: number): number {
  return 3.3e-3 + (0.11 * f * f) / (1 + f * f) + (44 * f * f) / (4100 + f * f) + 3e-4 * f * f;
}

/** The same by Francois and Garrison (1982): boric acid, magnesium sulphate and viscosity. */
function francoisGarrison(f: number, [celsius, salinity, pH, depth]: readonly number[]): number {
  const speed = 1412 + 3.21 * celsius + 1.19 * salinity + 0.0167 * depth;
  const kelvin = celsius + 273;
  const relaxation = (at: number): number => (at * f * f) / (at * at + f * f);
  const series = (x: number, terms: number[]): number => terms.reduceRight((sum, term) => sum * x + term, 0);
  const boric =
    (8.86 / speed) *
    10 ** (0.78 * pH - 5) *
    relaxation(2.8 * Math.sqrt(salinity / 35) * 10 ** (4 - 1245 / kelvin));
  const sulphate =
    ((21.44 * salinity * (1 + 0.025 * celsius)) / speed) *
    series(depth, [1, -1.37e-4, 6.2e-9]) *
    relaxation((8.17 * 10 ** (8 - 1990 / kelvin)) / (1 + 0.0018 * (salinity - 35)));
  const viscosity = series(
    celsius,
    celsius < 20 ? [4.937e-4, -2.59e-5, 9.11e-7, -1.5e-8] : [3.964e-4, -1.146e-5, 1.45e-7, -6.5e-10],
  );
  return boric + sulphate + viscosity * series(depth, [1, -3.83e-5, 4.9e-10]) * f * f;
}

export type QualityOf = (speed: number, loss: number) => number;

/** `unit` and `volume` are the third and the fourth top option. The second may need a line of its own. */
export function readAttenuation(
  records: Records,
  unit: string,
  volume: string,
  frequency: number,
): QualityOf {
  if (!Object.hasOwn(UNITS, unit))
    throw records.fault(
      `the unit of attenuation must be one of ${Object.keys(UNITS).join(', ')}, but is "${unit}".`,
    );
  if (volume === 'B')
    throw new RaybeamError(
      'unsupported',
      'Biological attenuation is not read. Give its loss in the profile instead.',
    );
  if (!' TF'.includes(volume))
    throw records.fault(`the volume attenuation must be T, F or a space, but is "${volume}".`);
  const kilohertz = frequency / 1000;
  const perKm =
    volume === 'T'
      ? thorp(kilohertz)
      : volume === 'F'
        ? francoisGarrison(kilohertz, records.row('temperature, salinity, pH and depth', 4))
        : 0;
  return (speed, loss) =>
    (Math.PI * frequency) /
    (speed * (UNITS[unit](loss, speed, frequency) + perKm / 1000 / DECIBELS_PER_NEPER));
}
