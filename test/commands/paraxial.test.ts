import { expect } from 'chai';
import { readMultivaluedTables } from 'raybeam/node';
import { csvRows, scratchFolder } from '../support/files.js';

describe('raybeam arrivals, by the Eulerian methods', () => {
  const folder = scratchFolder();
  beforeEach(() => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [21, 21], spacing: 10 }, velocity: 1000 }));
    folder.write('shots.csv', 'name,x,z\nwest,0,0\nmiddle,100,0\n');
  });

  for (const method of ['slowness-matching', 'liouville'])
    it(`writes tables by ${method}, and counts the nodes outside the aperture`, async () => {
      const summary = folder.summary(
        `arrivals m.json --method ${method} --aperture 40 --sources shots.csv --out t.npz`,
      );
      const tables = await readMultivaluedTables(folder.path('t.npz'));
      const inside = (x, z, { position }) => Math.abs(x - position[0]) <= z * Math.tan((40 * Math.PI) / 180);
      const wanted = tables.flatMap(({ source, table }) =>
        Array.from(table.counts(), (_, node) => Number(inside(...table.grid.position(node), source))),
      );
      expect(tables.flatMap(({ table }) => [...table.counts()])).to.deep.equal(wanted);
      expect(summary).to.include({
        method,
        aperture: 40,
        outsideAperture: wanted.filter((count) => count === 0).length,
      });
      expect(tables[1].table.method).to.equal(method);
      expect(tables[1].table.atNode(10 * 21 + 20)[0].time).to.be.closeTo(0.2, 1e-5);
    });

  it('lists arrivals at receivers, sideways, and draws their rays alone', () => {
    folder.write('r.csv', 'name,x,z\nahead,200,100\nbelow,100,200\n');
    const summary = folder.summary(
      'arrivals m.json --method liouville --direction +x --aperture 45 --sources shots.csv --receivers r.csv --out a.csv --no-polish --plot a.svg',
    );
    const times = csvRows(folder.text('a.csv')).map(({ time }) => Number(Number(time).toFixed(5)));
    expect(times.filter((_, row) => row !== 2)).to.deep.equal([
      0.22361,
      Number.POSITIVE_INFINITY,
      Number.POSITIVE_INFINITY,
    ]);
    expect(summary.shadowed).to.include('below from west');
    expect(folder.text('a.svg').match(/stroke="#ff5a3c"/g)).to.have.length(1);
  });

  it('draws the fronts of a stored table, over its counts or its model', () => {
    folder.summary('arrivals m.json --method liouville --sources shots.csv --out t.npz --plot own.svg');
    folder.summary('plot t.npz --out counts.svg');
    folder.summary('plot t.npz --name middle --model m.json --out model.svg');
    folder.summary('info t.npz --plot info.svg');
    expect(folder.text('counts.svg'))
      .to.include('source west, fronts every 0.02 s')
      .and.include('>arrivals<');
    expect(folder.text('model.svg')).to.include('source middle').and.include('>velocity');
    expect(folder.text('info.svg')).to.equal(folder.text('counts.svg'));
    // Without the model, the speeds come from the table.
    const [own, guessed] = ['own.svg', 'counts.svg'].map(
      (name) => folder.text(name).match(/M[\d.]+[ ,][\d.]+/g).length,
    );
    expect(guessed / own).to.be.closeTo(1, 0.03);
    folder.refuses('plot t.npz --name east', 'west, middle');
  });

  it('refuses the flags of other methods', () => {
    const start = 'arrivals m.json --source 0,0 --out t.npz';
    folder.refuses(`${start} --aperture 60`, '--aperture', 'slowness-matching');
    folder.refuses(`${start} --method liouville --bounces 1`, '--bounces');
    folder.refuses(`${start} --method slowness-matching --no-polish`, 'polish');
    folder.refuses(`${start} --method liouville --aperture 90`, '85°');
  });
});
