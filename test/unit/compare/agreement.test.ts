import { expect } from 'chai';
import { anisotropic, Grid, isotropic, ocean } from 'raybeam';
import { compared, nodesWhere } from '../../support/agreement.js';
import { below, expectRejection } from '../../support/checks.js';

const meanOver = (nodes, rule) => nodes.reduce((total, node) => total + rule(node), 0) / nodes.length;

describe('compareMethods (slow)', () => {
  it('finds agreement in a smooth gradient whose grid is too coarse for waves', async () => {
    const grid = new Grid({ shape: [15, 12], spacing: 100 });
    const done = [];
    const found = await compared(isotropic({ grid, velocity: (_, z) => 1500 + 0.3 * z }), [510, 720], 12, {
      onProgress: (progress) => done.push(progress.done),
    });
    expect(found.grid.extent).to.deep.equal(grid.extent);
    expect(Math.max(...found.grid.spacing)).to.be.at.most(1500 / 12 / 4);
    expect(found).to.deep.include({ trust: 'yes', notes: [] });
    expect(found.shares).to.include({ rays: 1, beams: 1, table: 1, severalArrivals: 0, noArrival: 0 });
    below('gradient, rays', Math.max(...found.maps.rays.filter(Number.isFinite)), 0.05);
    expect(found.verdict[0]).to.equal(
      'Yes: at 12 Hz, rays are within 20% of the full wave in 100% of the model.',
    );
    const near = nodesWhere(found.grid, (x, z) => Math.hypot(x - 510, z - 720) < 130);
    expect(near.map((node) => found.maps.rays[node])).to.deep.equal(near.map(() => Number.NaN));
    expect([done[0], done.at(-1)]).to.deep.equal([0, 100]);
  });

  describe('where the squared slowness falls linearly', () => {
    // Rays from the origin are parabolas. Their envelope is a caustic, with two rays on one side and none on the other.
    const beyondCaustic = (x, z) => (z - 24 + (x * x) / 96) / Math.hypot(1, x / 48);
    const medium = isotropic({
      grid: new Grid({ shape: [61, 25], spacing: 1, origin: [-4, -6] }),
      velocity: (_, z) => (1 - z / 24) ** -0.5,
    });
    let [low, high] = [];
    before(async () => {
      [low, high] = [await compared(medium, [0, 0], 0.12), await compared(medium, [0, 0], 0.7)];
    });

    it('maps the caustic and its shadow, where beams do better than rays', () => {
      const { grid, maps, shares, verdict } = high;
      const band = (from, to) =>
        nodesWhere(grid, (x, z) => x > 36 && beyondCaustic(x, z) > from && beyondCaustic(x, z) < to);
      expect(meanOver(band(0.3, 99), (node) => maps.arrivals[node])).to.equal(0);
      expect(meanOver(band(-1.5, -0.3), (node) => Number(maps.arrivals[node] === 2))).to.equal(1);
      const shadow = nodesWhere(grid, (x, z) => beyondCaustic(x, z) > 0).length / grid.size;
      expect(shares.noArrival).to.be.closeTo(shadow, 0.01);
      const [rays, beams] = [maps.rays, maps.beams].map((map) =>
        meanOver(band(-0.5, 1), (node) => map[node]),
      );
      expect(rays).to.be.above(0.7);
      below('beams on the caustic', beams, rays / 3);
      const lit = nodesWhere(grid, (x, z) => x > 3 && x < 16 && Math.abs(z) < 4);
      below(
        'rays far from it',
        meanOver(lit, (node) => maps.rays[node]),
        0.1,
      );
      expect(verdict.join(' ')).to.include('--method beams').and.include('in shadow');
    });

    it('finds more agreement at a higher frequency', () => {
      expect(high.shares.rays).to.be.above(low.shares.rays + 0.05);
      expect(high.shares.beams).to.be.above(low.shares.beams + 0.05);
    });
  });

  it('agrees in 3-D', async () => {
    const grid = new Grid({ shape: [4, 3, 3], spacing: 1 });
    const medium = isotropic({ grid, velocity: (_x, _y, z) => 1 + 0.01 * z });
    const { shares } = await compared(medium, [1, 1.2, 0.9], 0.7, { tolerance: 0.1 });
    expect(shares).to.include({ rays: 1, table: 1 });
  });
});

describe('compareMethods', () => {
  const grid = new Grid({ shape: [31, 21], spacing: 1 });

  it('skips a method that cannot take the medium', async () => {
    const found = await compared(anisotropic({ grid, velocity: 2, vs: 1, epsilon: 0.2 }), [15, 10], 0.5);
    expect(found).to.include({ trust: 'unknown', wave: undefined, grid });
    expect(found.shares).to.include({ rays: undefined, beams: undefined, table: 1 });
    expect(found.notes.join()).to.match(/full wave is skipped.*anisotropic/);
  });

  it('refuses a grid that is too large before any work, and names a frequency that would do', async () => {
    const medium = isotropic({ grid: new Grid({ shape: [3, 3, 3], spacing: 50 }), velocity: 1 });
    // An accepted job says so as it starts, and is stopped there.
    const started = (frequency) =>
      compared(medium, [1, 1, 1], frequency, {
        onProgress: () => {
          throw new Error('It started.');
        },
      });
    const { message } = await expectRejection(started(5), 'too-large', 'limit');
    const named = Number(/A frequency of (\S+) would do/.exec(message)[1]);
    expect(await started(named).catch((error) => error.message)).to.equal('It started.');
    await expectRejection(started(1.05 * named), 'too-large');
  });

  it('refuses bad input', async () => {
    const medium = isotropic({ grid, velocity: 1 });
    for (const [more, code, part] of [
      [{ frequency: 0 }, 'invalid-argument', 'frequency'],
      [{ frequency: 0.02 }, 'invalid-argument', 'within a wavelength'],
      [{ source: [40, 0] }, 'outside-grid', 'The source'],
      [{ tolerance: 20 }, 'invalid-argument', 'tolerance'],
      [{ bounces: 2 }, 'invalid-argument', 'reflector'],
      [{ method: 'born' }, 'unknown-option', 'method'],
      [{ signal: AbortSignal.abort() }, 'cancelled', 'cancelled'],
    ])
      await expectRejection(compared(medium, [15, 10], 1, more), code, part);
    const sea = ocean({ grid, velocity: 1, sourceShape: 'line' });
    await expectRejection(compared(sea, [3, 0], 1), 'invalid-argument', 'free surface');
  });
});
