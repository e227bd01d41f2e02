// First arrivals in smooth isotropic media.
import { isotropic } from '../../../src/index.js';
import type { TableCase, TableProblem } from '../../case.js';
import { caseG, cube, type ExactMedium, fisheye, linearSloth, sourceIn } from './smooth-media.js';
import { tableCase, tableSolver, wavefrontSolver } from './table-case.js';

/** Rays would use a formula as it is, so every method gets only the samples. */
function sampled({ velocity }: ExactMedium, cells: number, dimensions: number): TableProblem {
  const grid = cube(cells + 1, dimensions);
  return {
    medium: isotropic({ grid, velocity: isotropic({ grid, velocity }).velocity }),
    source: sourceIn(grid),
  };
}

// Third order sinks below the rounding of float32.
const WENO = { method: 'weno', precision: 'float64' } as const;

// The limits of marching on 200² and 100³ cells are eikonalfm's errors on the gradient.
export const ISOTROPIC_CASES: readonly TableCase[] = [
  tableCase({
    name: 'gradient-2d',
    title: 'The speed is 2000 + 0.5 z m/s in a square of 4 km, with the source 1 km down.',
    truth: 'Rays are arcs of circles, and the time has a closed form.',
    norm: 'largest',
    pose: (cells) => sampled(caseG, cells, 2),
    time: caseG.time,
    solvers: [
      tableSolver('marching', {}, { 48: 0.055, 100: 0.0094, 200: 0.019 }, { quick: 2, leastOrder: 1.9 }),
      tableSolver(
        'sweeping',
        { method: 'sweeping' },
        { 48: 1.3, 100: 0.62, 200: 0.31 },
        { quick: 0, leastOrder: 0.9 },
      ),
      tableSolver('pddo', { method: 'pddo' }, { 48: 1, 100: 0.49 }, { quick: 0, leastOrder: 0.85 }),
      tableSolver(
        'pddo, no factor',
        { method: 'pddo', factor: 'none' },
        { 48: 54, 100: 28 },
        { paper: 'bekar', leastOrder: 0.8 },
      ),
      tableSolver(
        'weno',
        WENO,
        { 48: 0.00066, 100: 9.2e-5, 200: 1.1e-5 },
        { paper: 'hu', reported: 'about 0.001 ms in this gradient, at 50 m in 5 km', leastOrder: 2.7 },
      ),
      tableSolver(
        'upwind',
        { method: 'upwind' },
        { 48: 1.2, 100: 0.61, 200: 0.31 },
        { paper: 'van-trier', quick: 2, leastOrder: 0.9 },
      ),
      wavefrontSolver({ 48: 0.034, 100: 0.0079 }, { quick: 0, leastOrder: 1.8 }),
    ],
  }),
  tableCase({
    name: 'gradient-3d',
    title: 'The speed is 2000 + 0.5 z m/s in a cube of 4 km, with the source 1 km down.',
    truth: 'Rays are arcs of circles, and the time has a closed form.',
    norm: 'largest',
    pose: (cells) => sampled(caseG, cells, 3),
    time: caseG.time,
    solvers: [
      tableSolver('marching', {}, { 24: 0.3, 48: 0.059, 100: 0.057 }, { leastOrder: 1.9 }),
      tableSolver('weno', WENO, { 20: 0.041, 40: 0.0016 }, { paper: 'hu', quick: 0, leastOrder: 2.7 }),
      wavefrontSolver({ 16: 0.17 }, { quick: 0 }),
    ],
  }),
  tableCase({
    name: 'linear-sloth',
    title: 'The squared slowness falls linearly with depth in a square of 4 km, from a speed of 2000 m/s.',
    truth: 'Rays are parabolas, and the time has a closed form.',
    norm: 'largest',
    pose: (cells) => sampled(linearSloth, cells, 2),
    time: linearSloth.time,
    solvers: [
      tableSolver('marching', {}, { 52: 0.013, 104: 0.0033 }, { quick: 2, leastOrder: 1.9 }),
      tableSolver('sweeping', { method: 'sweeping' }, { 52: 0.76, 104: 0.38 }, { quick: 0, leastOrder: 0.9 }),
      tableSolver('pddo', { method: 'pddo' }, { 32: 1, 64: 0.49 }, { quick: 0, leastOrder: 0.85 }),
      tableSolver('weno', WENO, { 52: 0.0002, 104: 2.7e-5 }, { quick: 0, leastOrder: 2.7 }),
      tableSolver('upwind', { method: 'upwind' }, { 52: 0.5, 104: 0.26 }, { quick: 0, leastOrder: 0.9 }),
      wavefrontSolver({ 52: 0.018 }, { quick: 0 }),
    ],
  }),
  tableCase({
    name: 'fisheye',
    title:
      "Maxwell's fisheye: the speed is 2000 (1 + r²/25) m/s at r km from the middle of a square of 4 km.",
    truth: 'The medium is the stereographic image of a uniform sphere, on which rays are great circles.',
    norm: 'largest',
    pose: (cells) => sampled(fisheye, cells, 2),
    time: fisheye.time,
    solvers: [
      tableSolver('marching', {}, { 52: 0.057, 104: 0.014 }, { quick: 2, leastOrder: 1.9 }),
      tableSolver('sweeping', { method: 'sweeping' }, { 52: 4.6, 104: 2.3 }, { quick: 0, leastOrder: 0.9 }),
      tableSolver('pddo', { method: 'pddo' }, { 32: 5.4, 64: 2.6 }, { quick: 0, leastOrder: 0.85 }),
      tableSolver('weno', WENO, { 52: 0.0014, 104: 0.00017 }, { quick: 0, leastOrder: 2.7 }),
      tableSolver('upwind', { method: 'upwind' }, { 52: 0.24, 104: 0.061 }, { quick: 0, leastOrder: 0.9 }),
      wavefrontSolver({ 52: 0.018 }, { quick: 0 }),
    ],
  }),
];
