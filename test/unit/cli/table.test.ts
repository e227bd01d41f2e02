import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { expectClose } from '../../support/checks.js';
import { COMMAND, csvRows, floatsIn, npyBytes, parseNpy, scratchFolder } from '../../support/files.js';
import { missingOf, until } from '../../support/jobs.js';

const uniform = (shape, spacing, velocity, more = {}) =>
  JSON.stringify({ grid: { shape, spacing }, velocity, ...more });

describe('raybeam table', () => {
  const folder = scratchFolder();
  beforeEach(() => folder.write('m.json', uniform([9, 9], 10, 2000)));

  it('writes [source, x, y, z] with a sidecar, in the order of memory', () => {
    folder.write('cube.json', uniform([4, 5, 6], [1, 2, 3], 1));
    const summary = folder.summary('table cube.json --source 1,4,9 --out new/t.npy');
    const { shape, values } = parseNpy(folder.bytes('new/t.npy'));
    expect(shape).to.deep.equal([1, 4, 5, 6]);
    expectClose([values[0], values[(1 * 5 + 2) * 6 + 3]], [9.899495, 0], 1e-5);
    expect(JSON.parse(folder.text('new/t.npy.json'))).to.deep.include({
      version: 1,
      grid: { shape: [4, 5, 6], spacing: [1, 2, 3], origin: [0, 0, 0] },
      sources: [{ name: '0', position: [1, 4, 9] }],
      method: 'marching',
    });
    expect(summary.notes.join()).to.include('consistent');
    expect(folder.list('new')).to.deep.equal(['t.npy', 't.npy.json']);
  });

  it('takes negative points, several after one flag, and flags before the model', () => {
    folder.summary('table --origin -40,-40 --source -40,-40 -10,0 --source=0,0 m.json --out t.npy');
    const { shape, values } = parseNpy(folder.bytes('t.npy'));
    expect(shape).to.deep.equal([3, 9, 9]);
    expectClose([values[0], values[81], values[162]], [0, 0.025, Math.hypot(40, 40) / 2000], 1e-8);
  });

  it('writes times at receivers in full precision, by name or number', () => {
    folder.write('s.csv', 'name,x,z\nA,13,27\nB,0,0\n');
    folder.write('r.csv', '43,67\n1,1\n');
    folder.summary('table m.json --sources s.csv --receivers r.csv --precision float64 --out t.csv');
    expect(folder.text('t.csv')).to.match(/^source,receiver,time\n/);
    const rows = csvRows(folder.text('t.csv'));
    expect(rows.map(({ source, receiver }) => source + receiver)).to.deep.equal(['A0', 'A1', 'B0', 'B1']);
    expectClose([Number(rows[0].time), Number(rows[3].time)], [0.025, Math.SQRT2 / 2000], 1e-14);
    folder.summary('table m.json --sources s.csv --receivers r.csv --out t.npy');
    const { shape, values } = parseNpy(folder.bytes('t.npy'));
    expect(shape).to.deep.equal([2, 2]);
    expectClose(
      [...values],
      rows.map(({ time }) => Number(time)),
      1e-8,
    );
  });

  it('writes every node to a CSV without receivers', () => {
    folder.summary('table m.json --source 0,0 --out t.csv');
    const row = csvRows(folder.text('t.csv'))[3 * 9 + 4];
    expectClose(Object.values(row).map(Number), [0, 31, 0.025, 30, 40], 1e-8);
  });

  it('makes one wave from timed points', () => {
    folder.write('s.csv', 'x,z,time (ms)\n0,0,100\n80,80,0\n');
    folder.summary('table m.json --sources s.csv --combine --out t.npy');
    const { shape, values } = parseNpy(folder.bytes('t.npy'));
    expect(shape).to.deep.equal([1, 9, 9]);
    expect(values[0]).to.be.closeTo(Math.hypot(80, 80) / 2000, 1e-7);
  });

  it('writes RSF with depth first and sources last', () => {
    folder.summary('table m.json --spacing 10,5 --length-unit m --source 0,0 80,0 --out t.rsf');
    expect(folder.text('t.rsf')).to.match(
      /n1=9 d1=5 .*unit1="m"\n\tn2=9 d2=10 .*\n\tn3=2 [\s\S]*in="t.rsf@"/,
    );
    expect(floatsIn(folder.bytes('t.rsf@'))[81 + 8]).to.be.closeTo(Math.hypot(80, 40) / 2000, 1e-7);
  });

  it("writes NonLinLoc grids in km, under each station's name", () => {
    folder.write('cube.json', uniform([3, 4, 5], 500, 2000, { lengthUnit: 'm' }));
    folder.write('s.csv', 'name,x,y,z\nAA,0,0,0\nBB,1000,250,2000\n');
    folder.summary('table cube.json --sources s.csv --out time/net.P.hdr');
    expect(folder.list('time')).to.deep.equal(
      ['AA.time.buf', 'AA.time.hdr', 'BB.time.buf', 'BB.time.hdr'].map((end) => `net.P.${end}`),
    );
    expect(folder.text('time/net.P.BB.time.hdr').split(/\s+/).join(' ')).to.equal(
      '3 4 5 0.000000 0.000000 0.000000 0.500000 0.500000 0.500000 TIME FLOAT BB 1.000000 0.250000 2.000000 TRANSFORM NONE ',
    );
    expect(floatsIn(folder.bytes('time/net.P.AA.time.buf'))[4]).to.be.closeTo(1, 1e-6);
  });

  it('draws the isochrons and the rays to the receivers', () => {
    folder.write('r.csv', '80,0\n80,80\n0,80\n');
    folder.summary('table m.json --length-unit m --source 5,5 --receivers r.csv --out t.csv --plot t.svg');
    const svg = folder.text('t.svg');
    for (const label of ['x (m)', 'z (m)', 'velocity (m/s)', '0.02 s']) expect(svg).to.include(`>${label}<`);
    expect(svg.match(/<polyline[^>]*#ff5a3c/g)).to.have.length(3);
  });

  it('stops with status 2 at a bad speed, naming its place and value', () => {
    for (const speed of [Number.NaN, -1500, 0]) {
      folder.write('v.npy', npyBytes('<f4', [3, 4], new Float32Array(12).fill(1500).with(6, speed)));
      folder.refuses(
        'table v.npy --spacing 10 --source 0,0 --out t.npy',
        'v.npy',
        `is ${speed} at node (1, 2)`,
        '(10, 20)',
      );
    }
  });

  it('stops with status 2 at a bad file', () => {
    folder.write('v.bin', new Float32Array(12).fill(1500));
    folder.write('cut.npy', npyBytes('<f4', [3, 4], new Float32Array(12)).subarray(0, -8));
    folder.refuses('table v.bin --shape 3,5 --spacing 1 --source 0,0 --out t.npy', '12', '15');
    folder.refuses('table cut.npy --spacing 1 --source 0,0 --out t.npy', 'needs 12', 'hold 10');
    folder.refuses('table none.npy --spacing 1 --source 0,0 --out t.npy', 'none.npy', 'no such file');
    folder.refuses(
      'table v.bin --shape 2000,2000,2000 --spacing 1 --source 0,0,0 --out t.npy',
      '8000000000',
      '216000000',
    );
  });

  it('stops with status 2 at bad points or flags', () => {
    folder.write('r.csv', 'name,x,z\nFAR,0,500\n');
    folder.refuses('table m.json --source 0,0 0,1000 --out t.npy', 'Source 1', 'z = 1000', '0 to 80');
    folder.refuses(
      'table m.json --source 0,0 --receivers r.csv --out t.csv --plot t.png',
      'Receiver FAR',
      'z = 500',
    );
    folder.refuses('table m.json --out t.npy', '--sources');
    folder.refuses('table m.json --source 0,zero --out t.npy', '0,zero');
    folder.refuses('table m.json --source 0,0 --out t.npy --plot t.jpg', '.png');
    folder.refuses('table m.json --source 0,0 --out t.npy --colour red', '--colour');
    folder.refuses('table m.json --source 0,0 --out t.hdr', '--length-unit');
  });

  it('stops with status 2 where the output cannot go, and with 1 and no file when the disk is full', () => {
    folder.refuses('table m.json --source 0,0 --out m.json/deeper/t.npy', 'Cannot write there');
    folder.write('big.json', uniform([600, 600], 1, 1));
    const limited = `ulimit -f 100; "${process.execPath}" "${COMMAND}" table big.json --source 0,0 --out t.npy`;
    const { status, stderr } = spawnSync('sh', ['-c', limited], { cwd: folder.path(), encoding: 'utf8' });
    expect([status, folder.list()], stderr).to.deep.equal([1, ['big.json', 'm.json']]);
  });

  it('will not write over its input', () => {
    folder.write('v.npy', npyBytes('<f4', [3, 4], new Float32Array(12).fill(1500)));
    folder.refuses('table v.npy --spacing 1 --source 0,0 --out ./v.npy', 'is an input');
  });

  it('shows a stack trace only with --debug, and an error object with --json', () => {
    expect(folder.run('table m.json --source 0,99 --out t.npy --debug').stderr).to.match(/^\s+at /m);
    expect(
      JSON.parse(folder.run('table m.json --source 0,99 --out t.npy --json').stdout).error.code,
    ).to.equal('outside-grid');
  });

  it('keeps its finished work under no final name, and exits with 1, when interrupted', async () => {
    folder.write('big.json', uniform([600, 600], 1, 1));
    folder.write('s.csv', '1,1\n'.repeat(5000));
    folder.write('r.csv', '2,2\n');
    const args = 'table big.json --sources s.csv --receivers r.csv --out t.csv'.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder.path() });
    const exit = once(child, 'exit');
    await until(
      () => child.exitCode !== null || missingOf(folder.path('t.csv'))?.length < 5000,
      'one is saved',
    );
    child.kill('SIGINT');
    expect(await exit).to.deep.equal([1, null]);
    expect(folder.list()).to.deep.equal(['big.json', 'm.json', 'r.csv', 's.csv', 't.csv.unfinished']);
  });
});
