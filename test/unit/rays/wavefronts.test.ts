import { expect } from 'chai';
import { allArrivals, anisotropic, Grid, isotropic, layered, multivaluedTable, ocean } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import { distance } from '../../support/exact.js';
import { ARRIVAL_CASES, boxGrid, expectRelative } from '../../support/rays.js';

const worst = (values, errorOf) =>
  values.reduce((most, value, index) => Math.max(most, Math.abs(errorOf(value, index))), 0);

describe('wavefront construction', () => {
  for (const [source, resolutions] of [
    [
      [1300, 900],
      [400, 200],
    ],
    [
      [2000, 2000, 1000],
      [600, 300],
    ],
  ]) {
    const d = source.length;
    const grid = boxGrid(d === 2 ? 41 : 17, ...source.map(() => [0, 4000]));
    const speed = (point) => 2000 + 0.5 * point.at(-1);
    const timeAt = (node) =>
      2 *
      Math.acosh(
        1 + distance(grid.position(node), source) ** 2 / (8 * speed(source) * speed(grid.position(node))),
      );
    const medium = isotropic({
      grid,
      velocity: Array.from({ length: grid.size }, (_, node) => speed(grid.position(node))),
      q: 40,
    });

    it(`gives each node of a ${d}-D gradient one arrival, with its time, amplitude and t*`, () => {
      const table = multivaluedTable(medium, { source });
      expect(new Set(table.counts())).to.deep.equal(new Set([1]));
      const { time, amplitude, tStar } = table.pick('first');
      const exact = (node) =>
        Math.sqrt(
          speed(grid.position(node)) /
            speed(source) /
            (2 * speed(grid.position(node)) * Math.sinh(timeAt(node) / 2)) ** (d - 1),
        );
      expect(worst(time, (value, node) => value - timeAt(node))).to.be.below(d === 2 ? 2e-5 : 2e-4);
      expect(worst(amplitude, (value, node) => (timeAt(node) > 0 ? value / exact(node) - 1 : 0))).to.be.below(
        0.03,
      );
      expect(worst(tStar, (value, node) => 40 * value - time[node])).to.be.below(1e-6);
    });

    it(`converges at an order above 2 in ${d}-D`, () => {
      const [coarse, fine] = resolutions.map((resolution, level) => {
        const { time } = multivaluedTable(medium, {
          source,
          resolution,
          count: d === 2 ? 128 << level : 250 * 4 ** level,
        }).pick('first');
        return time.reduce((sum, value, node) => sum + Math.abs(value - timeAt(node)), 0);
      });
      expect(Math.log2(coarse / fine)).to.be.above(d === 2 ? 2.7 : 2.4);
    });
  }

  it('covers a uniform box exactly from a corner, with the angles', () => {
    for (const source of [
      [0, 0],
      [0, 100, 100],
    ]) {
      const grid = boxGrid(11, ...source.map(() => [0, 100]));
      const table = multivaluedTable(isotropic({ grid, velocity: 50 }), { source });
      expect(new Set(table.counts())).to.deep.equal(new Set([1]));
      const { time, takeoff, incidence } = table.columns;
      expect(worst(time, (value, node) => value - distance(grid.position(node), source) / 50)).to.be.below(
        1e-5,
      );
      const angleAt = (node) =>
        time[node] &&
        Math.acos((grid.position(node).at(-1) - source.at(-1)) / distance(grid.position(node), source));
      for (const angles of [takeoff, incidence])
        expect(worst(angles, (value, node) => value - angleAt(node))).to.be.below(1e-3);
    }
  });

  for (const [name, { velocity, span, source, arrivals }] of Object.entries(ARRIVAL_CASES)) {
    it(`lists the arrivals of ${name}, with the amplitudes, angles and phases of their rays`, () => {
      const grid = boxGrid(201, span, [0, 2]);
      const medium = isotropic({ grid, velocity: isotropic({ grid, velocity }).velocity });
      const [fronts, rays] = ['wavefront', 'rays'].map(
        (method) =>
          allArrivals(medium, { source, receivers: arrivals.map(([x]) => [x, 2]), method }).arrivals,
      );
      arrivals.forEach(([, ...expected], receiver) => {
        expectClose(
          fronts[receiver].map(({ time }) => time),
          expected.map(([time]) => time),
          1e-4,
        );
        const [own, exact] = [fronts, rays].map((lists) =>
          lists[receiver].toSorted((a, b) => a.takeoff - b.takeoff),
        );
        own.forEach(({ amplitude, takeoff, incidence, phase, caustics }, index) => {
          expectRelative(amplitude, exact[index].amplitude, 0.03);
          expectClose(
            [takeoff, incidence, phase, caustics],
            ['takeoff', 'incidence', 'phase', 'caustics'].map((member) => exact[index][member]),
            5e-3,
          );
        });
      });
    });
  }

  it('lets the caller pick the first, the strongest or all', () => {
    const { velocity, span, source } = ARRIVAL_CASES.L1;
    const grid = boxGrid(41, span, [0, 2]);
    const table = multivaluedTable(isotropic({ grid, velocity }), { source, tolerance: 1e-8 });
    const node = 24 * 41 + 40;
    const all = table.atNode(node);
    expectClose(
      all.map(({ time }) => time),
      [3.050802, 3.921736, 4.038931],
      2e-4,
    );
    expect([table.pick('first').time[node], table.pick('strongest').time[node]]).to.deep.equal([
      all[0].time,
      all[2].time,
    ]);
    expect(all[2].amplitude).to.be.above(Math.max(all[0].amplitude, all[1].amplitude));
    expectRefusal(() => table.pick('last'), 'invalid-argument', 'strongest');
    expectRefusal(() => table.atNode(grid.size), 'outside-grid');
  });

  it('folds in 3-D too', () => {
    const { velocity, arrivals } = ARRIVAL_CASES.L1;
    const grid = boxGrid(31, [-1.25, 1.25], [-0.3, 0.3], [0, 2]);
    const medium = isotropic({ grid, velocity: isotropic({ grid, velocity }).velocity });
    const found = allArrivals(medium, {
      source: [0, 0, 0],
      receivers: [
        [0.25, 0, 2],
        [0.5, 0, 2],
      ],
      method: 'wavefront',
      resolution: 0.1,
    }).arrivals;
    expectClose(
      found.flat().map(({ time }) => time),
      [arrivals[2], arrivals[4]].flatMap(([, ...list]) => list.map(([time]) => time)),
      1e-3,
    );
    expect(found[0].map(({ caustics }) => caustics)).to.deep.equal([0, 0, 1]);
  });

  it('follows a first arrival along a ridge, by rays inserted on the front', () => {
    const grid = new Grid({ shape: [81, 81], spacing: [0.4, 0.05], origin: [0, -2] });
    const medium = isotropic({
      grid,
      velocity: isotropic({ grid, velocity: (_x, z) => 1 / Math.cosh(z) }).velocity,
    });
    const table = multivaluedTable(medium, { source: [0, -1] });
    expect(new Set(table.counts())).to.deep.equal(new Set([1]));
    expect(table.atNode(75 * 81 + 70)[0].time).to.be.closeTo(
      30 + Math.cosh(1) - 1 + Math.cosh(1.5) - 1,
      1e-3,
    );
  });

  it('fills a sea with each image source, right up to its walls', () => {
    const grid = new Grid({ shape: [31, 11], spacing: 20 });
    const table = multivaluedTable(ocean({ grid, velocity: 1500 }), { source: [70, 50], bounces: 2 });
    // A ray cannot reflect exactly in a corner of the grid.
    for (let node = 1; node < grid.size - 1; node++) {
      if (node === 10 || node === 330) continue;
      const lengths = [50, -50, 350, 450, -350]
        .map((z) => distance(grid.position(node), [70, z]))
        .sort((a, b) => a - b);
      expectClose(
        table.atNode(node).map(({ time }) => 1500 * time),
        lengths,
        1e-3,
      );
    }
  });

  it('agrees with the rays through a curved interface, for named and converted paths', () => {
    const layers = [
      { velocity: 2, vs: 1.1, density: 2 },
      { velocity: 2.6, vs: 1.5, density: 2.4 },
    ];
    const medium = layered({
      grid: boxGrid(61, [0, 3], [0, 2]),
      layers,
      interfaces: [{ name: 'syncline', depth: (x) => 1 + 0.4 * Math.exp(-4 * (x - 1.5) ** 2) }],
    });
    const receivers = [
      [1.4, 0],
      [1.7, 0.2],
      [0.4, 0.1],
      [1.6, 1.9],
    ];
    for (const options of [{}, { code: ['syncline:rS', 'syncline:tS'] }]) {
      const [fronts, rays] = ['wavefront', 'rays'].map(
        (method) => allArrivals(medium, { source: [1.5, 0], receivers, method, ...options }).arrivals,
      );
      expect(rays[0].length).to.be.at.least(3);
      expect(fronts.map(({ length }) => length)).to.deep.equal(rays.map(({ length }) => length));
      expectClose(
        fronts.flat().map(({ time }) => time),
        rays.flat().map(({ time }) => time),
        1e-4,
      );
    }
  });

  it('takes an anisotropic medium, and a sphere', () => {
    const grid = boxGrid(21, [-2, 2], [-2, 2]);
    const { time } = multivaluedTable(
      anisotropic({ grid, stiffness: { c11: 5, c13: 1, c33: 4, c44: 1, c55: 1, c66: 2 } }),
      { source: [0, 0], wave: 'qSH' },
    ).columns;
    expect(
      worst(
        time,
        (value, node) => value - Math.hypot(grid.position(node)[0] / Math.SQRT2, grid.position(node)[1]),
      ),
    ).to.be.below(1e-6);
    const section = new Grid({ shape: [21, 21], spacing: [0.5, 50], geographic: true });
    const [{ time: chord }] = multivaluedTable(isotropic({ grid: section, velocity: 8 }), {
      source: [0, 0],
    }).atNode(20 * 21);
    expect(8 * chord).to.be.closeTo(2 * 6371 * Math.sin(Math.PI / 36), 0.03);
  });

  it('leaves shadows, air and obstacles without arrivals', () => {
    const grid = new Grid({ shape: [41, 41], spacing: 10 });
    const medium = isotropic({ grid, velocity: 1000, topography: 55, mask: (x, z) => x === 200 && z >= 200 });
    const { time, amplitude } = multivaluedTable(medium, { source: [50, 200] }).pick('first');
    const nodes = [
      [10, 5],
      [20, 30],
      [21, 30],
      [35, 25],
      [10, 6],
      [35, 15],
      [19, 30],
    ].map(([i, k]) => 41 * i + k);
    expect(nodes.map((node) => [Number.isFinite(time[node]), amplitude[node] > 0].join())).to.deep.equal([
      ...Array(4).fill('false,false'),
      ...Array(3).fill('true,true'),
    ]);
  });
});
