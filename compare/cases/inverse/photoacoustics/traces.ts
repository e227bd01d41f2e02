// The forward operators of photoacoustics, on the uniform case of Rul·lan and Betcke (2018). Units are mm and µs.
import {
  flatSensorOperator,
  hamiltonGreenOperator,
  pstdOperator,
  type SensorLayout,
  type SensorOperator,
} from '../../../../inverse/index.js';
import { Grid, type IsotropicMedium, isotropic } from '../../../../src/index.js';
import type { Case } from '../../../case.js';
import { NO_ANSWER, onNodes, rootMeanSquare, type Values } from '../scores.js';
import { gaussianAt, gaussianTrace } from './pulses.js';

export interface Listening {
  readonly medium: IsotropicMedium;
  readonly initial: Float64Array;
  readonly layout: SensorLayout;
}

export async function productOf(operator: SensorOperator, initial: Float64Array): Promise<Values> {
  try {
    return await operator.forward(initial);
  } finally {
    await operator.close();
  }
}

/** The box of a width round the z axis, from 1 above the origin to a depth. */
export function column(dimensions: number, width: number, depth: number, spacing: number): Grid {
  const across = new Array(dimensions - 1).fill(2 * Math.round(width / 2 / spacing) + 1);
  return new Grid({
    shape: [...across, Math.round((depth + 1) / spacing) + 1],
    spacing,
    origin: [...across.map((count) => (-spacing * (count - 1)) / 2), -1],
  });
}

const PULSE = { dimensions: 2, distance: 10.25, speed: 1.5, sigma: 0.4 };
const SAMPLING = { timeStep: 0.016, steps: 560 };

export const PULSE_TRACE: Case<Listening, Values> = {
  name: 'pulse-trace',
  family: 'inverse',
  title: 'What one sensor hears of a Gaussian initial pressure, 0.4 mm wide and 10.25 mm away in water.',
  truth: 'The Hankel transform of the Gaussian.',
  measure: 'relative L² error of the trace',
  sizeName: "cells in the Gaussian's width",
  pose(cells) {
    const grid = column(2, 4, PULSE.distance + 2, PULSE.sigma / cells);
    return {
      medium: isotropic({ grid, velocity: PULSE.speed }),
      initial: onNodes(grid, gaussianAt([0, PULSE.distance], PULSE.sigma)),
      layout: { sensors: [[0, 0]], ...SAMPLING },
    };
  },
  score(_, answer) {
    const truth = gaussianTrace({ ...PULSE, ...SAMPLING });
    if (answer.length !== truth.length) return NO_ANSWER;
    return {
      error: rootMeanSquare(truth.map((value, step) => answer[step] - value)) / rootMeanSquare(truth),
    };
  },
  solvers: [
    {
      name: 'Hamilton-Green',
      paper: 'rullan',
      reported: 'a largest error of 5%, with 16 cells and steps of 8 ns',
      levels: [
        { size: 2, limit: 0.0053 },
        { size: 4, limit: 0.00027 },
        { size: 8, limit: 3.1e-5 },
      ],
      leastOrder: 2.5,
      quick: 2,
      solve: ({ medium, initial, layout }) =>
        productOf(hamiltonGreenOperator(medium, { ...layout, threads: 1 }), initial),
    },
    {
      name: 'PSTD',
      levels: [
        { size: 2, limit: 0.0001 },
        { size: 4, limit: 4e-5 },
      ],
      quick: 0,
      solve: ({ medium, initial, layout }) =>
        productOf(pstdOperator(medium, { ...layout, threads: 1 }), initial),
    },
    {
      name: 'flat array by FFT',
      levels: [
        { size: 2, limit: 0.000125 },
        { size: 4, limit: 6.6e-5 },
      ],
      quick: 0,
      solve: ({ medium, initial, layout }) => productOf(flatSensorOperator(medium, layout), initial),
    },
  ],
};
