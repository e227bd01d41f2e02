import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { expectRefusal } from '../../support/checks.js';
import { distance, linearSpeed, observedOrder } from '../../support/exact.js';
import { errorsOf } from '../../support/solids.js';

const GRADIENT = linearSpeed(2, () => [0, 0.5]);
const solve = (parts, options) =>
  firstArrivals(isotropic(parts), { method: 'upwind', precision: 'float64', ...options });

describe('upwind', () => {
  const grid = new Grid({ shape: [101, 51], spacing: [0.02, 0.04] });
  const sources = [
    [1, 1],
    [0.013, 1.2],
    [0, 0],
    [1, 0],
    [2, 0],
    [0, 1],
    [2, 0.7],
  ];

  it('is exact in a uniform medium, from inside, from an edge and from a corner', () => {
    for (const source of [...sources, [2, 2], [1, 2], [0, 2]])
      expect(
        errorsOf(solve({ grid, velocity: 2 }, { source }), (point) => distance(source, point) / 2).max,
      ).to.be.below(1e-13);
  });

  it('is of first order on a full disc', () => {
    const errors = [200, 400, 800].map((count) => {
      const disc = new Grid({ shape: [count + 1, count + 1], spacing: 4 / count, origin: -2 });
      const table = solve({ grid: disc, velocity: GRADIENT.velocity }, { source: [0, 0], angleCount: count });
      return errorsOf(
        table,
        (point) => (Math.hypot(...point) <= 2 ? GRADIENT.time([0, 0], point) : undefined),
        { every: 3 },
      ).max;
    });
    expect(errors[1]).to.be.below(3e-4);
    expect(Math.min(observedOrder(errors[0], errors[1]), observedOrder(errors[1], errors[2]))).to.be.above(
      0.9,
    );
  });

  it('lets waves out through the edges', () => {
    for (const source of sources)
      expect(
        errorsOf(solve({ grid, velocity: GRADIENT.velocity }, { source }), (point) =>
          GRADIENT.time(source, point),
        ).max,
      ).to.be.below(4e-4);
  });

  it('keeps the first arrival behind a slow lens, where fronts cross', () => {
    const lens = {
      grid: new Grid({ shape: [201, 201], spacing: 0.01 }),
      velocity: (x, z) => 2 - 0.6 * Math.exp(-((x - 1) ** 2 + (z - 0.7) ** 2) / 0.05),
    };
    const marched = firstArrivals(isotropic(lens), { source: [1, 0] });
    expect(
      errorsOf(solve(lens, { source: [1, 0] }), (point) => marched.at(point), { every: 7 }).max,
    ).to.be.below(4e-3);
  });

  it('says where a ray turns', () => {
    const velocity = (_, z) => (z < 0.5 ? 1 : 5);
    expectRefusal(
      () => solve({ grid, velocity }, { source: [1, 0] }),
      'unsupported',
      'has turned',
      'circle',
      'node (',
      "'marching'",
    );
  });

  describe('from a line', () => {
    const line = ({ shape, spacing }, depth, slowness) =>
      Array.from({ length: shape[0] }, (_, index) => ({
        position: [index * spacing[0], depth],
        time: slowness * index * spacing[0],
      }));

    it("marches in depth, down and up, and keeps Snell's law", () => {
      const descent = (z) => {
        const cosine = Math.sqrt(1 - (0.2 * GRADIENT.velocity(0, z)) ** 2);
        return (cosine - Math.atanh(cosine)) / 0.5;
      };
      const errors = [51, 101].map((nodes) => {
        const square = new Grid({ shape: [nodes, nodes], spacing: 2 / (nodes - 1) });
        const table = solve(
          { grid: square, velocity: GRADIENT.velocity },
          { source: line(square, 0.505, 0.2) },
        );
        // On the left lies the fan from the line's end.
        return errorsOf(table, ([x, z]) =>
          x > 1.7 ? 0.2 * x + Math.abs(descent(z) - descent(0.505)) : undefined,
        ).max;
      });
      expect(errors[1]).to.be.below(2e-6);
      expect(observedOrder(...errors)).to.be.above(0.9);
    });

    it('converges to the marcher where the speed varies along the line', () => {
      const errors = [51, 101].map((nodes) => {
        const parts = {
          grid: new Grid({ shape: [nodes, nodes], spacing: 2 / (nodes - 1) }),
          velocity: (x) => 2 + 0.3 * Math.cos(3 * x),
        };
        const source = line(parts.grid, 0, 0);
        const marched = firstArrivals(isotropic(parts), { source });
        return errorsOf(solve(parts, { source }), (point) => marched.at(point), { every: 7 }).mean;
      });
      expect(errors[1]).to.be.below(2e-3);
      expect(observedOrder(...errors)).to.be.above(0.85);
    });

    it('says where a ray turns, and refuses any other front', () => {
      const parts = { grid, velocity: GRADIENT.velocity };
      expectRefusal(
        () => solve(parts, { source: line(grid, 0, 0.48) }),
        'unsupported',
        'has turned',
        'row',
        'node (',
      );
      expectRefusal(() => solve(parts, { source: line(grid, 0, 0).slice(3) }), 'unsupported', 'side to side');
    });
  });
});
