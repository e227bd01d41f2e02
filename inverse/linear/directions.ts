// Three ways to find directions p whose images Mp are orthogonal (Berryman and Fomel 2000). Each is a generator, which
// is told the residual after each step.
import { addScaled, dot, norm } from '../../src/index.js';

type Product = (vector: Float64Array) => Promise<Float64Array>;

export interface Search {
  readonly forward: Product;
  readonly adjoint: Product;
  /** The solver keeps it up to date. */
  readonly residual: Float64Array;
  /** Of earlier vectors, those that a new one is made orthogonal to. */
  chosen<Item>(earlier: readonly Item[]): Item[];
  readonly precondition?: Product;
}

export interface Step {
  readonly direction: Float64Array;
  readonly image: Float64Array;
  /** The unit vector z that this step adds to the explored part of the models' space, and |Mz|². */
  readonly basis: Float64Array;
  readonly gain: number;
  /** |Mᵀr| before the step. */
  readonly gradient: number;
}

function scaled(values: Float64Array, factor: number): Float64Array {
  return values.map((value) => value * factor);
}

/** In place. A second pass takes out the rounding of the first. */
function orthogonalised(vector: Float64Array, units: readonly Float64Array[]): Float64Array {
  for (let pass = 0; pass < 2; pass++) for (const unit of units) addScaled(vector, -dot(vector, unit), unit);
  return vector;
}

/** Equations 16 and 17, from the gradients or from what a preconditioner makes of them. */
export async function* conjugateDirections({
  forward,
  adjoint,
  residual,
  chosen,
  precondition,
}: Search): AsyncGenerator<Step> {
  const [steps, basisImages]: [Step[], Float64Array[]] = [[], []];
  for (;;) {
    const gradient = await adjoint(residual);
    const direction = precondition ? await precondition(gradient) : gradient.slice();
    const image = await forward(direction);
    const [basis, basisImage] = [direction.slice(), image.slice()];
    const numbers = [...steps.keys()];
    // Without the last direction, this would be steepest descent.
    for (const nth of new Set([...chosen(numbers), ...numbers.slice(-1)])) {
      const earlier = steps[nth];
      const [beta, overlap] = [
        dot(image, earlier.image) / dot(earlier.image, earlier.image),
        dot(basis, earlier.basis),
      ];
      addScaled(direction, -beta, earlier.direction);
      addScaled(image, -beta, earlier.image);
      addScaled(basis, -overlap, earlier.basis);
      addScaled(basisImage, -overlap, basisImages[nth]);
    }
    const size = norm(basis);
    basisImages.push(scaled(basisImage, 1 / size));
    steps.push({
      direction,
      image,
      basis: scaled(basis, 1 / size),
      gain: (norm(basisImage) / size) ** 2,
      gradient: norm(gradient),
    });
    yield steps[steps.length - 1];
  }
}

/** Equations 24 and 25. With that β the last direction is added, not taken away as printed. */
export async function* conjugateGradients({
  forward,
  adjoint,
  residual,
  chosen,
}: Search): AsyncGenerator<Step> {
  const bases: Float64Array[] = [];
  for (let last: Step | undefined; ; ) {
    const gradient = orthogonalised(await adjoint(residual), chosen(bases));
    const size = norm(gradient);
    const [basis, image] = [scaled(gradient, 1 / size), await forward(gradient)];
    const gain = (norm(image) / size) ** 2;
    if (last) {
      const beta = (size / last.gradient) ** 2;
      addScaled(gradient, beta, last.direction);
      addScaled(image, beta, last.image);
    }
    bases.push(basis);
    last = { direction: gradient, image, basis, gain, gradient: size };
    yield last;
  }
}

/** Paige and Saunders' bidiagonalisation, with the plane rotations that turn its vectors v into directions. */
export async function* lsqr({ forward, adjoint, residual, chosen }: Search): AsyncGenerator<Step> {
  const [us, vs]: Float64Array[][] = [[], []];
  let [u, beta]: [Float64Array, number] = [residual.slice(), norm(residual)];
  let [phiBar, cos, rho] = [beta, -1, 1];
  for (let last: Step | undefined; ; ) {
    u = scaled(u, beta && 1 / beta);
    us.push(u);
    const back = await adjoint(u);
    const next = orthogonalised(last ? addScaled(back, -beta, last.basis) : back, chosen(vs));
    const alpha = norm(next);
    const v = scaled(next, alpha && 1 / alpha);
    const [direction, image] = [v.slice(), await forward(v)];
    vs.push(v);
    u = orthogonalised(addScaled(image.slice(), -alpha, u), chosen(us));
    if (last) {
      const theta = (beta / rho) * alpha;
      addScaled(direction, -theta / rho, last.direction);
      addScaled(image, -theta / rho, last.image);
    }
    const rhoBar = -cos * alpha;
    beta = norm(u);
    last = { direction, image, basis: v, gain: alpha ** 2 + beta ** 2, gradient: Math.abs(phiBar * rhoBar) };
    rho = Math.hypot(rhoBar, beta);
    [cos, phiBar] = [rhoBar / rho, (phiBar * beta) / rho];
    yield last;
  }
}
