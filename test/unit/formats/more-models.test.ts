import { expect } from 'chai';
import { firstArrivals } from 'raybeam';
import { readModel } from 'raybeam/node';
import { expectClose, expectRejection, randomStream } from '../../support/checks.js';
import { npyBytes, scratchFolder } from '../../support/files.js';
import { SEGY_CODES, segyBytes } from '../../support/segy.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);

describe('readModel', () => {
  const folder = scratchFolder();
  const read = (name, data, options = {}) => readModel(folder.write(name, data), options);
  const speedsOf = async (reading) => [...(await reading).medium.velocity];

  describe('on SEG-Y', () => {
    const line = [{ samples: [11, 12, 13] }, { samples: [21, 22, 23] }];
    const survey = (fieldsAt) =>
      range(6).map((n) => ({
        samples: [10 * n + 1, 10 * n + 2],
        fields: fieldsAt(Math.floor(n / 3), n % 3),
      }));
    const inOrder = range(6).flatMap((n) => [10 * n + 1, 10 * n + 2]);

    it('takes each sample format in both byte orders, whatever the trace headers say', async () => {
      for (const format of SEGY_CODES) {
        for (const little of [false, true]) {
          const file = segyBytes(line, {
            format,
            little,
            texts: format % 3,
            traceSamples: 462 * (format % 2),
          });
          expect(await speedsOf(read('a.sgy', file, { spacing: 1 }))).to.deep.equal([11, 12, 13, 21, 22, 23]);
        }
      }
      expect(
        await speedsOf(
          read('noname', segyBytes(line, { statedSamples: 0, traceSamples: 3 }), { spacing: 1 }),
        ),
      ).to.have.length(6);
    });

    it('finds a 3-D survey from line numbers or coordinates, in any trace order', async () => {
      for (const [slow, fast] of [
        [189, 193],
        [181, 185],
      ]) {
        const traces = survey((i, j) => ({ [slow]: 100 + 2 * i, [fast]: 7 + 5 * j }));
        const { medium } = await read('a.segy', segyBytes([4, 0, 5, 2, 1, 3].map((n) => traces[n])), {
          spacing: 1,
        });
        expect([medium.grid.shape, [...medium.velocity]]).to.deep.equal([[2, 3, 2], inOrder]);
      }
    });

    it('takes a shape where the headers are empty, and keeps a slanted line 2-D', async () => {
      expect(
        (await read('a.segy', segyBytes(survey(() => ({}))), { spacing: 1, shape: [2, 3, 2] })).medium.grid
          .shape,
      ).to.deep.equal([2, 3, 2]);
      const slanted = survey((i, j) => ({
        189: 3 * i + j,
        193: 3 * i + j,
        181: 30 * i + 10 * j,
        185: 9 * i + 3 * j,
      }));
      expect((await read('a.segy', segyBytes(slanted), { spacing: 1 })).medium.grid.shape).to.deep.equal([
        6, 2,
      ]);
    });

    it('refuses a short file, a ragged survey, a wrong nz, and to guess the spacing', async () => {
      await expectRejection(read('a.segy', segyBytes(line).subarray(0, -2)), 'bad-file', 'cut short');
      const ragged = range(35).map((n) => ({
        samples: [1, 2],
        fields: { 189: Math.floor(n / 6), 193: n % 6 },
      }));
      await expectRejection(
        read('a.segy', segyBytes(ragged)),
        'bad-file',
        '35 traces',
        '6 inlines × 6 crosslines',
      );
      await expectRejection(
        read('a.segy', segyBytes(line), { shape: [3, 2] }),
        'bad-file',
        '2 traces of 3 samples',
      );
      await expectRejection(read('a.segy', segyBytes(line)), 'missing-metadata', '--spacing');
    });
  });

  describe("on other programs' containers", () => {
    const speeds = range(12).map((n) => 1500 + 100 * Math.floor(n / 4) + 10 * (n % 4));
    const open = (name, options) => readModel(`test/fixtures/foreign/${name}`, options);

    for (const name of ['stored.npz', 'plain.mat', 'packed.mat', 'classic.nc', 'packed.h5']) {
      it(`finds the speeds, the axes and the spacing in ${name}`, async () => {
        const { medium } = await open(name);
        // The NetCDF file's first axis is in km, so its lengths are.
        const scale = name.endsWith('.nc') ? 1000 : 1;
        expect(medium.grid.shape).to.deep.equal([3, 4]);
        expectClose(
          [...medium.velocity].map((speed) => scale * speed),
          speeds,
          1e-3,
        );
        expectClose(
          [...medium.grid.spacing, ...medium.grid.origin].map((length) => scale * length),
          [20, 10, name.endsWith('.h5') ? 0 : 5, 0],
          1e-9,
        );
      });
    }

    it('picks among several arrays by name or by phase, and else lists them', async () => {
      expect(await speedsOf(open('packed.npz', { spacing: 1, variable: 'vp' }))).to.deep.equal(speeds);
      expect(await speedsOf(open('packed.npz', { spacing: 1, phase: 'S' }))).to.deep.equal(
        speeds.map((speed) => speed / 2),
      );
      await expectRejection(open('packed.npz'), 'ambiguous-input', 'vp (3 × 4), vs (3 × 4)', '--variable');
      await expectRejection(open('packed.h5', { variable: 'rho' }), 'invalid-argument', 'model/vp');
      await expectRejection(
        read('a.bin', new Float32Array(4), { shape: [2, 2], variable: 'v' }),
        'invalid-argument',
        '--variable',
      );
    });
  });

  describe('on tables of samples', () => {
    const rows = ['30,0,21', '10,5,12', '30,10,23', '10,0,11', '10,10,13', '30,5,22'];

    it('takes rows in any order, with or without a header', async () => {
      for (const text of [
        `x,z,v\n${rows.join('\n')}`,
        rows.join('\n').replaceAll(',', ' '),
        `X;Depth;Velocity\r\n${rows.join('\r\n').replaceAll(',', ',0;')}`,
      ]) {
        const { medium } = await read('a.csv', text);
        expect([...medium.velocity]).to.deep.equal([11, 12, 13, 21, 22, 23]);
        expect(medium.grid).to.deep.include({ spacing: [20, 5], origin: [10, 0] });
      }
    });

    it('turns elevation over, and reads rows as centres by cell', async () => {
      const { medium } = await read('a.csv', `x,elevation,v\n${rows.join('\n')}`, { sampling: 'cell' });
      expect([...medium.velocity]).to.deep.equal([13, 12, 11, 23, 22, 21]);
      expect(medium.grid.origin).to.deep.equal([0, -12.5]);
    });

    it('takes longitudes across the date line, and interpolates uneven depths in slowness', async () => {
      const lines = [-179, 179, 180].flatMap((lon) =>
        [50, 51].flatMap((lat) => [0, 10, 40].map((z) => `${lat},${lon},${z},${z < 40 ? 4 : 8},2`)),
      );
      const { medium, notes } = await read('a.csv', `lat,lon,depth,vp,vs\n${lines.join('\n')}`, {
        phase: 'P',
      });
      expect(medium.grid).to.deep.include({
        geographic: true,
        shape: [3, 2, 5],
        origin: [179, 50, 0],
        spacing: [1, 1, 10],
      });
      expectClose([...medium.velocity.subarray(0, 5)], [4, 4, 4.8, 6, 8], 1e-6);
      expect(notes.join()).to.include('uneven');
    });

    it('grids scattered samples, exactly where slowness is linear', async () => {
      const random = randomStream(4);
      const speedAt = (x, z) => 1 / (1 + 0.01 * x + 0.02 * z);
      const points = [
        [0, 0],
        [100, 0],
        [0, 50],
        [100, 50],
        ...range(40).map(() => [100 * random(), 50 * random()]),
      ];
      const text = points.map(([x, z]) => `${x},${z},${speedAt(x, z)}`).join('\n');
      const { medium } = await read('a.csv', `x,z,v\n${text}`, { spacing: [10, 2] });
      expectClose(
        [...medium.velocity],
        range(11 * 26).map((node) => speedAt(...medium.grid.position(node))),
        1e-6,
      );
      await expectRejection(
        read('a.csv', `x,z,v\n${text}`),
        'missing-metadata',
        'do not fill a grid',
        '--spacing',
      );
      await expectRejection(read('a.csv', text, { spacing: 1 }), 'ambiguous-input', 'add that header');
    });

    it('refuses two speeds at one point', () =>
      expectRejection(
        read('a.csv', `x,z,v\n${rows.join('\n')}\n10,5,99`),
        'bad-file',
        '(10, 5)',
        '12 and 99',
      ));
  });

  describe('on 1-D models', () => {
    // 300 m of slow rock inside the third cell, over a gradient.
    const files = {
      'a.tvel': 'P 1\nS 2\n0 5 3 2\n2.2 5 3 2\n2.2 1 0.5 2\n2.5 1 0.5 2\n2.5 6 3 2\n12.5 8 4 2\n',
      'a.nd': '# crust\r\n0 5 3\r\n2,2 5 3\r\n2,2 1 0,5\r\n2,5 1 0,5\r\nmantle\r\n2,5 6 3\r\n12,5 8 4\r\n',
      'a.txt': 'LAYER 0 5 0 3 0 2 0 # top\nlayer 2.2 1 0 0.5 0 2 0\nLOCSIG x\nLAYER 2.5D0 6 0.2 3 0.1 2 0\n',
    };
    const down = { P: 3.2 / 5 + 0.3 + 5 * Math.log(7.5 / 6), S: 3.2 / 3 + 0.6 + 10 * Math.log(3.75 / 3) };

    for (const [name, text] of Object.entries(files)) {
      it(`keeps the vertical time through a thin layer of ${name}`, async () => {
        for (const phase of ['P', 'S']) {
          const { medium, notes } = await read(name, text, {
            shape: [3, 12],
            spacing: 1,
            origin: [0, -1],
            phase,
          });
          expect(firstArrivals(medium, { source: [0, -1] }).at([0, 10])).to.be.closeTo(down[phase], 1e-5);
          expect(notes.join()).to.include('2.2, 2.5 km lie on no face');
        }
      });
    }

    it('lays the model on a grid in metres, and on nodes', async () => {
      const { medium } = await read('a.tvel', files['a.tvel'], {
        shape: [2, 12],
        spacing: 1000,
        origin: [0, -1000],
        lengthUnit: 'm',
        sampling: 'node',
      });
      const trapezoid = range(12).reduce((sum, k) => sum + (k % 11 ? 1000 : 500) / medium.velocity[k], 0);
      expect(trapezoid).to.be.closeTo(down.P, 1e-6);
    });

    it('refuses bad rows, a missing grid, and a fluid unless it is void', async () => {
      const grid = { shape: [2, 5], spacing: 1 };
      await expectRejection(read('a.nd', '0 5 3\n9 5 3\n4 6 3\n', grid), 'bad-file', 'Line 3');
      await expectRejection(read('a.nd', '0 5 3\n9 5\n', grid), 'bad-file', 'Line 2');
      await expectRejection(read('a.nd', '0 5 3\n9 5 3\n'), 'missing-metadata', '--shape');
      await expectRejection(
        read('a.in', 'LAYER 0 5 0 3 0 2 0\nSURFACE a.grd\n', grid),
        'unsupported',
        'SURFACE',
        'line 2',
      );
      const sea = '0 1.5 0\n1 1.5 0\n1 5 3\n9 5 3\n';
      await expectRejection(read('a.nd', sea, { ...grid, phase: 'S' }), 'invalid-medium', '--zero-is-void');
      expect(await speedsOf(read('a.nd', sea, { ...grid, phase: 'S', zeroIsVoid: true }))).to.deep.equal([
        0, 3, 3, 3,
      ]);
    });
  });

  describe('with obstacles', () => {
    const medium = (shape, more) => JSON.stringify({ grid: { shape, spacing: 10 }, velocity: 100, ...more });
    const surfaceOf = async (reading) => [...(await reading).medium.topography];

    it('takes a topography as a number, a column, or points with elevations', async () => {
      folder.write('column.txt', '5\n10\n15\n');
      folder.write('points.csv', 'x,elevation\n40,-25\n-20,5\n');
      expect(await surfaceOf(read('a.json', medium([3, 5], { topography: 7 })))).to.deep.equal([7, 7, 7]);
      for (const topography of ['column.txt', 'points.csv'])
        expectClose(await surfaceOf(read('a.json', medium([3, 5], { topography }))), [5, 10, 15], 1e-9);
      await expectRejection(
        read('a.json', medium([9, 5], { topography: 'points.csv' })),
        'bad-file',
        '4 cells short',
      );
      await expectRejection(
        read('a.json', medium([4, 5], { topography: 'column.txt' })),
        'bad-file',
        'is 3',
        'has 4',
      );
    });

    it('takes a surface in 3-D as an array either way round, or as points', async () => {
      folder.write('xy.npy', npyBytes('<f4', [2, 3], Float32Array.of(1, 2, 3, 4, 5, 6)));
      folder.write('yx.txt', '1 4\n2 5\n3 6\n');
      folder.write('points.txt', 'x y z\n0 0 1\n10 0 4\n0 20 3\n10 20 6\n');
      for (const topography of ['xy.npy', { file: 'yx.txt', axes: 'yx' }, 'points.txt']) {
        expectClose(
          await surfaceOf(read('a.json', medium([2, 3, 4], { topography }))),
          [1, 2, 3, 4, 5, 6],
          1e-9,
        );
      }
    });

    it('takes a mask over any speeds, and vs for the S phase', async () => {
      const mask = folder.write('mask.npy', npyBytes('|b1', [2, 2], Uint8Array.of(1, 0, 0, 0)));
      expect(await speedsOf(read('a.txt', 'NaN 2\n3 4\n', { spacing: 1, mask }))).to.deep.equal([0, 2, 3, 4]);
      expect(
        await speedsOf(read('a.json', medium([2, 2], { vs: 50, mask: 'mask.npy' }), { phase: 'S' })),
      ).to.deep.equal([0, 50, 50, 50]);
      await expectRejection(read('a.json', medium([2, 2]), { phase: 'S' }), 'invalid-argument', '--phase');
    });
  });
});
