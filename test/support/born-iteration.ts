// Surveys round a disc that differs in compressibility, loss and density, from the exact series. The speed outside is 1.
import { isotropic } from 'raybeam';
import { centred } from '../../dist/compare/cases/inverse/sampling.js';
import {
  contrastsOf,
  indexOf,
  meanWithin,
  sharesOf,
} from '../../dist/compare/cases/inverse/waveforms/disc-surveys.js';
import { planOf } from '../../dist/inverse/waveform/born-iterative/plan.js';
import { Scattering } from '../../dist/inverse/waveform/born-iterative/scattering.js';
import { add, asParts, cis, mul, sizeOf } from './wave-truths.js';

export {
  LOSSY_DISC as DISC,
  ringSurvey,
  WIDE_BAND,
} from '../../dist/compare/cases/inverse/waveforms/cylinders.js';
export { surveyOf } from '../../dist/compare/cases/inverse/waveforms/disc-surveys.js';

const times = (factor, { re, im }) => ({ re: factor * re, im: factor * im });
const minus = (a, b) => add(a, times(-1, b));
const over = (a, b) => times(1 / sizeOf(b) ** 2, mul(a, { re: b.re, im: -b.im }));

export const ring = (count, radius, turn = 0) =>
  Array.from({ length: count }, (_, nth) => {
    const { re, im } = cis((2 * Math.PI * (nth + turn)) / count, radius);
    return [re, im];
  });

export const square = centred;

/** Edge cells mix the contrasts by area. */
export function discMedium(grid, { radius, first, second }) {
  const shares = Array.from(sharesOf(grid, radius));
  const indices = shares.map((share) =>
    indexOf({ first: first.map((part) => share * part), second: share * second }),
  );
  return isotropic({
    grid,
    velocity: indices.map(({ re }) => 1 / re),
    density: shares.map((share) => 1 / (1 + share * second)),
    absorption: { coefficient: indices.map(({ im }) => im), exponent: 1, dispersion: false },
  });
}

/** The means of a fit's Re χ₁, Im χ₁ and χ₂ within a radius of the origin. */
export const meanContrasts = (fit, radius) =>
  contrastsOf(fit).map((values) => meanWithin(fit.medium.grid, values, radius));

/** The incident fields of some shots, ready for solves and products. */
export async function scatteringOf(grid, layout, settings = {}) {
  const shots = (layout.sources ?? layout.planeWaves).length;
  const plan = planOf(grid, 1, { ...layout, shots }, { tolerance: 1e-3, earlierSources: 4, ...settings });
  const scattering = new Scattering(plan, new Array(shots).fill(1), { threads: 1 });
  await scattering.tabulate();
  return scattering;
}

/**
 * The paper's Table II at `scale` times its size: the steps of the first 20 of 400 sources round four discs. It gives its
 * contrasts only as a picture, so these are those of its Table III.
 */
export async function marchingSteps(scale, settings) {
  const grid = square(Math.round(150 * scale), 0.1);
  const contrasts = new Float64Array(3 * grid.size);
  const discs = [
    [0.15, 0.08, 0.1],
    [0.2, 0.03, 0.08],
    [0.1, 0.06, 0.05],
    [-0.07, 0.05, 0],
  ];
  for (const [nth, [x0, z0]] of ring(4, 5 * scale, 0.5).entries())
    for (let node = 0; node < grid.size; node++) {
      const [x, z] = grid.position(node);
      if (Math.hypot(x - x0, z - z0) > 2 * scale) continue;
      [contrasts[2 * node], contrasts[2 * node + 1], contrasts[2 * grid.size + node]] = discs[nth];
    }
  const layout = {
    frequencies: [1],
    sources: ring(400 * scale, 12 * scale).slice(0, 20),
    receivers: [[0, 12]],
  };
  const scattering = await scatteringOf(grid, layout, settings);
  const solves = await scattering.solve(contrasts);
  return { steps: solves.map(({ steps }) => steps), heard: await scattering.forward(contrasts) };
}

/** Spherical jₙ by its power series, and yₙ by its recurrence. */
function sphericalHankel(n, x) {
  let [term, re] = [1, 0];
  for (let order = 1; order <= n; order++) term *= x / (2 * order + 1);
  for (let k = 1; k < 60; k++) [re, term] = [re + term, (-term * x * x) / (2 * k * (2 * n + 2 * k + 1))];
  let [before, im] = [Math.sin(x) / x, -Math.cos(x) / x];
  for (let order = 0; order < n; order++) [before, im] = [im, ((2 * order + 1) / x) * im - before];
  return { re, im };
}

/** Plane waves on a ball without loss at the origin, from its exact series. */
export function ballSurvey(ball, layout) {
  const index = indexOf(ball).re;
  const withSlope = (n, x) => [
    sphericalHankel(n, x),
    minus(times(n / x, sphericalHankel(n, x)), sphericalHankel(n + 1, x)),
  ];
  const values = layout.frequencies.flatMap((frequency) => {
    const k = 2 * Math.PI * frequency;
    const terms = Array.from({ length: 9 }, (_, n) => {
      const [[inside, insideSlope], [value, slope]] = [index, 1].map((factor) =>
        withSlope(n, factor * k * ball.radius),
      );
      const mismatch = minus(
        times(index * (1 + ball.second) * insideSlope.re, value),
        times(inside.re, slope),
      );
      return over(cis((n * Math.PI) / 2, -(2 * n + 1) * mismatch.re), mismatch);
    });
    return layout.planeWaves.flatMap((direction) =>
      layout.receivers.map((point) => {
        const range = Math.hypot(...point);
        const cosine = point.reduce((total, part, axis) => total + part * direction[axis], 0) / range;
        const legendre = [1, cosine];
        for (let n = 1; n < terms.length; n++)
          legendre.push(((2 * n + 1) * cosine * legendre[n] - n * legendre[n - 1]) / (n + 1));
        return terms
          .map((term, n) => times(legendre[n], mul(term, sphericalHankel(n, k * range))))
          .reduce(add);
      }),
    );
  });
  return { ...layout, scattered: asParts(values) };
}
