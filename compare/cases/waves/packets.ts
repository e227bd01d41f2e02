// Wave packets that start at rest in periodic boxes.
import { propagateElastic } from '../../../beams/index.js';
import { type BeamWaveOptions, propagate } from '../../../hybrid/index.js';
import {
  type AnisotropicMedium,
  anisotropic,
  Grid,
  type IsotropicMedium,
  isotropic,
} from '../../../src/index.js';
import { equations, evolve } from '../../../waves/index.js';
import type { Case, Level } from '../../case.js';
import { byModes } from './fourier-modes.js';
import { fieldScore, RELATIVE_ERROR, relativeError } from './measures.js';
import { joined, onNodes, sampled } from './sampling.js';

export function unitBox(count: number, dimensions: number, side = 1): Grid {
  return new Grid({ shape: new Array(dimensions).fill(count), spacing: side / count });
}

/** About the middle of the unit square: so many cycles along x and z, with a spectrum `b` cycles wide. */
export function packetOn(grid: Grid, [kx, kz]: readonly number[], b: number): Float64Array {
  return onNodes(
    grid,
    (x, z) =>
      Math.cos(2 * Math.PI * (kx * (x - 0.5) + kz * (z - 0.5))) *
      Math.exp(-((Math.PI * b) ** 2) * ((x - 0.5) ** 2 + (z - 0.5) ** 2)),
  );
}

/** That packet at a later time, from its Fourier series. No FFT takes part, since the solvers rest on one. */
function packetLater(
  { shape: [count] }: Grid,
  [kx, kz]: readonly number[],
  b: number,
  time: number,
): Float64Array {
  const offsets = sampled(2 * Math.ceil(5.5 * b) + 1, 1, (nth) => nth - Math.ceil(5.5 * b));
  const wavesOf = (cycles: number): Float64Array[] =>
    [Math.cos, Math.sin].map((wave) =>
      sampled(count, 1 / count, (at) => wave(2 * Math.PI * cycles * (at - 0.5))),
    );
  const [alongZ, field] = [Array.from(offsets, (n) => wavesOf(kz + n)), new Float64Array(count * count)];
  for (const m of offsets) {
    const [re, im] = [new Float64Array(count), new Float64Array(count)];
    for (const [nth, n] of offsets.entries()) {
      const turn = Math.cos(2 * Math.PI * Math.hypot(kx + m, kz + n) * time);
      const weight = (turn * Math.exp(-(m * m + n * n) / (b * b))) / (Math.PI * b * b);
      for (let j = 0; j < count; j++) {
        re[j] += weight * alongZ[nth][0][j];
        im[j] += weight * alongZ[nth][1][j];
      }
    }
    const [cosines, sines] = wavesOf(kx + m);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++) field[i * count + j] += cosines[i] * re[j] - sines[i] * im[j];
  }
  return field;
}

interface PacketProblem {
  readonly medium: IsotropicMedium;
  readonly initial: Float64Array;
  readonly cycles: readonly number[];
  readonly width: number;
}

const TIME = 0.25;
const ROOT_LAW = 'an error that falls as the root of the wavelength';

const levelsOf = (...limits: number[]): Level[] =>
  limits.map((limit, nth) => ({ size: 8 * 4 ** nth, limit }));

function byBeams(options: Pick<BeamWaveOptions, 'method' | 'correct'>) {
  return async ({ medium, initial }: PacketProblem): Promise<ArrayLike<number>> =>
    (await propagate(medium, { ...options, initial, time: TIME, boundary: 'periodic', threads: 1 })).pressure;
}

export const packet: Case<PacketProblem, ArrayLike<number>> = {
  name: 'packet',
  family: 'waves',
  title:
    'A packet parts in two in a uniform periodic square. Its width shrinks as the root of its wavelength.',
  truth: 'Its Fourier series, in which each term turns at its own frequency.',
  measure: RELATIVE_ERROR,
  sizeName: 'cycles along x',
  pose(size) {
    const scale = Math.sqrt(size / 8);
    const [grid, cycles, width] = [unitBox(Math.round(128 * scale), 2), [size, size / 2], 3 * scale];
    return {
      medium: isotropic({ grid, velocity: 1 }),
      initial: packetOn(grid, cycles, width),
      cycles,
      width,
    };
  },
  score: ({ medium: { grid }, cycles, width }, pressure) =>
    fieldScore(grid, pressure, packetLater(grid, cycles, width, TIME)),
  solvers: [
    {
      name: 'nonstandard PSTD, in 5 steps',
      paper: 'treeby',
      reported: 'exact at any step in a uniform medium',
      levels: levelsOf(1e-9),
      async solve({ medium: { grid }, initial }) {
        const clock = { time: TIME, timeStep: TIME / 5 };
        const options = { equation: equations.wave(1), initial, precision: 'float64', threads: 1 } as const;
        return (await evolve(grid, { ...options, ...clock })).values;
      },
    },
    {
      name: 'PSTD',
      levels: levelsOf(1e-5, 1e-5),
      quick: 0,
      solve: async ({ medium, initial }) =>
        (await propagate(medium, { initial, time: TIME, boundary: 'periodic', threads: 1 })).pressure,
    },
    {
      name: 'beams, uncorrected',
      paper: 'qian-song',
      reported: `${ROOT_LAW}, for elastic waves in 3-D`,
      levels: levelsOf(0.0138, 0.0081, 0.00405),
      leastOrder: 0.4,
      solve: byBeams({ method: 'beams', correct: false }),
    },
    {
      name: 'beams',
      levels: levelsOf(2.5e-3, 2.5e-3, 2.5e-3),
      quick: 0,
      solve: byBeams({ method: 'beams' }),
    },
    { name: 'hybrid', levels: levelsOf(2.5e-3, 2.5e-3), quick: 0, solve: byBeams({ method: 'hybrid' }) },
  ],
};

/** Of a solid with λ = 1, μ = 2 and a density of 1. */
export const SOLID_SPEEDS = [Math.sqrt(5), Math.SQRT2];

/** A component of the data 8.8 of Qian and Song, in a box of side 1/2. */
export function solidPacketOn(grid: Grid, eta: number): Float64Array {
  return onNodes(
    grid,
    (x, y, z) =>
      Math.sin(eta * 8 * Math.PI * (2 * x + y)) *
      Math.exp(-42 * Math.PI ** 2 * ((x - 0.25) ** 2 + (y - 0.15) ** 2 + (z - 0.25) ** 2)),
  );
}

interface SolidProblem {
  readonly medium: AnisotropicMedium;
  readonly displacement: readonly Float64Array[];
}

const SOLID_TIME = 0.14;

export const elasticPacket: Case<SolidProblem, readonly ArrayLike<number>[]> = {
  name: 'elastic-packet',
  family: 'waves',
  title:
    'A packet of displacement parts into P and S waves in a periodic cube: the data 8.8 of Qian and Song, η = 1.5³.',
  truth: 'Each Fourier mode, split along and across its wavevector.',
  measure: RELATIVE_ERROR,
  sizeName: 'nodes a side',
  pose(size) {
    const [grid, [velocity, vs]] = [unitBox(size, 3, 0.5), SOLID_SPEEDS];
    const part = solidPacketOn(grid, 1.5 ** 3);
    return {
      medium: anisotropic({ grid, velocity, vs }),
      displacement: [part, part, new Float64Array(grid.size)],
    };
  },
  score({ medium: { grid }, displacement }, found) {
    const truth = byModes(grid, displacement, SOLID_SPEEDS, (omega) => Math.cos(SOLID_TIME * omega));
    return {
      error: relativeError(joined(found), joined(truth)),
      map: fieldScore(grid, found[0], truth[0]).map,
    };
  },
  solvers: [
    {
      name: 'elastic beams',
      paper: 'qian-song',
      reported: `${ROOT_LAW}, on these data`,
      levels: [{ size: 40, limit: 0.125 }],
      quick: 0,
      async solve({ medium, displacement }) {
        const settings = { boundary: 'periodic', reinitialise: 'none', tolerance: 0.04, threads: 1 } as const;
        return (await propagateElastic(medium, { ...settings, displacement, time: SOLID_TIME })).displacement;
      },
    },
  ],
};
