// Single arrivals whose rays have closed forms.
import { Grid, isotropic, type Point } from '../../../src/index.js';
import { caseG, cube } from '../tables/smooth-media.js';
import { type ArrivalCase, arrivalSolver, samplesOnly, scoreTimes, TIME_MEASURE } from './arrival-case.js';

/** The tube from a line source is v sinh(g T)/g wide, and carries its energy unchanged. */
function gradientAmplitude(source: Point, receiver: Point): number {
  return (2 * caseG.velocity(...source) * Math.sinh(caseG.time(source, receiver) / 2)) ** -0.5;
}

const gradientAmplitudes: ArrivalCase = {
  name: 'gradient-amplitudes',
  family: 'arrivals',
  title:
    'Amplitudes from a line source at five receivers, where the speed is 2000 + 0.5 z m/s in a square of 4 km.',
  truth: 'Rays are arcs of circles, and their spreading has a closed form.',
  measure: 'largest relative error of an amplitude',
  sizeName: 'cells a side',
  pose: (cells) => ({
    medium: samplesOnly(isotropic({ grid: cube(cells + 1, 2), velocity: caseG.velocity })),
    source: [1730, 0],
    receivers: [
      [300, 2900],
      [1500, 1010],
      [1730, 4000],
      [2950, 2222],
      [3800, 3900],
    ],
  }),
  score({ source, receivers }, answer) {
    if (answer.length !== receivers.length || answer.some(({ length }) => length !== 1))
      return { error: Number.POSITIVE_INFINITY };
    const errors = receivers.map(
      (receiver, at) => answer[at][0].amplitude / gradientAmplitude(source, receiver) - 1,
    );
    return { error: Math.max(...errors.map(Math.abs)) };
  },
  solvers: [
    arrivalSolver('rays', {}, { 20: 1.8e-6 }),
    arrivalSolver('rays, odex', { integrator: 'odex', tolerance: 1e-11 }, { 20: 1e-8 }, { quick: 0 }),
    arrivalSolver('wavefront', { method: 'wavefront' }, { 20: 0.0056 }, { quick: 0 }),
    arrivalSolver('slowness matching', { method: 'slowness-matching' }, { 20: 0.01 }, { quick: 0 }),
    arrivalSolver('liouville', { method: 'liouville' }, { 20: 1.6e-8 }, { quick: 0 }),
  ],
};

const aperture = 0.8;

const focus: ArrivalCase = {
  name: 'waveguide-focus',
  family: 'arrivals',
  title: 'Four receivers beyond the perfect focus of the waveguide c = cosh x, with the source on its axis.',
  truth: 'Every ray meets the axis again at z = π, and the time beyond has a closed form.',
  measure: TIME_MEASURE,
  sizeName: 'cells along x',
  pose(cells) {
    const grid = new Grid({ shape: [cells + 1, 2 * cells + 1], spacing: 2.4 / cells, origin: [-1.2, 0] });
    return {
      medium: samplesOnly(isotropic({ grid, velocity: (x) => Math.cosh(x) })),
      source: [0, 0],
      receivers: [-0.4, 0, 0.1, 0.5].map((x) => [x, 4.6]),
    };
  },
  score: ({ receivers }, answer) =>
    scoreTimes(
      receivers.map(([x, z]) => [[2 * Math.PI - Math.acos(Math.cos(z) / Math.cosh(x)), 1]]),
      answer,
    ),
  solvers: [
    arrivalSolver('rays', {}, { 15: 0.01, 30: 0.00068 }, { quick: 2, leastOrder: 3 }),
    arrivalSolver('wavefront', { method: 'wavefront' }, { 15: 0.01, 30: 0.0026 }, { quick: 0 }),
    arrivalSolver(
      'slowness matching',
      { method: 'slowness-matching', aperture },
      { 15: 0.012, 30: 0.2 },
      { quick: 0 },
    ),
    arrivalSolver('liouville', { method: 'liouville', aperture }, { 15: 0.01, 30: 0.2 }, { quick: 0 }),
  ],
};

export const CLOSED_FORM_CASES = [gradientAmplitudes, focus];
