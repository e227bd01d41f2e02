// Surveys round a disc that differs in compressibility, loss and density, from the exact series. The speed outside is 1.
import { Grid, isotropic } from 'raybeam';
import { planOf } from '../../dist/inverse/waveform/born-iterative/plan.js';
import { Scattering } from '../../dist/inverse/waveform/born-iterative/scattering.js';
import { randomStream } from './checks.js';
import { add, asParts, cis, coveredShare, H, mul, sizeOf } from './wave-truths.js';

const times = (factor, { re, im }) => ({ re: factor * re, im: factor * im });
const minus = (a, b) => add(a, times(-1, b));
const over = (a, b) => times(1 / sizeOf(b) ** 2, mul(a, { re: b.re, im: -b.im }));

/** Jₙ of a complex argument, by the trapezoidal rule on Bessel's integral, which is exact to rounding. */
function J(n, z) {
  let total = { re: 0, im: 0 };
  for (let nth = 0; nth < 256; nth++) {
    const angle = (2 * Math.PI * nth) / 256;
    total = add(total, cis(z.re * Math.sin(angle) - n * angle, Math.exp(-z.im * Math.sin(angle)) / 256));
  }
  return total;
}

/** k₁/k₀. */
function indexOf({ first: [re, im], second }) {
  return cis(Math.atan2(im, 1 + re) / 2, Math.sqrt(Math.hypot(1 + re, im) / (1 + second)));
}

/** What an incident Jₙ scatters as Hₙ. */
function termsOf(disc, k) {
  const [outer, index] = [k * disc.radius, indexOf(disc)];
  const [inner, q] = [times(outer, index), times(1 + disc.second, index)];
  const withSlope = (rule, n) => [rule(n), times(0.5, minus(rule(n - 1), rule(n + 1)))];
  return Array.from({ length: Math.ceil(outer + 3 * Math.cbrt(outer) + 2) }, (_, n) => {
    const [inside, insideSlope] = withSlope((order) => J(order, inner), n);
    const mismatch = ([value, slope]) => minus(mul(mul(q, insideSlope), value), mul(inside, slope));
    const regular = withSlope((order) => J(order, { re: outer, im: 0 }), n);
    return times(-1, over(mismatch(regular), mismatch(withSlope((order) => H(order, outer), n))));
  });
}

export const ring = (count, radius, turn = 0) =>
  Array.from({ length: count }, (_, nth) => {
    const { re, im } = cis((2 * Math.PI * (nth + turn)) / count, radius);
    return [re, im];
  });

export const square = (count, spacing) =>
  new Grid({ shape: [count, count], spacing, origin: (-(count - 1) * spacing) / 2 });

/** The disc is at the origin. `noise` is that of the paper's equation 28, at each frequency. */
export function surveyOf(disc, layout, noise = 0) {
  const { frequencies, sources, planeWaves, receivers } = layout;
  const random = randomStream(7);
  const values = frequencies.flatMap((frequency) => {
    const k = 2 * Math.PI * frequency;
    const terms = termsOf(disc, k);
    const ordersAt = ([x, z]) => terms.map((_, n) => H(n, k * Math.hypot(x, z)));
    const heard = receivers.map((point) =>
      ordersAt(point).map((value, n) => times(n === 0 ? 1 : 2, mul(terms[n], value))),
    );
    const exact = (sources ?? planeWaves).flatMap((shot) => {
      const sent = sources
        ? ordersAt(shot).map((value) => mul({ re: 0, im: 0.25 }, value))
        : terms.map((_, n) => cis((n * Math.PI) / 2));
      return receivers.map(([x, z], nth) => {
        const angle = Math.atan2(z, x) - Math.atan2(shot[1], shot[0]);
        return sent.map((value, n) => times(Math.cos(n * angle), mul(value, heard[nth][n]))).reduce(add);
      });
    });
    const reach =
      (noise * exact.reduce((total, value) => total + sizeOf(value), 0)) / exact.length / Math.SQRT2;
    return exact.map((value) => add(value, times(reach, { re: 2 * random() - 1, im: 2 * random() - 1 })));
  });
  return { ...layout, scattered: asParts(values) };
}

/** Edge cells mix the contrasts by area. */
export function discMedium(grid, { radius, first, second }) {
  const shares = Array.from({ length: grid.size }, (_, node) =>
    coveredShare(radius, grid.spacing[0], ...grid.position(node)),
  );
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

/** The means of a fit's Re χ₁, Im χ₁ and χ₂ within a radius of a centre. */
export function meanContrasts(
  { medium: { grid, velocity }, density, absorption },
  radius,
  centre = [0, 0, 0],
) {
  const inside = [...velocity.keys()].filter(
    (node) => Math.hypot(...grid.position(node).map((value, axis) => value - centre[axis])) < radius,
  );
  const contrasts = inside.map((node) => {
    const index = { re: 1 / velocity[node], im: absorption[node] };
    const { re, im } = times(1 / density[node], mul(index, index));
    return [re - 1, im, 1 / density[node] - 1];
  });
  return [0, 1, 2].map((part) => contrasts.reduce((total, own) => total + own[part], 0) / inside.length);
}

/** The paper's first contrasts. The unit of length is the wavelength at 270 kHz. */
export const DISC = { radius: 1, first: [0.15, 0.08], second: 0.1 };
export const ringSurvey = (kilohertz, noise = 0.03, disc = DISC) =>
  surveyOf(
    disc,
    { frequencies: kilohertz.map((value) => value / 270), sources: ring(32, 4), receivers: ring(32, 4) },
    noise,
  );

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
