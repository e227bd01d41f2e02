// Where picks have a say. One adjoint pass gives this at a small part of the cost of tracing their rays.
import type { IsotropicMedium, PoolOptions } from '../../src/index.js';
import type { Picks } from './picks.js';
import { traveltimeProblem } from './problem.js';

/** Of a grid step. The marcher spreads a ray over more nodes than this leaves. */
const LEAST_LENGTH = 0.01;

/** The size of the derivative of the sum of some picks' times by each node's slowness, which is a length. */
export async function coverageOf(
  medium: IsotropicMedium,
  picks: Picks,
  counted: readonly number[],
  options: Pick<PoolOptions, 'threads' | 'signal'>,
): Promise<Float64Array> {
  const ones = new Float64Array(picks.times.length);
  for (const pick of counted) ones[pick] = 1;
  // At second order, a ray has negative lobes beside it.
  const problem = traveltimeProblem(medium, picks, { ...options, order: 1 });
  try {
    const lengths = await problem.jacobian(problem.slowness).adjoint(ones);
    const least = LEAST_LENGTH * medium.grid.spacing[medium.grid.dimensions - 1];
    return Float64Array.from(lengths, (length) => (Math.abs(length) < least ? 0 : Math.abs(length)));
  } finally {
    await problem.close();
  }
}
