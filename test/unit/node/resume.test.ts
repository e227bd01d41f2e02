import { cpSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { writeTables } from 'raybeam/node';
import { deepFingerprintOf } from '../../../dist/src/node/fingerprint.js';
import { fillSlot, Job, jobStatus, threadCount } from '../../../dist/src/node/index.js';
import { readReceipt } from '../../../dist/src/node/resumable/receipt.js';
import { expectRejection, randomStream } from '../../support/checks.js';
import { scratchFolder } from '../../support/files.js';

describe('a job', () => {
  const folder = scratchFolder();
  const BLOCK = 65536;
  const tableOf = (unit, size) => new Float32Array(size).map((_, node) => 1e6 * unit + node + 1);

  /** Five tables in one file, and a line for each in another. `solved` gets the units that it does. */
  function run(options = {}, { size = 9, head = 'head', inputs = 'a', failsAt = -1, solved = [] } = {}) {
    const [path, list] = [folder.path('t.bin'), folder.path('t.txt')];
    const job = new Job(path);
    const units = ['A', 'B', 'C', 'D', 'E'];
    job.create(list, 'lines\n');
    const layers = units.map((_, unit) => ({ path, offset: head.length + 4 * size * unit }));
    const slotOf = job.createAll({ files: [{ path, head }], layers, precision: 'float32' });
    const solve = async (chosen) => {
      for (const unit of chosen.toReversed()) {
        const table = tableOf(unit, size);
        job.place(fillSlot(slotOf(unit), [table.subarray(0, 7), table.subarray(7)]));
        job.append(list, units[unit]);
        if (unit === failsAt) throw new Error('It broke');
        job.append(list, '\n');
        job.record(unit, unit ** 2);
        solved.push(unit);
      }
    };
    return job.run({ units, inputs: () => inputs, solve }, options);
  }
  const shard = (index, count) => ({ shard: { index, count } });
  const expectWhole = ({ size = 9, head = 'head' } = {}) => {
    const tables = [0, 1, 2, 3, 4].map((unit) => Buffer.from(tableOf(unit, size).buffer));
    expect(folder.bytes('t.bin').equals(Buffer.concat([Buffer.from(head), ...tables]))).to.equal(true);
    expect(folder.text('t.txt')).to.equal('lines\nA\nB\nC\nD\nE\n');
    expect(folder.list().filter((name) => name !== '.t.bin.finished')).to.deep.equal(['t.bin', 't.txt']);
  };
  const inWork = (name) => folder.path(`t.bin.unfinished/${folder.list('t.bin.unfinished')[1]}/${name}`);

  it('writes only whole blocks that lie within its own tables, and ends with the right bytes', async () => {
    const random = randomStream(5);
    const shapes = [
      [BLOCK / 4, 0],
      [BLOCK / 2, BLOCK],
      [140_000, 3],
      [100, BLOCK + 1],
      [Math.ceil(5e4 * random()), 128],
    ];
    for (const [size, length] of shapes) {
      const shape = { size, head: 'h'.repeat(length) };
      await run(shard(2, 5), shape);
      const [start, end] = [length + 4 * size, length + 8 * size];
      const [from, to] = [Math.ceil(start / BLOCK) * BLOCK, Math.floor(end / BLOCK) * BLOCK];
      const draft = folder.bytes(inWork('drafts/1'));
      expect(draft.length).to.equal(to > from ? to : 0);
      expect(draft.subarray(0, from).every((byte) => byte === 0)).to.equal(true);
      await run({}, shape);
      expectWhole(shape);
    }
  });

  it('is finished by the last shard, whatever their counts, and a late one starts nothing', async () => {
    const solved = [];
    expect(await run(shard(0, 3), { solved })).to.deep.include({ files: [], solved: 1, left: 4 });
    await run(shard(1, 2), { solved });
    await run(shard(9, 20), { solved });
    expect(jobStatus(folder.path('t.bin')).missing).to.deep.equal([3]);
    const { finished } = await run(shard(2, 2), { solved });
    expect(finished.map(({ facts }) => facts)).to.deep.equal([0, 1, 4, 9, 16]);
    for (const options of [shard(1, 2), {}])
      expect(await run(options, { solved })).to.deep.include({ finished, solved: 0, left: 0 });
    expect(solved).to.deep.equal([4, 2, 1, 0, 3]);
    expectWhole();
    folder.write('t.txt', 'changed');
    expect((await run()).solved).to.equal(5);
    expectWhole();
    expect(folder.list()).to.have.length(2);
  });

  it('may have all its shards start at once, over the empty folder of another', async () => {
    await run(shard(2, 20), { inputs: 'other' });
    await Promise.all([1, 2, 3, 3].map((index) => run(shard(index, 3))));
    expectWhole();
  });

  it('keeps finished units and an older output when it fails, and refuses other inputs', async () => {
    folder.write('t.bin', 'older');
    const error = await run({}, { failsAt: 2 }).catch((failure) => failure);
    expect(error.message).to.include('It broke. 2 of 5 sources are finished');
    await expectRejection(run({}, { inputs: 'b' }), 'invalid-argument', 'other inputs', 'delete this folder');
    expect(folder.text('t.bin')).to.equal('older');
    expect((await run()).solved).to.equal(3);
    expectWhole();
  });

  it('leaves nothing if it fails before a unit is finished', async () => {
    await run({}, { failsAt: 4 }).catch(() => {});
    await expectRejection(run(shard(4, 3)), 'invalid-argument', '4', '3');
    expect(folder.list()).to.deep.equal([]);
  });

  it('delegates only the shards that have work', async () => {
    await run(shard(1, 2));
    const submitted = [];
    await run({ delegate: { count: 5, submit: (shards) => submitted.push(...shards) } });
    expect(submitted).to.deep.equal([4, 5]);
    await run();
    await run({ delegate: { count: 5, submit: () => expect.fail('The output is whole.') } });
  });

  it('refuses a folder that is damaged or newer', async () => {
    const shape = { size: 50_000 };
    await run(shard(1, 2), shape);
    truncateSync(inWork('drafts/1'), BLOCK);
    await expectRejection(run({}, shape), 'bad-file', 'cut short', 'Delete');
    const batch = inWork(`done/${readdirSync(inWork('done'))[0]}`);
    truncateSync(batch, statSync(batch).size - 1);
    await expectRejection(run({}, shape), 'bad-file', 'damaged', 'Delete');
    const manifest = 't.bin.unfinished/manifest.json';
    folder.write(manifest, folder.text(manifest).replace('"version":1', '"version":2'));
    await expectRejection(run({}, shape), 'unsupported', 'Upgrade');
  });

  it('reads the work folder and the receipt of version 1', async () => {
    cpSync('test/fixtures/job', folder.path(), { recursive: true });
    const { units, missing } = jobStatus(folder.path('tables.npy'));
    expect(missing.map((unit) => units[unit])).to.deep.equal(['0', '1', '4']);
    expect(readReceipt(folder.path('times.csv')).facts).to.have.length(2);
  });

  it('of writeTables is kept on a cancel if asked, and is for that medium alone', async () => {
    const grid = new Grid({ shape: [5, 4], spacing: 1 });
    const velocity = new Float32Array(20).fill(2);
    const stop = new AbortController();
    const options = {
      sources: [
        [0, 0],
        [1, 1],
      ],
      out: folder.path('t.npy'),
      threads: 1,
    };
    const onProgress = ({ done }) => done === 1 && stop.abort();
    const first = writeTables(isotropic({ grid, velocity }), {
      ...options,
      signal: stop.signal,
      onProgress,
      keepUnfinished: true,
    });
    await expectRejection(first, 'cancelled', '1 of 2');
    for (const [speeds, more] of [
      [velocity.with(13, 1.9), {}],
      [velocity, { order: 1 }],
      [
        velocity,
        {
          sources: [
            [0, 0],
            [1, 2],
          ],
        },
      ],
      [velocity, { window: [0, 3, 0, 3] }],
    ])
      await expectRejection(
        writeTables(isotropic({ grid, velocity: speeds }), { ...options, ...more }),
        'invalid-argument',
        'other inputs',
      );
  });
});

describe('the hash of inputs', () => {
  it('tells values and types apart, but not the order of keys', () => {
    const inputs = [
      { a: Float32Array.of(0) },
      { a: Int32Array.of(0) },
      { a: Float32Array.of(1) },
      { a: Infinity },
      { a: null },
    ];
    expect(new Set(inputs.map(deepFingerprintOf)).size).to.equal(inputs.length);
    expect(deepFingerprintOf({ a: 1, b: 2, c: undefined })).to.equal(deepFingerprintOf({ b: 2, a: 1 }));
  });
});

describe('the default of threads', () => {
  it("is Slurm's allocation, within the cores that the process has", () => {
    const [{ env }, cores] = [process, availableParallelism()];
    const under = (variables) => {
      process.env = variables;
      try {
        return threadCount({}, Infinity);
      } finally {
        process.env = env;
      }
    };
    expect(under({})).to.equal(cores);
    expect(under({ SLURM_CPUS_PER_TASK: '1', SLURM_CPUS_ON_NODE: '64' })).to.equal(1);
    expect(under({ SLURM_CPUS_PER_TASK: '5000' })).to.equal(cores);
    expect(under({ SLURM_CPUS_ON_NODE: '8', SLURM_STEP_TASKS_PER_NODE: '8(x2)' })).to.equal(1);
    expect(under({ SLURM_CPUS_PER_TASK: '' })).to.equal(cores);
  });
});
