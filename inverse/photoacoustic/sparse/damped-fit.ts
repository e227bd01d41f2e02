// The quadratic step of SALSA and ADMM.
import { addScaled, dot } from '../../../src/index.js';
import type { productsOf } from '../../linear/operator.js';

export type Products = ReturnType<typeof productsOf>;

/** The outer iteration corrects what the inner one leaves, so a few steps are enough. */
const MOST_STEPS = 4;
const TOLERANCE = 0.1;

/**
 * Minimises |Ap − b|² + damping |p − centre|² by CGLS, for one centre after another. Each solve goes on from the last one's
 * model and residual, so it costs no products but those of its steps. If A only picks samples, two steps give equation 17.
 */
export function dampedFitter(
  { forward, adjoint }: Products,
  backProjection: Float64Array,
  damping: number,
): (centre: Float64Array) => Promise<Float64Array> {
  // The second is Aᵀ(b − Ap).
  const [model, pull] = [new Float64Array(backProjection.length), backProjection.slice()];
  return async (centre) => {
    const descent = addScaled(addScaled(pull.slice(), damping, centre), -damping, model);
    let [direction, square]: [Float64Array, number] = [descent.slice(), dot(descent, descent)];
    const enough = TOLERANCE ** 2 * square;
    for (let step = 0; step < MOST_STEPS && square > enough; step++) {
      const image = await forward(direction);
      const back = await adjoint(image);
      const length = square / (dot(image, image) + damping * dot(direction, direction));
      addScaled(model, length, direction);
      addScaled(pull, -length, back);
      addScaled(addScaled(descent, -length, back), -length * damping, direction);
      const next = dot(descent, descent);
      [direction, square] = [addScaled(descent.slice(), next / square, direction), next];
    }
    return model.slice();
  };
}
