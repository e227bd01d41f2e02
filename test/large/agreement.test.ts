import { expect } from 'chai';
import { Grid, isotropic, layered, ocean } from 'raybeam';
import { compared, nodesWhere } from '../support/agreement.js';
import { below } from '../support/checks.js';
import { asParts, cis, H, mul } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('compareMethods in more kinds of media (heavy)', () => {
  it("takes a grid that is needlessly fine, and judges against Hankel's function", async () => {
    const medium = isotropic({ grid: new Grid({ shape: [151, 101], spacing: 2e-4 }), velocity: 1500 });
    const { grid, wave } = await compared(medium, [0.01, 0.01], 3e5);
    expect(grid.shape).to.deep.equal([49, 33]);
    const nodes = nodesWhere(grid, (x) => x > 0.016);
    const truths = nodes.map((node) => {
      const [x, z] = grid.position(node);
      return mul(cis(Math.PI / 2, 0.25), H(0, 400 * Math.PI * Math.hypot(x - 0.01, z - 0.01)));
    });
    const found = nodes.map((node) => ({ re: wave.pressure.re[node], im: wave.pressure.im[node] }));
    below('the full wave', relativeError(asParts(found), asParts(truths)), 0.01);
  });

  it('does not blame rays for echoes of the absorbing layers, in a long strip whose edges they graze', async () => {
    const grid = new Grid({ shape: [21, 3], spacing: 1 });
    for (const density of [1, (x) => 1 + x / 1e4]) {
      const { shares } = await compared(isotropic({ grid, velocity: 1, density }), [1, 0.3], 1, {
        tolerance: 0.1,
      });
      expect(shares.rays).to.be.above(0.98);
    }
  });

  it('agrees with a density and a loss, and between the walls of a sea', async () => {
    const gridOf = (shape, spacing = 1) => new Grid({ shape, spacing });
    const absorption = { coefficient: 0.004, exponent: 1.5 };
    for (const [medium, source, method] of [
      [
        isotropic({
          grid: gridOf([13, 9]),
          velocity: (_, z) => 1 + 0.01 * z,
          density: (x) => 1 + x / 16,
          absorption,
        }),
        [4, 5],
        'pstd',
      ],
      [ocean({ grid: gridOf([5, 5], [3, 2]), velocity: 1, q: 20, sourceShape: 'line' }), [3, 3], 'born'],
    ]) {
      const { shares, wave } = await compared(medium, source, 0.7, { tolerance: 0.1 });
      expect(wave.method).to.equal(method);
      expect(shares.rays, `${source}`).to.be.above(0.95);
    }
  });

  it('measures in periods how far a head wave leads the earliest ray', async () => {
    const medium = layered({
      grid: new Grid({ shape: [161, 41], spacing: 0.125 }),
      layers: [{ velocity: 1 }, { velocity: 1.5 }],
      interfaces: [{ depth: 3 }],
    });
    const { grid, maps } = await compared(medium, [0, 1], 0.5);
    const leadAt = (x, z) => Math.hypot(x, z - 1) - x / 1.5 - (5 - z) * Math.sqrt(1 - 1.5 ** -2);
    for (const node of nodesWhere(grid, (x, z) => x > 14 && z > 0.1 && z < 2.5))
      expect(maps.table[node]).to.be.closeTo(-0.5 * leadAt(...grid.position(node)), 0.02);
  });
});
