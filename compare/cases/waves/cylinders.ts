// Waves of one frequency on a cylinder.
import { steadyField } from '../../../hybrid/index.js';
import { type Formula, Grid, type IsotropicMedium, isotropic, type Point } from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import { type Complex, complex, polar } from '../../../src/numerics/index.js';
import type { Case, Level, Score } from '../../case.js';
import { coveredShare, cylinderEcho, cylinderField, lineSourceField } from './cylinder-series.js';
import { fieldScore, RELATIVE_ERROR } from './measures.js';
import { complexOnNodes, onNodes } from './sampling.js';
import { K, onGrid, type SteadyProblem } from './steady.js';

export interface Cylinder {
  readonly radius: number;
  readonly speed: number;
  readonly density: number;
  /** Of the square round it. */
  readonly side: number;
  /** Whether the nodes are the centres of the square's cells. */
  readonly isCentred?: boolean;
}

export const SLOW_CYLINDER: Cylinder = { radius: 2, speed: 1 / 1.2, density: 1, side: 8 };
export const DENSE_CYLINDER: Cylinder = { radius: 1, speed: 1.25, density: 1.5, side: 2.4, isCentred: true };

const SERIES = 'The series of Bessel and Hankel functions.';
const SIZE_NAME = 'nodes a wavelength';

/** Edge cells mix the compressibilities and the buoyancies by area. */
export function planeWaveOn(
  { radius, speed, density, side, isCentred }: Cylinder,
  perWavelength: number,
): SteadyProblem {
  const [spacing, cells] = [1 / perWavelength, Math.round(side * perWavelength)];
  const count = isCentred ? cells : cells + 1;
  const grid = new Grid({ shape: [count, count], spacing, origin: (-(count - 1) * spacing) / 2 });
  const shares = onNodes(grid, (x, z) => coveredShare(radius, spacing, x, z));
  const [buoyancy, compressibility] = [1 / density, 1 / (density * speed ** 2)].map((inside) =>
    shares.map((share) => 1 + (inside - 1) * share),
  );
  const medium = isotropic({
    grid,
    velocity: buoyancy.map((value, node) => Math.sqrt(value / compressibility[node])),
    density: buoyancy.map((value) => 1 / value),
  });
  return { medium, wave: { frequency: 1, planeWave: [1, 0] } };
}

export function truthOf({ radius, speed, density }: Cylinder): (point: Point) => Complex {
  const fieldAt = cylinderField(radius, K, K / speed, density);
  return ([x, z]) => fieldAt(x, z);
}

/** A cylinder at the origin, whose compressibility is `ratio` times that round it. Edge cells mix the two by area. */
export function withCylinder(
  grid: Grid,
  background: Formula,
  radius: number,
  ratio: number,
): IsotropicMedium {
  const speedAt = (x: number, z: number): number =>
    background(x, z) / Math.sqrt(1 + (ratio - 1) * coveredShare(radius, grid.spacing[0], x, z));
  return isotropic({ grid, velocity: onNodes(grid, speedAt) });
}

function less(field: ComplexArray, incident: ComplexArray): ComplexArray {
  const [re, im] = (['re', 'im'] as const).map((part) =>
    Float64Array.from(field[part], (value, node) => value - incident[part][node]),
  );
  return { re, im };
}

export const slowCylinder: Case<SteadyProblem, ComplexArray> = {
  name: 'slow-cylinder',
  family: 'waves',
  title: 'A plane wave meets a cylinder, 4 wavelengths across, whose refractive index is 1.2.',
  truth: SERIES,
  measure: `${RELATIVE_ERROR} of the scattered field`,
  sizeName: SIZE_NAME,
  pose: (size) => planeWaveOn(SLOW_CYLINDER, size),
  score({ medium: { grid } }, pressure) {
    const incident = complexOnNodes(grid, ([x]) => polar(1, K * x));
    const truth = complexOnNodes(grid, truthOf(SLOW_CYLINDER));
    return fieldScore(grid, less(pressure, incident), less(truth, incident));
  },
  solvers: [
    {
      ...onGrid('born', { layerStrength: 0.2, maxIterations: 100 }),
      paper: 'osnabrugge',
      levels: [
        { size: 8, limit: 1.5e-2 },
        { size: 16, limit: 4e-3 },
      ],
      leastOrder: 1.7,
    },
    {
      ...onGrid('gmres'),
      levels: [
        { size: 8, limit: 0.035 },
        { size: 16, limit: 8.7e-3 },
      ],
      leastOrder: 1.7,
    },
    { ...onGrid('homotopy'), levels: [{ size: 6, limit: 0.064 }], quick: 0 },
  ],
};

const DENSE_LEVELS = [
  { size: 10, limit: 2.5e-2 },
  { size: 20, limit: 7e-3 },
];

export const denseCylinder: Case<SteadyProblem, ComplexArray> = {
  name: 'dense-cylinder',
  family: 'waves',
  title:
    'A plane wave meets a cylinder, 2 wavelengths across, of 1.25 times the speed and 1.5 times the density.',
  truth: SERIES,
  measure: RELATIVE_ERROR,
  sizeName: SIZE_NAME,
  pose: (size) => planeWaveOn(DENSE_CYLINDER, size),
  score: ({ medium: { grid } }, pressure) =>
    fieldScore(grid, pressure, complexOnNodes(grid, truthOf(DENSE_CYLINDER))),
  solvers: [
    {
      ...onGrid('homotopy', { maxIterations: 45 }),
      paper: 'xiang',
      reported: 'converges within 45 iterations on a salt model, where the Born series diverges',
      levels: DENSE_LEVELS,
      leastOrder: 1.8,
    },
    { ...onGrid('gmres'), levels: DENSE_LEVELS, leastOrder: 1.8 },
  ],
};

const DISTANT = { radius: 1.5, ratio: 1.3, distance: 16, box: { from: [-2, -2], to: [2, 2] } };

/** On nodes half a wavelength apart, clear of the cylinder and of the source. */
function echoScore(grid: Grid, pressure: ComplexArray): Score {
  const { radius, ratio, distance } = DISTANT;
  const every = Math.round(0.5 / grid.spacing[0]);
  const shape = grid.shape.map((count) => (count - 1) / every + 1);
  const coarse = new Grid({ shape, spacing: 0.5, origin: grid.origin });
  const isClear = ([x, z]: Point): boolean => Math.hypot(x, z) > 2 && Math.hypot(x + distance, z) > 8;
  const [direct, echo] = [
    ([x, z]: Point) => lineSourceField(K * Math.hypot(x + distance, z)),
    (point: Point) => cylinderEcho(radius, K, K * Math.sqrt(ratio), distance, point),
  ].map((rule) => complexOnNodes(coarse, (point) => (isClear(point) ? rule(point) : complex(0))));
  const found = complexOnNodes(coarse, (point) => {
    const [i, j] = grid.locate(point);
    return complex(pressure.re[i * grid.strides[0] + j], pressure.im[i * grid.strides[0] + j]);
  });
  return fieldScore(coarse, less(found, direct), echo, (node) => isClear(coarse.position(node)));
}

const echoLevels = (...limits: number[]): Level[] =>
  limits.map((limit, nth) => ({ size: 4 * 2 ** nth, limit }));

export const distantCylinder: Case<SteadyProblem, ComplexArray> = {
  name: 'distant-cylinder',
  family: 'waves',
  title:
    'A line source sounds 16 wavelengths from a cylinder that is 30% more compressible than the fluid round it.',
  truth: SERIES,
  measure: `${RELATIVE_ERROR} of the scattered field`,
  sizeName: SIZE_NAME,
  pose(size) {
    const { radius, ratio, distance } = DISTANT;
    const grid = new Grid({ shape: [26 * size + 1, 12 * size + 1], spacing: 1 / size, origin: [-18, -6] });
    return {
      medium: withCylinder(grid, () => 1, radius, ratio),
      wave: { frequency: 1, sources: [{ position: [-distance, 0] }] },
    };
  },
  score: ({ medium }, pressure) => echoScore(medium.grid, pressure),
  solvers: [
    {
      name: 'beams, with the Born series in a box',
      levels: echoLevels(0.058, 0.015),
      leastOrder: 1.7,
      async solve({ medium, wave: { frequency, sources = [] } }) {
        const options = { method: 'hybrid', frequency, sources, box: DISTANT.box, threads: 1 } as const;
        return (await steadyField(medium, options)).pressure;
      },
    },
    { ...onGrid('born'), levels: echoLevels(0.057, 0.014), leastOrder: 1.7, quick: 0 },
    { ...onGrid('gmres'), levels: echoLevels(0.073, 0.017), leastOrder: 1.7, quick: 0 },
    { ...onGrid('pstd'), levels: echoLevels(0.063), quick: 0 },
  ],
};
