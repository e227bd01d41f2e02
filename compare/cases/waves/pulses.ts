// Pulses along a line.
import { propagate } from '../../../hybrid/index.js';
import { Grid, type IsotropicMedium, isotropic } from '../../../src/index.js';
import { equations, evolve } from '../../../waves/index.js';
import type { Case } from '../../case.js';
import { fieldScore, RELATIVE_ERROR } from './measures.js';
import { onNodes, pulse } from './sampling.js';

interface LineProblem {
  readonly medium: IsotropicMedium;
  readonly time: number;
  readonly timeStep: number;
}

const [MIDDLE, CENTRE, WIDTH, PERIOD] = [512, 60, 12, 6];
const massRate = pulse(CENTRE, WIDTH, PERIOD);

/** The rate's derivative, which is the source of the equation of second order. */
function massAcceleration(time: number): number {
  const [lag, omega] = [time - CENTRE, (2 * Math.PI) / PERIOD];
  return (
    omega * Math.exp(-((lag / WIDTH) ** 2)) * Math.cos(omega * lag) - (2 * lag * massRate(time)) / WIDTH ** 2
  );
}

const SOURCES = [{ position: [MIDDLE], kind: 'mass', signal: massRate }] as const;
const EXACT = { precision: 'float64', threads: 1 } as const;
const EXACT_LEVELS = [300, 1000].map((size) => ({ size, limit: 1e-8 }));

export const massSource: Case<LineProblem, ArrayLike<number>> = {
  name: 'mass-source',
  family: 'waves',
  title: 'A source of mass sends a pulse both ways along a uniform line, at 6 nodes a wavelength.',
  truth: "D'Alembert's solution.",
  measure: RELATIVE_ERROR,
  sizeName: 'steps',
  pose: (size) => ({
    medium: isotropic({ grid: new Grid({ shape: [2 * MIDDLE], spacing: 1 }), velocity: 1, density: 1 }),
    time: 300,
    timeStep: 300 / size,
  }),
  score: ({ medium: { grid }, time }, pressure) =>
    fieldScore(
      grid,
      pressure,
      onNodes(grid, (z) => massRate(time - Math.abs(z - MIDDLE)) / 2),
    ),
  solvers: [
    {
      name: 'nonstandard PSTD',
      paper: 'treeby',
      levels: EXACT_LEVELS,
      quick: 0,
      async solve({ medium: { grid }, ...clock }) {
        const source = { distribution: (z: number) => Number(z === MIDDLE), signal: massAcceleration };
        return (await evolve(grid, { ...EXACT, ...clock, equation: equations.wave(1), source })).values;
      },
    },
    {
      name: 'PSTD',
      paper: 'treeby',
      levels: EXACT_LEVELS,
      solve: async ({ medium, ...clock }) =>
        (await propagate(medium, { ...EXACT, ...clock, sources: SOURCES, boundary: 'periodic' })).pressure,
    },
    ...(['beams', 'hybrid'] as const).map((method) => ({
      name: method,
      levels: [{ size: 1000, limit: 1e-3 }],
      quick: 0,
      solve: async ({ medium, ...clock }: LineProblem) =>
        (await propagate(medium, { ...clock, method, sources: SOURCES, threads: 1 })).pressure,
    })),
  ],
};

const RING = 64;
const RING_WAVENUMBER = (2 * Math.PI) / RING;

/** Three cycles in the traveltime round the ring. */
function standingWave(z: number): number {
  return Math.cos(3 * (RING_WAVENUMBER * z + 0.3 * Math.sin(RING_WAVENUMBER * z)));
}

export const matchedRing: Case<LineProblem, ArrayLike<number>> = {
  name: 'matched-ring',
  family: 'waves',
  title: 'A wave stands on a periodic line whose slowness varies by 30%, and whose impedance does not.',
  truth: 'Nothing reflects, so the wave only follows its traveltime.',
  measure: RELATIVE_ERROR,
  sizeName: 'steps',
  pose(size) {
    const density = (z: number): number => 1 + 0.3 * Math.cos(RING_WAVENUMBER * z);
    const grid = new Grid({ shape: [RING], spacing: 1 });
    return {
      medium: isotropic({ grid, velocity: (z) => 1 / density(z), density }),
      time: 60,
      timeStep: 60 / size,
    };
  },
  score: ({ medium: { grid }, time }, pressure) =>
    fieldScore(
      grid,
      pressure,
      onNodes(grid, (z) => standingWave(z) * Math.cos(3 * RING_WAVENUMBER * time)),
    ),
  solvers: [
    {
      name: 'PSTD',
      paper: 'verweij',
      levels: [
        { size: 150, limit: 8e-3 },
        { size: 300, limit: 2e-3 },
        { size: 600, limit: 6e-4 },
      ],
      leastOrder: 1.6,
      quick: 0,
      solve: async ({ medium, ...clock }) =>
        (await propagate(medium, { ...EXACT, ...clock, initial: standingWave, boundary: 'periodic' }))
          .pressure,
    },
  ],
};
