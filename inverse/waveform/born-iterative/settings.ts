// The Born iteration's options, and their defaults.
import { badArgument, checkChoice, checkOptions, checkRange, checkWhole, show } from '../../../src/index.js';
import { checkIterateOptions, ITERATE_OPTIONS, type IterateOptions } from '../iterates.js';
import type { SolverSettings } from './plan.js';

export interface BornIterationOptions extends IterateOptions {
  /** The most fits. Default: one for each of `steps`. */
  iterations?: number;
  /** The CGLS steps of each fit, of which the last repeats. Fewer give a smoother image. Default 2, 5, 10, 20, 40, 60, 90, 120, 160, 200. */
  steps?: readonly number[];
  /** It stops at this misfit, which is best that of the noise. Default 0. */
  targetMisfit?: number;
  /** It stops once the misfit falls by less than this share, since further steps would fit the noise. Default 0.1. */
  leastChange?: number;
  /** Keeps the start's density. Default false. */
  holdDensity?: boolean;
  /** Each field's residual, over its incident field. Default 1e-3. */
  tolerance?: number;
  /** A field's first guess is made of those of so many sources before it. Default 4. */
  earlierSources?: number;
}

export interface Settings extends SolverSettings {
  /** For each iteration. */
  readonly steps: readonly number[];
  readonly targetMisfit: number;
  readonly leastChange: number;
  readonly holdDensity: boolean;
}

const USUAL_STEPS = [2, 5, 10, 20, 40, 60, 90, 120, 160, 200];

export function settingsOf(options: BornIterationOptions): Settings {
  checkOptions('invertByBornIteration', options, [
    'iterations',
    'steps',
    'targetMisfit',
    'leastChange',
    'holdDensity',
    'tolerance',
    'earlierSources',
    ...ITERATE_OPTIONS,
  ]);
  checkIterateOptions(options);
  const { steps = USUAL_STEPS } = options;
  if (!Array.isArray(steps) || steps.length === 0)
    throw badArgument(`steps must be a list of counts, one for each iteration, but is ${show(steps)}.`);
  const counts = Array.from(steps, (count, nth) => checkWhole(`steps[${nth}]`, count, 1, 10_000));
  const length = checkWhole('iterations', options.iterations ?? counts.length, 1, 10_000);
  return {
    steps: Array.from({ length }, (_, nth) => counts[Math.min(nth, counts.length - 1)]),
    targetMisfit: checkRange('targetMisfit', options.targetMisfit ?? 0, 0, 1),
    leastChange: checkRange('leastChange', options.leastChange ?? 0.1, 0, 1),
    holdDensity: checkChoice('holdDensity', options.holdDensity ?? false, [true, false]),
    tolerance: checkRange('tolerance', options.tolerance ?? 1e-3, 1e-6, 0.1),
    earlierSources: checkWhole('earlierSources', options.earlierSources ?? 4, 0, 32),
  };
}
