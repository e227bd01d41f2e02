// The largest stable time step. A mode obeys p⁺ − 2p + p⁻ = −b²p, and stays bounded while b² ≤ 4.
import { assign, bothParts, Computation, forward, inverse, type Operation } from '../backends/computation.js';
import { loadOnThisThread } from '../backends/cpu/device.js';
import { complexProduct, type DeviceArray, type Expression, product, sum } from '../backends/expressions.js';
import type { Domain } from '../domain.js';
import { combined, type Fluid, spreadOf } from '../fluid.js';
import type { Loss } from './loss.js';
import { staggeredBuoyancy } from './scheme.js';

const WAVENUMBERS = 64;
const ITERATIONS = 8;

/**
 * The largest eigenvalue of −K ∇·(∇/ρ), from above. The spectral derivative's weights alternate in sign, so that is the
 * eigenvalue of the same matrix in absolute values, and no ratio of (Ax) to a positive x is smaller (Collatz and Wielandt).
 * Taking the checkerboard out of a derivative leaves the symbol (π/Δx − |k|) exp(±ikΔx/2).
 */
function largestEigenvalue(domain: Domain, fluid: Fluid): number {
  const computation = new Computation('float64');
  const { shape, halfShape } = domain;
  const [x, next, flux] = [
    computation.array(shape, () => new Float64Array(domain.size).fill(1)),
    computation.array(shape),
    computation.array(shape),
  ];
  const spectrum = computation.complexArray(halfShape);
  const stiffness = domain.expressionOf(
    computation,
    combined([fluid.speed, fluid.density], (c, rho) => rho * c * c),
  );
  const program = domain.wavenumbers(true).flatMap((line, axis) => {
    const { spacing } = domain.axes[axis];
    const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
      computation.line(
        line.map((k) => ((Math.PI / spacing - Math.abs(k)) * wave((k * spacing) / 2)) / domain.size),
        axis,
        shape.length,
      ),
    );
    const convolve = (from: DeviceArray, sign: number): Operation[] => [
      forward(spectrum, from),
      assign(...bothParts(spectrum, complexProduct(spectrum, { re: cosines, im: product(sines, sign) }))),
      inverse(spectrum, flux),
    ];
    const buoyancy = staggeredBuoyancy(computation, domain, fluid.density, axis, 1);
    const soFar: Expression = axis === 0 ? 0 : next;
    return [
      ...convolve(x, 1),
      assign([flux, product(flux, buoyancy)]),
      ...convolve(flux, -1),
      assign([next, sum(soFar, product(flux, stiffness))]),
    ];
  });
  computation.program(program);
  const device = loadOnThisThread(computation);
  let [bound, vector] = [Number.POSITIVE_INFINITY, device.readNow(x)];
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    device.run(0);
    const image = device.readNow(next);
    let [ratio, largest] = [0, 0];
    for (let node = 0; node < image.length; node++) {
      ratio = Math.max(ratio, image[node] / vector[node]);
      largest = Math.max(largest, image[node]);
    }
    bound = Math.min(bound, ratio);
    vector = image.map((value) => Math.max(value / largest, 1e-8));
    device.write(x, vector);
  }
  return bound;
}

/** The largest step up to `wanted` that a rule allows. */
function largestAllowed(wanted: number, allows: (timeStep: number) => boolean): number {
  if (allows(wanted)) return wanted;
  let [low, high] = [0, wanted];
  while (high - low > 1e-6 * high) {
    const middle = (low + high) / 2;
    if (allows(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** `wanted` if that is stable, and else the largest step that is known to be. */
export function stableStep(
  wanted: number,
  domain: Domain,
  fluid: Fluid,
  reference: number,
  loss?: Loss,
): number {
  const highest = Math.hypot(...domain.axes.map(({ spacing }) => Math.PI / spacing));
  const wavenumbers = Array.from({ length: WAVENUMBERS }, (_, nth) => (highest * (nth + 1)) / WAVENUMBERS);
  const keepsBounded = (timeStep: number, halfB: (k: number) => number): boolean =>
    wavenumbers.every((k) => halfB(k) ** 2 * (loss?.stiffening(k, timeStep) ?? 1) <= 1 + 1e-12) &&
    // Layers, unlike a periodic grid, need each mode to turn by less than half a period in a step.
    !(domain.absorbs && reference * highest * timeStep > Math.PI);
  // No wave is faster than one with the greatest stiffness and the least density.
  const stiffest = spreadOf(combined([fluid.speed, fluid.density], (c, rho) => rho * c * c)).max;
  const fastest = Math.sqrt(stiffest / spreadOf(fluid.density).min);
  const plain = largestAllowed(wanted, (timeStep) =>
    keepsBounded(
      timeStep,
      (k) => (fastest / reference) * Math.sin(Math.min((reference * k * timeStep) / 2, Math.PI / 2)),
    ),
  );
  if (plain === wanted || fastest < 1.05 * spreadOf(fluid.speed).max) return plain;
  const quickest = Math.sqrt(largestEigenvalue(domain, fluid));
  return Math.max(
    plain,
    largestAllowed(wanted, (timeStep) =>
      keepsBounded(timeStep, (k) => (quickest * timeStep * k) / highest / 2),
    ),
  );
}
