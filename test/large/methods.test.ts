// The papers' cases at their full sizes.
import { expect } from 'chai';
import { firstArrivals, isotropic } from 'raybeam';
import { RISING_Q } from '../../dist/compare/cases/tables/losses.js';
import { observedOrder } from '../support/exact.js';
import { conformalPlane, errorsOf, HUANG, MODES, sweepHuang, TABLE_1 } from '../support/solids.js';

describe('first arrivals on large grids', () => {
  for (const mode of MODES) {
    it(`gives the finer rows of Huang's table 1 within 2%, and is exact there with a factor, for ${mode}`, () => {
      for (const row of TABLE_1.slice(2))
        expect(sweepHuang(row.nodes, { mode, factor: 'none' }).errors.mean / row[mode]).to.be.within(
          0.98,
          1.02,
        );
      expect(sweepHuang(401, { mode }, Math.PI / 4).errors.relative).to.be.below(3e-5);
    });

    it(`sweeps conformal ${mode} at first order with the multiplicative factor`, () => {
      const sizes = mode === 'qSV' ? [161, 321] : [641, 1281];
      const errors = sizes.map((nodes) => {
        const { medium, exact } = conformalPlane({ ...HUANG, a66: 1.5 }, nodes);
        return errorsOf(firstArrivals(medium, { source: [0, 0], mode, method: 'sweeping' }), exact(mode), {
          every: 29,
        }).mean;
      });
      console.log(`      order ${observedOrder(...errors).toFixed(2)}`);
      expect(observedOrder(...errors)).to.be.above(0.9);
    });
  }

  it("gives Hu's 3-D case on 101³ (heavy)", () => {
    const { velocity, q, gridOf, sourceIn } = RISING_Q;
    const source = sourceIn(3);
    const table = firstArrivals(isotropic({ grid: gridOf(101, 3), velocity, q }), {
      source,
      method: 'weno',
      precision: 'float64',
    });
    expect(table.at([2.5, 2.5, 5])).to.be.closeTo(1.9616585, 1e-6);
    expect(table.tStarAt([2.5, 2.5, 5])).to.be.closeTo(0.0253178, 1e-7);
    expect(errorsOf(table, (point) => RISING_Q.time(source, point), { every: 97 }).max).to.be.below(2e-6);
    expect(errorsOf(table, RISING_Q.tStar, { values: table.tStar, every: 97 }).max).to.be.below(5e-8);
  });
});
