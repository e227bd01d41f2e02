// PSTD's plan for sensors whose samples may be several of its steps apart.
import { type Point, RaybeamError } from '../../src/index.js';
import { BACKEND_OPTIONS, type BackendOptions } from '../backends/open.js';
import { type Fluid, spreadOf } from '../fluid.js';
import { usualStep, type WaveOptions } from '../options.js';
import { type Plan, planOf } from '../pstd/plan.js';

export interface ListeningOptions
  extends BackendOptions,
    Pick<WaveOptions, 'boundary' | 'layer' | 'referenceVelocity' | 'referenceFrequency'> {}

export const LISTENING_OPTIONS = [
  'boundary',
  'layer',
  'referenceVelocity',
  'referenceFrequency',
  ...BACKEND_OPTIONS,
];

export interface Sampling {
  readonly sensors: readonly Point[];
  readonly timeStep: number;
  readonly steps: number;
}

export interface ListeningPlan extends Plan {
  /** Steps from one sample to the next. */
  readonly stride: number;
}

/** A sample this many usual steps long is still taken in one. */
const LONGEST_STEP = 1.5;

export function listeningPlan(
  given: Fluid,
  { timeStep, steps }: Sampling,
  options: ListeningOptions,
): ListeningPlan {
  const { nonlinearity, ...fluid } = given;
  const notes = nonlinearity === undefined ? [] : ["The medium's nonlinearity is left out."];
  const longest = LONGEST_STEP * usualStep(fluid.grid, spreadOf(fluid.speed).max);
  for (let stride = Math.ceil(timeStep / longest); ; stride += Math.ceil(stride / 4)) {
    try {
      // The level field stands in for those to come, so that the plan depends on none of them.
      const plan = planOf(fluid, {
        ...options,
        initial: 1,
        timeStep: timeStep / stride,
        steps: (steps - 1) * stride + 1,
      });
      return { ...plan, stride, notes: [...plan.notes, ...notes] };
    } catch (error) {
      const isTooLong = error instanceof RaybeamError && error.code === 'unstable';
      if (!isTooLong || timeStep / stride < longest / 100) throw error;
    }
  }
}
