// The step that makes a proximal gradient method FISTA.

/** Sets `ahead` to the point at which the next gradient is taken, and returns the next α. It starts from 1. */
export function accelerate(
  ahead: Float64Array,
  now: Float64Array,
  before: Float64Array,
  alpha: number,
): number {
  const next = (1 + Math.sqrt(1 + 4 * alpha * alpha)) / 2;
  const momentum = (alpha - 1) / next;
  for (let at = 0; at < ahead.length; at++) ahead[at] = now[at] + momentum * (now[at] - before[at]);
  return next;
}
