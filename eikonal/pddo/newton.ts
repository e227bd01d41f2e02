// Newton's method (32) on the peridynamic system. Far from the solution the Jacobian gets a term on its
// diagonal, which makes a step one of finite length in a pseudo-time. The term fades with the residual.
import type { PeridynamicSystem } from './system.js';

/** Weights can flip from one step to the next for ever, so they follow the slowness for only this many. */
const FOLLOWING_STEPS = 4;
const DAMPING_PER_RESIDUAL = 0.05;
const LINEAR_TOLERANCE = 1e-2;
const MOST_CYCLES = 2;
/** After this many steps that had to be taken back, the method has failed. */
const MOST_RETREATS = 4;

/** Stops at the tolerance, or after `budget` steps. Returns the steps taken and the residual. */
export function solveNewton(system: PeridynamicSystem, tolerance: number, budget: number): [number, number] {
  const [unknowns, step] = [system.unknowns.view(), system.step.view()];
  let [caution, retreats] = [1, 0];
  let residual = system.assemble(0);
  for (let steps = 0; ; steps++) {
    if (steps < FOLLOWING_STEPS) {
      system.followSlowness();
      residual = system.assemble(0);
    }
    if (residual <= tolerance || steps >= budget || retreats === MOST_RETREATS) return [steps, residual];
    system.assemble(caution * DAMPING_PER_RESIDUAL * residual);
    system.solveLinear(LINEAR_TOLERANCE, MOST_CYCLES);
    const before = unknowns.slice();
    for (let row = 0; row < unknowns.length; row++) unknowns[row] += step[row];
    const isSafe = system.assemble(0) < 2 * residual;
    if (!isSafe) unknowns.set(before);
    residual = system.assemble(0);
    caution = isSafe ? Math.max(1, caution / 2) : 8 * caution;
    retreats += Number(!isSafe);
  }
}
