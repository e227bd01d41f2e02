import { expect } from 'chai';
import fc from 'fast-check';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { grids, places, samplings } from '../../support/arbitraries.js';
import { expectRefusal, forAll, PRECISIONS, randomStream } from '../../support/checks.js';
import { caseG, distance, linearSpeed } from '../../support/exact.js';

const section = (spacing) => new Grid({ shape: [1000 / spacing + 1, 600 / spacing + 1], spacing });
const lengthOf = (path) => path.slice(1).reduce((sum, point, index) => sum + distance(point, path[index]), 0);

for (const sampling of ['node', 'cell']) {
  for (const precision of PRECISIONS) {
    const solve = (spacing, source, properties) =>
      firstArrivals(isotropic({ grid: section(spacing), velocity: 1, sampling, ...properties }), {
        source,
        precision,
      });

    describe(`obstacles by ${sampling} in ${precision}`, () => {
      it('run along a slope with no staircase, between stations on it', () => {
        const topography = (x) => 33 + 0.4 * x;
        const table = solve(10, [503, topography(503)], { topography });
        for (const x of [0, 122, 497, 511, 877.7]) {
          expect(table.at([x, topography(x)])).to.be.closeTo(Math.abs(x - 503) * Math.hypot(1, 0.4), 1);
        }
      });

      it('go round the bottom of a valley, never through its air', () => {
        const topography = (x) => Math.max(50, 350 - 0.9 * Math.abs(x - 500));
        const [source, receiver] = [
          [200, 80],
          [800, 80],
        ];
        const [coarse, fine] = [10, 2.5].map((spacing) => solve(spacing, source, { topography }));
        const late = (table) => table.at(receiver) - 2 * Math.hypot(300, 270);
        expect(late(coarse)).to.be.within(0, 10);
        expect(late(fine)).to.be.within(0, late(coarse) / 2.5);
        for (const [x, z] of coarse.rayTo(receiver)) expect(z).to.be.at.least(topography(x) - 1e-6);
        coarse.values.forEach((time, node) => {
          const [x, z] = coarse.grid.position(node);
          if (z < topography(x) - 1e-6 !== (time === Number.POSITIVE_INFINITY))
            expect.fail(`T = ${time} at ${x}, ${z}`);
        });
        expect(coarse.at([500, 300])).to.equal(Number.POSITIVE_INFINITY);
        expectRefusal(() => coarse.rayTo([500, 300]), 'unreachable');
      });

      it('creep along a rounded hollow', () => {
        const topography = (x) => Math.sqrt(800 ** 2 - (x - 500) ** 2) - 550;
        const table = solve(10, [100, topography(100)], { topography });
        expect(table.at([900, topography(900)]) - (800 * Math.PI) / 3).to.be.within(0, 12);
      });

      it('do not jump a trench one column wide', () => {
        const table = solve(10, [400, 20], { topography: (x) => (x === 500 ? 400 : 20) });
        expect(table.at([600, 20]) - 2 * Math.hypot(100, 380)).to.be.within(0, 40);
      });

      it('go round a masked wall, converging on the taut string', () => {
        const [coarse, fine] = [10, 2.5].map((spacing) => {
          const table = solve(spacing, [300, 100], { mask: (x, z) => Math.abs(x - 500) < 50 && z < 400 });
          const exact = 2 * Math.hypot(150, 300) + 100;
          const path = table.rayTo([700, 100]);
          expect(
            path.filter(([x, z]) => Math.abs(x - 500) < 50 - spacing && z < 400 - spacing),
          ).to.deep.equal([]);
          expect(lengthOf(path)).to.be.closeTo(exact, 2 * spacing);
          return Math.abs(table.at([700, 100]) - exact);
        });
        expect(coarse).to.be.below(10);
        expect(fine).to.be.below(coarse / 2.5);
      });

      it('let a wave cross the last open row, when the row nearest its source is void', () => {
        const source = [303, 47];
        // The gradient is along the row, so the rays stay in the open, but the medium is not uniform.
        const { velocity, time } = linearSpeed(1, () => [2e-4, 0]);
        const table = solve(10, source, { velocity, mask: (_, z) => z > 47 });
        for (const x of [200, 330, 400, 900])
          expect(table.at([x, 40])).to.be.closeTo(time(source, [x, 40]), 1.5);
      });

      it('leave what a thin wall cuts off unreached, from a source right beside it', () => {
        const table = solve(10, [497, 300], { mask: (x) => x >= 500 && x < 510 });
        expect(table.at([510, 300])).to.equal(Number.POSITIVE_INFINITY);
        expect(table.at([400, 300])).to.be.closeTo(97, 0.01);
      });
    });
  }
}

describe('obstacles', () => {
  it('keep second-order times at stations on a hill, in a gradient', () => {
    const topography = (x) => 150 + ((x - 500) / 45) ** 2;
    const source = [303, topography(303)];
    const [coarse, fine] = [20, 5].map((spacing) => {
      const velocity = (x, z) => (z < topography(x) ? Number.NaN : caseG.velocity(x, z));
      const table = firstArrivals(isotropic({ grid: section(spacing), velocity, topography }), { source });
      // Where the ray grazes the surface on its way downhill, the error is first order.
      const grazed = [11, topography(11)];
      expect(table.at(grazed)).to.be.closeTo(caseG.time(source, grazed), (0.05 * spacing) / 2000);
      const stations = [290, 333, 512, 707, 968].map((x) => [x, topography(x)]);
      return Math.max(
        ...stations.map((station) => Math.abs(table.at(station) - caseG.time(source, station))),
      );
    });
    expect(coarse).to.be.below(2e-6);
    expect(fine).to.be.below(coarse / 6);
  });

  it('work in 3-D, on a tilted plane', () => {
    const grid = new Grid({ shape: [41, 31, 26], spacing: 10 });
    const topography = (x, y) => 13 + 0.3 * x + 0.2 * y;
    const on = (x, y) => [x, y, topography(x, y)];
    const table = firstArrivals(isotropic({ grid, velocity: 1, topography }), { source: on(203, 148) });
    for (const station of [on(0, 0), on(400, 7), on(17, 290), on(399, 299)]) {
      expect(table.at(station)).to.be.closeTo(distance(station, on(203, 148)), 1);
    }
  });

  it('refuse a source in the air or in a void, and a model that is all air', () => {
    const medium = isotropic({
      grid: section(10),
      velocity: 1,
      topography: 30,
      mask: (x, z) => x > 900 && z > 100,
    });
    expectRefusal(() => firstArrivals(medium, { source: [0, 25] }), 'outside-grid', 'in the air', 'z = 30');
    expectRefusal(() => firstArrivals(medium, { source: [950, 300] }), 'outside-grid', 'void');
    expectRefusal(
      () => isotropic({ grid: section(10), velocity: 1, topography: 700 }),
      'invalid-medium',
      'positive down',
    );
    expectRefusal(
      () => isotropic({ grid: section(10), velocity: 1, topography: [1, 2] }),
      'invalid-medium',
      '2 values',
      '101',
    );
    expectRefusal(() => isotropic({ grid: section(10), velocity: 0 }), 'invalid-medium', '--zero-is-void');
  });

  it('reach exactly the nodes that are joined to the source, in random mazes', () => {
    const property = fc.property(
      grids(),
      places,
      fc.nat(),
      fc.constantFrom(...PRECISIONS),
      (grid, place, seed, precision) => {
        const random = randomStream(seed);
        const source = place
          .in(grid)
          .map(
            (value, axis) =>
              grid.origin[axis] +
              grid.spacing[axis] * Math.round((value - grid.origin[axis]) / grid.spacing[axis]),
          );
        const start = Array.from({ length: grid.size }, (_, node) =>
          distance(grid.position(node), source),
        ).findIndex((r) => r < 0.1 * Math.min(...grid.spacing));
        const mask = Array.from({ length: grid.size }, (_, node) => node !== start && random() < 0.35);
        const joined = new Set([start]);
        for (const node of joined) {
          grid.strides.forEach((stride, axis) => {
            const along = Math.floor(node / stride) % grid.shape[axis];
            if (along > 0 && !mask[node - stride]) joined.add(node - stride);
            if (along < grid.shape[axis] - 1 && !mask[node + stride]) joined.add(node + stride);
          });
        }
        const { values } = firstArrivals(isotropic({ grid, velocity: () => 1 + random(), mask }), {
          source,
          precision,
        });
        expect(
          values.findIndex((time, node) => Number.isNaN(time) || Number.isFinite(time) !== joined.has(node)),
        ).to.equal(-1);
      },
    );
    forAll(80, property);
  });

  it('give whole rays under random terrain with voids', () => {
    const property = fc.property(
      grids(3),
      samplings,
      places,
      places,
      fc.nat(),
      (grid, sampling, from, to, seed) => {
        const random = randomStream(seed);
        const z = grid.dimensions - 1;
        const topography = () => grid.origin[z] + 0.4 * random() * grid.extent[z];
        const beneath = (point) => point.with(z, Math.max(point[z], grid.origin[z] + 0.4 * grid.extent[z]));
        const [source, receiver] = [beneath(from.in(grid)), beneath(to.in(grid))];
        const mask = (...p) => random() < 0.15 && distance(p, source) > Math.hypot(...grid.spacing);
        const table = firstArrivals(
          isotropic({ grid, sampling, velocity: () => 1 + random(), topography, mask }),
          { source },
        );
        expect(table.values.some(Number.isNaN)).to.equal(false);
        fc.pre(Number.isFinite(table.at(receiver)));
        const path = table.rayTo(receiver);
        expect([path[0], path.at(-1)]).to.deep.equal([source, receiver]);
        expect(path.filter((point) => !Number.isFinite(table.at(point)))).to.deep.equal([]);
      },
    );
    forAll(100, property);
  });
});
