import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { openTableStore, writeTables } from 'raybeam/node';
import { gridPart, slabsIn } from '../../../dist/src/datasets/index.js';
import { expectRefusal, expectRejection } from '../../support/checks.js';
import { caseG } from '../../support/exact.js';
import { parseNpy, scratchFolder } from '../../support/files.js';
import { largestChange } from '../../support/stores.js';

const grid = new Grid({ shape: [21, 16, 12], spacing: [10, 12, 8], origin: [-50, 0, 0] });
const medium = isotropic({ grid, velocity: caseG.velocity, q: 50 });
// The window leaves the first out.
const sources = [[-45, 3, 0], [{ position: [60, 90, 40], time: 0.5 }]];
const smaller = { window: [3, 95, 24, 180, 8, 88], decimate: [3, 1, 2] };
const kept = new Grid({ shape: [5, 14, 6], spacing: [30, 12, 16], origin: [0, 24, 8] });
const onKept = (valueAt) => Array.from({ length: kept.size }, (_, node) => valueAt(kept.position(node)));

describe('smaller tables', () => {
  const folder = scratchFolder();
  const tables = sources.map((source) => firstArrivals(medium, { source }));

  it("hold the whole solve's times and t* on a decimated window", async () => {
    await writeTables(medium, { sources, ...smaller, threads: 1, out: folder.path('t.npy') });
    for (const [name, query] of [
      ['t.npy', 'at'],
      ['t.tstar.npy', 'tStarAt'],
    ]) {
      const { shape, values } = parseNpy(folder.bytes(name));
      expect(shape).to.deep.equal([2, ...kept.shape]);
      expect(
        largestChange(
          values,
          tables.flatMap((table) => onKept((point) => table[query](point))),
        ),
      ).to.be.below(1e-15);
      const { spacing, origin } = kept;
      expect(JSON.parse(folder.text(`${name}.json`)).grid).to.deep.equal({
        shape: kept.shape,
        spacing,
        origin,
      });
    }
  });

  it('go to a store, and t* to a second one', async () => {
    const out = folder.path('t.rbt');
    const files = await writeTables(medium, { sources, ...smaller, storeTolerance: 1e-6, threads: 1, out });
    expect(files).to.have.members([out, folder.path('t.tstar.rbt')]);
    for (const [name, quantity, query] of [
      ['t.rbt', 'time', 'at'],
      ['t.tstar.rbt', 'tstar', 'tStarAt'],
    ]) {
      const store = await openTableStore(folder.path(name));
      expect([store.grid, store.quantity]).to.deep.equal([kept, quantity]);
      tables.forEach((table, source) => {
        expect(
          largestChange(
            store.values(source),
            onKept((point) => table[query](point)),
          ),
        ).to.be.at.most(1e-6);
        expect(store.at(source, [63, 88, 41])).to.be.closeTo(table[query]([63, 88, 41]), 2e-6);
      });
      store.close();
      expectRefusal(() => store.values(0), 'invalid-argument', 'closed');
    }
    await expectRejection(openTableStore(folder.path('none.rbt')), 'cannot-read', 'none.rbt');
  });

  it('are cut from a large table in several slabs (slow)', () => {
    const large = new Grid({ shape: [2200, 2001], spacing: 1 });
    const values = new Float32Array(large.size).map((_, node) => node);
    const slabs = [...slabsIn(gridPart(large, [1, 2199, 1, 2000]).part, values)];
    const joined = new Float32Array(2199 * 2000);
    joined.set(slabs[0]);
    joined.set(slabs[1], slabs[0].length);
    expect(joined.every((value, node) => value === 2002 + node + Math.floor(node / 2000))).to.equal(true);
  });

  it('refuse what cannot be done, before any file is made', async () => {
    const refuses = (options, code, ...parts) =>
      expectRejection(
        writeTables(medium, { sources, ...options, out: folder.path(options.out ?? 't.npy') }),
        code,
        ...parts,
      );
    await refuses({ out: 't.rbt' }, 'invalid-argument', '--store-tolerance');
    await refuses({ storeTolerance: 1e-4 }, 'invalid-argument', '.rbt');
    for (const storeTolerance of [0, -1, Number.NaN, '1e-4'])
      await refuses({ out: 't.rbt', storeTolerance }, 'invalid-argument', 'above 0');
    await refuses({ out: 't.rbt', storeTolerance: 1e-8 }, 'invalid-argument', '1.5e-7', 'float64');
    await refuses({ decimate: 2, receivers: [[0, 0, 0]] }, 'invalid-argument', '--decimate', '--receivers');
    for (const decimate of [0, 1.5, [2, 2], '2'])
      await refuses({ decimate }, 'invalid-argument', 'whole number');
    await refuses({ decimate: 12 }, 'invalid-argument', 'z', 'up to 11');
    await refuses({ window: [0, 10, 0, 10] }, 'invalid-argument', 'two numbers');
    await refuses({ window: 'all' }, 'invalid-argument', 'list of numbers');
    await refuses({ window: [0, 151, 0, 10, 0, 10] }, 'outside-grid', '151', '150');
    await refuses({ window: [8, 2, 0, 10, 0, 10] }, 'outside-grid', '8 to 2');
    await refuses({ window: [0, 10, 0, 10, 0, 0] }, 'outside-grid', 'one node');
    expect(folder.list()).to.deep.equal([]);
  });
});
