// The way from a first guess to the solution.
//
// The paper's operator does not damp ripples across the ray. In a smooth medium none arise, but in a
// rough one they grow along the way until the system has no solution that Newton's method can find.
// A stabiliser damps them at the price of a first-order error, so it is lowered as far as it can be.
import type { Settings } from '../method.js';
import { solveNewton } from './newton.js';
import type { PeridynamicSystem } from './system.js';

/** From the safest. */
const STABILISERS = [1, 0.5, 0.25, 0.125];
/** A smoothed stage is only a start for the next. */
const STAGE_TOLERANCE = 5e-3;
/** Steps for an attempt that has another to fall back on. */
const TRIAL_BUDGET = 14;

export interface Outcome {
  /** Newton steps in all. */
  readonly iterations: number;
  readonly residual: number;
  readonly stabiliser: number;
}

function largestDifference(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, value, index) => Math.max(most, Math.abs(value - b[index])), 0);
}

/** `stages` load ever less smoothed media, and the last the medium itself. The system must hold the first guess. */
export function solveByStages(
  system: PeridynamicSystem,
  stages: readonly (() => void)[],
  { tolerance, maxIterations }: Settings,
): Outcome {
  const unknowns = system.unknowns.view();
  let iterations = 0;
  const attempt = (stabiliser: number, goal: number, budget: number): Outcome => {
    system.setStabiliser(stabiliser);
    const [steps, residual] = solveNewton(system, goal, Math.min(budget, maxIterations - iterations));
    iterations += steps;
    return { iterations, residual, stabiliser };
  };

  if (stages.length === 1 && !system.cloud.isScattered) {
    const guess = unknowns.slice();
    const plain = attempt(0, tolerance, TRIAL_BUDGET);
    if (plain.residual <= tolerance || iterations >= maxIterations) return plain;
    unknowns.set(guess);
    system.followFirstGuess();
  }
  for (const load of stages) {
    load();
    if (load !== stages[stages.length - 1]) attempt(STABILISERS[0], STAGE_TOLERANCE, TRIAL_BUDGET);
  }
  let best = attempt(STABILISERS[0], tolerance, maxIterations);
  let lastChange = Number.POSITIVE_INFINITY;
  // A scattered point may have next to no weight in its own gradient, and then only the stabiliser holds it.
  const lower = best.residual <= tolerance && !system.cloud.isScattered ? STABILISERS.slice(1) : [];
  for (const stabiliser of lower) {
    const before = unknowns.slice();
    const next = attempt(stabiliser, tolerance, TRIAL_BUDGET);
    // Each halving should change the times by half as much as the last. If it changes them by more, ripples have begun.
    const change = largestDifference(unknowns, before);
    if (!(next.residual <= tolerance && change < lastChange)) {
      unknowns.set(before);
      break;
    }
    [best, lastChange] = [next, change];
  }
  return { ...best, iterations };
}
