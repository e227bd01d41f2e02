// What the cases at one frequency share. In all of them the frequency, and the speed of the background, are 1.
import { steadyField } from '../../../hybrid/index.js';
import type { IsotropicMedium, Point } from '../../../src/index.js';
import type { ComplexArray } from '../../../src/numerics/fft/index.js';
import type { SteadyMethod, SteadyOptions } from '../../../waves/index.js';
import type { Solver } from '../../case.js';

export const K = 2 * Math.PI;

export interface SteadyProblem {
  readonly medium: IsotropicMedium;
  readonly wave: {
    readonly frequency: number;
    readonly planeWave?: Point;
    readonly sources?: readonly { position: Point; amplitude?: number }[];
  };
}

/** Its answer is the whole pressure on the nodes. */
export type SteadySolver = Solver<SteadyProblem, ComplexArray>;

const NAMES: Record<SteadyMethod, string> = {
  born: 'convergent Born series',
  homotopy: 'homotopy series',
  gmres: 'integral equation by GMRES',
  pstd: 'PSTD',
};

export function onGrid(
  method: SteadyMethod,
  options: Partial<SteadyOptions> = {},
): Pick<SteadySolver, 'name' | 'solve'> {
  const pool = method === 'born' || method === 'pstd' ? { threads: 1 } : {};
  return {
    name: NAMES[method],
    solve: async ({ medium, wave }) =>
      (await steadyField(medium, { ...wave, ...options, ...pool, method })).pressure,
  };
}
