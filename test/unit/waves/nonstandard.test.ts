import { expect } from 'chai';
import { Grid } from 'raybeam';
import { equations, evolve } from 'raybeam/waves';
import { below, expectRejection } from '../../support/checks.js';
import { onNodes, pulse, simpson } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const EXACT = { precision: 'float64' };
const grid = new Grid({ shape: [12, 9], spacing: [0.5, 1] });
const MODES = [
  [1, 0],
  [-2, 3],
  [5, 4],
].map(([m, n]) => [(2 * Math.PI * m) / 6, (2 * Math.PI * n) / 9]);
const ofModes = (rule) => (x, z) =>
  MODES.reduce((total, [kx, kz]) => total + rule(kx * x + kz * z + 0.4, Math.hypot(kx, kz), kx, kz), 0);

describe('the nonstandard stepper', () => {
  const cases = {
    wave: [equations.wave(2), (t) => (phase, k) => Math.cos(phase) * Math.cos(2 * k * t)],
    'dispersive wave': [
      equations.dispersiveWave(2, 0.3, 1.5),
      (t) => (phase, k) => Math.cos(phase) * Math.cos(Math.sqrt(4 * k * k - 0.3 * k ** 2.5) * t),
    ],
    diffusion: [
      equations.diffusion(1e-3),
      (t) => (phase, k) => Math.cos(phase) * Math.exp(-1e-3 * k * k * t),
    ],
    bioheat: [
      equations.bioheat(1e-3, 2e-3),
      (t) => (phase, k) => Math.cos(phase) * Math.exp(-(1e-3 * k * k + 2e-3) * t),
    ],
    convection: [
      equations.convectionDiffusion(1e-4, [1, -2]),
      (t) => (phase, k, kx, kz) => Math.cos(phase - (kx - 2 * kz) * t) * Math.exp(-1e-4 * k * k * t),
    ],
    'Korteweg-de Vries': [
      equations.kortewegDeVries(),
      (t) => (phase, _k, kx) => Math.cos(phase - kx ** 3 * t),
    ],
  };
  for (const [name, [equation, modeAt]] of Object.entries(cases))
    it(`is exact for the ${name} equation at any step, P1`, async () => {
      for (const timeStep of [0.075, 0.5]) {
        const { values, time } = await evolve(grid, {
          ...EXACT,
          equation,
          initial: ofModes(modeAt(0)),
          timeStep,
          steps: 1001,
        });
        below('P1', relativeError(values, onNodes(grid, ofModes(modeAt(time)))), 1e-10);
      }
    });

  it('heats exactly in long steps, also without perfusion', async () => {
    for (const perfusion of [0, 0.2]) {
      const source = { distribution: (x, z) => 1 + ofModes(Math.cos)(x, z) };
      const { values } = await evolve(grid, {
        ...EXACT,
        equation: equations.bioheat(0.1, perfusion),
        source,
        timeStep: 2,
        time: 6,
      });
      const gained = (rate) => (rate === 0 ? 6 : -Math.expm1(-6 * rate) / rate);
      const truth = (x, z) =>
        gained(perfusion) + ofModes((phase, k) => Math.cos(phase) * gained(0.1 * k * k + perfusion))(x, z);
      below('heat', relativeError(values, onNodes(grid, truth)), 1e-13);
    }
  });

  it('radiates a source that varies in time exactly, where equation 19 as printed does not', async () => {
    const [line, signal] = [new Grid({ shape: [1024], spacing: 1 }), pulse(60, 12, 6)];
    const source = { distribution: (z) => Number(z === 512), signal };
    const { values } = await evolve(line, {
      ...EXACT,
      equation: equations.wave(1),
      source,
      timeStep: 0.6,
      time: 300,
    });
    below(
      'P2',
      relativeError(
        values,
        onNodes(
          line,
          (z) => simpson(0, Math.max(0, Math.min(120, 300 - Math.abs(z - 512))), 6000, signal) / 2,
        ),
      ),
      1e-7,
    );
  });

  it('converges where a coefficient varies, equation 46', async () => {
    // u = cos z cos 2t solves ∂²u/∂t² = c²u″ + S for the S below.
    const line = new Grid({ shape: [16], spacing: Math.PI / 8 });
    const scale = (z) => 1 + 0.5 * Math.sin(z);
    const source = { distribution: (z) => (scale(z) - 4) * Math.cos(z), signal: (t) => Math.cos(2 * t) };
    const errors = [];
    for (const timeStep of [0.1, 0.05]) {
      const { values } = await evolve(line, {
        ...EXACT,
        equation: equations.wave(1),
        scale,
        source,
        initial: Math.cos,
        timeStep,
        time: 3,
      });
      errors.push(
        relativeError(
          values,
          onNodes(line, (z) => Math.cos(z) * Math.cos(6)),
        ),
      );
    }
    expect(Math.log2(errors[0] / errors[1])).to.be.closeTo(2, 0.1);
  });

  it('refuses what would grow', async () => {
    const options = { initial: ofModes(Math.cos), timeStep: 1, steps: 500 };
    await expectRejection(
      evolve(grid, { ...options, equation: equations.dispersiveWave(1, 1, 2) }),
      'unstable',
      'itself grows',
    );
    await expectRejection(
      evolve(grid, { ...options, equation: { order: 1, symbol: () => [0, 1] } }),
      'invalid-argument',
      'real',
    );
    const scaled = { ...options, equation: equations.diffusion(1), scale: 3 };
    const { message } = await expectRejection(evolve(grid, scaled), 'unstable');
    const { values } = await evolve(grid, { ...scaled, timeStep: Number(/Give ([\d.]+)/.exec(message)[1]) });
    expect(Math.max(...values)).to.be.below(1e-3);
  });
});
