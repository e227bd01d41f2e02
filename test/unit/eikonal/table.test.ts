import { expect } from 'chai';
import fc from 'fast-check';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { grids, places, samplings } from '../../support/arbitraries.js';
import { expectClose, expectRefusal, forAll, randomStream, sameBytes } from '../../support/checks.js';
import { caseG, cube, distance, fisheye, observedOrder } from '../../support/exact.js';

const DEGREE = Math.PI / 180;
const small = isotropic({ grid: new Grid({ shape: [9, 9], spacing: 10 }), velocity: 2000 });

function gradientOf(time, point) {
  return point.map(
    (value, axis) => (time(point.with(axis, value + 1e-3)) - time(point.with(axis, value - 1e-3))) / 2e-3,
  );
}

describe('a table', () => {
  it('is accurate beside the source', () => {
    const table = firstArrivals(small, { source: [0, 0] });
    expect(table.values).to.be.instanceOf(Float32Array);
    expect(table.method).to.equal('marching');
    expect(table.at([10, 10])).to.be.closeTo(0.00707107, 1e-8);
    expect(table.at([30, 40])).to.be.closeTo(0.025, 1e-8);
    expect(table.at([0.3, 0.4])).to.be.closeTo(0.00025, 1e-10);
    expect(table.at([0, 0])).to.equal(0);
  });

  it('snaps neither end to a node', () => {
    const table = firstArrivals(small, { source: [13, 27] });
    expect(table.at([43, 67])).to.be.closeTo(0.025, 1e-8);
    expect(table.at([13, 27])).to.equal(0);
  });

  it('keeps x slowest and z fastest', () => {
    const grid = new Grid({ shape: [4, 5, 6], spacing: [1, 2, 3] });
    const { values } = firstArrivals(isotropic({ grid, velocity: 1 }), { source: [1, 4, 9] });
    expect(values[(1 * 5 + 2) * 6 + 3]).to.equal(0);
    expect(values[0]).to.be.closeTo(9.899495, 1e-5);
  });

  it('is the same for equivalent ways to write a position', () => {
    const grid = new Grid({ shape: [30, 30], spacing: 0.1 });
    const medium = isotropic({ grid, velocity: (x, z) => 1 + x + 2 * z });
    const [plain, ...others] = [
      [0.3, 0],
      [0.1 + 0.2, -0],
      Float64Array.of(3 * 0.1, -1e-17),
      [{ position: [0.3, 0] }],
    ].map((source) => firstArrivals(medium, { source }).values);
    for (const values of others) expect(sameBytes(values, plain)).to.equal(true);
  });

  it('has exact times, gradients and straight rays in any uniform medium', () => {
    const property = fc.property(grids(), samplings, places, places, (grid, sampling, from, to) => {
      const [source, receiver] = [from.in(grid), to.in(grid)];
      const r = distance(source, receiver);
      fc.pre(r > 1e-3 * Math.min(...grid.spacing));
      const table = firstArrivals(isotropic({ grid, velocity: 2, sampling }), { source });
      const slownessVector = receiver.map((value, axis) => (value - source[axis]) / (2 * r));
      expect(table.at(receiver)).to.be.closeTo(r / 2, 2e-6 * r);
      expectClose(table.gradientAt(receiver), slownessVector, 1e-4);
      expectClose(
        table.sourceGradientAt(receiver),
        slownessVector.map((part) => -part),
        1e-4,
      );
      for (const point of table.rayTo(receiver)) {
        expect(distance(source, point) + distance(point, receiver)).to.be.closeTo(r, 1e-6 * r);
      }
    });
    forAll(150, property);
  });

  for (const [name, model, dimensions, nodes] of [
    ['a gradient', caseG, 2, 51],
    ['the fisheye', fisheye, 3, 26],
  ]) {
    it(`has times and gradients between nodes that converge in ${name}, near the source and far`, () => {
      const source = [2013, 1777, 987].slice(-dimensions);
      const [coarse, fine] = [nodes, 2 * nodes - 1].map((count) => {
        const table = firstArrivals(isotropic({ grid: cube(count, dimensions), velocity: model.velocity }), {
          source,
        });
        const random = randomStream(5);
        const squares = { time: 0, gradient: 0, sourceGradient: 0 };
        for (let trial = 0; trial < 120; trial++) {
          const reach = [5, 100, 900][trial % 3];
          const point = source.map((value) => value + reach * (2 * random() - 1));
          const exact = gradientOf((p) => model.time(source, p), point);
          const exactAtSource = gradientOf((p) => model.time(p, point), source);
          squares.time += (table.at(point) / model.time(source, point) - 1) ** 2;
          squares.gradient += (2000 * distance(table.gradientAt(point), exact)) ** 2;
          squares.sourceGradient += (2000 * distance(table.sourceGradientAt(point), exactAtSource)) ** 2;
        }
        return Object.values(squares).map((sum) => Math.sqrt(sum / 120));
      });
      // Root mean square relative errors. Within a cell or two of the source a gradient is first order.
      fine.forEach((error, index) => {
        expect(error).to.be.below(2e-4);
        expect(observedOrder(coarse[index], error)).to.be.above(index === 0 ? 1.8 : 1.4);
      });
    });
  }

  describe('in v = 1000 + z, from (0, 0) to (2000, 0)', () => {
    const grid = new Grid({ shape: [201, 81], spacing: 10 });
    const table = firstArrivals(isotropic({ grid, velocity: (_x, z) => 1000 + z }), { source: [0, 0] });

    it('has the time and its derivatives at both ends', () => {
      expect(table.at([2000, 0])).to.be.closeTo(1.762747, 5e-5);
      expectClose(table.gradientAt([2000, 0]), [7.07107e-4, -7.07107e-4], 1e-7);
      expectClose(table.sourceGradientAt([2000, 0]), [-7.07107e-4, -7.07107e-4], 1e-7);
    });

    it('leaves 45° from straight down and arrives 45° from straight up', () => {
      const { takeoff, incidence } = table.anglesAt([2000, 0]);
      expect(takeoff / DEGREE).to.be.closeTo(45, 0.01);
      expect(incidence / DEGREE).to.be.closeTo(135, 0.01);
    });

    it('follows the circle that turns at z = 414.2', () => {
      const path = table.rayTo([2000, 0]);
      expect(Math.max(...path.map(([, z]) => z))).to.be.closeTo(414.2, 0.1);
      for (const point of path) expect(distance(point, [1000, -1000])).to.be.closeTo(1000 * Math.SQRT2, 0.1);
    });
  });

  it('signs 2-D angles towards +x, in every direction', () => {
    const table = firstArrivals(small, { source: [40, 40] });
    for (const degrees of [-170, -90, -30, 0, 30, 90, 135]) {
      const angles = table.anglesAt([
        40 + 25 * Math.sin(degrees * DEGREE),
        40 + 25 * Math.cos(degrees * DEGREE),
      ]);
      expectClose([angles.takeoff / DEGREE, angles.incidence / DEGREE], [degrees, degrees], 1e-3);
    }
  });

  it('measures azimuth clockwise from +y', () => {
    const medium = isotropic({ grid: new Grid({ shape: [9, 9, 9], spacing: 1, origin: -4 }), velocity: 1 });
    const table = firstArrivals(medium, { source: [0, 0, 0] });
    for (const [point, takeoff, azimuth] of [
      [[0.0001, 3, 3], 45, 0],
      [[3, 0, 0], 90, 90],
      [[0, -3, -3], 135, 180],
      [[-2, 2, 0], 90, 315],
    ]) {
      expectClose(
        Object.values(table.anglesAt(point)).map((angle) => angle / DEGREE),
        [takeoff, takeoff, azimuth, azimuth],
        0.01,
      );
    }
  });

  it('bends a head wave at the critical angle, and runs it along the interface', () => {
    const grid = new Grid({ shape: [121, 41], spacing: 5 });
    const medium = isotropic({ grid, sampling: 'cell', velocity: (_x, z) => (z < 100 ? 1000 : 2000) });
    const table = firstArrivals(medium, { source: [0, 0] });
    const { takeoff, incidence } = table.anglesAt([600, 0]);
    expect(incidence / DEGREE).to.be.closeTo(150, 0.1);
    // The ray leaves the interface up to a cell or two from the critical point.
    expect(takeoff / DEGREE).to.be.closeTo(30, 4);
    const middle = table.rayTo([600, 0]).filter(([x]) => x > 100 && x < 500);
    for (const [, z] of middle) expect(z).to.be.closeTo(100, 2.5);
    expect(middle).to.have.length.above(100);
  });

  it('slides a ray along the edge that it would leave the model by', () => {
    const grid = new Grid({ shape: [201, 11], spacing: 10 });
    const path = firstArrivals(isotropic({ grid, velocity: (_x, z) => 1000 + z }), { source: [0, 0] }).rayTo([
      2000, 0,
    ]);
    expect(path.every((point) => grid.contains(point))).to.equal(true);
    expect(path.find(([x]) => x > 1000)[1]).to.be.closeTo(100, 1);
  });

  it('has a ray of no length on the source', () => {
    const table = firstArrivals(small, { source: [13, 27] });
    expect(table.rayTo([13, 27])).to.deep.equal([
      [13, 27],
      [13, 27],
    ]);
    expect(table.gradientAt([13, 27])).to.deep.equal([0, 0]);
    expect(Object.values(table.anglesAt([13, 27]))).to.deep.equal([0, 0, 0, 0]);
  });

  it('refuses a point outside, with the range', () => {
    const table = firstArrivals(small, { source: [0, 0] });
    for (const query of ['at', 'gradientAt', 'sourceGradientAt', 'anglesAt', 'rayTo']) {
      expectRefusal(() => table[query]([40, 81]), 'outside-grid', 'z = 81', '0 to 80');
    }
  });
});
