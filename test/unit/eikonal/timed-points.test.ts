import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { expectClose, expectRefusal, PRECISIONS } from '../../support/checks.js';
import { caseG, cube, distance, maxError, observedOrder } from '../../support/exact.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const uniform = isotropic({ grid: new Grid({ shape: [101, 61], spacing: 10 }), velocity: 2000 });

/** The largest error at the nodes that `where` keeps. */
const errorWhere = (table, where, exactAt) => maxError(table, (p) => (where(p) ? exactAt(p) : table.at(p)));

describe('firstArrivals from several points', () => {
  for (const precision of PRECISIONS) {
    it(`gives the earliest of separate points, each at full accuracy, in ${precision}`, () => {
      const source = [
        { position: [1013, 507], time: 0.3 },
        { position: [3000, 2500], time: -0.1 },
      ];
      const table = firstArrivals(isotropic({ grid: cube(101, 2), velocity: caseG.velocity }), {
        source,
        precision,
      });
      const exactAt = (p) => Math.min(...source.map(({ position, time }) => time + caseG.time(position, p)));
      expect(maxError(table, exactAt)).to.be.below(2e-5);
      expect(table.at([1016, 511])).to.be.closeTo(exactAt([1016, 511]), 1e-6);
      expect(table.rayTo([500, 100])[0]).to.deep.equal([1013, 507]);
      expect(table.rayTo([3900, 3900])[0]).to.deep.equal([3000, 2500]);
    });

    it(`starts a plane wave exactly from a row of points, in ${precision}`, () => {
      const [sine, cosine] = [Math.sin(0.4), Math.cos(0.4)];
      const source = range(101).map((index) => ({
        position: [10 * index, 0],
        time: (10 * index * sine) / 2000,
      }));
      const table = firstArrivals(uniform, { source, precision });
      // To the left lies the shadow of the row's end.
      const lit = ([x, z]) => x > 0.43 * z + 250;
      expect(errorWhere(table, lit, ([x, z]) => (x * sine + z * cosine) / 2000)).to.be.below(2e-6);
      expect(table.anglesAt([800, 400]).takeoff).to.be.closeTo(0.4, 1e-3);
      expectClose(table.rayTo([800, 400])[0], [800 - (400 * sine) / cosine, 0], 0.1);
    });
  }

  it('explodes a dipping reflector that lies between nodes, to both sides', () => {
    const depth = (x) => 203 + 0.2 * x;
    const source = range(126).map((index) => ({ position: [8 * index, depth(8 * index)] }));
    const table = firstArrivals(uniform, { source });
    const exactAt = ([x, z]) => Math.abs(z - depth(x)) / Math.hypot(1, 0.2) / 2000;
    expect(errorWhere(table, ([x]) => x > 280 && x < 720, exactAt)).to.be.below(2e-6);
    for (const offset of [0, 1, -3, 14]) {
      const point = [505, depth(505) + offset];
      expect(table.at(point)).to.be.closeTo(exactAt(point), 1e-6);
    }
    expectClose(
      table.gradientAt([505, depth(505) - 1]).map((p) => p * 2000 * Math.hypot(1, 0.2)),
      [0.2, -1],
      1e-3,
    );
  });

  it('starts an oblique plane wave from a surface in 3-D', () => {
    const grid = new Grid({ shape: [41, 41, 13], spacing: 10 });
    const p = [0.3, 0.2, Math.sqrt(0.87)];
    const exactAt = (point) => point.reduce((sum, value, axis) => sum + (p[axis] * value) / 2000, 0);
    const source = range(41 * 41)
      .map((index) => [10 * (index % 41), 10 * Math.floor(index / 41), 0])
      .map((position) => ({ position, time: exactAt(position) }));
    const table = firstArrivals(isotropic({ grid, velocity: 2000 }), { source });
    expect(errorWhere(table, ([x, y]) => x > 200 && y > 200, exactAt)).to.be.below(2e-6);
  });

  it('converges at second order from a curved front in a gradient', () => {
    // The front is a circle that carries the times of a point source at its centre.
    const centre = [2000, 1500];
    const [coarse, fine] = [101, 201].map((nodes) => {
      const source = range(nodes)
        .map((index) => (2 * Math.PI * index) / nodes)
        .map((angle) => [centre[0] + 600 * Math.cos(angle), centre[1] + 600 * Math.sin(angle)])
        .map((position) => ({ position, time: caseG.time(centre, position) }));
      const table = firstArrivals(isotropic({ grid: cube(nodes, 2), velocity: caseG.velocity }), { source });
      return errorWhere(
        table,
        (p) => distance(p, centre) > 600,
        (p) => caseG.time(centre, p),
      );
    });
    expect(fine).to.be.below(2e-4);
    expect(observedOrder(coarse, fine)).to.be.above(1.8);
  });

  it('passes over points that start after the wave has gone by', () => {
    const lateRow = range(50).map((index) => ({ position: [300 + 10 * index, 300], time: 5 }));
    const earlyRow = range(101).map((index) => ({ position: [10 * index, 0] }));
    const table = firstArrivals(uniform, {
      source: [...earlyRow, ...lateRow, { position: [503, 498], time: 5 }],
    });
    expect(maxError(table, ([, z]) => z / 2000)).to.be.below(1e-6);
    expect(table.at([503, 498])).to.be.closeTo(0.249, 1e-6);
    expectClose(table.rayTo([503, 590])[0], [503, 0], 0.01);
  });

  it('starts a crowd of separate points in one march, to a fifth of a cell', () => {
    const source = range(80).map((index) => ({
      position: [47 + 100 * (index % 10), 33 + 75 * Math.floor(index / 10)],
    }));
    const exactAt = (p) => Math.min(...source.map(({ position }) => distance(position, p))) / 2000;
    expect(maxError(firstArrivals(uniform, { source }), exactAt)).to.be.below(2 / 2000);
  });

  it('refuses what is not a list of timed points', () => {
    const solve = (source) => () => firstArrivals(uniform, { source });
    expectRefusal(solve([]), 'invalid-argument', '2 finite numbers');
    expectRefusal(
      solve([
        [0, 0],
        [10, 10],
      ]),
      'invalid-argument',
      '{ position, time }',
    );
    expectRefusal(solve([{ position: [0, 0], delay: 1 }]), 'unknown-option', 'delay');
    expectRefusal(solve([{ position: [0, 0], time: Number.NaN }]), 'invalid-argument', 'NaN');
    expectRefusal(solve([{ position: [0, 0] }, { position: [0, 700] }]), 'outside-grid', 'point 1', '700');
    expectRefusal(solve([{ position: [0, 0], time: 1.7e9 }]), 'invalid-argument', 'round away');
  });
});
