import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { expectRefusal } from '../../support/checks.js';

describe('Grid', () => {
  it('takes unequal spacing and any origin', () => {
    const grid = new Grid({ shape: [4, 5, 6], spacing: [1, 2, 3], origin: [-1, 10, 0.5] });
    expect(grid.end).to.deep.equal([2, 18, 15.5]);
    expect(grid.size).to.equal(120);
    expect(grid.position((1 * 5 + 2) * 6 + 3)).to.deep.equal([0, 14, 9.5]);
  });

  it('keeps its bounds through rounding', () => {
    const grid = new Grid({ shape: [100, 100], spacing: 0.2 });
    const medium = isotropic({ grid, velocity: 1 });
    expect(firstArrivals(medium, { source: [19.8, 19.8] }).values.at(-1)).to.equal(0);
    expectRefusal(() => firstArrivals(medium, { source: [20, 0] }), 'outside-grid', 'x = 20', '0 to 19.8.');
    const far = new Grid({ shape: [100, 100], spacing: 0.01, origin: 5432109.87 });
    expect(far.contains([5432110.86, 5432109.87])).to.equal(true);
    expect(far.contains([5432110.8601, 5432109.87])).to.equal(false);
  });

  it('refuses a bad shape, spacing or origin', () => {
    for (const shape of [[], [5, 1], [5, 2.5], [2, 2, 2, 2], 5, undefined, ['5', '5']]) {
      expectRefusal(() => new Grid({ shape, spacing: 1 }), 'invalid-grid', 'shape');
    }
    for (const spacing of [0, -1, Number.NaN, [1], [1, 2, 3], '1', undefined]) {
      expectRefusal(() => new Grid({ shape: [5, 5], spacing }), 'invalid-grid', 'spacing');
    }
    expectRefusal(
      () => new Grid({ shape: [5, 5], spacing: 1, origin: [0, 1 / 0] }),
      'invalid-grid',
      'origin',
    );
    expectRefusal(() => new Grid({ shape: [5, 5], spacing: 1e-9, origin: 1e9 }), 'invalid-grid', 'rounding');
    expectRefusal(() => new Grid({ shape: [5, 5], spacing: 1, step: 2 }), 'unknown-option', 'step');
  });

  it('takes 600³ nodes and refuses more', () => {
    expect(new Grid({ shape: [600, 600, 600], spacing: 1 }).size).to.equal(216e6);
    expectRefusal(
      () => new Grid({ shape: [601, 600, 600], spacing: 1 }),
      'too-large',
      '216360000',
      '216000000',
    );
    expectRefusal(() => new Grid({ shape: [2, 1e6 + 1], spacing: 1 }), 'too-large');
  });
});

describe('isotropic', () => {
  const grid = new Grid({ shape: [3, 4], spacing: 10, origin: [100, 0] });

  it('reads a function at nodes, or at the centres of cells', () => {
    const velocity = (x, z) => x + z / 10;
    expect([...isotropic({ grid, velocity }).velocity.subarray(3, 6)]).to.deep.equal([103, 110, 111]);
    expect([...isotropic({ grid, velocity, sampling: 'cell' }).velocity]).to.deep.equal([
      105.5, 106.5, 107.5, 115.5, 116.5, 117.5,
    ]);
  });

  it('copies an array, so later changes do not reach it', () => {
    const velocity = new Float32Array(12).fill(5);
    const medium = isotropic({ grid, velocity });
    velocity.fill(-1);
    expect(firstArrivals(medium, { source: [100, 0] }).at([100, 30])).to.be.closeTo(6, 1e-6);
  });

  it('names the place and the value of a bad speed', () => {
    for (const bad of [Number.NaN, 0, -1500, Number.POSITIVE_INFINITY, null]) {
      const velocity = Array(12).fill(1500).with(6, bad);
      expectRefusal(
        () => isotropic({ grid, velocity }),
        'invalid-medium',
        `is ${bad} at node (1, 2)`,
        '(110, 20)',
      );
    }
  });

  it('gives both counts for an array of the wrong length', () => {
    expectRefusal(() => isotropic({ grid, velocity: new Float32Array(11) }), 'invalid-medium', '11', '12');
    expectRefusal(
      () => isotropic({ grid, velocity: new Float32Array(12), sampling: 'cell' }),
      'invalid-medium',
      '12',
      '6',
    );
  });

  it('refuses other bad arguments', () => {
    expectRefusal(() => isotropic({ grid, velocity: '1500' }), 'invalid-medium', '"1500"');
    expectRefusal(() => isotropic({ grid: { shape: [3, 4] }, velocity: 1 }), 'invalid-argument', 'new Grid');
    expectRefusal(() => isotropic({ grid, velocity: 1, sampling: 'edge' }), 'invalid-argument', '"cell"');
    expectRefusal(() => isotropic(), 'invalid-argument');
  });
});

describe('firstArrivals, given bad input,', () => {
  const grid = new Grid({ shape: [11, 6], spacing: 100 });
  const medium = isotropic({ grid, velocity: 1500 });

  it('names a source outside the model and the limit', () => {
    expectRefusal(() => firstArrivals(medium, { source: [0, 1000] }), 'outside-grid', 'z = 1000', '0 to 500');
    expectRefusal(() => firstArrivals(medium, { source: [0, 0, 0] }), 'invalid-argument', '2-D');
    expectRefusal(() => firstArrivals(medium, { source: [0, Number.NaN] }), 'invalid-argument', 'NaN');
    expectRefusal(() => firstArrivals(medium, {}), 'invalid-argument', 'source');
  });

  it('refuses unknown options and values', () => {
    const source = [0, 0];
    expectRefusal(() => firstArrivals(medium, { source, threads: 2 }), 'unknown-option', 'threads');
    expectRefusal(() => firstArrivals(medium, { source, order: 3 }), 'invalid-argument', '1 or 2');
    expectRefusal(() => firstArrivals(medium, { source, method: 'magic' }), 'invalid-argument', 'marching');
    expectRefusal(() => firstArrivals(grid, { source }), 'invalid-argument', 'isotropic');
  });

  it('offers float64 for speeds that float32 cannot hold, whatever the times', () => {
    const tiny = isotropic({ grid: new Grid({ shape: [3, 3], spacing: 1e-50 }), velocity: 1e-50 });
    expectRefusal(() => firstArrivals(tiny, { source: [0, 0] }), 'invalid-medium', 'float64');
  });

  it('offers float64 for a contrast that float32 cannot hold', () => {
    const extreme = isotropic({ grid, sampling: 'cell', velocity: (x) => (x < 500 ? 1 : 1e9) });
    expectRefusal(() => firstArrivals(extreme, { source: [0, 0] }), 'invalid-medium', 'float64');
    expect(firstArrivals(extreme, { source: [0, 0], precision: 'float64' }).at([1000, 0])).to.be.closeTo(
      500,
      1e-5,
    );
  });
});
