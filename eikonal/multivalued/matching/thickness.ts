// How thick a strip may be before its tables fail.
import type { FramedMedium } from '../frame.js';

const ANGLES = [-1, -0.5, 0, 0.5, 1];
/** The medium is looked at in no more places than this along each axis. */
const MOST_PLACES = 1024;
/** The steepest ray may be this many times as long as c/|∂c/∂x|. Beyond that, rays turn out of the solver's cone and back in. */
const MOST_TURNING = 4;

/**
 * A ray tube's width obeys Q″ = −(c_nn/c) Q, with n across the ray. By Sturm's comparison it cannot close within the
 * length π/√max(c_nn/c). This is the least depth that such a length spans, in any direction of the aperture,
 * or less if the speed varies quickly across.
 */
export function safeDepth({ frame: { lattice }, spline }: FramedMedium, aperture: number): number {
  const { shape, origin, spacing } = lattice;
  const tangents = ANGLES.map((share) => Math.tan(share * aperture));
  const [acrossStep, downStep] = shape.map((count) => Math.ceil(count / MOST_PLACES));
  const at = new Float64Array(2);
  let [sharpest, steepest] = [0, 0];
  for (let column = 0; column < shape[0]; column += acrossStep) {
    for (let row = 0; row < shape[1]; row += downStep) {
      at[0] = origin[0] + column * spacing[0];
      at[1] = origin[1] + row * spacing[1];
      spline.evaluate(at, 2);
      const { hessian, gradient, value } = spline;
      steepest = Math.max(steepest, Math.abs(gradient[0]) / value);
      // c_nn/cos²θ.
      for (const tangent of tangents)
        sharpest = Math.max(
          sharpest,
          (hessian[0] - 2 * tangent * hessian[1] + tangent ** 2 * hessian[3]) / value,
        );
    }
  }
  return Math.min(Math.PI / Math.sqrt(sharpest), (MOST_TURNING * Math.cos(aperture)) / steepest);
}
