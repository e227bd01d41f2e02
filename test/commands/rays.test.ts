import { expect } from 'chai';
import { allArrivals, traceRays } from 'raybeam';
import { readEarthModel, readMultivaluedTables, readRayModel } from 'raybeam/node';
import { expectClose, expectRejection } from '../support/checks.js';
import { csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { DEGREE, environmentText, expectRelative, parseArrivals, parseRays } from '../support/rays.js';

const numbers = (rows, name) => rows.map((row) => Number(row[name]));
const GRID = { shape: [41, 21], spacing: 10 };
const LAYERS = {
  grid: GRID,
  layers: [
    { velocity: 1000, vs: 500 },
    { velocity: 2000, vs: 1100 },
  ],
  interfaces: [{ name: 'base', depth: 50 }],
};
const PLANET = '0 10 5.5 3\n3000 10 5.5 3\n3000 8 0 10\n6000 8 0 10\n';

describe('raybeam rays and raybeam arrivals', () => {
  const folder = scratchFolder();
  const writeJson = (value) => folder.write('m.json', JSON.stringify(value));
  const writeField = (name, read, [nx, nz] = GRID.shape) =>
    folder.write(
      name,
      npyBytes(
        '<f8',
        [nx, nz],
        new Float64Array(nx * nz).map((_, node) => read(10 * Math.floor(node / nz), 10 * (node % nz))),
      ),
    );

  it('write a fan with its ends, and draw it', () => {
    writeField('v.npy', (_x, z) => 1000 + 10 * z);
    const summary = folder.summary(
      'rays v.npy --spacing 10 --source 0,0 400,0 --angles -45,45 --count 3 --out r.csv --plot r.svg',
    );
    expect(summary).to.deep.include({ rays: 6, ends: { 'left-model': 6 }, integrator: 'simd' });
    const last = csvRows(folder.text('r.csv')).findLast(({ source, ray }) => source === '0' && ray === '2');
    expectClose(
      ['time', 'x', 'z', 'takeoff'].map((name) => Number(last[name])),
      [Math.acosh(3) / 10, 200, 0, 45],
      1e-3,
    );
    expect(folder.text('r.svg').match(/#ff5a3c" stroke-width="1.3"/g)).to.have.length(3);
  });

  it('list arrivals with their paths, report a shadow, and do not depend on the threads', () => {
    writeField('v.npy', (_x, z) => 1000 + 10 * z, [81, 21]);
    folder.write('r.csv', 'name,x,z\nnear,200,0\nfar,800,0\n');
    const command = 'arrivals v.npy --spacing 10 --source 0,0 10,0 --receivers r.csv';
    const summary = folder.summary(`${command} --out a.csv --paths p.csv --threads 2 --plot a.svg`);
    expect(summary).to.deep.include({ method: 'rays', arrivals: 2, shadowed: ['far from 0', 'far from 1'] });
    expect(folder.text('a.csv')).to.match(
      /^source,receiver,time,amplitude,phase,takeoff,incidence,azimuth,caustics,/,
    );
    const [near, far] = csvRows(folder.text('a.csv'));
    expectClose(
      ['time', 'takeoff', 'incidence', 'azimuth'].map((name) => Number(near[name])),
      [Math.acosh(3) / 10, 45, 135, 90],
      1e-4,
    );
    expect(far).to.include({ receiver: 'far', time: 'Infinity', amplitude: '0', code: 'shadow' });
    expect(Math.max(...numbers(csvRows(folder.text('p.csv')), 'z'))).to.be.closeTo(41.42, 0.02);
    folder.summary(`${command} --out b.csv --threads 1`);
    expect(folder.text('b.csv')).to.equal(folder.text('a.csv'));
  });

  it('take layers and codes from a JSON medium, which tables take too', () => {
    writeJson(LAYERS);
    folder.write('r.csv', '300,0\n');
    folder.summary(
      'arrivals m.json --source 0,0 --receivers r.csv --out a.csv --code base:h --code',
      'S base:r',
    );
    const rows = csvRows(folder.text('a.csv'));
    expect(rows.map(({ code }) => code)).to.deep.equal(['P base:h', 'S base:r']);
    expectClose(numbers(rows, 'time'), [0.473205 / 2, 0.632456], 1e-6);
    folder.summary('table m.json --source 0,0 --receivers r.csv --out t.csv');
    expectClose(numbers(csvRows(folder.text('t.csv')), 'time'), [0.473205 / 2], 1e-3);
  });

  it('store multivalued tables, whole or picked', async () => {
    writeJson({ ...LAYERS, lengthUnit: 'm' });
    const summary = folder.summary('arrivals m.json --source 100,20 200,20 --out all.npz --plot f.svg');
    expect(summary).to.include({ method: 'wavefront', mostAtNode: 2 });
    const [, { source, table }] = await readMultivaluedTables(folder.path('all.npz'));
    expect(source).to.deep.equal({ name: '1', position: [200, 20] });
    expectClose(
      table.atNode(23 * 21 + 2).flatMap(({ time, takeoff }) => [time, takeoff]),
      [0.03, 90 * DEGREE, Math.hypot(0.03, 0.06), Math.atan(0.5)],
      1e-4,
    );
    expect(folder.summary('info all.npz')).to.include({ content: 'arrivals', arrivals: summary.arrivals });
    folder.summary('arrivals m.json --source 200,20 --pick strongest --out t.npy');
    expect(parseNpy(folder.bytes('t.npy')).values).to.deep.equal(table.pick('strongest').time);
    folder.refuses('table all.npz --source 0,0 --out x.npy', 'multivalued');
    folder.write('cut.npz', folder.bytes('all.npz').fill(7, 9000, 9010));
    await expectRejection(readMultivaluedTables(folder.path('cut.npz')), 'bad-file', 'checksum');
  });

  it('read the archive of version 1, of a source at (0, 10) under a free surface', async () => {
    const [{ table }] = await readMultivaluedTables('test/fixtures/v1/arrivals.npz');
    expectClose(
      table.atNode(4 * 4 + 1).flatMap(({ time, amplitude, phase }) => [time, amplitude, phase]),
      [0.04, 40 ** -0.5, 0, Math.hypot(0.04, 0.02), Math.hypot(40, 20) ** -0.5, Math.PI],
      1e-4,
    );
  });

  it('read a density, a Q, a flow and a stiffness, in their units', async () => {
    const units = { grid: GRID, lengthUnit: 'm', velocityUnit: 'km/s' };
    const across = async (medium, options = {}) => {
      const model = await readRayModel(writeJson({ ...units, ...medium }), options);
      return traceRays(model.medium, { source: [0, 100], directions: [[1, 0]] }).rays[0];
    };
    writeField('rho.npy', (x) => 1 + (3 * x) / 400);
    const lossy = await across({ velocity: 2, density: 'rho.npy', q: 50 });
    expectClose([lossy.time, lossy.amplitude, lossy.tStar], [0.2, 0.1, 0.004], 1e-9);
    expectClose([(await across({ velocity: 2, vs: 1, q: 50, qs: 20 }, { phase: 'S' })).tStar], [0.02], 1e-9);
    expectRelative((await across({ velocity: 0.3, flow: [0.1, 0] })).time, 1, 1e-9);
    expectRelative(
      (await across({ stiffness: { c11: 32, c13: 5, c33: 20, c55: 6 }, density: 2 })).time,
      0.1,
      1e-9,
    );
    const profiled = {
      layers: [{ velocity: { depths: [0, 200], values: [1, 3] }, density: 1 }],
      bottom: { beyond: { velocity: 9, density: 1 } },
    };
    const { medium } = await readRayModel(writeJson({ ...units, ...profiled }));
    const [[ray]] = allArrivals(medium, { source: [0, 0], receivers: [[0, 0]], code: 'bottom:r' }).arrivals;
    expectClose([ray.time, ray.amplitude * Math.sqrt(ray.spreading)], [0.2 * Math.log(3), 0.5], 1e-8);
    writeField('fast.npy', () => 4);
    folder.write('dip.csv', 'x,z\n0,150\n400,50\n');
    const dipping = await across({
      layers: [{ velocity: 2 }, { velocity: 'fast.npy' }],
      interfaces: [{ depth: 'dip.csv' }],
    });
    expectClose([dipping.times[dipping.path.findIndex(([x]) => Math.abs(x - 200) < 1e-6)]], [0.1], 1e-9);
    expect(dipping.code).to.equal('P 1:r');
    writeJson({ ...units, velocity: 0.3, flow: [0.1, 0] });
    folder.refuses('table m.json --source 0,0 --out t.npy', 'flow', 'raybeam rays');
  });

  it('warn of a rough model, until it is smoothed as they say', () => {
    writeField('v.npy', (_x, z) => (z < 100 ? 1000 : 2000));
    const notesOf = (more) =>
      folder.summary(`rays v.npy --spacing 10 --source 0,0 --count 1 --out r.csv${more}`).notes.join();
    expect(notesOf('')).to.include('--smooth 40,40');
    expect(notesOf(' --smooth 40,40')).not.to.include('rough');
  });

  it("run a Bellhop environment with no flag, and write Bellhop's files beside it", () => {
    folder.write('sea.env', environmentText({ depths: '2\n50 200 /', ranges: '2\n0 0.4 /' }));
    folder.summary('arrivals sea.env');
    const { frequency, sources, depths, ranges, lists } = parseArrivals(folder.text('sea.arr'));
    expect([frequency, sources, depths, ranges]).to.deep.equal([100, [50], [50, 200], [0, 400]]);
    expect(lists[0].map(({ length }) => length)).to.deep.equal([0, 3, 0, 4]);
    const [length, angle] = [Math.hypot(400, 100), Math.atan(0.25) / DEGREE];
    expectClose(
      Object.values(lists[0][1][1]),
      [1 / length, 180, length / 1500, 0, -angle, angle, 1, 0],
      1e-8,
    );

    folder.summary('arrivals sea.env --method wavefront --out w.arr');
    expectClose(
      parseArrivals(folder.text('w.arr')).lists[0][1].flatMap(Object.values),
      lists[0][1].flatMap(Object.values),
      1e-4,
    );

    expect(folder.summary('info sea.env')).to.deep.include({
      format: 'bellhop',
      shape: [401, 161],
      max: 1500,
    });
    folder.summary('rays sea.env');
    const { header, rays } = parseRays(folder.text('sea.ray'));
    expect(header.slice(1)).to.deep.equal(['100', '1 1 1', '11 1', '0', '200', "'rz'"]);
    expect(header[0]).to.have.length(52);
    expect(rays.map((ray) => ray.angle)).to.deep.equal([-40, -32, -24, -16, -8, 0, 8, 16, 24, 32, 40]);
    expectClose(
      [rays[4].top, rays[4].bottom, ...rays[4].path.at(-1)],
      [1, 0, 1000, 1000 * Math.tan(8 * DEGREE) - 50],
      1e-6,
    );
  });

  it('write eigenrays for the run type E, binary arrivals for a, and use a beam pattern', () => {
    folder.write('e.env', environmentText({ run: 'E' }));
    folder.summary('rays e.env');
    expect(
      parseRays(folder.text('e.ray')).rays.map(({ top, bottom, path }) =>
        [top, bottom, ...path.at(-1)].join(),
      ),
    ).to.deep.equal(['0,0,400,50', '1,0,400,50', '0,1,400,50']);
    folder.write('b.env', environmentText({ run: 'a *' }));
    folder.write('b.sbp', '2\n-90 -20\n90 -20\n');
    folder.summary('arrivals b.env');
    const [bytes, records] = [folder.bytes('b.arr'), []];
    for (let at = 0; at < bytes.length; at += 8 + bytes.readInt32LE(at))
      records.push(bytes.subarray(at + 4, at + 4 + bytes.readInt32LE(at)));
    expect([
      records[0].toString(),
      records[4].readDoubleLE(4),
      records[6].readInt32LE(0),
      records.length,
    ]).to.deep.equal(["'2D'", 400, 3, 10]);
    expectClose([records[7].readFloatLE(0), records[7].readFloatLE(8)], [0.1 / 400, 400 / 1500], 1e-7);
  });

  it('give named phases in a 1-D Earth', async () => {
    expect((await readEarthModel(folder.write('p.nd', PLANET))).radius).to.equal(6000);
    const summary = folder.summary(
      'arrivals p.nd --phase P,PcP --depth 0 --distance 60,130 --out a.csv --paths p.csv --plot e.svg',
    );
    expect([summary.phases.map(({ name }) => name), summary.shadowed]).to.deep.equal([['P', 'PcP'], [130]]);
    const reflected = Math.hypot(3000, 3000 * (Math.sqrt(3) - 1)) / 5;
    expectClose(numbers(csvRows(folder.text('a.csv')).slice(0, 2), 'time'), [600, reflected], 1e-5);
    expect(Math.max(...numbers(csvRows(folder.text('p.csv')), 'depth'))).to.be.closeTo(3000, 1e-3);
    expect(folder.run('rays p.nd --phase P --distance 60').stdout).to.match(
      /60.00 +P +600.00 +9.069 +60.00 +120.00/,
    );
  });

  it('refuse bad input, and leave no file', () => {
    writeJson(LAYERS);
    folder.write('p.nd', PLANET);
    folder.write('r.csv', 'name,x,z\nA,1,1\nB,1,900\n');
    folder.write('deep.env', environmentText({ depths: '1\n235 /' }));
    folder.refuses('arrivals m.json --source 0,0 --receivers r.csv --out a.csv', '"B"', '900', '200');
    folder.refuses('arrivals m.json --source 0,0 --out a.npy', '--pick');
    folder.refuses('arrivals m.json --source 0,0 --out a.npz --code moho:r', 'moho');
    folder.refuses('rays m.json --source 0,0', '--out');
    folder.refuses('rays m.json --source 0,0 --out r.ray --smooth 5', 'layers');
    folder.refuses('arrivals deep.env', '235', '200');
    folder.refuses('rays deep.env --spacing 5', '--spacing');
    folder.refuses('arrivals p.nd --phase P --depth 5', '--distance');
    folder.refuses('arrivals p.nd --phase P --distance 5 --bounces 1', '--bounces');
    folder.refuses('arrivals m.json --phase P --distance 5', '.tvel');
  });
});
