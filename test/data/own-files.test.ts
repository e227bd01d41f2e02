import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { expectClose } from '../support/checks.js';
import { csvRows, floatsIn, parseNpy, scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

/** File, flags, shape, least and greatest value, as the data's own description gives them. */
const FILES = [
  ['marmousi/marmhard.dat', '--shape 384,122', [384, 122], 1500, 5500],
  ['marmousi/marmsmooth.dat', '--shape 384,122', [384, 122], 1500, 5500],
  ['marmousi/marmvz.bin', '--shape 737,240', [737, 240], 1500, 5500],
  ['marmousi/marmvx.bin', '--shape 737,240', [737, 240], 1500, 5500],
  ['marmousi/marmeta.bin', '--shape 737,240', [737, 240], 0, 0.274],
  ['marmousi/marmousi_dz10.mat', '', [941, 301], 1469.6, 5801.1],
  ['marmousi/crop_vz.txt', '--shape 101,101', [101, 101], 1.502, 4.381],
  ['models/SEGmodel2Dsalt.dat', '--axes zx', [256, 128], 1500, 4480],
  ['models/CMEZ3D-20260202.npy', '', [101, 72, 26], 4.134, 6.32],
  ['models/anastasio2D-TrueModel.h5', '', [356, 385], 1460, 1650],
  ['rsf/vp.rsf', '', [996, 382], 1500, 4500],
  ['rsf/eseishyper0.rsf', '', [76, 501], -1.004, 1],
  ['segy/avenir.segy', '', [1068, 776], 0, 3673],
  ['segy/testing.segy', '', [10, 10], 1500, 7000],
  ...['1msb', '1lsb', '5msb', '5lsb'].map((form) => [
    `segy/Format${form}.sgy`,
    '',
    [23, 18, 75],
    -10239,
    10827,
  ]),
  ['segy/ld0042_file_00018.sgy_first_trace', '', [1, 2050], -10429, 11209],
  ['nonlinloc/alps/layer.P.mod', '', [2, 301, 44], 4, 8],
  ['nonlinloc/alps/layer.P.AURF.time', '', [301, 44], 0.01, 43.56],
  ['nonlinloc/grid3d/layer.P.mod', '', [58, 38, 20], 6, 6],
  ['earth1d/iasp91.tvel', '', [138], 5.8, 13.691],
  ['earth1d/ak135.tvel', '', [136], 5.8, 13.66],
  ['earth1d/prem.nd', '', [88], 5.8, 13.717],
  ['reference/bench_raytracing2d.mat', '--variable s --shape 41,41', [41, 41], 1 / 3, 1],
];

const TOPS = [0, 2, 10, 18, 25];
const SPEEDS = [4, 6, 6.3, 7, 8];

/** The first arrival in flat layers of constant speed, by Fermat's principle alone. */
function exactLayeredTime(tops, speeds, sourceZ, x, z) {
  const legs = (from, to) =>
    speeds.map((_, n) =>
      Math.max(0, Math.min(to, tops[n + 1] ?? 1 / 0) - Math.max(from, n ? tops[n] : -1 / 0)),
    );
  const bestFor = (lengths, fastest) => {
    const time = (p) =>
      lengths.reduce((sum, h, n) => sum + (h && h * Math.sqrt(Math.max(0, speeds[n] ** -2 - p * p))), p * x);
    let [low, high] = [0, 1 / fastest];
    for (let step = 0; step < 70; step++) {
      const third = (high - low) / 3;
      if (time(low + third) < time(high - third)) low += third;
      else high -= third;
    }
    return time(low);
  };
  const [upper, lower] = [Math.min(sourceZ, z), Math.max(sourceZ, z)];
  const direct = legs(upper, lower);
  const heads = tops.flatMap((top, n) =>
    top >= lower
      ? [
          bestFor(
            legs(lower, top).map((h, m) => 2 * h + direct[m]),
            speeds[n],
          ),
        ]
      : [],
  );
  return Math.min(bestFor(direct, Math.max(speeds[0], ...speeds.filter((_, n) => direct[n] > 0))), ...heads);
}

describe("users' own files, in the public data", () => {
  const folder = scratchFolder();
  const pathOf = (name) => (/\.(mod|time)$/.test(name) ? dataFile(`${name}.hdr`) : dataFile(name));

  for (const [name, flags, shape, min, max] of FILES) {
    it(`${name} has its shape and range`, () => {
      const summary = folder.summary(`info ${flags}`.trim(), pathOf(name));
      expect(summary.shape).to.deep.equal(shape);
      expectClose([summary.min, summary.max], [min, max], 2e-4 * Math.max(max, 3));
    });
  }

  it('IBM samples decode to the values that ObsPy expects, and alike in all four forms', () => {
    const converted = (name) => {
      folder.summary('convert', dataFile(`segy/${name}`), 'out.npy');
      return [...parseNpy(folder.bytes('out.npy')).values];
    };
    expect(converted('ld0042_file_00018.sgy_first_trace')).to.deep.equal([
      ...floatsIn(readFileSync(dataFile('segy/ld0042_file_00018.sgy_first_trace.npy')).subarray(-8200)),
    ]);
    const [first, ...others] = ['1msb', '1lsb', '5msb', '5lsb'].map((form) =>
      converted(`Format${form}.sgy`).join(),
    );
    for (const values of others) expect(values === first).to.equal(true);
  });

  it('a shear model under water gives times beneath the sea floor alone', () => {
    folder.summary(
      'table --spacing 30,10 --zero-is-void --source 16000,2500 --out t.npy',
      dataFile('segy/avenir.segy'),
    );
    folder.summary('convert', dataFile('segy/avenir.segy'), 'v.npy');
    const [times, speeds] = ['t.npy', 'v.npy'].map((name) => parseNpy(folder.bytes(name)).values);
    expect(times.findIndex((time, node) => Number.isFinite(time) !== speeds[node] > 0)).to.equal(-1);
  });

  it('FDSN station and channel lists give three stations each', () => {
    folder.write(
      'm.json',
      '{"grid": {"shape": [101, 61, 3], "spacing": [1, 1, 10], "origin": [205, 8, -2]}, "velocity": 6}',
    );
    for (const [file, names] of [
      ['station', ['A04A', 'A04D', 'ALNG']],
      ['channel', ['BAGL', 'BWN', 'BZN']],
    ]) {
      folder.summary('table m.json --out t.npy --sources', dataFile(`stations/${file}_level_fdsn.txt`));
      expect(JSON.parse(folder.text('t.npy.json')).sources.map(({ name }) => name)).to.deep.equal(names);
    }
  });

  it("ak135's first P from 1° to 95° is within 0.1 s of Kennett's, from the surface and from 100 km", () => {
    const kennett = readFileSync(dataFile('earth1d/ak135_P_shallow.txt'), 'utf8')
      .trim()
      .split('\n')
      .slice(2, 97)
      .map((line) => line.trim().split(/\s+/).map(Number));
    folder.write('r.csv', kennett.map(([degrees]) => `${degrees},0`).join('\n'));
    folder.summary(
      'table --geographic --shape 1921,1161 --spacing 0.05,2.5 --source 0,0 0,100 --receivers r.csv --out t.csv',
      dataFile('earth1d/ak135.tvel'),
    );
    const errors = csvRows(folder.text('t.csv')).map(({ source, receiver, time }) => {
      const [minutes, seconds] = kennett[receiver].slice(source === '0' ? 1 : 9);
      return Math.abs(time - 60 * minutes - seconds);
    });
    expect(errors).to.have.length(190);
    expect(Math.max(...errors)).to.be.below(0.1);
  });

  it("the Alps control file gives NonLinLoc's stations, model and angles, and the exact times", () => {
    folder.summary('nonlinloc', dataFile('nonlinloc/alps/nlloc_sample.in'));
    const theirs = (name) => readFileSync(dataFile(`nonlinloc/alps/layer.P.${name}`));
    const ours = (name) => folder.bytes(`time/layer.P.${name}`);
    expect(folder.bytes('model/layer.P.mod.buf').equals(theirs('mod.buf'))).to.equal(true);
    for (const station of ['AURF', 'RONE', 'TOUF']) {
      const header = String(theirs(`${station}.time.hdr`)).trim();
      expect(String(ours(`${station}.time.hdr`)).trim()).to.equal(header);
      const z = Number(header.split('\n')[1].split(' ')[3]);
      const [times, reference] = [ours, theirs].map((files) => floatsIn(files(`${station}.time.buf`)));
      const worst = (truthAt) =>
        times.reduce((most, time, node) => Math.max(most, Math.abs(time - truthAt(node))), 0);
      const fromExact = worst((node) =>
        exactLayeredTime(TOPS, SPEEDS, z, Math.floor(node / 44), (node % 44) - 3),
      );
      expect(worst((node) => reference[node])).to.be.below(0.06);
      expect(fromExact).to.be.below(1e-4);
    }

    const [angles, reference] = [ours, theirs].map((files) =>
      new Uint16Array(new Uint8Array(files('AURF.angle.buf')).buffer).filter((_, index) => index % 2 === 0),
    );
    const dipOf = (word) => (word >> 4) / 10;
    expect([...angles].map((word) => dipOf(word) === 200)).to.deep.equal(
      [...reference].map((word) => dipOf(word) === 200),
    );
    const timeAt = (x, z) => exactLayeredTime(TOPS, SPEEDS, -1.04, x, z);
    const exactDips = [...angles].map((_, node) => {
      const [x, z] = [Math.floor(node / 44), (node % 44) - 3 + 1e-3];
      return (
        (Math.atan2(timeAt(x + 1e-4, z) - timeAt(x, z), timeAt(x, z) - timeAt(x, z + 1e-4)) * 180) / Math.PI
      );
    });
    // Away from crossovers, interfaces and the station, neighbouring nodes have nearly the same dip.
    const calm = [...angles.keys()].filter(
      (node) =>
        dipOf(angles[node]) !== 200 &&
        [-44, -1, 1, 44].every((step) => Math.abs(exactDips[node + step] - exactDips[node]) < 2),
    );
    const gapsFrom = (dipAt) =>
      calm.map((node) => Math.abs(dipOf(angles[node]) - dipAt(node))).sort((a, b) => a - b);
    const fromReference = gapsFrom((node) => dipOf(reference[node]));
    expect(calm.length).to.be.above(8000);
    expect(gapsFrom((node) => exactDips[node]).at(-1)).to.be.below(0.2);
    expect(fromReference[calm.length >> 1]).to.be.below(0.15);
    expect(fromReference.at(-1)).to.be.below(5.5);
  });
});
