import { expect } from 'chai';
import { anisotropic, firstArrivals, Grid, isotropic } from 'raybeam';
import { expectRefusal, randomStream } from '../../support/checks.js';
import { linearSpeed, observedOrder } from '../../support/exact.js';
import { conformalPlane, errorsOf, HUANG, thomsenModuli, transverseTimes } from '../../support/solids.js';

const GRADIENT = linearSpeed(2, () => [0, 0.5]);
const square = (nodes) => new Grid({ shape: [nodes, nodes], spacing: 2 / (nodes - 1) });
const solve = (medium, options) =>
  firstArrivals(medium, { source: [1, 1], method: 'pddo', precision: 'float64', ...options });
const gradientOn = (nodes, more = {}) =>
  isotropic({ grid: square(nodes), velocity: GRADIENT.velocity, ...more });

/** The nodes of a grid, each moved at random by up to 0.4 cells. */
function jittered(nodes) {
  const [grid, random] = [square(nodes), randomStream(nodes)];
  return Array.from({ length: grid.size }, (_, node) =>
    grid
      .position(node)
      .map((part) => (part === 0 || part === 2 ? part : part + (0.8 * random() - 0.4) * grid.spacing[0])),
  );
}

describe('pddo', () => {
  const maxErrors = ({ source = [1, 1], ...options }) =>
    [51, 101].map(
      (nodes) =>
        errorsOf(solve(gradientOn(nodes), { source, ...options }), (point) => GRADIENT.time(source, point))
          .max,
    );

  it("is of first order without a factor, as in the paper, and Newton's method settles in a few steps", () => {
    const [coarse, fine] = maxErrors({ factor: 'none' });
    expect(fine).to.be.within(0.008, 0.015);
    expect(observedOrder(coarse, fine)).to.be.above(0.8);
    const table = solve(gradientOn(51), { factor: 'none', tolerance: 1e-13 });
    expect(table.iterations).to.be.within(2, 10);
    expect(table.notes).to.deep.equal([]);
  });

  it('is over fifty times more accurate with its factored source, also between nodes', () => {
    for (const source of [
      [1, 1],
      [0.613, 0],
    ]) {
      const [coarse, fine] = maxErrors({ source });
      expect(fine).to.be.below(2e-4);
      expect(observedOrder(coarse, fine)).to.be.above(0.85);
    }
    expect(maxErrors({ factor: 'additive' })[1]).to.be.below(1e-3);
  });

  for (const mode of ['qP', 'qSV']) {
    it(`solves the paper's tilted medium for ${mode} (slow)`, () => {
      const parameters = { velocity: 2.5, vs: 1.25, epsilon: 0.4, delta: 0.2 };
      const tilt = (40 * Math.PI) / 180;
      const timeTo = transverseTimes(thomsenModuli(parameters), mode, tilt);
      const errorOn = (nodes, factor) =>
        errorsOf(
          solve(anisotropic({ grid: square(nodes), ...parameters, tilt }), { mode, factor }),
          ([x, z]) => timeTo(x - 1, z - 1),
          { every: 3 },
        ).max;
      expect(errorOn(41)).to.be.below(1e-6);
      expect(observedOrder(errorOn(41, 'none'), errorOn(81, 'none'))).to.be.above(mode === 'qP' ? 0.8 : 0.65);
    });

    it(`converges to ${mode}'s conformal times (slow)`, () => {
      const errors = [81, 161].map((nodes) => {
        const { medium, exact } = conformalPlane(HUANG, nodes);
        return errorsOf(solve(medium, { source: [0, 0], mode }), exact(mode), { every: 3 }).mean;
      });
      expect(errors[1]).to.be.below(1e-3);
      expect(observedOrder(...errors)).to.be.above(0.75);
    });
  }

  it('converges on scattered points, and fills the grid from them (slow)', () => {
    const errors = [31, 61].map((nodes) => {
      const points = jittered(nodes);
      const table = solve(gradientOn(41), { points: [...points, points[5]] });
      expect(table.pointTimes.at(-1)).to.equal(table.pointTimes[5]);
      expect(errorsOf(table, (point) => GRADIENT.time([1, 1], point)).max).to.be.below(6e-4);
      return (
        points.reduce(
          (sum, point, index) => sum + Math.abs(table.pointTimes[index] - GRADIENT.time([1, 1], point)),
          0,
        ) / points.length
      );
    });
    expect(observedOrder(...errors)).to.be.above(0.8);
  });

  it('takes points at random, and leaves the nodes beyond them without a time', () => {
    const random = randomStream(3);
    const points = Array.from({ length: 3000 }, () => [2 * random(), 2 * random()]).filter(
      ([x, z]) => Math.hypot(x - 1, z - 1) < 0.9,
    );
    const table = solve(gradientOn(41), { points });
    expect(
      errorsOf(table, (point) =>
        Math.hypot(point[0] - 1, point[1] - 1) < 0.85 ? GRADIENT.time([1, 1], point) : undefined,
      ).max,
    ).to.be.below(1e-3);
    expect(table.at([0, 0])).to.equal(Number.POSITIVE_INFINITY);
    expect(table.notes[0]).to.include('beyond the points');
    expectRefusal(
      () => solve(gradientOn(41), { points, source: [0, 0] }),
      'invalid-argument',
      'beyond the points',
    );
    expectRefusal(
      () => solve(gradientOn(41), { points: points.map(([x]) => [x, 1]) }),
      'invalid-argument',
      'one line',
    );
    expectRefusal(
      () => solve(gradientOn(41), { points: [...points, [3, 1]] }),
      'outside-grid',
      `Point ${points.length}`,
    );
  });

  it('follows a curved surface between the nodes, into the shadow of a hollow', () => {
    // A circular hollow of radius 0.5 about (1, 0). The path is two tangents and an arc.
    const topography = (x) => Math.sqrt(Math.max(0, 0.25 - (x - 1) ** 2));
    const [reach, dip] = [Math.hypot(0.9, 0.2), Math.atan2(0.2, 0.9)];
    const exact = 2 * Math.sqrt(reach ** 2 - 0.25) + 0.5 * (Math.PI - 2 * dip - 2 * Math.acos(0.5 / reach));
    const errors = [41, 81].map((nodes) =>
      Math.abs(
        solve(isotropic({ grid: square(nodes), velocity: 1, topography }), { source: [0.1, 0.2] }).at([
          1.9, 0.2,
        ]) - exact,
      ),
    );
    expect(errors[1]).to.be.below(0.02);
    expect(errors[1]).to.be.below(0.7 * errors[0]);
  });

  it('reaches a head wave by way of smoothed media, and says that it needed a stabiliser (slow)', () => {
    const errors = [41, 81].map((nodes) => {
      const step = 2 / (nodes - 1);
      const table = solve(
        isotropic({
          grid: square(nodes),
          velocity: (_, z) => (z < 0.4 - step / 4 ? 1 : z < 0.4 + step / 4 ? 4 / 3 : 2),
        }),
        { source: [0, 0] },
      );
      expect(table.notes[0]).to.include('stabiliser');
      return Math.abs(table.at([2, 0]) - (1 + 0.8 * Math.sqrt(0.75)));
    });
    expect(errors[1]).to.be.below(0.06);
    expect(errors[1]).to.be.below(0.7 * errors[0]);
  });

  it('names the node at which it stalls, and the void that it cannot take', () => {
    expectRefusal(
      () => solve(gradientOn(21), { factor: 'none', maxIterations: 1 }),
      'not-converged',
      'node (',
      "'sweeping'",
    );
    expectRefusal(
      () => solve(gradientOn(21, { mask: (x) => x > 1.85 })),
      'unsupported',
      'node (19, 0)',
      "'marching'",
    );
  });
});
