// What a nonstandard step multiplies a field's and a source's spectra by: equations 15, 16, 18 and 19.
import { badArgument, countOf, type FloatArray, forEachIndex, RaybeamError, show } from '../../src/index.js';
import { type ComplexArray, inverseRealFft, realFft } from '../../src/numerics/fft/index.js';
import { type Complex, complex, over, scaled, times } from '../../src/numerics/index.js';
import type { Domain } from '../domain.js';
import type { Equation } from './equations.js';

function sinc(angle: number): number {
  return angle === 0 ? 1 : Math.sin(angle) / angle;
}

/** λ on a real field's spectrum. At Nyquist's wavenumber, k and −k are one wave, which takes their mean. */
export function symbolsOf({ order, symbol }: Equation, domain: Domain): ComplexArray<Float64Array> {
  const lines = domain.wavenumbers(true);
  const [re, im] = [0, 1].map(() => new Float64Array(countOf(domain.halfShape)));
  const valueAt = (wavevector: number[]): readonly number[] => {
    const value = symbol(wavevector);
    const parts = typeof value === 'number' ? [value, 0] : value;
    if (!(Array.isArray(parts) && parts.length === 2 && parts.every(Number.isFinite)))
      throw badArgument(
        `The symbol must give a finite number, or two, but gives ${show(value)} at ${show(wavevector)}.`,
      );
    if (parts[0] > 0 || (order === 2 && parts[1] !== 0))
      throw new RaybeamError(
        'unstable',
        `The equation itself grows: its symbol is ${show(value)} at the wavevector ${show(wavevector)}. It must be ${order === 2 ? 'real and' : 'in its real part'} 0 or less.`,
      );
    return parts;
  };
  forEachIndex(domain.halfShape, (indices, at) => {
    const wavevector = indices.map((index, axis) => lines[axis][index]);
    const twin = wavevector.map((k, axis) => (2 * indices[axis] === domain.shape[axis] ? -k : k));
    const [own, other, opposite] = [wavevector, twin, wavevector.map((k) => -k)].map(valueAt);
    if (Math.hypot(own[0] - opposite[0], own[1] + opposite[1]) > 1e-12 * Math.hypot(...own))
      throw badArgument(
        `The field would not stay real: the symbol at ${show(wavevector)} is not the conjugate of that at its opposite.`,
      );
    re[at] = (own[0] + other[0]) / 2;
    im[at] = (own[1] + other[1]) / 2;
  });
  return { re, im };
}

/** κλΔtᵃ: exp(λΔt) − 1, or −4 sin²(ωΔt/2) with ω² = −λ. */
export function fieldMultiplier(order: number, { re, im }: Complex, timeStep: number): Complex {
  if (order === 2) return complex(-4 * Math.sin((Math.sqrt(-re) * timeStep) / 2) ** 2);
  const [decay, turn] = [re * timeStep, im * timeStep];
  return complex(
    Math.expm1(decay) * Math.cos(turn) - 2 * Math.sin(turn / 2) ** 2,
    Math.exp(decay) * Math.sin(turn),
  );
}

/** κΔt. In second order the paper's κ would make a source radiate too much, and sinc(ωΔt) is exact. */
function sourceMultiplier(order: number, symbol: Complex, timeStep: number): Complex {
  if (order === 2) return complex(timeStep ** 2 * sinc(Math.sqrt(-symbol.re) * timeStep));
  const step = scaled(symbol, timeStep);
  return Math.hypot(step.re, step.im) < 1e-100
    ? complex(timeStep)
    : scaled(over(fieldMultiplier(1, symbol, timeStep), step), timeStep);
}

export function mapSymbols(
  { re, im }: ComplexArray,
  rule: (symbol: Complex, at: number) => Complex,
): ComplexArray<Float64Array> {
  const result = { re: new Float64Array(re.length), im: new Float64Array(re.length) };
  for (let at = 0; at < re.length; at++) {
    const value = rule(complex(re[at], im[at]), at);
    result.re[at] = value.re;
    result.im[at] = value.im;
  }
  return result;
}

/** What a source with a signal of 1 adds in a step. */
export function filteredSource(
  distribution: FloatArray,
  shape: readonly number[],
  order: number,
  symbols: ComplexArray,
  timeStep: number,
): Float64Array {
  const { re, im } = realFft(Float64Array.from(distribution), { shape });
  return inverseRealFft(
    mapSymbols(symbols, (symbol, at) =>
      times(sourceMultiplier(order, symbol, timeStep), complex(re[at], im[at])),
    ),
    { shape },
  );
}
