import { expect } from 'chai';
import { packetOn, unitBox } from '../support/beams.js';
import { below } from '../support/checks.js';
import { csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { coveredShare, H, onNodes } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('raybeam wave by beams', () => {
  const folder = scratchFolder();
  const grid = unitBox(128, 2);
  const valuesIn = (name) => parseNpy(folder.bytes(name)).values;
  const sea = (run, receivers = '3\n10 90 /\n4\n0.5 2 /', bottom = "'A' 0\n100 1500 0 1 0 /") =>
    `'Lloyd'\n150\n1\n'CVW'\n0 0 100\n0 1500 /\n100 1500 /\n${bottom}\n1\n25 /\n${receivers}\n'${run}'\n0\n-60 60 /\n0 110 2.1\n`;
  beforeEach(() => {
    folder.write(
      'v.npy',
      npyBytes(
        '<f8',
        grid.shape,
        onNodes(grid, (x, z) => 1 + 0.15 * coveredShare(0.04, 1 / 128, x - 0.7, z - 0.55)),
      ),
    );
    folder.write(
      'cylinder.json',
      JSON.stringify({ grid: { shape: grid.shape, spacing: 1 / 128 }, velocity: 'v.npy' }),
    );
    folder.write('m.json', JSON.stringify({ grid: { shape: grid.shape, spacing: 1 / 128 }, velocity: 1 }));
    folder.write('p0.npy', npyBytes('<f8', grid.shape, packetOn(grid, [20, 5], 4)));
    folder.write('r.csv', 'name,x,z\nahead,0.8,0.6\nbehind,0.31,0.45\n');
  });

  it('takes and writes what PSTD does', () => {
    const words =
      'wave m.json --initial p0.npy --time 0.4 --boundary dirichlet/absorbing,periodic --receivers r.csv --snapshots 0.1,0.4';
    folder.summary(`${words} --out a.npy --field fa.npy`);
    const summary = folder.summary(
      `${words} --out b.npy --field fb.npy --method beams --plot p.svg --plot-traces t.svg`,
    );
    expect(summary).to.deep.include({ method: 'beams' });
    expect(summary.beams).to.include.keys('count', 'droppedEnergy', 'lowEnergy');
    below('traces', relativeError(valuesIn('b.npy'), valuesIn('a.npy')), 0.01);
    below('snapshots', relativeError(valuesIn('fb.npy'), valuesIn('fa.npy')), 0.01);
    expect(JSON.parse(folder.text('fb.npy.json'))).to.deep.equal({
      ...JSON.parse(folder.text('fa.npy.json')),
      method: 'beams',
    });
    expect(
      folder.summary(
        `${words} --out c.npy --field fc.npy --method beams --no-correct --reinitialise split --scale 0.8 --tolerance 0.01`,
      ).beams,
    ).to.include({ reinitialise: 'split', scale: 0.8 });
  });

  it('puts PSTD or the Born series in a box, and warns without one', () => {
    const [pulse, box] = [
      'wave cylinder.json --source 0.2,0.5 --ricker 14 --time 0.8',
      '--method hybrid --box 0.63,0.77,0.48,0.62',
    ];
    folder.summary(`${pulse} --out a.npy`);
    expect(folder.summary(`${pulse} --out b.npy ${box}`).coupling.boxLegs).to.be.above(0);
    below('hybrid', relativeError(valuesIn('b.npy'), valuesIn('a.npy')), 0.03);
    expect(folder.summary(`${pulse} --out c.npy --method beams`).notes.join()).to.include('--box');

    const tone = 'wave cylinder.json --source 0.1,0.9 --frequency 25 --receivers r.csv';
    folder.summary(`${tone} --out a.csv`);
    folder.summary(`${tone} --out b.csv ${box} --plot s.svg`);
    const [born, hybrid] = ['a.csv', 'b.csv'].map((name) =>
      csvRows(folder.text(name)).flatMap(({ real, imaginary }) => [Number(real), Number(imaginary)]),
    );
    below('steady hybrid', relativeError(hybrid, born), 0.01);
  });

  it("gives a Green's function at more than the grid could carry", () => {
    folder.summary(
      'wave m.json --source 0.1,0.6 --frequency 500 --receivers r.csv --method beams --out g.csv',
    );
    const [{ real, imaginary }, { re, im }] = [csvRows(folder.text('g.csv'))[0], H(0, 700 * Math.PI)];
    below('Hankel', relativeError([real, imaginary].map(Number), [-im / 4, re / 4]), 0.002);
  });

  it("gives Lloyd's mirror from a Bellhop environment: coherent, incoherent and semicoherent", () => {
    const k = 0.2 * Math.PI;
    const truths = {
      C: (direct, image) =>
        Math.hypot(
          Math.cos(k * direct) / direct - Math.cos(k * image) / image,
          Math.sin(k * direct) / direct - Math.sin(k * image) / image,
        ),
      I: (direct, image) => Math.hypot(1 / direct, 1 / image),
    };
    const lossesOf = (run, more = '') => {
      folder.write('sea.env', sea(run));
      folder.summary(`wave sea.env --out tl.csv${more}`);
      return csvRows(folder.text('tl.csv'));
    };
    for (const [run, rule] of Object.entries(truths)) {
      const rows = lossesOf(run);
      expect(rows).to.have.length(12);
      for (const { range, depth, loss } of rows)
        expect(Number(loss), `${run} ${range} ${depth}`).to.be.closeTo(
          -20 * Math.log10(rule(Math.hypot(range, depth - 25), Math.hypot(range, Number(depth) + 25))),
          0.1,
        );
    }
    expect(lossesOf('C', ' --incoherent')).to.deep.equal(lossesOf('I'));
    // The source's own pattern has a null along the surface.
    expect(lossesOf('S')[3].loss - lossesOf('I')[3].loss).to.be.above(2);
  });

  it('writes a .shd beside the environment, and draws a map or a curve', () => {
    folder.write('sea.env', sea('C'));
    expect(folder.summary('wave sea.env --plot map.svg')).to.deep.include({
      files: ['map.svg', 'sea.shd'],
      sum: 'coherent',
    });
    expect(folder.bytes('sea.shd')).to.have.length(13 * 164);
    folder.write('sea.env', sea('C', '1\n50 /\n9\n0 3 /'));
    folder.summary('wave sea.env --plot curve.svg');
    for (const name of ['map.svg', 'curve.svg'])
      expect(folder.text(name).replace(/base64,[^"]*/g, ''))
        .to.include('transmission loss (dB)')
        .and.not.include('NaN');
  });

  it('refuses flags that would do nothing', () => {
    const base = 'wave m.json --initial p0.npy --time 0.1 --out p.npy';
    folder.write('sea.env', sea('C'));
    folder.refuses(`${base} --scale 1`, '--scale', '--method beams');
    folder.refuses(`${base} --method beams --box 0,1,0,1`, '--box', '--method hybrid');
    folder.refuses(`${base} --method hybrid --box 0,0.5`, '--box', 'each of the 2 axes');
    folder.refuses(`${base} --method beams --backend cpu`, '--backend');
    folder.refuses(`${base} --method beams --incoherent`, '--incoherent');
    folder.refuses('wave m.json --initial p0.npy --time 0.1', '--out');
    folder.refuses('wave sea.env --time 3', '--time');
    folder.refuses('wave sea.env --method pstd', '--source');
    folder.refuses('wave sea.env --frequency 20', '150 Hz');
    folder.refuses('wave sea.env --out tl.npy', '.shd');
  });
});
