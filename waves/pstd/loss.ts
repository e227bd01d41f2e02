// Power-law loss by two fractional Laplacians (Treeby and Cox 2010), with ρ′ the acoustic density:
//   p = c² [ρ′ + 2α₀c^(y−1) k^(y−2) ∂ρ′/∂t − 2α₀c^y tan(πy/2) k^(y−1) ρ′].
import { RaybeamError } from '../../src/index.js';
import type { Dispersion } from '../dispersion.js';
import { combined, type Field, type Fluid, type Spread, spreadOf } from '../fluid.js';

/** The dispersion is held at this share of the stiffness. Only at wavenumbers far from the waves' would it take more. */
const MOST_SOFTENING = 0.75;
const STEEPEST_VARYING = 2.5;

/** The parts of the loss that vary from node to node. */
export interface Strengths {
  /** 2α₀c^y k₀^(y−1), about 1/Q. It multiplies `dispersive`. */
  readonly strength: Field;
  /** It multiplies `damping`. */
  readonly dampingStrength: Field;
  /** The part of the dispersion that needs no transform. */
  readonly local: Field;
}

export class Loss {
  readonly strengths: Strengths;
  readonly strongest: number;
  private readonly dispersion: Dispersion;
  private readonly speeds: Spread;
  private readonly reference: number;
  private readonly stiffest: number;

  constructor({ speed, absorption }: Fluid, dispersion: Dispersion, reference: number) {
    this.dispersion = dispersion;
    this.reference = reference;
    this.speeds = spreadOf(speed);
    this.strengths = this.strengthsOf(speed, absorption?.coefficient ?? 0);
    const { strength, local } = this.strengths;
    if (absorption?.dispersion && dispersion.exponent > STEEPEST_VARYING && typeof strength !== 'number')
      throw new RaybeamError(
        'unstable',
        `With an exponent above ${STEEPEST_VARYING}, dispersion that varies from place to place outgrows the loss. Give the absorption dispersion: false.`,
      );
    this.strongest = spreadOf(strength).max;
    this.stiffest = Math.max(0, spreadOf(local).max);
  }

  strengthsOf(speed: Field, coefficient: Field): Strengths {
    const { dispersion, reference } = this;
    const { exponent, scale } = dispersion;
    const factor = 2 * (scale / reference) ** (exponent - 1);
    const strength = combined([coefficient, speed], (alpha, c) => factor * alpha * c ** exponent);
    return {
      strength,
      dampingStrength: combined([strength, speed], (own, c) => (own * reference) / c),
      local: combined([strength, speed], (own, c) => Math.max(own * dispersion.offset(reference / c), -0.1)),
    };
  }

  /**
   * For the fall of ρ′ over the last step. The factor of sines makes a uniform medium's decay right at any step,
   * as κ does for its phase.
   */
  damping(k: number, timeStep: number): number {
    const half = Math.min((this.reference * k * timeStep) / 2, Math.PI / 2);
    return k === 0 ? 0 : (-this.power(k) * (half / Math.sin(half)) ** 2) / (k * this.reference * timeStep);
  }

  /** For ρ′. That fall lags by half a step, which would stiffen the medium; the second term undoes it. */
  dispersive(k: number, timeStep: number): number {
    if (k === 0) return 0;
    const value =
      -this.dispersion.shift(this.ratio(k)) - (this.power(k) * k * this.speeds.min * timeStep) / 2;
    return Math.max(value, -MOST_SOFTENING / this.strongest);
  }

  /** How much stiffer the medium is at most for a mode that changes its sign at each step. */
  stiffening(k: number, timeStep: number): number {
    const damping = (-2 * this.damping(k, timeStep) * this.reference) / this.speeds.min;
    return 1 + this.stiffest + this.strongest * Math.max(0, damping + this.dispersive(k, timeStep));
  }

  private ratio(k: number): number {
    return (k * this.reference) / this.dispersion.scale;
  }

  private power(k: number): number {
    return this.ratio(k) ** (this.dispersion.exponent - 1);
  }
}
