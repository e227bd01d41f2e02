import { expect } from 'chai';
import { parseModel } from 'raybeam/formats';
import { readModel } from 'raybeam/node';
import { npyBytes, scratchFolder } from '../../support/files.js';

const SPEEDS = Float32Array.of(1500, 1600, 1700, 1800, 1900, 2000);
const NPY = npyBytes('<f4', [3, 2], SPEEDS);
const refusal = (job) =>
  job.then(
    () => expect.fail('It was not refused.'),
    ({ code, message }) => ({ code, message }),
  );

describe('parseModel', () => {
  const folder = scratchFolder();

  it("takes readModel's options, and leaves the caller's bytes alone", async () => {
    const bytes = SPEEDS.slice().buffer;
    const options = { shape: [3, 2], spacing: 0.5, lengthUnit: 'km', velocityUnit: 'm/s' };
    const { medium } = await parseModel('vp.bin', { 'vp.bin': bytes }, options);
    expect(medium.grid.end).to.deep.equal([1, 0.5]);
    expect(medium.velocity[5]).to.be.closeTo(2, 1e-6);
    expect(new Float32Array(bytes)).to.deep.equal(SPEEDS);
  });

  it('finds the files that a header or a medium names', async () => {
    const files = {
      'a/vp.rsf': Buffer.from('n1=2 n2=3 d1=10 d2=10 data_format="native_float" in="/elsewhere/vp.rsf@"'),
      'a/vp.rsf@': SPEEDS.buffer,
      'a/m.json': Buffer.from('{ "grid": { "spacing": 10 }, "velocity": "./../b/vp.npy" }'),
      'b/vp.npy': NPY,
    };
    for (const path of ['a/vp.rsf', 'a/m.json'])
      expect((await parseModel(path, files)).medium.velocity).to.deep.equal(SPEEDS);
  });

  it('refuses a file in the words of readModel', async () => {
    const cases = {
      'cut.npy': NPY.subarray(0, -4),
      'unspaced.npy': NPY,
      'empty.segy': Buffer.alloc(0),
      'lonely.json': Buffer.from('{ "grid": { "spacing": 10 }, "velocity": "vp.npy" }'),
    };
    for (const [name, bytes] of Object.entries(cases)) {
      const path = folder.write(name, bytes);
      expect(await refusal(parseModel(path, { [path]: bytes }))).to.deep.equal(
        await refusal(readModel(path)),
      );
    }
  });

  it('refuses a missing file, what is not bytes, and an unknown option', async () => {
    for (const [job, code, part] of [
      [() => parseModel('constructor', {}), 'cannot-read', 'constructor: There is no such file.'],
      [() => parseModel('a.npy', NPY), 'invalid-argument', 'an object of bytes by name'],
      [
        () => parseModel('a.npy', new Map([['a.npy', NPY]])),
        'invalid-argument',
        'an object of bytes by name',
      ],
      [() => parseModel('a.npy', { 'a.npy': new Blob([NPY]) }), 'invalid-argument', 'arrayBuffer()'],
      [() => parseModel('a.npy', { 'a.npy': NPY }, { step: 1 }), 'unknown-option', 'parseModel'],
    ]) {
      const error = await refusal(job());
      expect(error.code).to.equal(code);
      expect(error.message).to.include(part);
    }
  });
});
