import { expect } from 'chai';
import fc from 'fast-check';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { grids, orders, places, samplings } from '../../support/arbitraries.js';
import { forAll, PRECISIONS, randomStream, sameBytes } from '../../support/checks.js';
import { distance, maxError } from '../../support/exact.js';

const TEXTURES = {
  'log-uniform': (random) => () => 1000 ** random(),
  'two speeds': (random) => () => (random() < 0.5 ? 1 : 1000),
  'slow specks': (random) => () => (random() < 0.1 ? 1 : 1000),
  'fast specks': (random) => () => (random() < 0.1 ? 1000 : 1),
  mild: (random) => () => 1 + random(),
};

const roughMedia = fc
  .tuple(grids(), samplings, fc.constantFrom(...Object.keys(TEXTURES)), fc.nat())
  .map(([grid, sampling, texture, seed]) =>
    isotropic({ grid, sampling, velocity: TEXTURES[texture](randomStream(seed)) }),
  );

const withinOneCell = (grid, a, b) =>
  a.every((value, axis) => Math.abs(value - b[axis]) <= 1.001 * grid.spacing[axis]);

/** Every time is finite, between the straight-line bounds, and has an earlier neighbour unless beside the
 * source. Ties within a hundredth of the shortest time across a cell count as earlier.
 */
function expectCausal(medium, source, table) {
  const { grid } = medium;
  const slack = Math.hypot(...grid.spacing);
  table.values.forEach((time, node) => {
    const position = grid.position(node);
    const r = distance(source, position);
    const bounded =
      time >= (r / medium.maxVelocity) * (1 - 1e-5) - 1e-9 * slack &&
      time <= (r + slack) / medium.minVelocity;
    if (!bounded) expect.fail(`T = ${time} at node ${node}, distance ${r}`);
    const latest = time * (1 + 2e-6) + (0.01 * Math.min(...grid.spacing)) / medium.maxVelocity;
    const hasEarlier = grid.strides.some((stride, axis) => {
      const along = Math.floor(node / stride) % grid.shape[axis];
      const low = along > 0 && table.values[node - stride] < latest;
      return low || (along < grid.shape[axis] - 1 && table.values[node + stride] < latest);
    });
    if (!hasEarlier && !withinOneCell(grid, source, position)) expect.fail(`node ${node} is a false minimum`);
  });
}

describe('firstArrivals in rough media', () => {
  for (const precision of PRECISIONS) {
    it(`gives finite, causal tables at contrasts of 1000 in ${precision}`, () => {
      const property = fc.property(roughMedia, places, orders, (medium, place, order) => {
        const source = place.in(medium.grid);
        expectCausal(medium, source, firstArrivals(medium, { source, order, precision }));
      });
      forAll(precision === 'float32' ? 400 : 80, property);
    });

    it(`takes 64 × 64 random speeds from 0.01 to 1 in ${precision}`, () => {
      const random = randomStream(1);
      const medium = isotropic({
        grid: new Grid({ shape: [64, 64], spacing: 1 }),
        velocity: () => 0.01 + 0.99 * random(),
      });
      expectCausal(medium, [20, 30], firstArrivals(medium, { source: [20, 30], precision }));
    });

    it(`sums three cells exactly in ${precision}`, () => {
      const grid = new Grid({ shape: [4, 2], spacing: 100 });
      const medium = isotropic({ grid, velocity: [1000, 2000, 4000], sampling: 'cell' });
      const table = firstArrivals(medium, { source: [0, 0], precision });
      expect(table.at([300, 0])).to.be.closeTo(0.175, 1e-7);
      expect(table.at([150, 0])).to.be.closeTo(0.125, 1e-7);
      expect(firstArrivals(medium, { source: [300, 100], precision }).at([0, 100])).to.be.closeTo(
        0.175,
        1e-7,
      );
    });

    it(`converges to the head wave of a layer over a half-space in ${precision}`, () => {
      const [coarse, fine] = [10, 2.5].map((spacing) => {
        const grid = new Grid({ shape: [600 / spacing + 1, 200 / spacing + 1], spacing });
        const medium = isotropic({ grid, sampling: 'cell', velocity: (_x, z) => (z < 100 ? 1000 : 2000) });
        return Math.abs(firstArrivals(medium, { source: [0, 0], precision }).at([600, 0]) - 0.4732051);
      });
      expect(coarse).to.be.below(3e-4);
      expect(fine).to.be.below(coarse / 4);
    });

    it(`runs along an interface that the source lies on, at the faster speed, in ${precision}`, () => {
      const grid = new Grid({ shape: [21, 21, 11], spacing: 10 });
      for (const [above, beneath] of [
        [1000, 3000],
        [3000, 1000],
      ]) {
        const medium = isotropic({
          grid,
          sampling: 'cell',
          velocity: (_x, _y, z) => (z < 50 ? above : beneath),
        });
        const table = firstArrivals(medium, { source: [33, 47, 50], precision });
        expect(table.at([193, 167, 50])).to.be.closeTo(200 / 3000, 1e-4);
      }
    });

    it(`leaves a slow pocket round the source without the factor's error in ${precision}`, () => {
      // From the pocket's centre the wave needs 25 m at 3 m/s to reach rock a thousand times faster.
      const grid = new Grid({ shape: [101, 101], spacing: 5 });
      const velocity = (x, z) => (Math.abs(x - 250) < 25 && Math.abs(z - 250) < 25 ? 3 : 3000);
      const table = firstArrivals(isotropic({ grid, velocity, sampling: 'cell' }), {
        source: [250, 250],
        precision,
      });
      expect(table.at([500, 250])).to.be.closeTo(25 / 3 + 225 / 3000, 2e-3);
    });
  }

  it('agrees with the float64 marcher in a blocky medium', () => {
    for (const sampling of ['node', 'cell']) {
      for (const shape of [
        [90, 70],
        [24, 22, 20],
      ]) {
        const grid = new Grid({ shape, spacing: shape.map((_, axis) => 10 + axis) });
        const velocity = (...p) =>
          2000 + 800 * Math.sin(p.reduce((sum, x, axis) => sum + (axis + 2) * Math.floor(x / 57), 0));
        const medium = isotropic({ grid, velocity, sampling });
        const source = grid.end.map((end) => 0.43 * end);
        const plain = firstArrivals(medium, { source, precision: 'float64' });
        const crossing = 10 / medium.minVelocity;
        expect(maxError(firstArrivals(medium, { source }), (p) => plain.at(p))).to.be.below(0.1 * crossing);
      }
    }
  });

  it('agrees with the float64 marcher however the grid ends within a bundle of rows', () => {
    const shapes = fc.array(fc.integer({ min: 2, max: 10 }), { minLength: 2, maxLength: 3 });
    const property = fc.property(shapes, samplings, places, (shape, sampling, place) => {
      const grid = new Grid({ shape, spacing: 1 });
      const velocity = (...p) => p.reduce((sum, x, axis) => sum + 0.01 * (axis + 1) * x, 1);
      const medium = isotropic({ grid, sampling, velocity, q: (...p) => 50 * velocity(...p.toReversed()) });
      const [ours, plain] = PRECISIONS.map((precision) =>
        firstArrivals(medium, { source: place.in(grid), precision }),
      );
      expect(maxError(ours, (p) => plain.at(p))).to.be.below(0.01);
      expect(Math.max(...ours.tStar.map((value, node) => Math.abs(value - plain.tStar[node])))).to.be.below(
        4e-4,
      );
    });
    forAll(100, property);
  });

  it('takes a contrast of a million, which outruns the first level of the queue', () => {
    const grid = new Grid({ shape: [300, 40], spacing: 1 });
    const medium = isotropic({ grid, sampling: 'cell', velocity: (x) => (x > 298 ? 1e6 : 1) });
    const table = firstArrivals(medium, { source: [0, 0] });
    expect(table.at([240, 0])).to.be.closeTo(240, 1e-3);
    expect(table.at([52, 39])).to.be.closeTo(65, 1e-3);
  });

  it('gives the same bytes whatever was solved before', () => {
    const grid = new Grid({ shape: [40, 30], spacing: 1 });
    for (const sampling of ['node', 'cell']) {
      const [first, other] = [1, 2].map((seed) =>
        isotropic({ grid, sampling, velocity: TEXTURES['log-uniform'](randomStream(seed)) }),
      );
      const before = firstArrivals(first, { source: [3.3, 4] }).values;
      firstArrivals(other, { source: [39, 0], order: 1 });
      expect(sameBytes(firstArrivals(first, { source: [3.3, 4] }).values, before)).to.equal(true);
    }
  });

  it('traces a ray that joins both ends and stays in the model (slow)', () => {
    const property = fc.property(roughMedia, places, places, (medium, from, to) => {
      const { grid } = medium;
      const [source, receiver] = [from.in(grid), to.in(grid)];
      const table = firstArrivals(medium, { source });
      const path = table.rayTo(receiver);
      expect(path[0]).to.deep.equal(source);
      expect(path.at(-1)).to.deep.equal(receiver);
      path.slice(1).forEach((point, index) => {
        const cells = point.map((value, axis) => Math.abs(value - path[index][axis]) / grid.spacing[axis]);
        if (!grid.contains(point) || Math.max(...cells) > 2.001)
          expect.fail(`step ${index} goes to ${point}`);
      });
      expect(table.at(receiver)).to.be.within(0, Number.MAX_VALUE);
      expect(
        [...table.gradientAt(receiver), ...Object.values(table.anglesAt(receiver))].every(Number.isFinite),
      ).to.equal(true);
    });
    forAll(200, property);
  });
});
