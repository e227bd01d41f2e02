// The misfit of all arrivals and its gradient, for those who bring their own optimiser.
import { checkOptions, type IsotropicMedium } from '../../src/index.js';
import { checkSection } from '../section.js';
import { type AllArrivalData, type AllArrivalFit, DATA_OPTIONS, fitOf, misfitOf } from './problem.js';

export interface AllArrivalGradient extends AllArrivalFit {
  /** The misfit's derivative by the logarithm of each node's speed. Angles that come from slopes count as fixed. */
  readonly gradient: Float64Array;
}

/** By the adjoint states of the paraxial Liouville equations (Leung and Qian 2007). */
export function allArrivalGradient(medium: IsotropicMedium, options: AllArrivalData): AllArrivalGradient {
  checkSection('allArrivalGradient', medium);
  checkOptions('allArrivalGradient', options, DATA_OPTIONS);
  return fitOf(misfitOf(medium, options), Float64Array.from(medium.velocity, Math.log));
}
