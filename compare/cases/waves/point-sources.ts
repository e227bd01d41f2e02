// Green's functions of uniform fluids, at one frequency.
import { steadyField } from '../../../hybrid/index.js';
import { Grid, isotropic } from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import { type Complex, complex, over, polar } from '../../../src/numerics/index.js';
import type { Case } from '../../case.js';
import { lineSourceField } from './cylinder-series.js';
import { fieldScore, RELATIVE_ERROR } from './measures.js';
import { complexOnNodes, simpson } from './sampling.js';
import { K, onGrid, type SteadyProblem } from './steady.js';

const SIZE_NAME = 'nodes a wavelength';

/** (Δx/2π) ∫ cos(px)/(p² − k²) dp over |p| < π/Δx, for Δx = 1/4, with its pole taken out. */
function bandLimitedGreen(x: number): Complex {
  const smooth = simpson(0, 2 * K, 20002, (p) =>
    Math.abs(p - K) < 1e-9
      ? (-x * Math.sin(K * x)) / (2 * K)
      : (Math.cos(p * x) - Math.cos(K * x)) / (p * p - K * K),
  );
  return complex(
    (smooth - (Math.cos(K * x) * Math.log(3)) / (2 * K)) / (4 * Math.PI),
    Math.cos(K * x) / (8 * K),
  );
}

const THICK_LAYERS = { layerWavelengths: 25, layerStrength: 0.0995, tolerance: 1e-5, maxIterations: 70 };

export const bandLimitedSource: Case<SteadyProblem, ComplexArray> = {
  name: 'band-limited-source',
  family: 'waves',
  title: 'One node radiates along a uniform line, at 4 nodes a wavelength.',
  truth: "Green's function, cut off at the grid's band.",
  measure: `squared ${RELATIVE_ERROR}`,
  sizeName: 'nodes',
  pose: (size) => ({
    medium: isotropic({ grid: new Grid({ shape: [size], spacing: 0.25 }), velocity: 1 }),
    wave: { frequency: 1, sources: [{ position: [0], amplitude: 0.25 }] },
  }),
  score({ medium: { grid } }, pressure) {
    const truth = complexOnNodes(grid, ([x]) => bandLimitedGreen(x));
    return { error: fieldScore(grid, pressure, truth, (node) => node > 0).error ** 2 };
  },
  solvers: [
    ...(['float32', 'float64'] as const).map((precision, nth) => ({
      ...onGrid('born', { ...THICK_LAYERS, precision }),
      name: `convergent Born series, ${precision}`,
      paper: 'osnabrugge' as const,
      reported: 'under 1e-11 on this case, at half an iteration a wavelength',
      levels: [{ size: 200, limit: 1e-11 }],
      quick: 1 - nth,
    })),
    { ...onGrid('pstd'), levels: [{ size: 200, limit: 1e-9 }], quick: 0 },
    // This has the whole Green's function, and not the grid's part of it.
    { ...onGrid('gmres'), levels: [{ size: 200, limit: 2.1e-5 }], quick: 0 },
  ],
};

const LOSS = { coefficient: 0.002, exponent: 1.4 };

export const lossyLine: Case<SteadyProblem, ComplexArray> = {
  name: 'lossy-line',
  family: 'waves',
  title: 'A source radiates along a line whose loss grows as the frequency to the power 1.4.',
  truth: "Green's function, with the wavenumber that causality gives.",
  measure: `${RELATIVE_ERROR} beyond 11 wavelengths`,
  sizeName: SIZE_NAME,
  pose: (size) => ({
    medium: isotropic({
      grid: new Grid({ shape: [20 * size + 1], spacing: 1 / size }),
      velocity: 1,
      absorption: LOSS,
    }),
    wave: { frequency: 1, sources: [{ position: [1] }] },
  }),
  score({ medium: { grid } }, pressure) {
    const nepers = LOSS.coefficient * K ** LOSS.exponent;
    const k = complex(K + nepers * Math.tan((Math.PI * LOSS.exponent) / 2), nepers);
    const truth = complexOnNodes(grid, ([z]) =>
      over(polar(Math.exp(-nepers * (z - 1)) / 2, k.re * (z - 1) + Math.PI / 2), k),
    );
    return fieldScore(grid, pressure, truth, (node) => grid.position(node)[0] >= 12);
  },
  solvers: [
    { ...onGrid('born'), levels: [{ size: 5, limit: 1e-3 }], quick: 0 },
    { ...onGrid('pstd'), paper: 'verweij', levels: [{ size: 5, limit: 2e-2 }] },
  ],
};

const SOURCE = [1.6, 2.3];

export const lineSource: Case<SteadyProblem, ComplexArray> = {
  name: 'line-source',
  family: 'waves',
  title: 'A source between the nodes radiates into a uniform plane, 16 by 10 wavelengths.',
  truth: "Hankel's function.",
  measure: `${RELATIVE_ERROR} beyond 3 wavelengths`,
  sizeName: SIZE_NAME,
  pose: (size) => ({
    medium: isotropic({
      grid: new Grid({ shape: [16 * size + 1, 10 * size + 1], spacing: 1 / size }),
      velocity: 1,
    }),
    wave: { frequency: 1, sources: [{ position: SOURCE }] },
  }),
  score({ medium: { grid } }, pressure) {
    const rangeOf = ([x, z]: readonly number[]): number => Math.hypot(x - SOURCE[0], z - SOURCE[1]);
    const truth = complexOnNodes(grid, (point) => lineSourceField(K * rangeOf(point)));
    return fieldScore(grid, pressure, truth, (node) => rangeOf(grid.position(node)) > 3);
  },
  solvers: [
    {
      name: 'steady beams',
      levels: [{ size: 4, limit: 0.01 }],
      solve: async ({ medium, wave: { frequency, sources = [] } }) =>
        (await steadyField(medium, { method: 'beams', frequency, sources, threads: 1 })).pressure,
    },
    { ...onGrid('born'), levels: [{ size: 4, limit: 4e-3 }], quick: 0 },
    { ...onGrid('gmres'), levels: [{ size: 4, limit: 1e-10 }], quick: 0 },
    { ...onGrid('pstd'), levels: [{ size: 4, limit: 1.7e-4 }], quick: 0 },
  ],
};
