// The derivatives of a waveform misfit in a lossy medium, after Pérez-Liva and others (2017). Units are SI.
import { type WaveformSurvey, waveformProblem } from '../../../../inverse/index.js';
import { dot, Grid, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import { propagate } from '../../../../waves/index.js';
import type { Case } from '../../../case.js';
import { gaussianAt } from '../photoacoustics/pulses.js';
import { ringOf } from '../sampling.js';
import { numbersScore, onNodes, type Values } from '../scores.js';

const CELL = 5e-4;
const CLOCK = { timeStep: 1e-7, steps: 221 };
const SOLVER = { boundary: 'periodic', referenceVelocity: 1500, precision: 'float64', threads: 1 } as const;

const pulse = (time: number): number =>
  Math.exp(-(((time - 3e-6) / 1e-6) ** 2)) * Math.sin(2 * Math.PI * 0.75e6 * (time - 3e-6));

interface Derivatives {
  readonly medium: IsotropicMedium;
  readonly survey: WaveformSurvey;
  /** Of the speed, and of the absorption's coefficient. */
  readonly changes: readonly Float64Array[];
  /** What each does to the misfit. */
  readonly differences: readonly number[];
}

/** At a share of the way from a uniform medium to the one that gave the data. */
export async function derivativesAt(share: number, nodes = 96): Promise<Derivatives> {
  const grid = new Grid({ shape: [nodes, nodes], spacing: CELL, origin: (-nodes / 2) * CELL });
  const [bump, along] = [gaussianAt([0, 0], 0.003), gaussianAt([0.001, 0.001], 0.002)].map((bell) =>
    onNodes(grid, bell),
  );
  const mediumAt = (height: number, speed = 0, loss = 0): IsotropicMedium =>
    isotropic({
      grid,
      velocity: bump.map((value, node) => 1500 + 20 * height * value + speed * along[node]),
      absorption: {
        decibels: bump.map((value, node) => 0.5 + 0.5 * height * value + loss * along[node]),
        exponent: 1.5,
      },
    });
  const receivers = ringOf(16, 0.012).map((point) => point.map((own) => CELL * Math.round(own / CELL)));
  const sources = [{ position: receivers[0], signal: pulse }];
  const { traces } = await propagate(mediumAt(1), { ...CLOCK, ...SOLVER, receivers, sources });
  const data = traces.flatMap((trace) => Array.from(trace));
  const survey = { ...CLOCK, sources: [receivers[0]], receivers, pulse, data };
  // Its traces are a smooth function of the medium, while `propagate` plans anew for each.
  const problem = waveformProblem(mediumAt(share), survey, { ...SOLVER, minOffset: 0 });
  const misfitOf = async (medium: IsotropicMedium): Promise<number> => {
    const residuals = (await problem.traces(medium)).map((value, at) => value - data[at]);
    return (CLOCK.timeStep * dot(residuals, residuals)) / 2;
  };
  const [changes, differences]: [Float64Array[], number[]] = [[], []];
  for (const [speed, loss] of [
    [0.1, 0],
    [0, 0.01],
  ]) {
    const [behind, ahead] = [-1, 1].map((sign) => mediumAt(share, sign * speed, sign * loss));
    const [before, after] = [behind, ahead].map(
      (own) => (speed ? own.velocity : own.absorption?.coefficient) as Values,
    );
    changes.push(Float64Array.from(after, (value, node) => value - before[node]));
    differences.push((await misfitOf(ahead)) - (await misfitOf(behind)));
  }
  await problem.close();
  return { medium: mediumAt(share), survey, changes, differences };
}

export async function byAdjointWaves(
  { medium, survey, changes }: Derivatives,
  approximate = false,
): Promise<number[]> {
  const problem = waveformProblem(medium, survey, { ...SOLVER, minOffset: 0 });
  const fits = [
    await problem.misfit(medium, 'velocity', { approximate }),
    await problem.misfit(medium, 'absorption'),
  ];
  await problem.close();
  return fits.map(({ gradient }, nth) => dot(gradient, changes[nth]));
}

export const WAVEFORM_GRADIENTS: Case<Derivatives, Values> = {
  name: 'waveform-gradients',
  family: 'inverse',
  title: 'The derivatives of a misfit of ultrasound traces on a ring, by the speed and by the absorption.',
  truth: 'Central differences of the misfit.',
  measure: 'larger relative error',
  sizeName: 'nodes a side',
  pose: (nodes) => derivativesAt(0, nodes),
  score: ({ differences }, answer) => numbersScore(answer, differences),
  solvers: [
    {
      name: 'adjoint waves',
      paper: 'perez-liva',
      levels: [{ size: 96, limit: 1e-4 }],
      quick: 0,
      solve: (derivatives) => byAdjointWaves(derivatives),
    },
    {
      name: "adjoint waves, without the speed's part in the loss",
      paper: 'perez-liva',
      levels: [{ size: 96, limit: 5e-3 }],
      quick: 0,
      solve: (derivatives) => byAdjointWaves(derivatives, true),
    },
  ],
};
