// A complex velocity as a real speed and a Q, by the three mappings of Hu et al. (2021), "Eulerian
// partial-differential-equation methods for complex-valued eikonals in attenuating media".
// With the time factor exp(−iωt), all three give the complex time T + i t*/2, where t* = ∫ ds/(v Q).
import { checkChoice, checkOptions } from '../checks.js';
import { checkGrid } from '../grid/grid.js';
import { deriveAll, type Gridded } from './elastic/derived.js';
import { type IsotropicMedium, type IsotropicOptions, isotropic } from './isotropic.js';
import { type Property, samplesOf } from './property.js';
import { POSITIVE, quantityOf, type Rule } from './quantity.js';

export type VelocityMapping = 'viscoelastic' | 'viscoacoustic' | 'elastic';

export interface AttenuatingOptions
  extends Pick<IsotropicOptions, 'grid' | 'sampling' | 'topography' | 'density'> {
  /** The real part of the complex velocity. */
  velocity: Property;
  /** Its imaginary part, which is negative where there is loss. */
  imaginaryVelocity: Property;
  /** Default `'viscoelastic'`, which stays accurate where the loss is strong. */
  mapping?: VelocityMapping;
}

/** The speed and 1/Q. */
const MAPPINGS: Record<VelocityMapping, (real: number, imaginary: number) => [number, number]> = {
  viscoelastic: (real, imaginary) => [real + imaginary ** 2 / real, (-2 * imaginary) / real],
  viscoacoustic: (real, imaginary) => [real, (-2 * imaginary) / real],
  elastic: (real, imaginary) => [real, (-2 * real * imaginary) / (real ** 2 - imaginary ** 2)],
};

const LOSSY: Rule = {
  wording: 'finite, and 0 or negative: with the time factor exp(-iωt) that is loss',
  allows: (value) => value <= 0 && Number.isFinite(value),
};

function propertyOf(quantity: Gridded): Property {
  return typeof quantity === 'number' ? quantity : (quantity.formula ?? quantity.values);
}

/** Describes an isotropic medium by its complex velocity. Every method takes the result. */
export function attenuating(options: AttenuatingOptions): IsotropicMedium {
  checkOptions('attenuating', options, [
    'grid',
    'velocity',
    'imaginaryVelocity',
    'mapping',
    'sampling',
    'topography',
    'density',
  ]);
  const { velocity, imaginaryVelocity, mapping = 'viscoelastic', ...rest } = options;
  checkGrid(options.grid, 1);
  const map = MAPPINGS[checkChoice('mapping', mapping, Object.keys(MAPPINGS) as VelocityMapping[])];
  const samples = samplesOf(
    options.grid,
    checkChoice('sampling', options.sampling ?? 'node', ['node', 'cell']),
  );
  const parts = [
    quantityOf('velocity', velocity, samples, POSITIVE),
    quantityOf('imaginaryVelocity', imaginaryVelocity, samples, LOSSY),
  ];
  const [speed, q] = deriveAll(parts, 2, (values, results) => {
    const [real, loss] = map(values[0], values[1]);
    results[0] = real;
    // Adding 0 turns −0 into 0, so that no loss is a Q of +∞.
    results[1] = 1 / (loss + 0);
  });
  return isotropic({ ...rest, velocity: propertyOf(speed), q: propertyOf(q) });
}
