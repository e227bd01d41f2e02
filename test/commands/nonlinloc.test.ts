import { expect } from 'chai';
import { expectClose } from '../support/checks.js';
import { floatsIn, scratchFolder } from '../support/files.js';

const MODEL = ['VGOUT model/m', 'VGTYPE P', 'VGTYPE S', 'LAYER 0 5 0 2.5 0 2.7 0'];
const SECTION = [
  'VGGRID 2 21 11 0 0 -1 1 1 1 SLOW_LEN',
  'GTFILES model/m time/t P',
  'GTMODE GRID2D ANGLES_YES',
];
const VOLUME = [
  'VGGRID 9 11 7 -4 -5 0 1 1 1 SLOW_LEN',
  'GTFILES model/m time/t S',
  'GTMODE GRID3D ANGLES_YES',
];

/** Quality, dip and azimuth. */
const anglesAt = (bytes, node) => [
  bytes.readUInt16LE(4 * node) % 16,
  (bytes.readUInt16LE(4 * node) >> 4) / 10,
  bytes.readUInt16LE(4 * node + 2) / 10,
];

describe('raybeam nonlinloc', () => {
  const folder = scratchFolder();
  const control = (...lines) => folder.write('run/c.in', `${lines.flat().join('\n')}\n`);
  const run = (...lines) => folder.summary('nonlinloc', control(...lines));
  const refuses = (lines, ...parts) => {
    control(lines);
    folder.refuses('nonlinloc run/c.in', ...parts);
  };
  const stationIn = (name) => folder.text(name).split('\n')[1].split(' ').slice(1).map(Number);

  it("writes NonLinLoc's files in 2-D, passing over other programs' statements", () => {
    folder.write('run/stations.in', 'GTSRCE A XYZ 70 80 0.5 1.5 # a comment\nGTSRCE A XYZ 0 0 0 0\n');
    const { notes } = run(
      'CONTROL 1 54321',
      'TRANS NONE',
      MODEL,
      SECTION,
      'INCLUDE run/stations.in',
      'LOCSIG someone',
      'GT_PLFD 1e-3 0',
    );
    expect(folder.list('model')).to.deep.equal(['m.P.mod.buf', 'm.P.mod.hdr', 'm.S.mod.buf', 'm.S.mod.hdr']);
    expect(folder.list('time')).to.deep.equal(
      ['A.angle', 'A.time', 'mod'].flatMap((name) => [`t.P.${name}.buf`, `t.P.${name}.hdr`]),
    );
    expect(folder.text('time/t.P.A.time.hdr')).to.equal(
      '1 21 11  0.000000 0.000000 -1.000000  1.000000 1.000000 1.000000 TIME2D FLOAT\nA 70.000000 80.000000 -1.000000\nTRANSFORM  NONE\n\n',
    );
    expect([...floatsIn(folder.bytes('model/m.S.mod.buf'))]).to.deep.equal(
      Array(2 * 21 * 11).fill(Math.fround(0.4)),
    );
    expect(floatsIn(folder.bytes('time/t.P.A.time.buf'))[12 * 11 + 5]).to.be.closeTo(13 / 5, 3e-5);
    expectClose(anglesAt(folder.bytes('time/t.P.A.angle.buf'), 12 * 11 + 5), [9.5, 112.6, 1], 0.5);
    expect(anglesAt(folder.bytes('time/t.P.A.angle.buf'), 0)).to.deep.equal([0, 200, 400]);
    expect(notes).to.have.length(1);
  });

  it('gives the same 3-D times from the layers and from the model grid that they made', () => {
    const station = 'GTSRCE B XYZ 1.5 -2.25 0.3 0';
    expect(run('TRANS NONE', MODEL, VOLUME, station).times[0].from).to.equal('layers');
    const fromLayers = [...floatsIn(folder.bytes('time/t.S.B.time.buf'))];
    expect(fromLayers[0]).to.be.closeTo(Math.hypot(5.5, 2.75, 0.3) / 2.5, 1e-4);
    expect(run('TRANS NONE', VOLUME.slice(1), station).times[0].from).to.equal('grid');
    expectClose([...floatsIn(folder.bytes('time/t.S.B.time.buf'))], fromLayers, 1e-4);
    // From (-3, 4, 5) the station lies to the south-east, and above.
    expectClose(
      anglesAt(folder.bytes('time/t.S.B.angle.buf'), (1 * 11 + 9) * 7 + 5).slice(1),
      [121.4, 144.2],
      0.3,
    );
  });

  it('marches a 2-D model grid, and writes inclinations', () => {
    run('TRANS NONE', MODEL, SECTION[0]);
    run('TRANS NONE', SECTION[1], 'GTMODE GRID2D ANGLES_INCLINATION', 'GTSRCE A XYZ 9 9 -1 0');
    expect(floatsIn(folder.bytes('time/t.P.A.time.buf'))[12 * 11 + 5]).to.be.closeTo(13 / 5, 1e-5);
    expect(floatsIn(folder.bytes('time/t.P.A.inclination.buf'))[12 * 11 + 5]).to.be.closeTo(112.6, 0.2);
  });

  // The positions are those that Grid2Time 7.1 writes.
  for (const [transform, place, x, y] of [
    ['SIMPLE 43.75 7.5 25', 'LATLON 44.9 9.3', 182.533844, 55.976796],
    ['SIMPLE -17 179.5 0', 'LATLONDM 16 0 S 179 15 W', 133.609464, 111.19508],
    ['SDC 43.75 7.5 -10', 'LATLONDS 44 54 0 N 9 17 60 e', 119.213641, 150.780141],
    ['LAMBERT WGS-84 -43.75 170 -43 -45 15', 'LATLONDM 42 30S 172 15E', 213.945638, 83.826819],
    ['TRANS_MERC Bessel 43.75 7.5 5', 'LATLON 44.9 9.3', 152.886419, 116.466948],
    ['TRANS_MERC WGS-84 0 9 0 1 500000 0.9996', 'LATLON 44.9 9.3', 523.685683, 4971.885273],
    ['AZIMUTHAL_EQUIDIST Airy 43.75 7.5 30', 'LATLON 44.9 9.3', 187.684658, 41.241326],
    ['NONE', 'LATLON 44.9 9.3', 9.3, 44.9],
  ]) {
    it(`places a station under TRANS ${transform}`, () => {
      run(`TRANS ${transform}`, MODEL, SECTION, `GTSRCE A ${place} 0 1`);
      expectClose(stationIn('time/t.P.A.time.hdr'), [x, y, -1], 2e-6);
    });
  }

  it('takes degrees on a sphere under TRANS GLOBAL, from layers and from a grid', () => {
    const times = ['GTFILES model/m time/t P', 'GTMODE GRID3D ANGLES_NO', 'GTSRCE A LATLON 0 -179 0 0'];
    for (const model of [[MODEL, 'VGGRID 9 5 6 178 -1 0 0.5 0.5 10 VELOCITY'], []]) {
      run('TRANS GLOBAL', ...model, times);
      expect(floatsIn(folder.bytes('time/t.P.A.time.buf'))[2 * 6]).to.be.closeTo(
        (2 * 6371 * Math.sin((1.5 * Math.PI) / 180)) / 5,
        1e-3,
      );
    }
  });

  it("lets `table` place stations in degrees on a model grid, by the grid's projection", () => {
    run('TRANS SIMPLE 0 0 0', MODEL, VOLUME[0]);
    folder.write('s.csv', 'name,lat,lon,depth\nA,0.01,0.02,1\n');
    folder.summary('table model/m.P.mod.hdr --sources s.csv --out t.npy');
    expectClose(JSON.parse(folder.text('t.npy.json')).sources[0].position, [2.223902, 1.111951, 1], 1e-6);
  });

  it('lets `table` take a model of two planes as 2-D or 3-D, as its sources are', () => {
    run('TRANS NONE', MODEL, SECTION[0]);
    for (const [sources, shape] of [
      ['10,2\n', [22, 12]],
      ['x,y,z\n1,10,2\n', [3, 22, 12]],
    ]) {
      folder.write('s.csv', sources);
      expect(folder.summary('table model/m.P.mod --sources s.csv --out t.npy').grid.shape).to.deep.equal(
        shape,
      );
    }
  });

  it("keeps a 2-D grid's station on the map through conversions", () => {
    run('TRANS NONE', MODEL, SECTION, 'GTSRCE A XYZ 70 80 0 1');
    folder.summary('convert time/t.P.A.time.hdr t.npy');
    folder.summary('convert t.npy back.hdr');
    expect(folder.text('back.A.time.hdr')).to.equal(folder.text('time/t.P.A.time.hdr'));
  });

  it('refuses by name and line what it lacks or cannot read, and writes nothing', () => {
    const good = ['TRANS NONE', ...MODEL, ...SECTION, 'GTSRCE A XYZ 0 0 0 0'];
    refuses([...good, 'POLYGON2 1 3'], 'line 10', 'POLYGON2');
    refuses([...good, 'TRANS UTM 32'], 'line 10', '"UTM"');
    refuses([...good, 'LAYER 5 fast 0 3 0 2 0'], 'line 10', '"fast"');
    refuses([...good, 'GTSRCE HIGH XYZ 0 0 0 3'], 'Station HIGH', 'z = -3');
    refuses([...good, 'GTSRCE ../../x XYZ 0 0 0 0'], 'line 10', 'cannot label');
    refuses([...good, 'GTSRCE a XYZ 0 0 0 0'], 'share a file');
    refuses([...good, 'INCLUDE run/c.in'], 'nested more than 8');
    refuses([...good, 'VGGRID 9000 9000 9000 0 0 0 1 1 1 SLOW_LEN'], '216000000');
    refuses(good.slice(1), 'no TRANS');
    refuses(['TRANS NONE', ...SECTION, 'GTSRCE A XYZ 0 0 0 0'], 'model/m.P.mod.hdr', 'no such file');
  });
});
