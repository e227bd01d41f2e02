import { expect } from 'chai';
import { readModel } from 'raybeam/node';
import { expectClose, expectRejection } from '../../support/checks.js';
import { bigEndian, npyBytes, scratchFolder } from '../../support/files.js';

// A 2 × 3 model with z fastest, and the same with x fastest.
const SPEEDS = [11, 12, 13, 21, 22, 23];
const BY_DEPTH = [11, 21, 12, 22, 13, 23];
const floats = (values = SPEEDS) => Float32Array.from(values);

describe('readModel', () => {
  const folder = scratchFolder();
  const read = (name, data, options = { spacing: 1 }) => readModel(folder.write(name, data), options);
  const expectModel = async (reading, shape = [2, 3], speeds = SPEEDS) => {
    const model = await reading;
    expect(model.medium.grid.shape).to.deep.equal(shape);
    expectClose([...model.medium.velocity], speeds, 1e-6 * speeds[0]);
    return model;
  };

  describe('on .npy', () => {
    it('takes every real type, either byte order and all three versions', async () => {
      const types = {
        f4: Float32Array,
        f8: Float64Array,
        i2: Int16Array,
        u2: Uint16Array,
        i4: Int32Array,
        u4: Uint32Array,
      };
      for (const [code, Samples] of Object.entries(types)) {
        await expectModel(read('a.npy', npyBytes(`<${code}`, [2, 3], Samples.from(SPEEDS), { version: 2 })));
        await expectModel(
          read('a.npy', npyBytes(`>${code}`, [2, 3], bigEndian(Samples.from(SPEEDS)), { version: 3 })),
        );
      }
      await expectModel(read('a.npy', npyBytes('|u1', [2, 3], Uint8Array.from(SPEEDS))));
      await expectModel(
        read('a.npy', npyBytes('>i8', [2, 3], bigEndian(BigInt64Array.from(SPEEDS, BigInt)))),
      );
    });

    it('takes Fortran order, other axes, and both at once', async () => {
      await expectModel(read('a.npy', npyBytes('<f4', [2, 3], floats(BY_DEPTH), { fortran: true })));
      await expectModel(read('a.npy', npyBytes('<f4', [3, 2], floats(BY_DEPTH)), { spacing: 1, axes: 'zx' }));
      await expectModel(
        read('a.npy', npyBytes('<f4', [3, 2], floats(), { fortran: true }), { spacing: 1, axes: 'zx' }),
      );
    });

    it('takes every order of three axes', async () => {
      const size = { x: 2, y: 3, z: 4 };
      const speedAt = ({ x, y, z }) => 1000 + 100 * x + 10 * y + z;
      const inOrder = ([a, b, c]) =>
        Array.from({ length: 24 }, (_, n) =>
          speedAt({
            [a]: Math.floor(n / size[b] / size[c]),
            [b]: Math.floor(n / size[c]) % size[b],
            [c]: n % size[c],
          }),
        );
      for (const axes of ['xyz', 'xzy', 'yxz', 'yzx', 'zxy', 'zyx']) {
        const file = npyBytes(
          '<f4',
          [...axes].map((name) => size[name]),
          floats(inOrder(axes)),
        );
        await expectModel(read('a.npy', file, { spacing: 1, axes }), [2, 3, 4], inOrder('xyz'));
      }
    });

    it('drops axes of one sample, and shapes a flat array', async () => {
      await expectModel(read('a.npy', npyBytes('<f4', [2, 1, 3], floats())));
      await expectModel(read('a.npy', npyBytes('<f4', [6], floats()), { spacing: 1, shape: [2, 3] }));
    });

    it('will not scramble an array whose shape is given the other way round', () =>
      expectRejection(
        read('a.npy', npyBytes('<f4', [3, 2], floats()), { spacing: 1, shape: [2, 3] }),
        'ambiguous-input',
        '--axes',
      ));

    it('refuses complex numbers, a short file, and a missing spacing', async () => {
      await expectRejection(read('a.npy', npyBytes('<c8', [3, 1], floats())), 'unsupported', '<c8');
      await expectRejection(
        read('a.npy', npyBytes('<f4', [2, 4], floats())),
        'bad-file',
        'needs 8',
        'hold 6',
        'cut short',
      );
      await expectRejection(
        read('a.npy', npyBytes('<f4', [2, 3], floats()), {}),
        'missing-metadata',
        '--spacing',
      );
    });
  });

  describe('on raw samples', () => {
    const shaped = { shape: [2, 3], spacing: 1 };

    it('takes float32 unless told otherwise', async () => {
      await expectModel(read('a.bin', floats(), shaped));
      await expectModel(read('a.dat', bigEndian(Int16Array.from(SPEEDS)), { ...shaped, dtype: 'int16be' }));
      await expectModel(read('a', Float64Array.from(BY_DEPTH), { ...shaped, dtype: 'double', axes: 'zx' }));
    });

    it('gives both counts for a wrong size, and spots the wrong byte order', async () => {
      await expectRejection(
        read('a.bin', floats(), { shape: [2, 4], spacing: 1 }),
        'bad-file',
        'holds 6',
        'needs 8',
      );
      await expectRejection(read('a.bin', bigEndian(floats()), shaped), 'bad-file', '--dtype float32be');
      await expectRejection(read('a.bin', floats(), { spacing: 1 }), 'missing-metadata', '--shape');
    });

    it('makes one more node than values along each axis, by cell', async () => {
      const { medium } = await expectModel(
        read('a.bin', floats(), { ...shaped, sampling: 'cell', origin: [5, 7] }),
        [3, 4],
      );
      expect(medium.grid.end).to.deep.equal([7, 10]);
    });
  });

  describe('on text', () => {
    it('takes a matrix however it is saved', async () => {
      const forms = [
        '11 12 13\n21 22 23\n',
        '\ufeff11,12,13\r\n\r\n21,22,23',
        'Speeds of line 7\n# rows are x\n11\t12\t13\n21\t22\t23 # last\n',
        '11,0;12,0;13,0\n21,0;22,0;23,0\n',
        '11,0 12,0 13,0\n21,0 22,0 23,0\n',
        '1.1D+01 1.2d1 13.\r2.1E1 +22 .23e2\r',
        '"11","12","13",,\n,,,,\n"21","22","23",,\n',
        Buffer.from('\ufeff11 12 13\n21 22 23\n', 'utf16le'),
        Buffer.from('11 12 13\n21 22 23\n', 'utf16le').swap16(),
      ];
      for (const form of forms) await expectModel(read('a.txt', form));
    });

    it('takes a column or wrapped lines, given a shape', async () => {
      await expectModel(read('a.dat', SPEEDS.join('\n'), { shape: [2, 3], spacing: 1 }));
      await expectModel(read('a.dat', '11 12 13 21\n22 23\n', { shape: [2, 3], spacing: 1 }));
    });

    it('names the line of a slip', async () => {
      await expectRejection(read('a.txt', '11 12 13\n21 2Z 23\n'), 'bad-file', 'Line 2', '"2Z"');
      await expectRejection(read('a.txt', '1l 12 13\n21 22 23\n31 32 33\n'), 'bad-file', 'Line 1', '"1l"');
      await expectRejection(
        read('a.csv', '#DIV/0!,12,13\n21,22,23\n31,32,33\n'),
        'bad-file',
        'Line 1',
        '#DIV/0!',
      );
      await expectRejection(read('a.csv', '11,12,13\n21,,23\n'), 'bad-file', 'Line 2', 'empty');
      await expectRejection(read('a.txt', '11 12 13\n21 22\n'), 'bad-file', 'Line 2 has 2', 'has 3');
      await expectRejection(
        read('a.txt', '1,500 1,600\n1,700 1,800\n'),
        'ambiguous-input',
        'Line 1',
        '1500 or 1.5',
      );
    });
  });

  describe('on RSF', () => {
    it('takes the last value of each key, and finds samples that have moved', async () => {
      folder.write('v.rsf@', floats());
      const header =
        'sfspike: n1=9\n\tn1=7 n2=2 d1=4 d2=5 o2=-1\nsfwindow\n\tn1=3 n3=1 in="/elsewhere/v.rsf@" label1="Two words"';
      const { medium } = await expectModel(read('v.rsf', header, {}));
      expect(medium.grid).to.deep.include({ spacing: [5, 4], origin: [-1, 0] });
    });

    it('takes samples after the header, in any encoding', async () => {
      const header = (format) =>
        Buffer.from(`n1=3 n2=2 d1=1 d2=1 data_format="${format}" in="stdin"\n\x0c\x0c\x04`);
      await expectModel(read('a.rsf', Buffer.concat([header('xdr_float'), bigEndian(floats())]), {}));
      await expectModel(
        read('a.rsf', Buffer.concat([header('ascii_float'), Buffer.from(SPEEDS.join(' '))]), {}),
      );
    });

    it('follows labels, backward axes and mixed units', async () => {
      folder.write('s', floats([13, 23, 12, 22, 11, 21]));
      const header =
        'n1=2 d1=500 unit1=m label1=Offset n2=3 d2=-0.1 o2=0.2 unit2=km label2=Depth unit=km/s in=s';
      const { medium, lengthUnit } = await expectModel(read('a.rsf', header, {}));
      expect(lengthUnit).to.equal('km');
      expectClose([...medium.grid.spacing, ...medium.grid.origin], [0.5, 0.1, 0, 0], 1e-12);
    });

    it('lets options override the header', async () => {
      folder.write('s', floats());
      const { medium } = await read('a.rsf', 'n1=3 n2=2 d1=1 d2=1 in=s', { spacing: [7, 8], origin: 2 });
      expect(medium.grid).to.deep.include({ spacing: [7, 8], origin: [2, 2] });
    });

    it('refuses a time axis and missing samples', async () => {
      await expectRejection(read('a.rsf', 'n1=3 n2=2 d1=1 d2=1 in=s', {}), 'cannot-read', 'missing');
      folder.write('s', floats());
      await expectRejection(
        read('a.rsf', 'n1=3 n2=2 d1=1 d2=1 unit1=s in=s', {}),
        'invalid-medium',
        'seconds',
      );
    });
  });

  describe('on NonLinLoc grids', () => {
    const speeds = [1, 2, 3, 4, 5, 6, 7, 8];
    const stored = {
      VELOCITY: (v) => v,
      VELOCITY_METERS: (v) => 1000 * v,
      SLOWNESS: (v) => 1 / v,
      SLOW_LEN: (v) => 0.5 / v,
      VEL2: (v) => v * v,
      SLOW2: (v) => 1 / (v * v),
      SLOW2_METERS: (v) => 1e-6 / (v * v),
    };

    it('turns each type into km/s by cell, whichever file is named', async () => {
      for (const [type, encode] of Object.entries(stored)) {
        folder.write('m.P.mod.buf', floats(speeds.map(encode)));
        folder.write('m.P.mod.hdr', `2 2 2 0 0 -1 0.5 0.5 0.5 ${type}\nTRANSFORM NONE\n`);
        for (const name of ['m.P.mod', 'm.P.mod.hdr', 'm.P.mod.buf']) {
          const { medium } = await expectModel(readModel(folder.path(name)), [3, 3, 3], speeds);
          expect(medium.sampling).to.equal('cell');
        }
      }
    });

    it('takes doubles, big-endian samples, and two equal planes as 2-D', async () => {
      folder.write('m.buf', bigEndian(Float64Array.from([1.1, 2.1, 3.1, 4.1, 1.1, 2.1, 3.1, 4.1])));
      await expectModel(
        read('m.hdr', '2 2 2 0 0 0 1 1 1 VELOCITY DOUBLE\n', {}),
        [3, 3],
        [1.1, 2.1, 3.1, 4.1],
      );
    });

    it('refuses cascading grids and grids of times', async () => {
      folder.write('m.buf', floats(speeds));
      await expectRejection(
        read('m.hdr', '2 2 2 0 0 0 1 1 1 VELOCITY\nCASCADING_GRID 1 5,\n', {}),
        'unsupported',
        'CASCADING_GRID',
      );
      await expectRejection(
        read('m.hdr', '2 2 2 0 0 0 1 1 1 TIME FLOAT\nA 0 0 0\n', {}),
        'invalid-medium',
        'traveltimes',
      );
    });
  });

  describe('on a JSON medium', () => {
    it('takes a number, a file beside it, or a file with its layout', async () => {
      const medium = (velocity) => JSON.stringify({ grid: { shape: [2, 3], spacing: 10 }, velocity });
      folder.write('in/vp.npy', npyBytes('<f4', [2, 3], floats()));
      folder.write('in/vp.raw', Float64Array.from(BY_DEPTH));
      await expectModel(read('in/a.json', medium(15), {}), [2, 3], Array(6).fill(15));
      await expectModel(read('in/a.json', medium('vp.npy'), {}));
      await expectModel(read('in/a.json', medium({ file: 'vp.raw', dtype: 'float64', axes: 'zx' }), {}));
    });

    it('counts nodes in its grid, also by cell', async () => {
      folder.write('vp.bin', floats());
      await expectModel(
        read(
          'a.json',
          '{"grid": {"shape": [3, 4], "spacing": 1}, "sampling": "cell", "velocity": "vp.bin"}',
          {},
        ),
        [3, 4],
      );
    });

    it('takes comments, trailing commas, UTF-16 and any letter case', () => {
      const text =
        '\ufeff{ // the grid\r\n"Grid": {"SHAPE": [2, 3,], "spacing": 1}, /* m/s */ "Velocity": "1.5D+03",}';
      return expectModel(read('a.json', Buffer.from(text, 'utf16le'), {}), [2, 3], Array(6).fill(1500));
    });

    it('refuses what it would otherwise ignore, and names the line of bad JSON', async () => {
      const grid = '"grid": {"shape": [2, 3], "spacing": 1}';
      await expectRejection(
        read('a.json', `{${grid}, "velocity": 1, "flow": [0.2, 0]}`, {}),
        'unsupported',
        'flow',
      );
      await expectRejection(read('a.json', `{${grid}, "velocty": 1}`, {}), 'unknown-option', 'velocty');
      await expectRejection(
        read('a.json', `{${grid}, "version": 2, "velocity": 1}`, {}),
        'unsupported',
        'version',
      );
      await expectRejection(read('a.json', `{${grid},\n\n"velocity": vp.npy}`, {}), 'bad-file', 'line 3');
    });
  });

  describe('with units', () => {
    const uniform = (speed, options) =>
      read('a.bin', floats(Array(6).fill(speed)), { shape: [2, 3], spacing: 10, ...options });

    it('takes numbers with no unit as consistent, and says so', async () => {
      const { medium, notes } = await uniform(2.5, {});
      expect(medium.maxVelocity).to.equal(2.5);
      expect(notes.join()).to.include('consistent');
    });

    it("turns speeds into the model's length per second", async () => {
      expect((await uniform(1.5, { lengthUnit: 'mm', velocityUnit: 'mm/us' })).medium.maxVelocity).to.equal(
        1.5e6,
      );
      expect(
        (await uniform(1000, { lengthUnit: 'm', velocityUnit: 'ft/s' })).medium.maxVelocity,
      ).to.be.closeTo(304.8, 1e-4);
    });

    it('uses and reports the only physical reading', async () => {
      const inKm = await uniform(1500, { lengthUnit: 'km' });
      expect([inKm.medium.maxVelocity, inKm.velocityUnit]).to.deep.equal([1.5, 'm/s']);
      expect(inKm.notes.join()).to.include('read as m/s');
      expect((await uniform(1.5, { lengthUnit: 'm' })).medium.maxVelocity).to.equal(1500);
      expect((await uniform(1500, { velocityUnit: 'm/s', spacing: 1000 })).lengthUnit).to.equal('m');
    });

    it('names the deciding flag where two readings are physical', async () => {
      await expectRejection(
        uniform(1.5, { lengthUnit: 'mm' }),
        'ambiguous-input',
        'm/s or km/s',
        '--velocity-unit',
      );
      await expectRejection(uniform(5000, { lengthUnit: 'ft' }), 'ambiguous-input', 'ft/s or m/s');
      await expectRejection(uniform(5, { velocityUnit: 'km/s' }), 'ambiguous-input', '--length-unit');
    });
  });
});
