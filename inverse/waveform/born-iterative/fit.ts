// The linear fit of one iteration, by CGLS. Stopping it early is the method's only regulariser.
import { addScaled, dot } from '../../../src/index.js';
import { conjugateGradients } from '../../linear/directions.js';
import type { Scattering } from './scattering.js';

/** Below this share of the first, a gradient is the rounding of float32. */
const LEAST_GRADIENT = 1e-7;

export function masked(values: Float64Array, free: Uint8Array): Float64Array {
  for (let at = 0; at < values.length; at++) if (!free[at]) values[at] = 0;
  return values;
}

/** The contrasts after so many steps from `start`, of which only the `free` ones change. */
export async function fitted(
  scattering: Scattering,
  data: Float64Array,
  start: Float64Array,
  free: Uint8Array,
  steps: number,
  onShare?: (share: number) => void,
): Promise<Float64Array> {
  const [contrasts, residual] = [start.slice(), addScaled(data.slice(), -1, await scattering.forward(start))];
  const search = conjugateGradients({
    forward: (model) => scattering.forward(model),
    adjoint: async (values) => masked(await scattering.adjoint(values), free),
    residual,
    chosen: () => [],
  });
  let [done, least] = [0, 0];
  for await (const { direction, image, gradient } of search) {
    if (!(gradient > least)) break;
    least ||= LEAST_GRADIENT * gradient;
    const alpha = dot(residual, image) / dot(image, image);
    addScaled(contrasts, alpha, direction);
    addScaled(residual, -alpha, image);
    done++;
    onShare?.(done / steps);
    if (done === steps) break;
  }
  return contrasts;
}

/**
 * Waves that scatter forward sense only χ₁ − χ₂. So this adds the object's shape to both, which they do not see, and gives the
 * share of it that a fit of so many steps finds in χ₂. `change` is the contrasts less those of the start.
 */
export async function densityResolution(
  scattering: Scattering,
  change: Float64Array,
  free: Uint8Array,
  steps: number,
): Promise<number> {
  const [probe, size] = [new Float64Array(change.length), change.length / 3];
  for (let node = 0; node < size; node++)
    if (free[2 * size + node])
      probe[2 * node] = probe[2 * size + node] = Math.hypot(
        change[2 * node] - change[2 * size + node],
        change[2 * node + 1],
      );
  const found = await fitted(
    scattering,
    await scattering.forward(probe),
    new Float64Array(probe.length),
    free,
    steps,
  );
  const shape = probe.subarray(2 * size);
  return shape.some(Boolean) ? dot(found.subarray(2 * size), shape) / dot(shape, shape) : 1;
}
