// Loss that grows as a power of the frequency.
import { checkChoice, checkOptions } from '../checks.js';
import type { FloatArray } from '../grid/indexing.js';
import type { Property, Samples } from './property.js';
import { badMedium, checkNumber, quantityOf, type Rule } from './quantity.js';

/** A wave loses α₀ ω^y nepers in a unit of length. Give α₀ as the `coefficient`, or as `decibels`. */
export interface AbsorptionOptions {
  coefficient?: Property;
  /** In dB/(MHz^y cm), for a medium in metres and seconds. */
  decibels?: Property;
  /** y, from 0 to under 3. */
  exponent: number;
  /** Whether the speed varies with the frequency, as causality demands. Default true. */
  dispersion?: boolean;
}

export interface Absorption {
  readonly coefficient: number | FloatArray;
  readonly exponent: number;
  readonly dispersion: boolean;
}

const NOT_NEGATIVE: Rule = {
  wording: '0 or more, and finite',
  allows: (value) => value >= 0 && Number.isFinite(value),
};
const EXPONENT: Rule = { wording: 'from 0 to under 3', allows: (value) => value >= 0 && value < 3 };

/** α₀ in nepers a metre, for 1 dB/(MHz^y cm). */
export function coefficientOfDecibel(exponent: number): number {
  return (100 * Math.LN10) / 20 / (2e6 * Math.PI) ** exponent;
}

export function absorptionOf(options: AbsorptionOptions, samples: Samples): Absorption {
  checkOptions('absorption', options, ['coefficient', 'decibels', 'exponent', 'dispersion']);
  if ((options.coefficient === undefined) === (options.decibels === undefined))
    throw badMedium('An absorption has a coefficient or decibels, and not both.');
  const exponent = checkNumber("absorption's exponent", options.exponent, EXPONENT);
  const given = quantityOf('absorption', options.coefficient ?? options.decibels, samples, NOT_NEGATIVE);
  const factor = options.decibels === undefined ? 1 : coefficientOfDecibel(exponent);
  return {
    coefficient:
      typeof given === 'number' ? given * factor : Float64Array.from(given.values, (value) => value * factor),
    exponent,
    dispersion: checkChoice('dispersion', options.dispersion ?? true, [true, false]),
  };
}
