import { expect } from 'chai';
import { firstArrivals, isotropic } from 'raybeam';
import { readModel } from 'raybeam/node';
import { expectClose } from '../support/checks.js';
import { caseG, cube, maxError } from '../support/exact.js';
import { csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { HUANG, OLIVINE, planeStiffness, qPTime, thomsenModuli, transverseTimes } from '../support/solids.js';

describe('raybeam table, by method and by mode', () => {
  const { path, run, write, text, bytes, summary, refuses } = scratchFolder();
  const grid = { shape: [21, 11], spacing: 100 };
  const json = (name, medium) => write(name, JSON.stringify({ grid, ...medium }));
  const filled = (name, value) => write(name, npyBytes('<f4', grid.shape, new Float32Array(231).fill(value)));
  const column = (name, title) => csvRows(text(name)).map((row) => Number(row[title]));
  const SHALE = { velocity: 3000, vs: 1600, epsilon: 0.2, delta: 0.1, gamma: 0.15 };

  it("reads Thomsen's parameters from numbers and files, in the file's units, for tables and rays alike", async () => {
    filled('vp.npy', 3);
    filled('tilt.npy', 30);
    json('m.json', {
      ...SHALE,
      velocity: 'vp.npy',
      vs: 1.6,
      tilt: 'tilt.npy',
      lengthUnit: 'm',
      velocityUnit: 'km/s',
    });
    write('r.csv', '1730,910\n');
    const exact = (mode) => transverseTimes(thomsenModuli(SHALE), mode, Math.PI / 6)(1230, 810);
    for (const [mode, method] of [
      ['qP', 'marching'],
      ['qSV', 'pddo'],
      ['qSH', 'sweeping'],
    ]) {
      const report = summary(
        `table m.json --source 500,100 --receivers r.csv --out t.csv --mode ${mode} --method ${method}`,
      );
      expect(report).to.include({ method, mode });
      expectClose(column('t.csv', 'time'), [exact(mode)], 1e-6);
    }
    summary('arrivals m.json --source 500,100 --receivers r.csv --out a.csv --mode qSV --smooth 200');
    expectClose(column('a.csv', 'time'), [exact('qSV')], 1e-6);
    expect(
      firstArrivals((await readModel(path('m.json'))).medium, { source: [500, 100] }).at([1730, 910]),
    ).to.be.closeTo(exact('qP'), 1e-6);
  });

  it("estimates each source's error, on the nodes or at receivers, and writes the same tables", () => {
    const square = cube(60, 2);
    const speeds = Float32Array.from({ length: square.size }, (_, node) =>
      caseG.velocity(...square.position(node)),
    );
    write('v.npy', npyBytes('<f4', square.shape, speeds));
    json('m.json', { grid: { shape: square.shape, spacing: square.spacing }, velocity: 'v.npy' });
    const sources = [
      [2000, 0],
      [310, 2200],
    ];
    const command = `table m.json --source ${sources.join(' ')} --order 1 --threads 1`;
    const { errors } = summary(`${command} --out t.npy --estimate-error`);
    expect(errors.map(({ source }) => source)).to.deep.equal(['0', '1']);
    sources.forEach((source, nth) => {
      const values = parseNpy(bytes('t.npy')).values.subarray(nth * square.size, (nth + 1) * square.size);
      const medium = isotropic({ grid: square, velocity: speeds });
      expect(values).to.deep.equal(firstArrivals(medium, { source, order: 1 }).values);
      expect(
        errors[nth].max / maxError({ grid: square, values }, (point) => caseG.time(source, point)),
      ).to.be.within(0.7, 1.5);
      expect(errors[nth].rms).to.be.within(errors[nth].max / 5, errors[nth].max);
    });

    write('r.csv', '3000,1000\n');
    const { stdout } = run(`${command} --receivers r.csv --out t.csv --estimate-error`);
    const [, largest] = /^estimate 1 largest error (\S+) s; RMS \1 s; order/m.exec(stdout);
    expect(
      largest / Math.abs(column('t.csv', 'time')[1] - caseG.time(sources[1], [3000, 1000])),
    ).to.be.within(0.7, 1.5);
  });

  it('refuses an estimate on a tiny grid, and keeps the table if only the coarse grid fails', () => {
    json('m.json', { grid: { shape: [8, 8], spacing: 1 }, velocity: 1 });
    refuses('table m.json --source 0,0 --out t.npy --estimate-error', '9 or more nodes', '8 × 8');
    write(
      'v.npy',
      npyBytes(
        '<f4',
        grid.shape,
        new Float32Array(231).map((_, node) => Number(node % 11 === 5 || node > 200)),
      ),
    );
    json('m.json', { velocity: 'v.npy' });
    const { errors, notes, files } = summary(
      'table m.json --zero-is-void --source 0,500 --out t.npy --estimate-error',
    );
    expect(errors).to.deep.equal([{ source: '0', max: null, rms: null, order: null }]);
    expect(notes.join()).to.include('no error estimate').and.include('too narrow');
    expect(files).to.include('t.npy');
  });

  it('reads a stiffness in 3-D, and records and reports how it was solved', () => {
    const stiffness = OLIVINE.map((row) => row.map((value) => 3.311 * value));
    json('m.json', { grid: { shape: [7, 7, 7], spacing: 1 }, stiffness, density: 3.311 });
    const report = summary('table m.json --source 0,0,0 --order 3 --out t.npy');
    expect(report).to.include({
      method: 'marching',
      order: 3,
      factor: 'averaged',
      stencil: 'cut-cube',
      iterations: 0,
    });
    expect(report.distortion).to.be.closeTo(15.2, 0.05);
    expect(parseNpy(bytes('t.npy')).values.at(-1)).to.be.closeTo(qPTime(OLIVINE, [6, 6, 6]), 1e-6);
    expect(JSON.parse(text('t.npy.json'))).to.include({ version: 1, order: 3, mode: 'qP' });
  });

  it('says when qSV triplicates, and draws that table with its rays again', () => {
    json('m.json', { stiffness: planeStiffness(HUANG), tilt: 20 });
    const report = summary('table m.json --source 1000,0 --mode qSV --out t.npy');
    expect(report).to.include({ method: 'sweeping', triplicates: true });
    expect(report.notes.join()).to.include('latest');
    expect(summary('info t.npy')).to.include({ mode: 'qSV' });
    summary('plot t.npy --model m.json --out t.svg');
    expect(text('t.svg')).to.include('axial qP velocity');
  });

  it('writes t* beside the times, or as a column', () => {
    filled('q.npy', 40);
    json('m.json', { velocity: 2000, q: 'q.npy' });
    write('r.csv', '1200,500\n');
    expect(summary('table m.json --source 0,0 2000,0 --out t.npy').files).to.include.members([
      't.npy',
      't.tstar.npy',
    ]);
    expectClose(
      parseNpy(bytes('t.tstar.npy')).values,
      parseNpy(bytes('t.npy')).values.map((time) => time / 40),
      1e-7,
    );
    expect(summary('info t.tstar.npy').content).to.equal('t*');
    refuses('convert t.tstar.npy t.csv', 'pass for traveltimes');
    json('c.json', { velocity: 2000, imaginaryVelocity: -25, mapping: 'viscoacoustic' });
    summary('table c.json --source 0,0 --receivers r.csv --method weno --out r.npy');
    expectClose(parseNpy(bytes('r.tstar.npy')).values, [0.65 / 40], 1e-8);
    summary('table m.json --source 0,0 --receivers r.csv --out times.csv');
    expectClose(column('times.csv', 'tstar'), [0.65 / 40], 1e-7);
  });

  it('takes scattered points for pddo, and a count of angles for upwind', () => {
    json('m.json', { velocity: 2000 });
    write(
      'p.csv',
      Array.from({ length: 400 }, (_, index) => `${(index * 1236.07) % 2000},${2.5 * index}\n`).join(''),
    );
    for (const flags of ['--method pddo --points p.csv', '--method upwind --angle-count 16']) {
      summary(`table m.json --source 800,500 ${flags} --out t.npy`);
      expect(parseNpy(bytes('t.npy')).values.at(-1)).to.be.closeTo(0.65, 1e-6);
    }
  });

  it('refuses what cannot be, and leaves no file when a method fails', () => {
    json('m.json', SHALE);
    json('bad.json', { ...SHALE, delta: -0.45 });
    refuses('table bad.json --source 0,0 --out t.npy', 'bad.json', 'node (0, 0)', 'delta');
    refuses('table m.json --source 0,0 --method weno --out t.npy', 'anisotropic', 'marching');
    refuses('table m.json --source 0,0 --phase S --out t.npy', '--mode');
    refuses('convert m.json m.npy', 'one array');
    write(
      'v.npy',
      npyBytes(
        '<f4',
        grid.shape,
        new Float32Array(231).map((_, node) => (node % 11 < 3 ? 1000 : 5000)),
      ),
    );
    refuses('table v.npy --spacing 100 --source 1000,0 --method upwind --out t.npy', 'has turned');
    const { status, stderr } = run(
      'table v.npy --spacing 100 --source 1000,0 --method weno --max-iterations 1 --out t.npy',
    );
    expect([status, /node \(/.test(stderr)]).to.deep.equal([1, true]);
  });
});
