// The course of a stage: what its misfits say, and how its steps shrink.

/** The share of the misfit that a line through these loses from the first to the last, and that share's standard error. */
export function fallOf(misfits: readonly number[]): { fall: number; error: number } {
  const count = misfits.length;
  const mean = misfits.reduce((sum, misfit) => sum + misfit) / count;
  const places = misfits.map((_, nth) => nth / (count - 1) - 0.5);
  const spread = places.reduce((sum, place) => sum + place ** 2, 0);
  const slope = misfits.reduce((sum, misfit, nth) => sum + places[nth] * misfit, 0) / spread;
  const scatter = misfits.reduce((sum, misfit, nth) => sum + (misfit - mean - slope * places[nth]) ** 2, 0);
  return { fall: -slope / mean, error: Math.sqrt(scatter / (count - 2) / spread) / mean };
}

/** A line through fewer says little. */
const LEAST_POINTS = 4;

/** The paper's rule, made safe against the scatter among subsets. `misfits` are a stage's so far. */
export function hasLevelled(misfits: readonly number[], subsets: number, tolerance: number): boolean {
  const count = Math.max(subsets, LEAST_POINTS);
  if (misfits.length < count) return false;
  const { fall, error } = fallOf(misfits.slice(-count));
  return fall + 2 * error < tolerance;
}

export function hasRisen(misfits: readonly number[]): boolean {
  if (misfits.length < LEAST_POINTS) return false;
  const { fall, error } = fallOf(misfits);
  return fall + 2 * error < -0.02;
}

/** By more than a tenth, in the later half of a stage. */
export function isFalling(misfits: readonly number[]): boolean {
  if (misfits.length < LEAST_POINTS) return false;
  const { fall, error } = fallOf(misfits.slice(-Math.max(LEAST_POINTS, misfits.length >> 1)));
  return fall - error > 0.1;
}

/** So few updates gain more than their subsets scatter. */
const WHOLE_STEPS = 8;

/** Each subset pulls the model to its own best, round which it would wander for ever. So the last steps shrink to nothing. */
export function shareOfStep(done: number, updates: number): number {
  return Math.min(1, (updates - done) / Math.max(1, (2 / 3) * (updates - WHOLE_STEPS)));
}
