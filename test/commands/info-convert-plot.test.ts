import { resolve } from 'node:path';
import { expect } from 'chai';
import { decode } from 'fast-png';
import { expectClose } from '../support/checks.js';
import { floatsIn, npyBytes, parseNpy, scratchFolder } from '../support/files.js';

const speeds = Float32Array.from({ length: 24 }, (_, index) => 1500 + 50 * index);
const GEOMETRY = '--spacing 10,20,5 --origin -5,0,100 --length-unit m --velocity-unit m/s';

describe('raybeam info, convert and plot', () => {
  const folder = scratchFolder();
  beforeEach(() => folder.write('v.npy', npyBytes('<f4', [2, 3, 4], speeds)));

  it('describes a model, for people and for programs', () => {
    expect(folder.summary('info v.npy')).to.deep.include({
      shape: [2, 3, 4],
      min: 1500,
      max: 2650,
      spacing: null,
    });
    expect(folder.run('info v.npy').stdout).to.match(/shape +2 × 3 × 4/);
  });

  it('carries values, geometry and units through each format', () => {
    for (const name of ['a.rsf', 'a.bin', 'a.npy']) {
      folder.summary(`convert v.npy ${name} ${GEOMETRY}`);
      expect(folder.summary(`convert ${name} back.npy`)).to.deep.include({
        spacing: [10, 20, 5],
        origin: [-5, 0, 100],
        units: { length: 'm', velocity: 'm/s' },
      });
      expect(parseNpy(folder.bytes('back.npy'))).to.deep.equal({ shape: [2, 3, 4], values: speeds });
    }
  });

  it("puts each node at the centre of one of NonLinLoc's cells", () => {
    folder.summary('convert v.npy m.P.mod.hdr --spacing 100 --length-unit m');
    expect(folder.text('m.P.mod.hdr')).to.match(
      /^2 3 4 +-0.050000 -0.050000 -0.050000 +0.100000 .* SLOW_LEN FLOAT\n/,
    );
    expectClose(
      [...floatsIn(folder.bytes('m.P.mod.buf'))],
      [...speeds].map((speed) => 100 / speed),
      1e-8,
    );
  });

  it('converts tables with their sources, and reloads them in the same order', () => {
    folder.write(
      'm.json',
      '{"grid": {"shape": [4, 5, 6], "spacing": [1, 2, 3]}, "velocity": 1, "lengthUnit": "km"}',
    );
    folder.summary('table m.json --source 1,4,9 0,0,0 --out t.rsf');
    folder.summary('convert t.rsf t.hdr');
    expect(folder.summary('convert t.0.time.hdr t.npy').sources).to.deep.equal([
      { name: '0', position: [1, 4, 9] },
    ]);
    const { values } = parseNpy(folder.bytes('t.npy'));
    expectClose([values[0], values[45]], [9.899495, 0], 1e-5);
  });

  it('refuses a sidecar that is out of date or from a later version', () => {
    folder.summary(`convert v.npy a.npy ${GEOMETRY}`);
    folder.write('a.npy', npyBytes('<f4', [4, 6], speeds));
    folder.refuses('info a.npy', 'a.npy.json', '2 × 3 × 4', '4 × 6');
    folder.write('a.npy.json', folder.text('a.npy.json').replace('"version": 1', '"version": 2'));
    folder.refuses('info a.npy', 'version is 2');
  });

  it('opens the stored files of format version 1', () => {
    const info = (name) => folder.summary('info', resolve('test/fixtures/v1', name));
    for (const name of ['tables.npy', 'tables.rsf', 'tables.h5']) {
      const tables = info(name);
      expect(tables).to.deep.include({ content: 'traveltimes', shape: [4, 5], spacing: [10, 10], min: 0 });
      expect(tables.sources.map((source) => source.name)).to.deep.equal(['A', 'B']);
      expect(tables.max).to.be.closeTo(0.025, 1e-8);
    }
    expect(info('medium.json')).to.deep.include({
      shape: [4, 5],
      max: 2000,
      units: { length: 'm', velocity: 'm/s' },
    });
    expect(info('model.segy')).to.deep.include({ shape: [4, 5], spacing: [10, 10], max: 2000 });
    expect(info('cells.npy')).to.deep.include({ shape: [3, 4], sampling: 'cell', max: 2000 });
    expect(info('receivers.npy').shape).to.deep.equal([2, 2]);
    expect(info('shale.json')).to.deep.include({ shape: [4, 5], max: 2000 });
    expect(info('shale.tstar.npy')).to.deep.include({ content: 't*', mode: 'qSH', shape: [4, 5] });
    expect(info('shale.tstar.npy').max).to.be.closeTo(0.05 / 25, 1e-8);
  });

  it('draws a PNG with depth downward and colours that follow the speed', () => {
    folder.write('layers.txt', '1000 1000 3000 3000\n1000 1000 3000 3000\n');
    folder.summary('plot layers.txt --spacing 30,10');
    const { width, height, data, channels } = decode(folder.bytes('layers.png'));
    const colourAt = (share) => [
      ...data.subarray(channels * (Math.round(share * height) * width + (width >> 1))).subarray(0, 3),
    ];
    // The two ends of the viridis scale.
    expect(colourAt(0.2)).to.deep.equal([68, 1, 84]);
    expect(colourAt(0.8)).to.deep.equal([253, 231, 37]);
  });

  it('draws three slices of a table over its model, with rays', () => {
    folder.write('s.csv', 'name,x,y,z\nA,0,0,100\n<B>&,0,20,110\n');
    folder.write('r.csv', '5,40,100\n');
    folder.summary(`table v.npy ${GEOMETRY} --sources s.csv --out t.npy`);
    folder.summary(
      `plot t.npy --model v.npy ${GEOMETRY} --name <B>& --receivers r.csv --slice 1,2,103 --out t.svg`,
    );
    const svg = folder.text('t.svg');
    for (const caption of ['x = 1 m', 'y = 2 m', 'z = 103 m', 'source &#60;B&#62;&#38;'])
      expect(svg).to.include(caption);
    expect(svg.match(/<polyline[^>]*#ff5a3c/g)).to.have.length(3);
    folder.refuses('plot t.npy --model v.npy --spacing 1 --out t.png', 'the model has');
    folder.refuses('plot t.npy --name C --out t.png', 'It has: A');
  });

  it('prints its help and its version', () => {
    expect(folder.run('--help')).to.include({ status: 0 });
    expect(folder.run('table --help').stdout).to.include('--receivers');
    expect(folder.run('--version').stdout).to.match(/^\d+\.\d+\.\d+\n$/);
    folder.refuses('tabel', 'table');
  });
});
