import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { parseTableStore } from 'raybeam/formats';
import { randomStream } from '../support/checks.js';
import { scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';
import { solvedAndStored, storeBytes } from '../support/stores.js';

describe('a NumPy reader of compact stores, written from their description', () => {
  const folder = scratchFolder();

  it('finds the same bits as ours, in every kind of tile', () => {
    const random = randomStream(2);
    const solved = (options, source, tolerance) => {
      const medium = isotropic({ grid: new Grid(options), velocity: () => 5 + random() });
      return solvedAndStored(medium, source, tolerance, { precision: 'float64' }).bytes;
    };
    const odd = { values: Float32Array.of(1, Number.NaN, 3, 4), facts: { points: [] } };
    const stores = [
      readFileSync('test/fixtures/v1/tables.rbt'),
      solved(
        { shape: [35, 6, 9], spacing: [1, 1.3, 0.7], origin: -2 },
        [{ position: [3.1, 0.2, 1], time: 4 }],
        1e-7,
      ),
      solved(
        { shape: [7, 35, 5], spacing: [0.2, 0.1, 9], origin: [10, 40, 0], geographic: true },
        [10.5, 41, 7],
        1e-3,
      ),
      solved({ shape: [9, 67], spacing: [1, 30], geographic: true }, [2, 100], 1e-2),
      storeBytes(new Grid({ shape: [2, 2], spacing: 1 }), [odd], 1e-3),
    ];
    for (const [index, bytes] of stores.entries()) folder.write(`${index}.rbt`, bytes);
    folder.write('read_store.py', readFileSync('test/interop/read_store.py'));
    const kinds = python(
      folder.path(),
      `from read_store import read_store
found = set()
for index in range(${stores.length}):
    tables, kinds = read_store(f'{index}.rbt')
    tables.tofile(f'{index}.bin')
    found |= kinds
print(json.dumps(sorted(found)))`,
    );
    expect(kinds).to.deep.equal([0, 1, 2, 3, 4]);
    stores.forEach((bytes, index) => {
      const store = parseTableStore(bytes);
      const ours = Buffer.concat(
        store.sources.map((_, source) => new Uint8Array(store.values(source).buffer)),
      );
      expect(folder.bytes(`${index}.bin`).equals(ours), `store ${index}`).to.equal(true);
    });
  });
});
