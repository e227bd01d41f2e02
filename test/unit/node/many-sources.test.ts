import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { firstArrivalTables, receiverTimes, writeTables } from 'raybeam/node';
import { expectRefusal, expectRejection, randomStream, sameBytes } from '../../support/checks.js';
import { parseNpy, scratchFolder } from '../../support/files.js';

const random = randomStream(3);
const grid = new Grid({ shape: [21, 16, 12], spacing: [10, 12, 8] });
const medium = isotropic({ grid, velocity: () => 1500 + 2000 * random() });
const compound = [{ position: [5, 5, 5] }, { position: [150, 100, 60], time: 0.01 }];
const sources = [...Array.from({ length: 8 }, () => grid.end.map((end) => end * random())), compound];
const singles = (options = {}) => sources.map((source) => firstArrivals(medium, { source, ...options }));

describe('many sources', () => {
  const folder = scratchFolder();

  it('yields the tables of single calls, in order', async () => {
    const expected = singles();
    let count = 0;
    for await (const table of firstArrivalTables(medium, { sources, threads: 2 })) {
      expect(sameBytes(table.values, expected[count].values)).to.equal(true);
      expect(table.rayTo([190, 170, 80])).to.deep.equal(expected[count++].rayTo([190, 170, 80]));
    }
    expect(count).to.equal(sources.length);
  });

  it('writes the same bytes on any number of threads, and they are the single tables', async () => {
    for (const threads of [1, 2, 5])
      await writeTables(medium, { sources, threads, out: folder.path(`${threads}.npy`) });
    for (const name of ['2.npy', '5.npy'])
      expect(folder.bytes(name).equals(folder.bytes('1.npy'))).to.equal(true);
    const { shape, values } = parseNpy(folder.bytes('1.npy'));
    expect(shape).to.deep.equal([9, 21, 16, 12]);
    expect(sameBytes(values, Float32Array.from(singles().flatMap((table) => [...table.values])))).to.equal(
      true,
    );
  });

  it('keeps float64 in a .npy', async () => {
    await writeTables(medium, {
      sources: [sources[0]],
      precision: 'float64',
      order: 1,
      out: folder.path('t.npy'),
    });
    const expected = firstArrivals(medium, { source: sources[0], precision: 'float64', order: 1 });
    expect(sameBytes(parseNpy(folder.bytes('t.npy')).values, expected.values)).to.equal(true);
  });

  it('gives times at receivers, and reports its progress', async () => {
    const receivers = [
      [1, 2, 3],
      [199.5, 0, 88],
    ];
    const reports = [];
    const times = await receiverTimes(medium, {
      sources,
      receivers,
      onProgress: (progress) => reports.push(progress),
    });
    expect(times.map((row) => [...row])).to.deep.equal(
      singles().map((table) => receivers.map((point) => table.at(point))),
    );
    expect(reports).to.deep.equal(Array.from({ length: 10 }, (_, done) => ({ done, total: 9 })));
  });

  it('leaves an earlier file as it was, and no other, when cancelled', async () => {
    const out = folder.write('t.npy', 'earlier');
    const controller = new AbortController();
    const onProgress = ({ done }) => done === 2 && controller.abort();
    await expectRejection(
      writeTables(medium, { sources, out, signal: controller.signal, onProgress }),
      'cancelled',
    );
    await expectRejection(writeTables(medium, { sources, out, signal: AbortSignal.abort() }), 'cancelled');
    expect(folder.list()).to.deep.equal(['t.npy']);
    expect(folder.text('t.npy')).to.equal('earlier');
  });

  it('stops its workers when the reader leaves early', async () => {
    for await (const table of firstArrivalTables(medium, { sources })) {
      expect(table.grid).to.equal(grid);
      break;
    }
    expect(process.getActiveResourcesInfo()).not.to.include('MessagePort');
  });

  it('checks every source and receiver before any work', async () => {
    const out = folder.path('t.csv');
    const deep = { name: 'DEEP', position: [0, 0, 1000] };
    await expectRejection(
      writeTables(medium, { sources: [...sources, deep], out }),
      'outside-grid',
      'Source DEEP',
      '1000',
    );
    await expectRejection(
      writeTables(medium, {
        sources,
        receivers: [
          [0, 0, 0],
          [0, -1, 0],
        ],
        out,
      }),
      'outside-grid',
      'Receiver 1',
    );
    await expectRejection(writeTables(medium, { sources, threads: 0, out }), 'invalid-argument', 'threads');
    await expectRejection(
      writeTables(medium, { sources, out: folder.path('t.xls') }),
      'invalid-argument',
      '.npy',
    );
    await expectRejection(receiverTimes(medium, { sources }), 'invalid-argument', 'receivers');
    expectRefusal(() => firstArrivalTables(medium, { sources: [] }), 'invalid-argument', 'one or more');
    expectRefusal(() => firstArrivalTables(medium, { sources, out }), 'unknown-option', 'out');
    expect(folder.list()).to.deep.equal([]);
  });
});
