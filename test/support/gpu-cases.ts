// Jobs for every back end, on grids that are no powers of two. It also runs in a browser.
import { equations, evolve, propagate, ricker, steadyField } from '../../dist/entries/waves.js';
import { Grid, isotropic } from '../../dist/index.js';

export { AWKWARD_SHAPES, runOperations } from './operations.js';

const lumps = (...point) =>
  point.reduce((product, value, axis) => product * Math.sin(value / (3 + axis) + 1), 1);
const velocity = (...point) => 1.5 + 0.3 * lumps(...point);
const density = (...point) => 2 - 0.5 * lumps(...point.toReversed());
const mediumOn = (shape, more) => isotropic({ grid: new Grid({ shape, spacing: 1 }), velocity, ...more });

/** Each returns its arrays. */
export const GPU_CASES = {
  async 'PSTD in 2-D, with loss and nonlinearity'(options) {
    const medium = mediumOn([33, 26], {
      density,
      absorption: { coefficient: 0.01, exponent: 1.3 },
      nonlinearity: 5,
    });
    const sources = [
      { position: [9.3, 7.7], signal: ricker(0.15) },
      { position: [20, 20.2], signal: ricker(0.2), kind: 'force', direction: [1, -1] },
    ];
    const wanted = {
      receivers: [
        [25.5, 3.1],
        [2, 22],
      ],
      record: ['peak', 'velocity'],
      frequencies: [0.1],
    };
    const run = await propagate(medium, {
      ...options,
      ...wanted,
      sources,
      layer: 6,
      steps: 130,
      boundary: ['absorbing', 'periodic'],
    });
    return [run, [run.pressure, ...run.traces, ...run.velocities[0], run.peak, run.spectra[0].im]];
  },
  async 'PSTD in 3-D'(options) {
    const initial = (x, y, z) => Math.exp(-((x - 4) ** 2 + (y - 5) ** 2 + (z - 6) ** 2) / 5);
    const run = await propagate(mediumOn([10, 14, 12], { density }), {
      ...options,
      initial,
      layer: 4,
      steps: 25,
      receivers: [[7.5, 6, 6]],
      boundary: ['absorbing', 'periodic', 'absorbing'],
    });
    return [run, [run.pressure, run.traces[0]]];
  },
  async 'the Born series in 2-D'(options) {
    const run = await steadyField(mediumOn([29, 21]), {
      ...options,
      frequency: 0.3,
      sources: [{ position: [9.3, 7.7] }],
      layerWavelengths: 3,
    });
    return [run, [run.pressure.re, run.pressure.im]];
  },
  async 'the Born series in 3-D'(options) {
    const run = await steadyField(mediumOn([9, 11, 10], { q: 5 }), {
      ...options,
      frequency: 0.3,
      sources: [{ position: [4, 5, 6] }],
      boundary: 'periodic',
    });
    return [run, [run.pressure.re, run.pressure.im]];
  },
  async 'the nonstandard stepper in 1-D'(options) {
    const run = await evolve(new Grid({ shape: [53], spacing: 1 }), {
      ...options,
      equation: equations.convectionDiffusion(0.1, [1]),
      initial: lumps,
      timeStep: 0.5,
      steps: 20,
    });
    return [run, [run.values]];
  },
};

export async function runCase(name, options) {
  const [{ backend, device }, arrays] = await GPU_CASES[name](options);
  return { backend, device, arrays: arrays.map((values) => Array.from(values)) };
}
