import { expect } from 'chai';
import { csvRows, parseNpy, scratchFolder } from '../support/files.js';
import { largestChange } from '../support/stores.js';

describe('smaller tables, by the command', () => {
  const folder = scratchFolder();
  const grid = { shape: [41, 22], spacing: 0.1 };
  beforeEach(() =>
    folder.write('m.json', JSON.stringify({ grid, velocity: 2, lengthUnit: 'km', velocityUnit: 'km/s' })),
  );
  const WINDOW = 'table m.json --source 0,0.5 --window 1,3,0,2.1 --decimate 4,2 --out';
  /** The times on that window's 6 × 11 nodes. */
  const exact = Array.from(
    { length: 66 },
    (_, node) => Math.hypot(1 + 0.4 * Math.floor(node / 11), 0.2 * (node % 11) - 0.5) / 2,
  );

  for (const out of ['t.h5', 't.rsf', 't.hdr', 't.rbt --store-tolerance 1e-6'])
    it(`describe a window that leaves the source out, in ${out}`, () => {
      const notes = folder.summary(`${WINDOW} ${out}`).notes.join();
      expect(notes).to.include('end at z = 2, not 2.1');
      expect(notes.includes('TIME2D')).to.equal(out === 't.hdr');
      const { shape, spacing, origin, sources } = folder.summary(`convert ${out.split(' ')[0]} t.npy`);
      expect([shape, spacing, origin, sources[0].position]).to.deep.equal([
        [6, 11],
        [0.4, 0.2],
        [1, 0],
        [0, 0.5],
      ]);
      expect(largestChange(parseNpy(folder.bytes('t.npy')).values, exact)).to.be.below(1e-5);
    });

  it("give a CSV the window's coordinates, on a sphere and across the date line", () => {
    const globe = { shape: [21, 11], spacing: [0.1, 10], origin: [179, 0], geographic: true };
    folder.write(
      's.json',
      JSON.stringify({ grid: globe, velocity: 5, lengthUnit: 'km', velocityUnit: 'km/s' }),
    );
    folder.summary('table s.json --source 179,50 --window 179.8,-179.6,20,60 --decimate 2 --out t.csv');
    const rows = csvRows(folder.text('t.csv'));
    expect([rows.length, Number(rows[11].x).toFixed(6), rows[11].z]).to.deep.equal([12, '180.400000', '60']);
    for (const { x, z, time } of rows) {
      const chord2 =
        6321 ** 2 + (6371 - z) ** 2 - 2 * 6321 * (6371 - z) * Math.cos(((x - 179) * Math.PI) / 180);
      expect(Number(time)).to.be.closeTo(Math.sqrt(chord2) / 5, 1e-3);
    }
  });

  it('are converted to a store, described and drawn', () => {
    folder.summary(`${WINDOW} t.npy`);
    folder.summary('convert t.npy t.rbt --store-tolerance 1e-5');
    const { format, min, max, notes } = folder.summary('info t.rbt');
    expect([format, notes.join()]).to.satisfy(([name, text]) => name === 'rbt' && text.includes('0.00001 s'));
    expect(largestChange([min, max], [Math.min(...exact), Math.max(...exact)])).to.be.below(2e-5);
    folder.summary('plot t.rbt --model m.json --out over.svg');
    expect(folder.text('over.svg')).to.match(/>[\d.]+ s</);
    folder.refuses('plot t.rbt --model m.json --spacing 0.15', 'The tables have 6 × 11');
    folder.write('cut.rbt', folder.bytes('t.rbt').subarray(0, -9));
    folder.refuses('convert cut.rbt cut.npy', 'cut.rbt', 'cut short');
  });
});
