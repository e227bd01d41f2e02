import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { depthMarchingGradient, dotTest } from 'raybeam/inverse';
import {
  sectionGrid as gridOf,
  DEEP_RECEIVERS as RECEIVERS,
} from '../../../dist/compare/cases/inverse/traveltimes/gradients.js';
import { below, expectRefusal } from '../../support/checks.js';

const bump = (x, z) => Math.exp(-(x * x + (z - 2) ** 2) / 0.09);
const on = (grid, field) =>
  Float64Array.from({ length: grid.size }, (_, node) => field(...grid.position(node)));

/** With a source at (0, 0), and data that are 1% early. */
function solved(cells, velocity, exact, options = {}) {
  const grid = gridOf(cells);
  const { receivers = RECEIVERS } = options;
  const times = receivers.map((point) => 0.99 * exact(...point));
  const fit = depthMarchingGradient(isotropic({ grid, velocity }), {
    top: exact,
    receivers,
    times,
    ...options,
  });
  return { ...fit, grid, change: on(grid, bump) };
}

const lens = (x, z) => 1 - 0.25 * bump(x - 0.1, z + 0.3);

/** The speed is 1 + g·(x, z), so rays are circles. */
const SLANT = [0.08, 0.15];
const slant = (x, z) => 1 + SLANT[0] * x + SLANT[1] * z;
const slantTime = (x, z) => {
  const slope = Math.hypot(...SLANT);
  return Math.acosh(1 + (slope ** 2 * (x * x + z * z)) / (2 * slant(x, z))) / slope;
};

/** The bump's integral along the arc from (0, 0), whose centre is where the speed would be 0. */
function slantDelay(x, z) {
  const [half, determinant] = [(x * x + z * z) / 2, SLANT[0] * z - SLANT[1] * x];
  const [centreX, centreZ] = [-z - SLANT[1] * half, SLANT[0] * half + x].map((value) => value / determinant);
  const radius = Math.hypot(centreX, centreZ);
  const [from, to] = [Math.atan(centreZ / centreX), Math.atan((centreZ - z) / (centreX - x))];
  const [side, step] = [Math.sign(centreX) * radius, (to - from) / 200];
  let sum = 0;
  for (let nth = 0.5; nth < 200; nth++)
    sum += bump(centreX - side * Math.cos(from + nth * step), centreZ - side * Math.sin(from + nth * step));
  return sum * radius * Math.abs(step);
}

function expectOrder(errors, order) {
  for (const [nth, error] of errors.slice(1).entries())
    expect(Math.log2(errors[nth] / error), String(errors)).to.be.closeTo(order, 0.2);
}

describe('depthMarchingGradient', () => {
  it('nears the integrals along curved rays at each receiver, to first order', () => {
    const delays = RECEIVERS.map((point) => slantDelay(...point));
    const errors = [20, 40, 80].map((cells) => {
      const { jacobian, change } = solved(cells, slant, slantTime);
      const gaps = jacobian.forward(change).map((delay, nth) => Math.abs(delay - delays[nth]));
      return Math.max(...gaps) / Math.max(...delays);
    });
    below('delay', errors[2], 0.01);
    expectOrder(errors, 1);
  });

  it('has times of second order where the speed grows along a slant', () => {
    const errors = [10, 20, 40].map((cells) => {
      const { residuals } = solved(cells, slant, slantTime);
      return Math.max(
        ...RECEIVERS.map((point, nth) => Math.abs(residuals[nth] - 0.01 * slantTime(...point))),
      );
    });
    below('time', errors[2], 2e-5);
    expectOrder(errors, 2);
  });

  it('closes the gap to its difference quotient as the grid is refined', () => {
    const gaps = [20, 40, 80].map((cells) => {
      const { derivative, differenceQuotient, change } = solved(cells, slant, slantTime);
      return Math.abs(differenceQuotient(change, 1e-4) / derivative(change) - 1);
    });
    below('gap', gaps[2], 0.0005);
    for (const nth of [1, 2]) expect(gaps[nth]).to.be.below(gaps[nth - 1] / 2);
  });

  it('does so behind a lens that makes a caustic', () => {
    const [coarse, fine] = [20, 80].map((cells) => {
      const { derivative, differenceQuotient, change } = solved(cells, lens, Math.hypot);
      return Math.abs(differenceQuotient(change, 1e-4) / derivative(change) - 1);
    });
    below('gap behind a lens', fine, Math.min(0.01, coarse / 2));
  });

  it('has a difference quotient that is a parabola in its step', () => {
    const { differenceQuotient, change } = solved(20, 1, Math.hypot);
    const [a, b, c] = [0.08, 0.04, 0.02].map((step) => differenceQuotient(change, step));
    expect((a - b) / (b - c)).to.be.closeTo(4, 0.5);
  });

  it('passes the dot test, with receivers between nodes and on every edge', async () => {
    const receivers = [...RECEIVERS, [0.013, 2.31], [-1, 2], [1, 3], [0.4, 1]];
    below('dot test', await dotTest(solved(20, lens, Math.hypot, { receivers }).jacobian), 1e-12);
  });

  it('gives one derivative in both products, from gradients that differ', () => {
    const [plain, smooth] = ['L2', 'H1'].map((product) => solved(20, lens, Math.hypot, { product }));
    for (const change of [plain.change, on(plain.grid, (x, z) => Math.sin(5 * x + 3 * z))])
      expect(smooth.derivative(change) / plain.derivative(change)).to.be.closeTo(1, 1e-10);
    expect(Math.max(...smooth.gradient)).to.be.below(Math.max(...plain.gradient) / 2);
  });

  it('scales with the units', () => {
    const [length, speed] = [1e-4, 1500];
    const { shape, spacing, origin } = gridOf(10);
    const scaled = (values) => values.map((value) => length * value);
    const grid = new Grid({ shape, spacing: scaled(spacing), origin: scaled(origin) });
    const { gradient } = depthMarchingGradient(isotropic({ grid, velocity: speed }), {
      top: (x, z) => Math.hypot(x, z) / speed,
      receivers: RECEIVERS.map(scaled),
      times: RECEIVERS.map((point) => (0.99 * length * Math.hypot(...point)) / speed),
      product: 'H1',
    });
    const expected = solved(10, 1, Math.hypot, { product: 'H1' }).gradient;
    expect((speed * gradient[400]) / expected[400]).to.be.closeTo(1, 1e-9);
  });

  it('takes a plane wave that runs along the sides', () => {
    const { residuals } = solved(10, 2, (_, z) => z / 2);
    expect(residuals[0]).to.be.closeTo(0.015, 1e-12);
  });

  it('refuses rays that it cannot follow, and says where', () => {
    const run = (grid, velocity, top) => () =>
      depthMarchingGradient(isotropic({ grid, velocity }), { top, receivers: [[0, 3]], times: [3] });
    const tilted = (x) => 0.5 * x;
    expectRefusal(run(gridOf(10), 1, tilted), 'unsupported', '(-1, 1)', 'by the side');
    expectRefusal(run(gridOf(10, 0.5), 1, Math.hypot), 'unsupported', 'unstable', 'must be under');
    const jump = (_, z) => (z < 2 ? 1 : 4);
    expectRefusal(run(gridOf(10), jump, Math.hypot), 'unsupported', '(-1, 2)', 'turns');
  });

  it('refuses bad input', () => {
    const grid = gridOf(4);
    const good = { top: Math.hypot, receivers: [[0, 3]], times: [3] };
    const run =
      (options, properties = {}) =>
      () =>
        depthMarchingGradient(isotropic({ grid, velocity: 1, ...properties }), { ...good, ...options });
    expectRefusal(run({ top: [1, 2] }), 'invalid-argument', 'top', '9 numbers');
    expectRefusal(run({ times: [Number.NaN] }), 'invalid-argument', 'times');
    expectRefusal(run({ receivers: [[0, 4]] }), 'outside-grid', 'Receiver 0');
    expectRefusal(run({ receivers: [] }), 'invalid-argument', 'receivers');
    expectRefusal(run({ smoothing: 1 }), 'invalid-argument', 'H1');
    expectRefusal(run({ source: [0, 0] }), 'unknown-option', 'source');
    expectRefusal(run({}, { sampling: 'cell' }), 'unsupported', 'by cell');
    expectRefusal(
      () => run({})().differenceQuotient(new Float64Array(grid.size).fill(1), 2),
      'invalid-argument',
      'step',
    );
  });
});
