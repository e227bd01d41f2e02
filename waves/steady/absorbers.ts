// The two kinds of layer in which the Born series' waves leave its periodic grid.
import { checkPositive, checkRange, type Grid } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { Domain, outerOf } from '../domain.js';
import { boundaryIn, type Fluid, spreadOf } from '../fluid.js';
import { onEdges, type SteadyOptions } from './problem.js';

/** N of equation B.6. */
const LAYER_ORDER = 4;
/** At ε itself a node whose k² − k₀² is iε would never change. */
const MARGIN = 1.08;
/** An error at a sharp edge shrinks by this factor an iteration. On small grids that matters more than the waves' advance. */
const RAMP_MARGIN = 1.5;
/** A ramp's least ε, over k and its thickness. With less, too much wraps round for the shifts to cancel. */
const LEAST_DAMPING = 2;
/** A ramp's k₀² and ε move by steps of this share of the least ε, so that it is the same layer for media that are alike. */
const RAMP_STEP = 1 / 8;

/** k² as k₀² + iε + εV. */
export interface Splitting {
  readonly middle: number;
  readonly epsilon: number;
  readonly potential: ComplexArray<Float64Array>;
}

export interface Absorber {
  readonly domain: Domain;
  /** For each iteration of a cycle, how far its transform is shifted along each axis. The last is minus the first, and so on inwards. */
  readonly shifts: readonly (readonly number[])[];
  /** The wavenumbers are on the user's grid. */
  split(wavenumbers: ComplexArray): Splitting;
}

type Parts = ComplexArray<Float64Array>;

function radiusAbout(middle: number, { re, im }: Parts): number {
  let most = 0;
  for (let node = 0; node < re.length; node++)
    most = Math.max(most, (re[node] - middle) ** 2 + im[node] ** 2);
  return Math.sqrt(most);
}

/** Takes over the squares of the wavenumbers. */
function splitAt(middle: number, epsilon: number, { re, im }: Parts, mask?: Float64Array): Splitting {
  for (let node = 0; node < re.length; node++) {
    const share = mask ? mask[node] : 1;
    re[node] = (share * (re[node] - middle)) / epsilon;
    im[node] = share * (im[node] / epsilon - 1);
  }
  return { middle, epsilon, potential: { re, im } };
}

function layeredDomain(fluid: Fluid, boundary: SteadyOptions['boundary'], thickness: number): Domain {
  return new Domain(fluid.grid, boundaryIn(fluid, boundary), (axis) =>
    Math.ceil(thickness / fluid.grid.spacing[axis] - 1e-9),
  );
}

/** In wavelengths. */
export function usualLayer({ dimensions }: Grid): number {
  return dimensions === 3 ? 5 : 8;
}

/** Of Osnabrugge and others (2016), appendix B. It is made for waves of `frequency`, but absorbs all. */
export function polynomialAbsorber(
  fluid: Fluid,
  frequency: number,
  options: Pick<SteadyOptions, 'boundary' | 'layerWavelengths' | 'layerStrength'>,
): Absorber {
  const { grid } = fluid;
  const wavelength = onEdges(grid, fluid.speed).mean / frequency;
  const thickness = checkRange('layerWavelengths', options.layerWavelengths ?? usualLayer(grid), 0.5, 1000);
  const alpha =
    (checkPositive('layerStrength', options.layerStrength ?? 2 / thickness) * 2 * Math.PI) / wavelength;
  const domain = layeredDomain(fluid, options.boundary, thickness * wavelength);
  // Equation B.6, with u = αx. Summed over the axes, the layers add (plain + i k turned) to k².
  const [plain, turned] = [(u: number) => alpha * (LAYER_ORDER - u), (u: number) => 2 * u].map((factor) =>
    outerOf(
      domain.lines((axis, index) => {
        const u = alpha * Math.min(axis.depthOf(index) * axis.spacing, thickness * wavelength);
        return (alpha * factor(u) * u ** 3) / (24 + u * (24 + u * (12 + u * (4 + u))));
      }),
      (a, b) => a + b,
    ),
  );
  return {
    domain,
    shifts: [],
    split(wavenumbers) {
      const [re, im] = [domain.extend(wavenumbers.re), domain.extend(wavenumbers.im)];
      for (let node = 0; node < re.length; node++) {
        const [real, imaginary] = [re[node], im[node]];
        re[node] = real * real - imaginary * imaginary + plain[node] - imaginary * turned[node];
        im[node] = real * (2 * imaginary + turned[node]);
      }
      const { min, max } = spreadOf(re);
      return splitAt((min + max) / 2, MARGIN * radiusAbout((min + max) / 2, { re, im }), { re, im });
    },
  };
}

/**
 * Of Lee, Hugonnet and Park: V falls linearly to 0, which leaves the series' own loss iε. So thin a layer lets waves wrap round,
 * but a shift of ±π/2L turns them by ±i, and they cancel over the cycle. `thickness` is a length.
 */
export function rampAbsorber(fluid: Fluid, thickness: number): Absorber {
  const domain = layeredDomain(fluid, 'absorbing', thickness);
  const { axes } = domain;
  const mask = outerOf(
    domain.lines((axis, index) => Math.max(0, 1 - axis.depthOf(index) / axis.layer)),
    (a, b) => a * b,
  );
  return {
    domain,
    // All patterns of signs, or a wave that wraps across two axes would stay. In the order of counting, the cycle is its own
    // negative run backwards, which makes the sum exactly reciprocal.
    shifts: Array.from({ length: 2 ** axes.length }, (_, pattern) =>
      axes.map(
        ({ length, spacing }, axis) => (((pattern >> axis) & 1 ? -1 : 1) * Math.PI) / (2 * length * spacing),
      ),
    ),
    split(wavenumbers) {
      const [re, im] = [domain.extend(wavenumbers.re), domain.extend(wavenumbers.im)];
      const outside = re[0];
      for (let node = 0; node < re.length; node++) {
        const [real, imaginary] = [re[node], im[node]];
        re[node] = real * real - imaginary * imaginary;
        im[node] = 2 * real * imaginary;
      }
      const least = (LEAST_DAMPING * outside) / thickness;
      const [step, { min, max }] = [RAMP_STEP * least, spreadOf(re)];
      const middle = outside ** 2 + step * Math.round(((min + max) / 2 - outside ** 2) / step);
      const epsilon = Math.max(
        least,
        step * Math.ceil((RAMP_MARGIN * radiusAbout(middle, { re, im })) / step),
      );
      return splitAt(middle, epsilon, { re, im }, mask);
    },
  };
}
