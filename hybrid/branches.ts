// Between the state of the grid solver and that of beams. With z = √(ρc), and q = ∇·v for the particle velocity v,
// the forward branch of the pressure p is u⁺ = (p − i z |D|⁻¹ z q)/2. That is right to second order in the wavelength
// and has an exact inverse, which Qian and Song's split of each packet by c|k| has not.
import { Frame } from '../beams/index.js';
import { addScaled, type FloatArray, type Grid } from '../src/index.js';
import { type ComplexArray, inverseRealFft, realFft } from '../src/numerics/fft/index.js';
import { type Boundary, combined, type Field, outerOf } from '../waves/index.js';

/** Without a divergence, the fluid is at rest. */
export interface Motion {
  readonly pressure: FloatArray;
  readonly divergence?: FloatArray;
}

/** factor × values × field, or over the field. */
export function weighted(
  values: FloatArray,
  factor: number,
  field: Field = 1,
  isDivided = false,
): Float32Array {
  const result = new Float32Array(values.length);
  for (let node = 0; node < result.length; node++) {
    const weight = typeof field === 'number' ? field : field[node];
    result[node] = factor * (isDivided ? values[node] / weight : values[node] * weight);
  }
  return result;
}

export function energyOf(...parts: readonly FloatArray[]): number {
  let total = 0;
  for (const values of parts) for (let node = 0; node < values.length; node++) total += values[node] ** 2;
  return total;
}

/** Fields must have faded at the grid's open sides. */
export class Branches {
  private readonly frame: Frame;
  private readonly medium: () => readonly Field[];
  private known?: { readonly sizes: Float64Array; readonly root: Field };

  /** `medium` gives the speed and the density, if they come to be needed. */
  constructor(grid: Grid, sides: readonly (readonly Boundary[])[], medium: () => readonly Field[]) {
    this.frame = new Frame(
      grid,
      sides,
      sides.map(() => 0),
    );
    this.medium = medium;
  }

  /** |k| on the spectrum, and z. */
  private get weights(): { readonly sizes: Float64Array; readonly root: Field } {
    this.known ??= {
      sizes: this.frame.domain.radial(true, (k) => k),
      root: combined(this.medium(), (c, rho) => Math.sqrt(rho * c)),
    };
    return this.known;
  }

  forward({ pressure, divergence }: Motion): ComplexArray {
    const re = weighted(pressure, 0.5);
    if (!divergence) return { re, im: new Float32Array(re.length) };
    const { root } = this.weights;
    return {
      re,
      im: weighted(
        this.filtered(weighted(divergence, 1, root), (k) => k && 1 / k),
        -0.5,
        root,
      ),
    };
  }

  backward({ re, im }: ComplexArray): Required<Motion> {
    const { root } = this.weights;
    return {
      pressure: weighted(re, 2),
      divergence: weighted(
        this.filtered(weighted(im, 1, root, true), (k) => k),
        -2,
        root,
        true,
      ),
    };
  }

  /** Multiplies the spectrum by a function of |k|. */
  filtered(values: FloatArray, rule: (wavenumber: number) => number): FloatArray {
    const { re, im } = this.spectrumOf(values);
    const { sizes } = this.weights;
    for (let bin = 0; bin < sizes.length; bin++) {
      const factor = rule(sizes[bin]);
      re[bin] *= factor;
      im[bin] *= factor;
    }
    return this.fieldOf({ re, im });
  }

  divergenceOf(velocity: readonly FloatArray[]): FloatArray {
    const parts = velocity.map((part, axis) => this.derivative(this.spectrumOf(part, axis), axis));
    for (const part of parts.slice(1)) addScaled(parts[0], 1, part);
    return parts[0];
  }

  /** The one without a curl. No other part of a velocity acts on the pressure. */
  velocityOf(divergence: FloatArray): FloatArray[] {
    const { re, im } = this.spectrumOf(divergence);
    const inverse = this.weights.sizes.map((k) => k && -1 / (k * k));
    const potential = { re: weighted(re, 1, inverse), im: weighted(im, 1, inverse) };
    return this.frame.grid.shape.map((_, axis) => this.derivative(potential, axis));
  }

  private derivative({ re, im }: ComplexArray, axis: number): FloatArray {
    const lines = this.frame.domain
      .wavenumbers(true)
      .map((line, nth) => (nth === axis ? line : line.fill(1)));
    const wavenumbers = outerOf(lines, (a, b) => a * b);
    return this.fieldOf({ re: weighted(im, -1, wavenumbers), im: weighted(re, 1, wavenumbers) });
  }

  private spectrumOf(values: FloatArray, component?: number): ComplexArray {
    const { frame } = this;
    return realFft(frame.mirror(frame.pad(values), component), { shape: frame.domain.shape });
  }

  private fieldOf(spectrum: ComplexArray): FloatArray {
    const { frame } = this;
    return frame.crop(frame.unmirror(inverseRealFft(spectrum, { shape: frame.domain.shape })));
  }
}
