import { expect } from 'chai';
import { expectClose } from '../support/checks.js';
import { csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("users' own files", () => {
  const folder = scratchFolder();
  const valuesIn = (name) => [...parseNpy(folder.bytes(name)).values];

  describe('stations in degrees', () => {
    const FDSN = [
      '#Network | Station | Location | Channel | Latitude | Longitude | Elevation | Depth | SensorDescription | StartTime',
      'AA|ONE|  |LHZ|40.0|-111.0|1000.0|2.0|Sensor; new|2014-08-01T00:00:00',
      'AA|ONE|  |LHZ|40.0|-111.0|1000.0|0.0|Sensor, old|2010-07-23T00:00:00',
      'AA|TWO||LHZ|41.0|-111.0|998.0|0.0||2010-01-01T00:00:00',
      'BB|TWO||LHZ|40.5|-110.0|0.0|0.0||2010-01-01T00:00:00',
    ];
    const MODEL = 'v.npy --spacing 0.5,0.5,5 --origin 248,39,-5';
    beforeEach(() => folder.write('v.npy', npyBytes('<f4', [5, 6, 4], new Float32Array(120).fill(6))));

    it('put the model on a sphere, with one point for each FDSN station', () => {
      folder.write('s.txt', FDSN.join('\r\n'));
      const summary = folder.summary(
        `table ${MODEL} --sources s.txt --receivers s.txt --out t.csv --plot t.svg`,
      );
      expect(summary.grid).to.include({ geographic: true, radius: 6371 });
      const rows = csvRows(folder.text('t.csv')).slice(0, 3);
      expect(rows.map(({ receiver }) => receiver)).to.deep.equal(['ONE', 'AA.TWO', 'BB.TWO']);
      expect(Number(rows[1].time)).to.be.closeTo((2 * 6371.998 * Math.sin(Math.PI / 360)) / 6, 1e-4);
      expect(folder.text('t.svg')).to.include('longitude (°)');
    });

    it('are the same after a spreadsheet has saved the FDSN text with tabs', () => {
      for (const [name, separator] of [
        ['bars', '|'],
        ['tabs', '\t'],
      ]) {
        folder.write('s.txt', FDSN.join('\n').replace(/ *\| */g, separator));
        folder.summary(`table ${MODEL} --sources s.txt --out ${name}.npy`);
      }
      expect(folder.text('tabs.npy.json')).to.equal(folder.text('bars.npy.json'));
    });

    it('are one place at -111 and 249, and the sphere is stored with the tables', () => {
      for (const lon of [-111, 249])
        folder.summary(`table ${MODEL} --geographic --source ${lon},40,0 --out t${lon}.npy`);
      expect(folder.bytes('t-111.npy').equals(folder.bytes('t249.npy'))).to.equal(true);
      expect(folder.summary('info t249.npy')).to.include({ geographic: true });
    });

    it('are refused if a station has moved, or the model is flat, or the depths have no unit', () => {
      folder.write('s.txt', [...FDSN, 'AA|ONE||LHZ|40.1|-111.0|1000.0|0.0||2020-01-01T00:00:00'].join('\n'));
      folder.refuses(`table ${MODEL} --sources s.txt --out t.npy`, 'Line 6', 'AA.ONE', 'epoch');
      folder.summary('convert v.npy flat.rsf --spacing 100 --length-unit km');
      folder.write('other.rsf', folder.text('flat.rsf'));
      folder.write('s.txt', FDSN.join('\n'));
      folder.refuses('table other.rsf --sources s.txt --out t.npy', 'flat, with no map projection');
      folder.write('v.npy', npyBytes('<f4', [5, 6, 4], new Float32Array(120).fill(6000)));
      folder.refuses(`table ${MODEL} --sources s.txt --out t.npy`, '--length-unit');
    });
  });

  it('offers --zero-is-void for water in a shear model, and then leaves the water unreached', () => {
    folder.write('vs.txt', '0 0 0 0 0\n100 100 100 100 100\n100 100 100 100 100\n');
    const command = 'table vs.txt --axes zx --spacing 10 --source 0,10 --out t.npy';
    folder.refuses(command, '--zero-is-void');
    folder.summary(`${command} --zero-is-void --plot t.png`);
    expect(valuesIn('t.npy').slice(12, 14)).to.deep.equal([Number.POSITIVE_INFINITY, Math.fround(0.4)]);
    folder.write('r.csv', 'name,x,z\nBOAT,20,0\n');
    folder.refuses(`${command} --zero-is-void --receivers r.csv`, 'Receiver BOAT', 'void');
  });

  it("keeps a station's name as text in a CSV, a picture and a file's name", () => {
    folder.write('m.json', '{"grid": {"shape": [3, 3], "spacing": 1}, "velocity": 1, "lengthUnit": "km"}');
    folder.write('s.csv', 'name,x,z\n"=1+1</text><script>",0,0\n"@a,""b""",2,0\n');
    folder.summary('table m.json --sources s.csv --receivers s.csv --out t.csv --plot t.svg');
    expect(folder.text('t.csv').split('\n')[2]).to.equal(`'=1+1</text><script>,"'@a,""b""",2`);
    expect(folder.text('t.svg')).not.to.include('<script>');
    for (const name of ['../up', 'a/b', 'two words', '..']) {
      folder.write('s.csv', `name,x,z\n${name},0,0\n`);
      folder.refuses('table m.json --sources s.csv --out time/t.hdr', 'cannot label');
    }
  });

  describe('convert', () => {
    const column = [1000, 1000, 1000, 100, 1000, 4000, 2000, 1000, 3000];
    beforeEach(() =>
      folder.write('v.npy', npyBytes('<f4', [3, 9], Float32Array.from([...column, ...column, ...column]))),
    );
    const downNodes = (speeds, step) =>
      step * (sum(speeds.map((v) => 1 / v)) - (1 / speeds[0] + 1 / speeds.at(-1)) / 2);

    it('resamples so that the vertical time is kept, coarser or finer, on nodes or by cell', () => {
      for (const [step, count] of [
        [40, 3],
        [2.5, 33],
      ]) {
        expect(folder.summary(`convert v.npy r.npy --spacing 10 --resample 10,${step}`).shape).to.deep.equal([
          3,
          count,
        ]);
        expect(downNodes(valuesIn('r.npy').slice(0, count), step)).to.be.closeTo(downNodes(column, 10), 1e-7);
      }
      folder.summary('convert v.npy r.npy --spacing 10 --sampling cell --resample 30,22.5');
      expect(sum(valuesIn('r.npy').map((v) => 22.5 / v))).to.be.closeTo(sum(column.map((v) => 10 / v)), 1e-7);
    });

    it('smooths slowness by a Gaussian, which damps a sine as theory says', () => {
      const slowness = (k, damping) => 1 + 0.5 * damping * Math.sin((2 * Math.PI * k) / 20);
      folder.write(
        'w.npy',
        npyBytes(
          '<f8',
          [2, 100],
          new Float64Array(200).map((_, n) => 1 / slowness(n % 100, 1)),
        ),
      );
      folder.summary('convert w.npy s.npy --spacing 10 --smooth 30');
      const damping = Math.exp(-(((2 * Math.PI * 3) / 20) ** 2) / 2);
      expectClose(
        valuesIn('s.npy').slice(20, 80),
        Array.from({ length: 60 }, (_, k) => 1 / slowness(k + 20, damping)),
        1e-4,
      );
    });

    it('keeps voids out of the means', () => {
      folder.write('vs.txt', '0 500 500 500 500\n0 0 500 500 500\n');
      folder.refuses('convert vs.txt s.npy --spacing 1 --smooth 2', '--zero-is-void');
      folder.summary('convert vs.txt s.npy --spacing 1 --smooth 2 --zero-is-void');
      expectClose(valuesIn('s.npy'), [0, 500, 500, 500, 500, 0, 0, 500, 500, 500], 1e-9);
    });

    it("cuts a window, also across a whole sphere's seam", () => {
      expect(folder.summary('convert v.npy w.npy --spacing 10 --window 0,10,25,50').origin).to.deep.equal([
        0, 20,
      ]);
      expect(valuesIn('w.npy').slice(0, 4)).to.deep.equal(column.slice(2, 6));
      folder.write('g.npy', npyBytes('<f4', [4, 2], Float32Array.of(1, 1, 2, 2, 3, 3, 4, 4)));
      expect(
        folder.summary('convert g.npy w.npy --geographic --spacing 90,10 --window -90,90,0,10').origin,
      ).to.deep.equal([270, 0]);
      expect(valuesIn('w.npy')).to.deep.equal([4, 4, 1, 1, 2, 2]);
      folder.refuses('convert v.npy x.npy --spacing 10 --window 0,90,0,10', '0 to 20');
    });
  });
});
