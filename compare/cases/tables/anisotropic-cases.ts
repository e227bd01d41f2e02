// First arrivals in anisotropic solids. Lengths are in km.
import type { Point } from '../../../src/index.js';
import type { TableCase, TableProblem } from '../../case.js';
import { conformalCrystal, conformalTime, OLIVINE } from './crystals.js';
import { tableCase, tableSolver, wavefrontSolver } from './table-case.js';
import { conformalPlane, conformalPlaneTimes, HUANG, huangMedium, transverseTimes } from './transverse.js';

/** Its slowness curve is tabulated at the first call, and not when the catalogue is imported. */
function lazily(make: () => TableCase['time']): TableCase['time'] {
  let time: TableCase['time'] | undefined;
  return (source, point) => {
    time ??= make();
    return time(source, point);
  };
}

function uniformTimes(): TableCase['time'] {
  const timeTo = transverseTimes(HUANG, 'qP', 0);
  return (source: Point, [x, z]: Point) => timeTo(x - source[0], z - source[1]);
}

const tiltedPlane = (cells: number): TableProblem => ({
  medium: conformalPlane(HUANG, cells + 1).medium,
  source: [0, 0],
});

const CONFORMAL_TRUTH =
  'The medium is the conformal image of a uniform one, whose time is a maximum over its plane waves.';

export const ANISOTROPIC_CASES: readonly TableCase[] = [
  tableCase({
    name: 'uniform-ti',
    title:
      'qP in a uniform, transversely isotropic solid of 5 by 2.5 km. No source is factored, since that is exact here.',
    truth: 'The time is a maximum over the plane waves.',
    norm: 'mean',
    sizeName: 'cells along x',
    pose: (cells) => ({ medium: huangMedium(cells + 1), source: [2.5, 0] }),
    time: lazily(uniformTimes),
    solvers: [
      tableSolver(
        'sweeping, no factor',
        { method: 'sweeping', factor: 'none' },
        { 100: 13.94, 200: 8.28 },
        { paper: 'huang', reported: '13.8 and 8.2 ms on these two grids', leastOrder: 0.7 },
      ),
      tableSolver(
        'marching, no factor',
        { factor: 'none' },
        { 100: 1.3, 200: 0.61 },
        { quick: 0, leastOrder: 0.7 },
      ),
      tableSolver(
        'pddo, no factor',
        { method: 'pddo', factor: 'none' },
        { 48: 49, 100: 25 },
        { paper: 'bekar', quick: 0, leastOrder: 0.7 },
      ),
    ],
  }),
  tableCase({
    name: 'tilted-ti',
    title: 'qP in a transversely isotropic square of 2 km whose speeds and tilt vary, from its middle.',
    truth: CONFORMAL_TRUTH,
    norm: 'mean',
    pose: tiltedPlane,
    time: lazily(() => conformalPlaneTimes(HUANG, 'qP')),
    solvers: [
      tableSolver('marching', {}, { 40: 0.077, 80: 0.022 }, { paper: 'desquilbet', leastOrder: 1.75 }),
      tableSolver(
        'marching, order 3',
        { order: 3, precision: 'float64' },
        { 40: 0.0022, 80: 0.0004 },
        { paper: 'desquilbet', quick: 0, leastOrder: 2.4 },
      ),
      tableSolver(
        'sweeping, additive',
        { method: 'sweeping', factor: 'additive' },
        { 40: 2, 80: 1, 160: 0.53 },
        { paper: 'huang', leastOrder: 0.9 },
      ),
      tableSolver(
        'pddo',
        { method: 'pddo' },
        { 40: 0.38, 80: 0.21 },
        { paper: 'bekar', quick: 0, leastOrder: 0.75 },
      ),
      wavefrontSolver({ 20: 0.00057 }, { quick: 0 }),
    ],
  }),
  tableCase({
    name: 'tilted-ti-qsv',
    title:
      'qSV in the solid of tilted-ti. Its front has cusps, and the answer is the latest of the three branches.',
    truth: CONFORMAL_TRUTH,
    norm: 'mean',
    pose: tiltedPlane,
    time: lazily(() => conformalPlaneTimes(HUANG, 'qSV')),
    solvers: [
      tableSolver(
        'sweeping, additive',
        { method: 'sweeping', mode: 'qSV', factor: 'additive' },
        { 80: 1.5, 160: 0.64 },
        { paper: 'huang', leastOrder: 0.9 },
      ),
      tableSolver(
        'pddo',
        { method: 'pddo', mode: 'qSV' },
        { 40: 1.6, 80: 1.1 },
        { paper: 'bekar', quick: 0, leastOrder: 0.45 },
      ),
    ],
  }),
  tableCase({
    name: 'olivine',
    title:
      'qP in a cube of 2 km of olivine, turned and bent so that all 21 stiffnesses vary, from its middle.',
    truth: CONFORMAL_TRUTH,
    norm: 'RMS',
    pose: (cells) => ({ medium: conformalCrystal(OLIVINE, cells + 1).medium, source: [0, 0, 0] }),
    time: (source, point) => conformalTime(OLIVINE, point, source),
    solvers: [
      tableSolver(
        'marching',
        {},
        { 12: 0.45, 24: 0.13 },
        { paper: 'desquilbet', reported: 'second order on this medium', quick: 0, leastOrder: 1.75 },
      ),
      tableSolver(
        'marching, order 3',
        { order: 3, precision: 'float64' },
        { 20: 0.014, 40: 0.002 },
        { paper: 'desquilbet', reported: 'third order on this medium', leastOrder: 2.7 },
      ),
    ],
  }),
];
