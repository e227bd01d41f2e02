import { expect } from 'chai';
import { firstArrivals } from 'raybeam';
import { parseTableStore } from 'raybeam/formats';
import { readModel, writeTables } from 'raybeam/node';
import { below } from '../support/checks.js';
import { scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';
import { counted, largestChange } from '../support/stores.js';

describe('a compact store of Marmousi at 0.1 ms', () => {
  const folder = scratchFolder();
  const sources = Array.from({ length: 8 }, (_, shot) => [200 + 1250 * shot, 8]);

  for (const kind of ['smooth', 'hard'])
    it(`is 10 times smaller than float32, and holds the tolerance at every node: ${kind}`, async () => {
      const { medium } = await readModel(dataFile(`marmousi/marm${kind}.dat`), {
        shape: [384, 122],
        spacing: 24,
      });
      await writeTables(medium, { sources, storeTolerance: 1e-4, threads: 1, out: folder.path('t.rbt') });
      const file = counted(folder.bytes('t.rbt'));
      below('share of float32', file.size / (4 * medium.grid.size * sources.length), 0.1);

      const store = parseTableStore(file);
      store.at(7, [5000, 2000]);
      below('share read for one time', file.bytesRead / file.size, 0.05);
      sources.forEach((source, index) => {
        expect(largestChange(store.values(index), firstArrivals(medium, { source }).values)).to.be.at.most(
          1e-4,
        );
      });
    });
});
