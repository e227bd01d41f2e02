// The waves on the axis of a disc in a baffle.
import { Grid, type IsotropicMedium, isotropic } from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import { complex, minus, polar } from '../../../src/numerics/index.js';
import { disc, propagate, type TransducerMethod, transducerField } from '../../../waves/index.js';
import type { Case, Level, Solver } from '../../case.js';
import { RELATIVE_ERROR, relativeError } from './measures.js';
import { partsOf, pulse, sampled } from './sampling.js';
import { K } from './steady.js';

export const TRANSDUCER_NAMES: Record<TransducerMethod, string> = {
  rayleigh: "Rayleigh's integral",
  'impulse-response': 'spatial impulse response',
  'angular-spectrum': 'angular spectrum',
  'split-step': 'split-step',
  kzk: 'KZK',
  incs: 'INCS',
};

const [RADIUS, DENSITY] = [3, 2];
const AXIS = [6, 9, 14.1, 20].map((z) => [0, 0, z]);

function toneBy(method: TransducerMethod, limit: number, quick = 0): Solver<IsotropicMedium, ComplexArray> {
  return {
    name: TRANSDUCER_NAMES[method],
    paper: 'verweij',
    levels: [{ size: 4, limit }],
    quick,
    async solve(medium) {
      const options = { method, elements: [{ radius: RADIUS }], frequency: 1, receivers: AXIS };
      const { spectra } = await transducerField(medium, options);
      return partsOf(spectra.map(({ re, im }) => complex(re[0], im[0])));
    },
  };
}

export const pistonTone: Case<IsotropicMedium, ComplexArray> = {
  name: 'piston-tone',
  family: 'waves',
  title:
    'A piston, 6 wavelengths across, sounds in a rigid baffle. It is heard on its axis, 6 to 20 wavelengths away.',
  truth: 'The plane wave of its face, less the wave of its rim.',
  measure: RELATIVE_ERROR,
  sizeName: 'nodes a wavelength',
  pose(size) {
    const shape = [10, 10, 20].map((length) => length * size + 1);
    const grid = new Grid({ shape, spacing: 1 / size, origin: [-5, -5, 0] });
    return isotropic({ grid, velocity: 1, density: DENSITY });
  },
  score(_, pressure) {
    const truth = AXIS.map(([, , z]) =>
      minus(polar(DENSITY, K * z), polar(DENSITY, K * Math.hypot(z, RADIUS))),
    );
    return { error: relativeError(pressure, partsOf(truth)) };
  },
  solvers: [
    toneBy('rayleigh', 1e-6),
    toneBy('impulse-response', 1e-6),
    toneBy('angular-spectrum', 1e-4, 1),
    toneBy('split-step', 5e-3),
    // The parabolic equation is for narrow angles, which the nearest of these points are not.
    toneBy('kzk', 0.19),
  ],
};

type Baffle = 'rigid' | 'soft';

interface DiscProblem {
  readonly medium: IsotropicMedium;
  readonly timeStep: number;
}

interface Trace {
  readonly start: number;
  readonly timeStep: number;
  readonly values: ArrayLike<number>;
}

/** The disc and the medium of Javaherian and Setarehdan, in metres and seconds. */
const DISC = { radius: 0.008, velocity: 1540, density: 1000, depth: 0.01, time: 2e-5 };
export const discDrive = pulse(5e-6, 1.5e-6, 2e-6);

/** The drive is the face's velocity in a rigid baffle, and its pressure in a soft one. */
export function axialPulse(baffle: Baffle, time: number): number {
  const { radius, velocity, density, depth } = DISC;
  const rim = Math.hypot(depth, radius);
  const [face, edge] = [depth, rim].map((distance) => discDrive(time - distance / velocity));
  return baffle === 'rigid' ? density * velocity * (face - edge) : face - (depth / rim) * edge;
}

function discCase(baffle: Baffle, levels: readonly Level[], quick: number): Case<DiscProblem, Trace> {
  const { radius, velocity, density, depth, time } = DISC;
  const receivers = [[0, 0, depth]];
  const integrals = (['rayleigh', 'impulse-response', 'angular-spectrum'] as const).map(
    (method): Solver<DiscProblem, Trace> => ({
      name: TRANSDUCER_NAMES[method],
      levels: [{ size: 20, limit: 1e-4 }],
      quick: 0,
      async solve({
        medium: {
          grid: { shape, spacing, origin },
        },
      }) {
        // These methods want the face on the grid's first plane.
        const grid = new Grid({ shape, spacing, origin: origin.with(2, 0) });
        const { traces, timeStep } = await transducerField(isotropic({ grid, velocity, density }), {
          method,
          baffle,
          elements: [{ radius }],
          pulse: discDrive,
          time: time - depth / velocity,
          receivers,
        });
        return { start: depth / velocity, timeStep, values: traces[0] };
      },
    }),
  );
  return {
    name: `${baffle}-baffle`,
    family: 'waves',
    title: `A disc of radius 8 mm in a ${baffle} baffle sends a pulse of 0.5 MHz. It is heard on its axis, 10 mm away.`,
    truth: 'The pulse of its face, less that of its rim.',
    measure: `${RELATIVE_ERROR} of the trace`,
    sizeName: 'cells in the radius',
    pose: (size) => ({
      medium: isotropic({ grid: gridOf(size), velocity, density }),
      timeStep: 1.6e-6 / size,
    }),
    score(_, { start, timeStep, values }) {
      // A trace that stops before the rim's pulse has passed is no answer.
      const isWhole = start <= depth / velocity && start + timeStep * values.length > 0.9 * time;
      const truth = sampled(values.length, timeStep, (lag) => axialPulse(baffle, start + lag));
      return { error: isWhole ? relativeError(values, truth) : Number.NaN };
    },
    solvers: [
      {
        name: `PSTD, with a surface of ${baffle === 'rigid' ? 'mass' : 'force'}`,
        paper: 'javaherian',
        levels,
        quick,
        leastOrder: 2,
        async solve({ medium, timeStep }) {
          const surface = disc({ centre: [0, 0, 0], radius, spacing: medium.grid.spacing[0] / 2 });
          const sources = [
            baffle === 'rigid' ? { surface, velocity: discDrive } : { surface, pressure: discDrive },
          ];
          const steps = Math.round(time / timeStep);
          const { traces } = await propagate(medium, { sources, receivers, timeStep, steps, threads: 1 });
          return { start: 0, timeStep, values: traces[0] };
        },
      },
      ...integrals,
    ],
  };
}

function gridOf(cells: number): Grid {
  const spacing = DISC.radius / cells;
  const [half, behind] = [Math.round(1.2 * cells), Math.round(0.2 * cells)];
  return new Grid({
    shape: [2 * half + 1, 2 * half + 1, Math.round(1.6 * cells) + 1],
    spacing,
    origin: [-half * spacing, -half * spacing, -behind * spacing],
  });
}

export const rigidBaffle = discCase(
  'rigid',
  [
    { size: 10, limit: 0.04 },
    { size: 14, limit: 0.015 },
  ],
  1,
);
export const softBaffle = discCase('soft', [{ size: 10, limit: 0.062 }], 0);
