import { expect } from 'chai';
import fc from 'fast-check';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { grids, orders, places, samplings } from '../../support/arbitraries.js';
import { forAll, PRECISIONS } from '../../support/checks.js';
import {
  caseG,
  distance,
  errorMs,
  fisheye,
  fisheyeOf,
  linearSloth,
  linearSpeed,
  maxError,
  observedOrder,
  sourceIn,
} from '../../support/exact.js';

const BETWEEN_NODES = [0.37, 0.5, 0.81];
const tilted = linearSpeed(2000, (dimensions) => (dimensions === 2 ? [0.3, 0.4] : [0.2, 0.2, 0.4]));

// The limits are eikonalfm's errors on case G. test/large has the larger grids.
describe('firstArrivals in smooth media', () => {
  // Rays bend away from the rows a step from the source. Taking them as straight there gives 0.012 ms.
  for (const [place, cells] of Object.entries({ on: [0, 0, 0], beside: [0.02, 0.02, 0.02] }))
    it(`gathers no error along the rows next to a source ${place} a node`, () => {
      expect(errorMs(tilted, 101, 3, { cells })).to.be.below(0.004);
    });

  for (const [name, model] of Object.entries({ caseG, tilted, linearSloth, fisheye })) {
    it(`${name}: 0.019 ms on 201², at second order`, () => {
      expect(errorMs(model, 201, 2)).to.be.below(0.019);
      expect(errorMs(model, 201, 2, { cells: BETWEEN_NODES })).to.be.below(0.019);
      // On finer grids the error sinks to float32's rounding, near 0.001 ms.
      expect(observedOrder(errorMs(model, 53, 2), errorMs(model, 105, 2))).to.be.above(1.9);
    });

    it(`${name}: 0.057 ms on 101³, at second order (slow)`, () => {
      const error = errorMs(model, 101, 3, { cells: BETWEEN_NODES });
      expect(error).to.be.below(0.057);
      expect(observedOrder(errorMs(model, 51, 3, { cells: BETWEEN_NODES }), error)).to.be.above(1.9);
    });

    it(`${name}: float64 is second order too (slow)`, () => {
      const [coarse, fine] = [101, 201].map((nodes) => errorMs(model, nodes, 2, { precision: 'float64' }));
      expect(fine).to.be.below(0.019);
      expect(observedOrder(coarse, fine)).to.be.above(1.9);
    });
  }

  it('beats eikonalfm on a stronger lens, where that errs by 0.0178 and 0.0547 ms', () => {
    expect(errorMs(fisheyeOf(4000), 201, 2)).to.be.below(0.0178);
    expect(errorMs(fisheyeOf(4000), 101, 3)).to.be.below(0.0547);
  });

  for (const precision of PRECISIONS) {
    it(`order 1 is first order in ${precision}`, () => {
      const [coarse, fine] = [101, 201].map((nodes) => errorMs(caseG, nodes, 2, { order: 1, precision }));
      expect(observedOrder(coarse, fine)).to.be.within(0.9, 1.1);
    });

    it(`a gradient given by cell converges faster than first order in ${precision}`, () => {
      const [coarse, fine] = [101, 201].map((nodes) =>
        errorMs(caseG, nodes, 2, { sampling: 'cell', precision }),
      );
      expect(fine).to.be.below(0.6);
      expect(observedOrder(coarse, fine)).to.be.above(1.2);
    });
  }

  it('stays second order with unequal spacing', () => {
    const [coarse, fine] = [1, 2].map((times) => {
      const grid = new Grid({ shape: [40 * times + 1, 200 * times + 1], spacing: [100 / times, 20 / times] });
      const source = sourceIn(grid, BETWEEN_NODES);
      const table = firstArrivals(isotropic({ grid, velocity: caseG.velocity }), { source });
      return maxError(table, (p) => caseG.time(source, p));
    });
    expect(observedOrder(coarse, fine)).to.be.above(1.9);
  });

  it('gives the same times from millimetres to thousands of kilometres', () => {
    const tables = [1e-7, 1, 1e3].map((scale) => {
      const grid = new Grid({ shape: [61, 61], spacing: (scale * 4000) / 60, origin: -scale * 500 });
      const medium = isotropic({ grid, velocity: (_x, z) => scale * 2000 + 0.5 * z });
      return firstArrivals(medium, { source: [scale * 1234, scale * 567] });
    });
    for (const table of tables) {
      table.values.forEach((time, node) => {
        expect(time).to.be.closeTo(tables[1].values[node], 1e-6);
      });
    }
  });
});

describe('firstArrivals in a uniform medium', () => {
  for (const [precision, rounding] of [
    ['float32', 2e-6],
    ['float64', 1e-11],
  ]) {
    it(`is exact to rounding in ${precision}, for any grid and source`, () => {
      const property = fc.property(grids(100), places, samplings, orders, (grid, place, sampling, order) => {
        const source = place.in(grid);
        const medium = isotropic({ grid, velocity: 1500, sampling });
        const table = firstArrivals(medium, { source, order, precision });
        const cell = Math.min(...grid.spacing);
        let worst = 0;
        table.values.forEach((time, node) => {
          const r = distance(source, grid.position(node));
          worst = Math.max(worst, Math.abs(1500 * time - r) / (r + cell));
        });
        expect(worst).to.be.below(rounding);
      });
      forAll(precision === 'float32' ? 400 : 100, property);
    });
  }

  it('is exact on a large grid too, where many nodes are updated at once', () => {
    for (const shape of [
      [700, 500],
      [70, 80, 60],
    ]) {
      const grid = new Grid({ shape, spacing: 1 });
      const source = shape.map((count) => 0.4137 * count);
      const table = firstArrivals(isotropic({ grid, velocity: 1 }), { source });
      expect(maxError(table, (p) => distance(source, p))).to.be.below(1e-6 * shape[0]);
    }
  });
});
