// Surveys of a cylinder and of a sphere from their series solutions, for a wavelength and a speed of 1.
import { Grid, isotropic } from 'raybeam';
import { discOfIndex, surveyOf } from '../../dist/compare/cases/inverse/waveforms/disc-surveys.js';
import { computationFor, withDevice } from '../../dist/waves/backends/open.js';
import { polynomialAbsorber, rampAbsorber } from '../../dist/waves/steady/absorbers.js';
import { BornSeries } from '../../dist/waves/steady/born-series.js';
import { add, asParts, cis, coveredShare, H, mul, onNodes } from './wave-truths.js';

const K = 2 * Math.PI;

export const ring = (count, radius = 1, turn = 0) =>
  Array.from({ length: count }, (_, nth) => {
    const { re, im } = cis((K * nth) / count + turn, radius);
    return [re, im];
  });

/** Points spread evenly over a sphere, by the golden angle. */
export const shell = (count, radius = 1) =>
  Array.from({ length: count }, (_, nth) => {
    const z = 1 - (2 * nth + 1) / count;
    const { re, im } = cis(nth * Math.PI * (3 - Math.sqrt(5)), Math.sqrt(1 - z * z));
    return [radius * re, radius * im, radius * z];
  });

export function centredGrid(dimensions, side, perWavelength) {
  const cells = Math.round(side * perWavelength);
  const shape = new Array(dimensions).fill(cells + 1);
  return new Grid({ shape, spacing: 1 / perWavelength, origin: -cells / perWavelength / 2 });
}

/** `share` gives how much of a node's cell the body covers. */
function caseOf(grid, survey, index, core, share) {
  const truth = onNodes(grid, (...point) => Math.sqrt(1 + (index ** 2 - 1) * share(...point)));
  const isCore = onNodes(grid, (...point) => Number(Math.hypot(...point) < core));
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  return {
    start: isotropic({ grid, velocity: 1 }),
    survey,
    contrast: Float64Array.from([...truth.map((value) => value ** 2 - 1), ...truth.map(() => 0)]),
    /** The mean refractive index near the middle, and its mean squared error over the grid. */
    scoreOf: ({ medium: { velocity } }) => ({
      index: sum(isCore.map((is, node) => is / velocity[node])) / sum(isCore),
      squaredError: sum(truth.map((value, node) => (1 / velocity[node] - value) ** 2)) / grid.size,
    }),
  };
}

/** By default the case L2: the cylinder of B2, which delays a wave by 5 radians. With `from`, line sources on that radius. */
export function cylinderSurvey({
  radius = 2,
  index = 1.2,
  side = 5,
  perWavelength = 8,
  shots = 32,
  receivers = ring(64, 3.5),
  frequencies = [1],
  from = 0,
} = {}) {
  const lighting = from ? { sources: ring(shots, from, Math.PI) } : { planeWaves: ring(shots) };
  return caseOf(
    centredGrid(2, side, perWavelength),
    surveyOf(discOfIndex(radius, index), { frequencies, ...lighting, receivers }),
    index,
    0.75 * radius,
    (x, z) => coveredShare(radius, 1 / perWavelength, x, z),
  );
}

/** jₙ by its power series, and hₙ with yₙ by recurrence, for the orders from −1. */
function sphericalBessels(count, x) {
  const j = [Math.cos(x) / x];
  const y = [Math.sin(x) / x, -Math.cos(x) / x];
  for (let n = 0, lead = 1; n < count; n++, lead *= x / (2 * n + 1)) {
    let total = 0;
    for (let m = 1, term = lead; m < 80; m++) {
      total += term;
      term *= -(x * x) / (2 * m * (2 * n + 2 * m + 1));
    }
    j.push(total);
    y.push(((2 * n + 1) / x) * y[n + 1] - y[n]);
  }
  return j.map((re, at) => ({ re, im: y[at] }));
}

/** The field that a sphere at the origin scatters from exp(ikx) to a distance, by the cosine of the angle from x. */
function sphereEcho(radius, index, distance) {
  const count = Math.ceil(index * K * radius) + 8;
  const [outer, inner, far] = [radius, index * radius, distance].map((r) => sphericalBessels(count, K * r));
  const terms = Array.from({ length: count }, (_, n) => {
    // x fₙ′ = x fₙ₋₁ − (n + 1) fₙ, whose last terms cancel between the two sides.
    const [top, bottom] = ['re', 'im'].map(
      (part) => index * inner[n].re * outer[n + 1][part] - inner[n + 1].re * outer[n][part],
    );
    const coefficient = cis(-Math.atan2(bottom, top), -top / Math.hypot(top, bottom));
    return mul(mul(coefficient, far[n + 1]), cis((n * Math.PI) / 2, 2 * n + 1));
  });
  return (cosine) => {
    let [before, legendre] = [0, 1];
    return terms
      .map((term, n) => {
        const value = mul(term, cis(0, legendre));
        [before, legendre] = [legendre, ((2 * n + 1) * cosine * legendre - n * before) / (n + 1)];
        return value;
      })
      .reduce(add);
  };
}

export function sphereSurvey({
  radius = 1,
  index = 1.15,
  side = 3,
  perWavelength = 4,
  shots = 12,
  count = 96,
} = {}) {
  const distance = radius + 1;
  const [planeWaves, receivers, echo] = [
    shell(shots),
    shell(count, distance),
    sphereEcho(radius, index, distance),
  ];
  const values = planeWaves.flatMap(([a, b, c]) =>
    receivers.map(([x, y, z]) => echo((a * x + b * y + c * z) / distance)),
  );
  return caseOf(
    centredGrid(3, side, perWavelength),
    { frequencies: [1], planeWaves, receivers, scattered: asParts(values) },
    index,
    0.7 * radius,
    (...point) => Math.min(Math.max(0.5 + (radius - Math.hypot(...point)) * perWavelength, 0), 1),
  );
}

/** (I − Gv)⁻¹G by Gaussian elimination, as the inversion's solver, on a 2-D grid of square cells. */
export function denseLoader(grid) {
  const { size, shape, spacing } = grid;
  const [cell, count] = [spacing[0], shape[1]];
  const radius = cell / Math.sqrt(Math.PI);
  const kernel = Array.from({ length: size }, (_, at) =>
    at === 0
      ? add(mul(cis(Math.PI / 2, (Math.PI * radius) / (2 * K)), H(1, K * radius)), cis(0, -1 / K ** 2))
      : mul(cis(Math.PI / 2, cell ** 2 / 4), H(0, K * cell * Math.hypot(Math.floor(at / count), at % count))),
  );
  const green = (a, b) =>
    kernel[
      count * Math.abs(Math.floor(a / count) - Math.floor(b / count)) + Math.abs((a % count) - (b % count))
    ];
  return (_, k) => async (source) => {
    const rows = Array.from({ length: size }, (_, row) => {
      const [re, im] = [new Float64Array(size + 1), new Float64Array(size + 1)];
      for (let column = 0; column < size; column++) {
        const g = green(row, column);
        const [real, imaginary] = [
          k.re[column] ** 2 - k.im[column] ** 2 - K * K,
          2 * k.re[column] * k.im[column],
        ];
        re[column] = Number(row === column) - g.re * real + g.im * imaginary;
        im[column] = -g.re * imaginary - g.im * real;
        re[size] += g.re * source.re[column] - g.im * source.im[column];
        im[size] += g.re * source.im[column] + g.im * source.re[column];
      }
      return { re, im };
    });
    const field = { re: new Float64Array(size), im: new Float64Array(size) };
    const over = (row, column, pivot) => {
      const [a, b] = [rows[pivot].re[pivot], rows[pivot].im[pivot]];
      return mul(
        { re: row.re[column], im: row.im[column] },
        { re: a / (a * a + b * b), im: -b / (a * a + b * b) },
      );
    };
    rows.forEach((lead, pivot) => {
      for (const row of rows) if (row !== lead) eliminate(row, lead, over(row, pivot, pivot), pivot);
    });
    rows.forEach((row, at) => {
      ({ re: field.re[at], im: field.im[at] } = over(row, size, at));
    });
    return field;
  };
}

function eliminate({ re, im }, lead, factor, first) {
  if (Math.abs(factor.re) + Math.abs(factor.im) < 1e-15) return;
  for (let at = first; at < re.length; at++) {
    re[at] -= factor.re * lead.re[at] - factor.im * lead.im[at];
    im[at] -= factor.re * lead.im[at] + factor.im * lead.re[at];
  }
}

/** The field that the cylinder of L2 scatters from an oblique wave, behind one kind of layer, and the least CPU time of its solve. */
export function layerTrial(kind, thickness, repeats = 1) {
  const grid = centredGrid(2, 5, 8);
  const fluid = { grid, speed: 1, density: 1, notes: [] };
  const absorber =
    kind === 'polynomial'
      ? polynomialAbsorber(fluid, 1, { layerWavelengths: thickness })
      : rampAbsorber(fluid, thickness);
  const shifts = absorber.shifts.map((shift) => (kind === 'unshifted' ? [0, 0] : shift));
  const [computation, { domain }] = [computationFor({}), absorber];
  const series = new BornSeries(computation, fluid, { ...absorber, shifts });
  const contrast = (x, z) => 0.44 * coveredShare(2, 1 / 8, x, z);
  const wavenumbers = {
    re: onNodes(grid, (x, z) => K * Math.sqrt(1 + contrast(x, z))),
    im: new Float64Array(grid.size),
  };
  const [re, im] = [Math.cos, Math.sin].map((part) =>
    domain.embed(onNodes(grid, (x, z) => K * K * contrast(x, z) * part(K * (0.8 * x + 0.6 * z)))),
  );
  return withDevice(computation, { threads: 1 }, async (device) => {
    const runs = [];
    while (runs.length < repeats) {
      const started = process.cpuUsage();
      const solution = await series.solve(device, wavenumbers, { re, im }, { tolerance: 1e-4 }, {});
      const { user, system } = process.cpuUsage(started);
      runs.push({ ...solution, time: user + system });
    }
    const [{ field, iterations }] = runs;
    const time = Math.min(...runs.map((run) => run.time));
    return {
      field: { re: domain.crop(field.re), im: domain.crop(field.im) },
      iterations,
      time,
      shape: domain.shape,
      notes: [],
    };
  });
}
