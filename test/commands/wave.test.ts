import { cpSync } from 'node:fs';
import { expect } from 'chai';
import { csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { H, sampled } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('raybeam wave', () => {
  const folder = scratchFolder();
  const bump = (z) => Math.exp(-(((z - 0.04) / 0.004) ** 2));
  beforeEach(() => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [20, 24], spacing: 10 }, velocity: 1000 }));
    folder.write('line.json', JSON.stringify({ grid: { shape: [129], spacing: 0.001 }, velocity: 1500 }));
    folder.write('r.csv', 'name,x,z\nfar,173,205\nnear,100,100\nedge,0,230\n');
  });

  it('takes an initial pressure to a time, from a file of rows of depth', () => {
    const mode = (x, z) => Math.sin((Math.PI * x) / 190) * Math.sin((2 * Math.PI * z) / 230);
    folder.write(
      'p0.npy',
      npyBytes(
        '<f8',
        [24, 20],
        sampled(480, 1, (at) => mode(10 * (at % 20), 10 * Math.floor(at / 20))),
      ),
    );
    const summary = folder.summary(
      'wave m.json --initial p0.npy --axes zx --time 0.31 --boundary dirichlet --precision float64 --out p.npy --plot p.svg',
    );
    expect(summary).to.deep.include({
      method: 'pstd',
      backend: 'cpu',
      files: ['p.svg', 'p.npy.json', 'p.npy'],
    });
    const { shape, values } = parseNpy(folder.bytes('p.npy'));
    const swing = Math.cos(310 * Math.PI * Math.hypot(1 / 190, 2 / 230));
    expect(shape).to.deep.equal([20, 24]);
    expect(
      relativeError(
        values,
        sampled(480, 1, (at) => swing * mode(10 * Math.floor(at / 24), 10 * (at % 24))),
      ),
    ).to.be.below(1e-12);
    expect(folder.text('p.svg')).to.include('m.json at 0.31 s');
    folder.refuses('wave m.json --initial p0.npy --time 1 --out q.npy', '--axes');
    folder.refuses('table p.npy --source 0,0 --out t.npy', 'wavefield');
  });

  it('writes traces on a line, and draws them', () => {
    folder.write('p0.txt', sampled(129, 0.001, bump).join('\n'));
    folder.write('z.csv', 'name,z\nprobe,0.07045\n');
    folder.summary(
      'wave line.json --initial p0.txt --dt 1e-7 --steps 300 --receivers z.csv --out d.csv --plot line.svg --plot-traces d.svg',
    );
    const rows = csvRows(folder.text('d.csv'));
    expect(rows).to.have.length(300);
    expect(rows[203]).to.include({ source: '0', receiver: 'probe', time: '0.0000203' });
    expect(Number(rows[203].pressure)).to.be.closeTo(0.5, 2e-5);
    expect(folder.text('d.svg')).to.include('>probe<');
    folder.refuses('table line.json --source 0,0 --out t.npy');
  });

  it('fires a signal from a file, with its delay, its units and its absorption', () => {
    const signal = (t) => Math.exp(-(((t - 8e-6) / 2e-6) ** 2)) * Math.sin(2e6 * Math.PI * t);
    const medium = {
      grid: { shape: [200], spacing: 0.25 },
      lengthUnit: 'mm',
      velocityUnit: 'm/s',
      velocity: 1500,
      absorption: { decibels: 1, exponent: 0 },
    };
    folder.write('tissue.json', JSON.stringify(medium));
    folder.write(
      's.csv',
      `t,value\n${Array.from(
        sampled(200, 1e-7, (t) => t),
        (t) => `${t},${signal(t)}`,
      ).join('\n')}`,
    );
    folder.write('shots.csv', 'z,time\n5,2e-6\n');
    folder.write('z.csv', '35\n');
    const { timeStep, notes } = folder.summary(
      'wave tissue.json --sources shots.csv --signal s.csv --source-kind mass --time 4e-5 --receivers z.csv --out d.npy',
    );
    const { values } = parseNpy(folder.bytes('d.npy'));
    expect(
      relativeError(
        values,
        sampled(values.length, timeStep, (t) => 7.5e5 * 10 ** (-3 / 20) * signal(t - 22e-6)),
      ),
    ).to.be.below(0.01);
    expect(notes.join()).not.to.include('not used');
  });

  it('keeps snapshots beside traces, and draws isochrons and first arrivals', () => {
    folder.summary(
      'wave m.json --source 50,60 --ricker 15 --dt 0.002 --steps 150 --receivers r.csv --out d.npy --field p.npy --snapshots 0.1,0.2 --plot p.svg --plot-traces d.svg --isochrons',
    );
    expect(['d.npy', 'p.npy'].map((name) => parseNpy(folder.bytes(name)).shape)).to.deep.equal([
      [3, 150],
      [2, 20, 24],
    ]);
    expect(folder.text('p.svg')).to.include('at 0.2 s').and.include('stroke="#111"');
    expect(
      /<path d="([^"]*)" fill="none" stroke="#ff5a3c"/.exec(folder.text('d.svg'))[1].match(/M/g),
    ).to.have.length(3);
  });

  it('gives a steady field, at receivers and as complex values', () => {
    folder.summary('wave m.json --source 50,60 --frequency 20 --receivers r.csv --out a.csv --field p.npy');
    const [{ real, imaginary }] = csvRows(folder.text('a.csv'));
    const { re, im } = H(0, 0.04 * Math.PI * Math.hypot(123, 145));
    expect(relativeError([Number(real), Number(imaginary)], [-im / 4, re / 4])).to.be.below(1e-3);
    expect(folder.text('p.npy')).to.include("'<c8'").and.include('(20, 24)');
  });

  it('opens the files of version 1', () => {
    cpSync('test/fixtures/waves', folder.path(), { recursive: true });
    expect(folder.summary('info snapshots.npy --plot a.svg')).to.deep.include({
      content: 'wavefield',
      shape: [6, 5],
      times: [0.02, 0.04],
    });
    expect(folder.summary('info steady.npy --plot b.svg')).to.deep.include({
      content: 'wavefield',
      frequency: 20,
      notFinite: 0,
    });
    expect(folder.summary('info traces.npy --plot c.svg')).to.deep.include({
      content: 'traces',
      shape: [2, 21],
      spacing: [1, 0.002],
    });
    expect(folder.text('c.svg')).to.include('>north<');
    folder.summary('wave m.json --shape 6,5 --initial snapshots.npy --steps 1 --out again.npy');
    expect([...parseNpy(folder.bytes('again.npy')).values]).to.deep.equal([
      ...parseNpy(folder.bytes('snapshots.npy')).values.subarray(30),
    ]);
  });

  it('refuses bad input, and leaves no file', () => {
    const shot = 'wave m.json --source 50,60 --out p.npy';
    folder.refuses(`${shot} --time 1`, '--ricker');
    folder.refuses(`${shot} --time 1 --ricker 60`, 'spacing of');
    folder.refuses(`${shot} --time 1 --ricker 10 --dt 0.02`, 'unstable', '0.00707');
    folder.refuses(`${shot} --time 1 --ricker 10 --boundary dirichlet/absorbing`, '2 for the axes');
    folder.write('times.csv', 'time,value\n0,\n0.01,\n0.02,\n');
    folder.refuses(`${shot} --time 1 --signal times.csv --dt 0.002`, 'no samples');
    folder.refuses(`${shot} --frequency 10 --ricker 10`, '--ricker does nothing');
    folder.refuses('wave m.json --source 50,60 --frequency 10 --out p.segy', '.npy');
  });
});
