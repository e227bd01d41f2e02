// The Eulerian methods on the papers' finer grids.
import { expect } from 'chai';
import { allArrivals, isotropic, multivaluedTable } from 'raybeam';
import { caseOn, differences, raysOf, solved } from '../support/paraxial.js';
import { boxGrid, DEGREE } from '../support/rays.js';

const report = (line) => console.log(`\n      ${line}`);
const short = (values) => values.map((value) => value.toPrecision(2)).join(', ');

describe('slowness matching', () => {
  const method = 'slowness-matching';

  it('converges in S1', () => {
    const rays = raysOf('S1');
    const runs = [42, 84, 168].map((cells) =>
      differences(solved('S1', cells, { method, stripThickness: 0.25 }).arrivals, rays),
    );
    const errors = runs.map(({ time }) => time);
    report(`S1: times ${short(errors)}; amplitudes ${short(runs.map(({ amplitude }) => amplitude))}`);
    expect(errors[1]).to.be.below(2e-5);
    for (const step of [1, 2]) expect(Math.log2(errors[step - 1] / errors[step])).to.be.above(1.8);
  });

  it('converges in the uniform S2', () => {
    const receivers = [-0.5, 0.2, 0.55, 1.6].map((x) => [x, 2]);
    const errors = [0.05, 0.025].map((resolution) => {
      const medium = isotropic({ grid: boxGrid(22, [-0.5, 1.6], [0, 2]), velocity: 1 });
      const { arrivals } = allArrivals(medium, {
        method,
        source: [0.55, 0],
        receivers,
        resolution,
        stripThickness: 0.25,
      });
      expect(arrivals.map(({ length }) => length)).to.deep.equal([1, 1, 1, 1]);
      return Math.max(
        ...arrivals.map(([{ time }], at) => Math.abs(time - Math.hypot(receivers[at][0] - 0.55, 2))),
      );
    });
    report(`S2: ${short(errors)}`);
    expect(Math.log2(errors[0] / errors[1])).to.be.above(1.8);
  });

  it('follows the steep rays of L1', () => {
    const most = differences(solved('L1', 100, { method, aperture: 75 * DEGREE }).arrivals, raysOf('L1'));
    report(`L1: times ${short([most.time])}, amplitudes ${short([most.amplitude])}`);
    expect(most.time).to.be.below(2e-4);
    expect(most.amplitude).to.be.below(0.05);
  });
});

describe('Liouville level sets', () => {
  it('converge without polishing on the latest branch of L1', () => {
    const errors = [80, 160].map(
      (cells) =>
        solved('L1', cells, { method: 'liouville', scheme: 'weno', angleCount: cells + 1, polish: false })
          .latest,
    );
    report(`L1, weno: ${short(errors)}`);
    expect(Math.log2(errors[0] / errors[1])).to.be.above(1.8);
  });

  it('converge without polishing on every branch of L1 by the semi-Lagrangian scheme', () => {
    const errors = [161, 321, 641, 1281].map(
      (angleCount) => solved('L1', 80, { method: 'liouville', angleCount, polish: false }).error,
    );
    report(`L1, semi-Lagrangian: ${short(errors)}`);
    expect(Math.log2(errors[0] / errors[3]) / 3).to.be.above(1.8);
  });

  it('count the arrivals of L2 without polishing, but are far too late', () => {
    const { error } = solved('L2', 128, {
      method: 'liouville',
      scheme: 'weno',
      angleCount: 129,
      polish: false,
    });
    expect(error).to.be.within(0.1, 0.35);
  });
});

describe('whole tables of S1', () => {
  for (const [method, options, share] of [
    ['slowness matching', { method: 'slowness-matching' }, 0.999],
    ['the semi-Lagrangian scheme', { method: 'liouville', angleCount: 17 }, 0.998],
    ['WENO level sets', { method: 'liouville', scheme: 'weno', resolution: 0.0125 }, 0.997],
  ])
    it(`by ${method} are those of wavefront construction${method.includes('semi') ? ' (heavy)' : ''}`, () => {
      const {
        medium,
        ends: { source },
      } = caseOn('S1', 84);
      const [table, fronts] = [options, {}].map((each) => multivaluedTable(medium, { source, ...each }));
      // Rays that leave within 35° stay in the aperture.
      const narrow = (list) => list.filter(({ takeoff }) => Math.abs(takeoff) < 35 * DEGREE);
      const pairs = Array.from(table.counts(), (_, node) =>
        [table, fronts].map((each) => narrow(each.atNode(node))),
      );
      const alike = pairs.filter(([own, other]) => own.length === other.length);
      const gaps = alike.flatMap(([own, other]) =>
        own.map(({ time }, rank) => Math.abs(time - other[rank].time)),
      );
      report(
        `${method}: ${gaps.length} arrivals within ${short([Math.max(...gaps)])}; other counts at ${pairs.length - alike.length} of ${pairs.length} nodes`,
      );
      expect(alike.filter(([{ length }]) => length >= 3).length).to.be.above(150);
      expect(alike.length / pairs.length).to.be.above(share);
      expect(Math.max(...gaps)).to.be.below(2e-4);
    });
});
