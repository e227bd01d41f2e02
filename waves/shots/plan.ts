// PSTD's plan for many shots in a model that changes. Its step, its layers and its filters suit every model within
// some limits and depend on none, so that the traces are a smooth function of the model.
import { type Point, RaybeamError, show } from '../../src/index.js';
import { dispersionOf } from '../dispersion.js';
import { type Fluid, fieldAt, spreadOf } from '../fluid.js';
import type { ListeningOptions } from '../listening/plan.js';
import { usualStep } from '../options.js';
import { Loss } from '../pstd/loss.js';
import { checkedBand, type Plan, planOf } from '../pstd/plan.js';
import { stableStep } from '../pstd/stability.js';
import { showLimit } from '../resolution.js';
import type { Band, Signal } from '../signals.js';

export interface Acquisition {
  readonly sources: readonly Point[];
  readonly receivers: readonly Point[];
  /** Of a monopole. */
  readonly pulse: Signal;
  readonly timeStep: number;
  readonly steps: number;
}

export interface ModelLimits {
  readonly speed: number;
  readonly coefficient: number;
}

export interface ShotPlan extends Plan {
  readonly band: Band;
}

/** Without a step, the plan has the usual one. */
function looseShotPlan(
  given: Fluid,
  { sources, pulse, timeStep, steps }: Acquisition,
  limits: ModelLimits,
  options: ListeningOptions,
  hasStep: boolean,
): ShotPlan {
  // Arrays, so that the device holds them and they can be written again.
  const speed = new Float64Array(given.grid.size).map((_, node) => fieldAt(given.speed, node));
  const fluid = { ...given, speed };
  const time = (steps - 1) * timeStep;
  const plan = planOf(fluid, {
    ...options,
    sources: [{ position: sources[0], signal: pulse }],
    ...(hasStep ? { timeStep, steps } : { time }),
  });
  const band = checkedBand(fluid, plan.terms, {}, time, []);
  const dispersion = dispersionOf(fluid, options, band.mean);
  if (!dispersion || !fluid.absorption) return { ...plan, band };
  const coefficient = limits.coefficient * (limits.speed / spreadOf(speed).max) ** dispersion.exponent;
  const lossiest = { ...fluid, absorption: { ...fluid.absorption, coefficient } };
  return { ...plan, band, loss: new Loss(lossiest, dispersion, plan.reference) };
}

function stableWithin(limits: ModelLimits, { domain, fluid, reference, loss }: Plan, wanted: number): number {
  return stableStep(wanted, domain, { ...fluid, speed: limits.speed }, reference, loss);
}

/** The longest step, up to so many of the usual ones, that is stable within the limits. */
export function longestShotStep(
  fluid: Fluid,
  acquisition: Acquisition,
  limits: ModelLimits,
  options: ListeningOptions,
  usualSteps: number,
): number {
  const wanted = usualSteps * usualStep(fluid.grid, spreadOf(fluid.speed).max);
  return stableWithin(limits, looseShotPlan(fluid, acquisition, limits, options, false), wanted);
}

export function shotPlan(
  fluid: Fluid,
  acquisition: Acquisition,
  limits: ModelLimits,
  options: ListeningOptions,
): ShotPlan {
  const plan = looseShotPlan(fluid, acquisition, limits, options, true);
  const stable = stableWithin(limits, plan, plan.timeStep);
  if (stable < plan.timeStep)
    throw new RaybeamError(
      'unstable',
      `A time step of ${show(plan.timeStep)} could be unstable at the speed ${show(limits.speed)}. Give ${showLimit(stable)} or less, or leave it out.`,
    );
  return plan;
}
