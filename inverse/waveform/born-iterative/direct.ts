// The waves that reach the receivers without being scattered. Data have each real part beside its imaginary one.
import { distance, dot, type Point } from '../../../src/index.js';
import { type Complex, complex, polar, scaled } from '../../../src/numerics/index.js';
import { readerOf } from '../../../waves/index.js';
import type { Start } from './contrasts.js';
import { greensOf, type Plan } from './plan.js';

/** In the background. It is 0 for a receiver on its source, where it has no value. */
export function directOf(plan: Plan): Float64Array {
  const { sources, planeWaves, receivers, spacing } = plan;
  const direct = new Float64Array(2 * plan.wavenumbers.length * plan.shots * receivers.length);
  let at = 0;
  for (const green of greensOf(plan))
    for (const shot of sources ?? (planeWaves as Point[]))
      for (const receiver of receivers) {
        const [range, k] = [distance(shot, receiver), green.wavenumber];
        const fromPoint = (): Complex =>
          range < spacing / 2 ? complex(0) : scaled(green.pressureAt(range), 1 / (k * k * green.volume));
        const { re, im } = sources ? fromPoint() : polar(1, k * dot(shot, receiver));
        direct[at++] = re;
        direct[at++] = im;
      }
  return direct;
}

/** Equation 1 over ρ/ρ₀ has the source ρ₀S/ρ. The density round a source is held, so this stays as it starts. */
export function strengthsOf({ sources, shots }: Plan, { grid, contrasts }: Start): number[] {
  const contrastAt = readerOf(grid, contrasts.subarray(2 * grid.size));
  return (
    sources?.map((source) => 1 + (grid.contains(source) ? contrastAt(source) : 0)) ?? new Array(shots).fill(1)
  );
}

/** The part of the data that the contrasts radiate. The rest is the direct wave's change by its source's strength. */
export function radiatedPart(
  data: Float64Array,
  direct: Float64Array,
  strengths: readonly number[],
  receivers: number,
): Float64Array {
  return data.map(
    (value, at) => value - (strengths[Math.floor(at / (2 * receivers)) % strengths.length] - 1) * direct[at],
  );
}
