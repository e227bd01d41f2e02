// How a power law's loss changes the speed: 1/c(ω) = 1/c + α₀ tan(πy/2) (ω^(y−1) − ω₀^(y−1)).
// Without a reference ω₀ the last term is left out, as in k-Wave, and c is the speed at no or at infinite frequency.
import { type Absorption, badArgument, checkPositive, show } from '../src/index.js';
import { type Complex, complex } from '../src/numerics/index.js';
import type { Fluid } from './fluid.js';

/** Beyond this tangent, c would be far from the speed at any real frequency, and at y = 1 there is none. */
const STEEPEST = 10;

export interface DispersionOptions {
  /** Where there is loss: the frequency at which the medium's velocity is the phase speed. */
  referenceFrequency?: number;
}

export function needsReference({ exponent, dispersion }: Absorption): boolean {
  return dispersion && Math.abs(Math.tan((Math.PI * exponent) / 2)) > STEEPEST;
}

export class Dispersion {
  readonly exponent: number;
  /** ω₀, or without one an angular frequency of the waves. */
  readonly scale: number;
  readonly notes: string[] = [];
  private readonly hasReference: boolean;
  private readonly isOn: boolean;

  constructor(absorption: Absorption, referenceFrequency: number | undefined, ownFrequency: number) {
    const { exponent, dispersion } = absorption;
    this.exponent = exponent;
    this.scale = 2 * Math.PI * (referenceFrequency ?? ownFrequency);
    this.hasReference = needsReference(absorption) || referenceFrequency !== undefined;
    this.isOn = dispersion;
    if (needsReference(absorption) && referenceFrequency === undefined)
      this.notes.push(
        `The velocity is taken as the phase speed at the waves' own frequency, ${show(Number(ownFrequency.toPrecision(4)))}; --reference-frequency says otherwise.`,
      );
  }

  /** The change of slowness at ω = ratio × scale, over α₀ scale^(y−1). */
  shift(ratio: number): number {
    const { exponent } = this;
    if (!this.isOn) return 0;
    if (!this.hasReference) return Math.tan((Math.PI * exponent) / 2) * ratio ** (exponent - 1);
    if (exponent === 1) return (-2 / Math.PI) * Math.log(ratio);
    return -Math.expm1((exponent - 1) * Math.log(ratio)) / Math.tan((Math.PI * (exponent - 1)) / 2);
  }

  /** What `shift` of a product of ratios has beyond its part that scales: shift(ab) = shift(a) b^(y−1) + offset(b). */
  offset(ratio: number): number {
    return this.hasReference ? this.shift(ratio) : 0;
  }

  /** k − ω/c for α₀ = 1. It is analytic in ω, which has an imaginary part in a damped sweep. */
  excess({ re, im }: Complex): Complex {
    const { exponent, scale } = this;
    const [ratio, angle] = [Math.hypot(re, im) / scale, Math.atan2(im, re)];
    const turn = (exponent - 1) * angle;
    const power = ratio ** (exponent - 1);
    const tanSin =
      exponent === 1 ? (-2 * angle) / Math.PI : Math.tan((Math.PI * exponent) / 2) * Math.sin(turn);
    const bend = this.isOn ? tanSin * power : 0;
    // (i + tan(πy/2)) (ω/scale)^(y−1), less the reference's part.
    const real = this.shift(ratio) - bend * Math.tan(turn / 2) - power * Math.sin(turn);
    const imaginary = power * Math.cos(turn) + bend;
    const size = scale ** (exponent - 1);
    return complex(size * (re * real - im * imaginary), size * (re * imaginary + im * real));
  }
}

export function dispersionOf(
  { absorption }: Fluid,
  { referenceFrequency }: DispersionOptions,
  ownFrequency: number,
): Dispersion | undefined {
  if (referenceFrequency !== undefined) checkPositive('referenceFrequency', referenceFrequency);
  if (referenceFrequency !== undefined && !absorption?.dispersion)
    throw badArgument(
      'referenceFrequency does nothing in a medium without dispersion. Leave it out, or give a Q or an absorption.',
    );
  return absorption && new Dispersion(absorption, referenceFrequency, ownFrequency);
}
