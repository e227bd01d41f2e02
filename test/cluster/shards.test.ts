import { expect } from 'chai';
import { scratchFolder } from '../support/files.js';
import { contentsOf, controlText, surveyWriter, writeSurvey } from '../support/jobs.js';
import { environmentText } from '../support/rays.js';

describe('shards', () => {
  const folder = scratchFolder();

  /** The first source is in the earlier run, so its picture needs it solved again. `@` is the outputs' folder. */
  function expectAsUnbroken(words, { prepare = (_place) => {}, between = () => {} } = {}) {
    const run = (place, more = '') => {
      prepare(place);
      const { seconds, threads, files, solved, left, notes, ...facts } = folder.summary(
        words.replaceAll('@', place) + more,
      );
      return { left, facts, files: files.map((file) => file.replace(place, '')) };
    };
    const whole = run('whole');
    const half = run('run', ' --shard 1/2');
    expect([half.files, half.left > 0]).to.deep.equal([[], true]);
    between();
    expect(run('run', ' --shard 0/2')).to.deep.equal({ ...whole, left: 0 });
    expect(contentsOf(folder.path('run'))).to.deep.equal(contentsOf(folder.path('whole')));
  }

  it('of writeTables give the bytes of one call, in each format with its t*', async () => {
    writeSurvey(folder, [150, 130], 3, { q: 50, lengthUnit: 'm', velocityUnit: 'm/s' });
    const { write } = await surveyWriter(folder);
    const receivers = [
      [5, 5],
      [900, 70],
    ];
    const outputs = {
      't.rsf': { window: [100, 1400, 0, 1290] },
      't.rbt': { storeTolerance: 1e-4 },
      'r.npy': { receivers },
    };
    for (const [name, options] of Object.entries(outputs)) {
      await write(`whole/${name}`, options);
      expect(await write(`run/${name}`, { ...options, shard: { index: 2, count: 3 } })).to.deep.equal([]);
      await write(`run/${name}`, options);
    }
    expect(contentsOf(folder.path('run'))).to.deep.equal(contentsOf(folder.path('whole')));
  });

  it('of table give its picture and its error estimates (heavy)', () => {
    const inputs = writeSurvey(folder, [41, 33], 3);
    folder.write('r.csv', '5,5\n300,200\n');
    expectAsUnbroken(
      `table ${inputs} --receivers r.csv --estimate-error --threads 1 --out @/t.csv --plot @/t.svg`,
    );
  });

  it("of arrivals give Bellhop's files (heavy)", () => {
    folder.write('sea.env', environmentText().replace('1\n50 /', '2\n50 80 /'));
    expectAsUnbroken('arrivals sea.env --out @/a.arr --paths @/a.ray');
  });

  it('of arrivals give an archive by a method whose sources share work', () => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [9, 7], spacing: 10 }, velocity: 1500 }));
    expectAsUnbroken('arrivals m.json --source 20,0 40,0 60,0 --method liouville --threads 1 --out @/a.npz');
  });

  it('of arrivals give lists with their rays, picked tables, and the pictures of both (heavy)', () => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [9, 7], spacing: 10 }, velocity: 1500 }));
    folder.write('r.csv', '5,55\n70,50\n');
    const arrivals = 'arrivals m.json --source 20,0 40,0 60,10 --threads 1';
    expectAsUnbroken(`${arrivals} --receivers r.csv --out @/a.csv --paths @/p.csv --plot @/a.svg`);
    expectAsUnbroken(`${arrivals} --receivers r.csv --method slowness-matching --out @/m.csv`);
    expectAsUnbroken(`${arrivals} --pick first --out @/w.npy --plot @/w.svg`);
  });

  it('of nonlinloc give the grids that it marches through a model (heavy)', () => {
    folder.write('c.in', controlText('model', 'model'));
    folder.summary('nonlinloc c.in');
    const prepare = (place) => folder.write('c.in', controlText('model', place, false));
    expectAsUnbroken('nonlinloc c.in --threads 1 --plot @/p.svg', { prepare });
  });

  it('of nonlinloc give its grids, and info names the stations that are missing', () => {
    expectAsUnbroken('nonlinloc c.in', {
      prepare: (place) => folder.write('c.in', controlText(`${place}/model`, place)),
      between() {
        expect(folder.summary('info c.in').missing).to.deep.equal(['S.A', 'S.B', 'S.C']);
        expect(folder.run('info run/t').stdout).to.match(/^missing +S.A to S.C$/m);
      },
    });
  });
});
