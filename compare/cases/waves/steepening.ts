// A plane wave in water, which steepens as it goes.
import { Grid, isotropic } from '../../../src/index.js';
import { modulus } from '../../../src/numerics/index.js';
import { propagate, transducerField } from '../../../waves/index.js';
import type { Case, Solver } from '../../case.js';
import { besselOrders } from './cylinder-series.js';
import { harmonicOf } from './measures.js';
import { TRANSDUCER_NAMES } from './pistons.js';

const WATER = { velocity: 1482, density: 1000, nonlinearity: 4.96 };
const FREQUENCY = 1e6;
const WAVELENGTH = WATER.velocity / FREQUENCY;
const IMPEDANCE = WATER.density * WATER.velocity;
const ORDERS = [1, 2, 3];
/** How far the wave goes, as a share of the way to its shock. */
const WAY = 0.5;

/** The pressure of the wave whose shock forms at this distance. */
function heightFor(shock: number): number {
  return (IMPEDANCE * WATER.velocity * WAVELENGTH) / (2 * Math.PI * (1 + WATER.nonlinearity / 2) * shock);
}

/** Far from its rim, which is tapered, the wave of a wide piston is plane. */
function byWidePiston(method: 'split-step' | 'kzk'): Solver<number, number[]> {
  return {
    name: TRANSDUCER_NAMES[method],
    paper: 'verweij',
    levels: [{ size: 6, limit: 0.01 }],
    quick: 0,
    async solve(harmonics) {
      const shock = 6 * WAVELENGTH;
      const origin = [-12 * WAVELENGTH, -12 * WAVELENGTH, 0];
      const grid = new Grid({ shape: [61, 61, 9], spacing: 0.4 * WAVELENGTH, origin });
      const { spectra } = await transducerField(isotropic({ grid, ...WATER }), {
        method,
        elements: Array.from({ length: 12 }, (_, nth) => ({
          radius: (6 + nth / 2) * WAVELENGTH,
          weight: Math.sin((Math.PI * (nth + 0.5)) / 12) ** 2 / 6,
        })),
        frequency: FREQUENCY,
        amplitude: heightFor(shock) / IMPEDANCE,
        harmonics,
        receivers: [[0, 0, WAY * shock]],
      });
      const [{ re, im }] = spectra;
      return ORDERS.map((order) => Math.hypot(re[order - 1], im[order - 1]) / heightFor(shock));
    },
  };
}

/** Its answer is the heights of the first harmonics, over that of the wave at its start. */
export const steepening: Case<number, number[]> = {
  name: 'steepening',
  family: 'waves',
  title: 'A plane wave of 1 MHz in water goes half the way to its shock.',
  truth: "Fubini's harmonics, 2Jₙ(nσ)/nσ.",
  measure: 'largest relative error of three harmonics',
  sizeName: 'harmonics kept',
  pose: (size) => size,
  score(_, heights) {
    const truths = ORDERS.map((n) => (2 * besselOrders(n + 1, n * WAY)[n].re) / (n * WAY));
    return { error: Math.max(...truths.map((truth, nth) => Math.abs(heights[nth] / truth - 1))) };
  },
  solvers: [
    {
      name: 'PSTD',
      paper: 'verweij',
      reported: 'within 0.8 dB, or 10%, of INCS in the beam of a piston',
      levels: [{ size: 16, limit: 0.01 }],
      async solve(harmonics) {
        // That of a wave of 1 MPa.
        const shock = 0.14886;
        const grid = new Grid({ shape: [2 * harmonics], spacing: WAVELENGTH / (2 * harmonics) });
        const wave = (z: number): number => heightFor(shock) * Math.sin((2 * Math.PI * z) / WAVELENGTH);
        const { pressure } = await propagate(isotropic({ grid, ...WATER }), {
          initial: { pressure: wave, velocity: [(z) => wave(z) / IMPEDANCE] },
          boundary: 'periodic',
          time: (WAY * shock) / WATER.velocity,
          threads: 1,
        });
        return ORDERS.map((order) => modulus(harmonicOf(pressure, order)) / heightFor(shock));
      },
    },
    byWidePiston('split-step'),
    byWidePiston('kzk'),
  ],
};
