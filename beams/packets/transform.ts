// The multiscale Gaussian wavepacket transform, box by box (Qian and Song, Algorithm 3.1). Spectra are NumPy's
// unscaled ones, and coefficients are scaled as in the paper, whose transform is unitary.
import { countOf, type FloatArray } from '../../src/index.js';
import { type ComplexArray, fft } from '../../src/numerics/fft/index.js';
import { type Box, inThreeAxes, NO_WINDOW, type Tiling, type Window } from './tiling.js';

/** Visits a box's rows of bins. Each has its start in the spectrum and on the lattice, and its share of the window. */
function forEachRow(
  { windows }: Box,
  visit: (inSpectrum: number, onLattice: number, share: number, along: Window) => void,
): void {
  const [x, y, z] = inThreeAxes(windows, NO_WINDOW);
  for (let i = 0; i < x.bins.length; i++)
    for (let j = 0; j < y.bins.length; j++)
      visit(x.bins[i] + y.bins[j], x.places[i] + y.places[j], x.weights[i] * y.weights[j], z);
}

export function complexZerosLike(model: FloatArray, length: number): ComplexArray {
  const Values = model instanceof Float32Array ? Float32Array : Float64Array;
  return { re: new Values(length), im: new Values(length) };
}

/** Σ g² × power over a box. With the power |F|²/Σg², the boxes' sums add up to that of |F|². */
export function powerIn(box: Box, power: Float64Array): number {
  let total = 0;
  forEachRow(box, (row, _, share, { bins, weights }) => {
    let sum = 0;
    for (let k = 0; k < bins.length; k++) sum += weights[k] * weights[k] * power[row + bins[k]];
    total += share * share * sum;
  });
  return total;
}

/** The spectrum times the dual window g/Σg², wrapped onto the lattice. Its inverse transform is the box's coefficients. */
export function wrappedSpectrum(tiling: Tiling, box: Box, spectrum: ComplexArray): ComplexArray {
  const { overlap } = tiling;
  const { re, im } = complexZerosLike(spectrum.re, countOf(box.lattice));
  const scale = Math.sqrt(re.length / overlap.length);
  forEachRow(box, (row, start, share, { bins, places, weights }) => {
    for (let k = 0; k < bins.length; k++) {
      const dual = (scale * share * weights[k]) / overlap[row + bins[k]];
      re[start + places[k]] = dual * spectrum.re[row + bins[k]];
      im[start + places[k]] = dual * spectrum.im[row + bins[k]];
    }
  });
  return { re, im };
}

/** Adds a box's packets to a spectrum. */
export function addPackets(
  tiling: Tiling,
  box: Box,
  coefficients: ComplexArray,
  spectrum: ComplexArray,
): void {
  const { re, im } = fft(coefficients, { shape: box.lattice });
  const scale = Math.sqrt(tiling.overlap.length / re.length);
  forEachRow(box, (row, start, share, { bins, places, weights }) => {
    for (let k = 0; k < bins.length; k++) {
      spectrum.re[row + bins[k]] += scale * share * weights[k] * re[start + places[k]];
      spectrum.im[row + bins[k]] += scale * share * weights[k] * im[start + places[k]];
    }
  });
}

/** A box's packet of coefficient 1 is height × exp(i k·y − Σ sharpness y²/2). */
export interface PacketShape {
  readonly wavenumber: readonly number[];
  readonly sharpness: readonly number[];
  readonly height: number;
}

export function shapeOf({ shape, periods }: Tiling, { windows, lattice }: Box): PacketShape {
  return {
    wavenumber: windows.map(({ centre }, axis) => (2 * Math.PI * centre) / periods[axis]),
    sharpness: windows.map(({ sigma }, axis) => 2 * ((Math.PI * sigma) / periods[axis]) ** 2),
    height: countOf(
      windows.map(({ sigma }, axis) => sigma * Math.sqrt(Math.PI / (shape[axis] * lattice[axis]))),
    ),
  };
}
