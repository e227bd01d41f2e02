import { execFileSync } from 'node:child_process';
import fs, { existsSync, mkdirSync, rmSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import { randomStream } from '../support/checks.js';
import { COMMAND, scratchFolder } from '../support/files.js';
import {
  contentsOf,
  controlText,
  missingOf,
  solvedDuring,
  spying,
  started,
  surveyWriter,
  until,
  writeSurvey,
} from '../support/jobs.js';

describe('a run that is stopped', () => {
  const folder = scratchFolder();
  const COUNT = 16;
  const all = [...Array(COUNT).keys()];
  let [table, write] = ['', undefined];
  beforeEach(async () => {
    table = `table ${writeSurvey(folder, [230, 190], COUNT, { lengthUnit: 'm', velocityUnit: 'm/s' })}`;
    ({ write } = await surveyWriter(folder));
  });
  const unbroken = async (name) => {
    await write(`whole/${name}`);
    return contentsOf(folder.path('whole'));
  };
  /** The library goes on from the command, which spares the test a process. */
  const resumed = (name) => solvedDuring(() => write(`run/${name}`));

  it('by SIGKILL, 20 times at random, goes on to the same bytes and solves nothing twice', async () => {
    const random = randomStream(2024);
    let midWork = 0;
    for (const name of ['t.h5', 't.hdr']) {
      rmSync(folder.path('whole'), { recursive: true, force: true });
      const truth = await unbroken(name);
      for (let trial = 0; trial < 10; trial++) {
        const words = `${table} --out run/${name} --threads ${trial % 5 === 0 ? 2 : 1}`;
        const orders = { after: Math.floor((COUNT - 2) * random()), kill: 8 * random() };
        const { signal } = await started(words, folder.path(), spying(orders)).ended;
        const missing = missingOf(folder.path(`run/${name}`));
        for (const [file, hash] of Object.entries(contentsOf(folder.path('run'))))
          if (!file.includes('.unfinished')) expect(hash, file).to.equal(truth[file]);
        if (signal === 'SIGKILL' && missing?.length > 0 && missing.length < COUNT) midWork++;
        expect(await resumed(name)).to.deep.equal(missing ?? all);
        expect(contentsOf(folder.path('run'))).to.deep.equal(truth);
        rmSync(folder.path('run'), { recursive: true });
      }
    }
    if (process.env.FIGURES) console.log(`${midWork} of 20 kills left some tables finished and some not`);
    expect(midWork).to.be.at.least(14);
  });

  it('by SIGTERM, and then by a dead worker, keeps its tables, says how to go on and exits with 1', async () => {
    const [truth, out] = [await unbroken('t.npy'), folder.path('run/t.npy')];
    const words = `${table} --out run/t.npy --threads 1`;
    const { child, ended } = started(words, folder.path(), spying({ after: 3 }));
    await until(() => missingOf(out)?.length === COUNT - 3, 'three tables are saved');
    child.kill('SIGTERM');
    const cancelled = await ended;
    expect(cancelled.status).to.equal(1);
    expect(cancelled.stderr).to.include('3 of 16 sources are finished').and.to.include('to go on');

    const crashed = await started(words, folder.path(), spying({ after: 4, crash: true })).ended;
    expect(crashed.status).to.equal(1);
    expect(crashed.stderr).to.include('The worker died. 7 of 16 sources are finished');
    expect(folder.list('run')).to.deep.equal(['t.npy.unfinished']);
    expect(await resumed('t.npy')).to.deep.equal(all.slice(7));
    expect(contentsOf(folder.path('run'))).to.deep.equal(truth);
  });

  it('by a disk that fills as it solves, or as it joins, goes on once there is room', async () => {
    await write('whole/t.npy');
    await write('whole/t.csv', { decimate: 6 });
    mkdirSync(folder.path('disk'));
    // The CSV's pieces take 0.7 MB, and joining them takes as much again.
    const script = `
      mount -t tmpfs -o size=1m none disk || exit
      "$@" --decimate 6 --out disk/t.csv 2>joining; echo $? >>joining; ls -A disk >>joining
      mount -o remount,size=2m disk && "$@" --decimate 6 --out disk/t.csv --json >joined
      "$@" --out disk/t.npy 2>solving; echo $? >>solving; ls -A disk >>solving
      mount -o remount,size=8m disk && "$@" --out disk/t.npy --json >solved
      cp -r disk run`;
    const command = [process.execPath, COMMAND, ...table.split(' '), '--threads', '1'];
    execFileSync('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], { cwd: folder.path() });

    expect(folder.text('joining')).to.match(
      /ENOSPC.* 16 of 16 sources are finished.*\n1\nt.csv.unfinished\n$/,
    );
    expect(JSON.parse(folder.text('joined')).solved).to.equal(0);
    const [, kept] = /ENOSPC.* (\d+) of 16 sources.*\n1\nt.csv\nt.npy.unfinished\n$/.exec(
      folder.text('solving'),
    );
    expect(Number(kept)).to.be.within(5, 8);
    expect(JSON.parse(folder.text('solved')).solved).to.equal(COUNT - Number(kept));
    expect(contentsOf(folder.path('run'))).to.deep.equal(contentsOf(folder.path('whole')));
  });
});

describe('finishing', () => {
  const folder = scratchFolder();
  const CHANGES = ['renameSync', 'rmSync', 'rmdirSync', 'writeFileSync', 'writeSync'];
  const copy = (from, to) => execFileSync('cp', ['-a', folder.path(from), folder.path(to)]);
  let [write, older, truth] = [undefined, {}, {}];

  /** Calls `meddle` with the number of each change that `action` is about to make to the disk. Returns their count. */
  async function beforeEachChange(action, meddle) {
    const real = { ...fs };
    let [count, isInside] = [0, false];
    for (const name of CHANGES)
      fs[name] = (...values) => {
        if (isInside) return real[name](...values);
        isInside = true;
        try {
          meddle(count++);
          return real[name](...values);
        } finally {
          isInside = false;
        }
      };
    syncBuiltinESMExports();
    try {
      await action();
    } finally {
      for (const name of CHANGES) fs[name] = real[name];
      syncBuiltinESMExports();
    }
    return count;
  }

  /** Leaves in ready/ an older output, and a sharded job whose tables are all finished. */
  beforeEach(async () => {
    writeSurvey(folder, [150, 130], 3);
    const { sources, ...survey } = await surveyWriter(folder);
    write = (place, more) => survey.write(`${place}/t.npy`, more);
    await write('whole');
    await write('ready', { sources: sources.slice(1) });
    [truth, older] = ['whole', 'ready'].map((place) => contentsOf(folder.path(place)));
    const stop = new AbortController();
    const onProgress = ({ done }) => done === 3 && stop.abort();
    await write('ready', { shard: { index: 1, count: 1 }, signal: stop.signal, onProgress }).catch(() => {});
    expect(missingOf(folder.path('ready/t.npy'))).to.deep.equal([]);
  });
  const unsolved = { onProgress: () => expect.fail('A table was solved again.') };

  it('can be killed before any change to the disk, and redone', async () => {
    // A copy is what a kill at that moment would leave.
    const steps = await beforeEachChange(
      () => write('ready', unsolved),
      (step) => copy('ready', `at${step}`),
    );
    const seen = new Set();
    for (let step = 0; step < steps; step++) {
      const left = contentsOf(folder.path(`at${step}`));
      const ageOf = (file) => ({ [older[file]]: 'old', [truth[file]]: 'new', undefined: 'none' })[left[file]];
      const state = `${ageOf('t.npy')} ${ageOf('t.npy.json')}`;
      seen.add(state);
      if (!/^(old|new)/.test(state)) expect(Object.values(left), 'a whole draft').to.include(truth['t.npy']);
      await write(`at${step}`, unsolved);
      expect(contentsOf(folder.path(`at${step}`)), `step ${step}`).to.deep.equal(truth);
    }
    expect([...seen]).to.deep.equal(['old old', 'none old', 'none none', 'none new', 'new new']);
  });

  it('can be overtaken by another shard before any change to the disk', async () => {
    const answer = new Int32Array(new SharedArrayBuffer(4));
    const rival = new Worker(new URL('../support/rival.js', import.meta.url), {
      workerData: { folder: folder.path(), answer },
      execArgv: [],
    });
    /** This thread stands still until the other shard has ended. */
    const overtake = (place) => {
      Atomics.store(answer, 0, 0);
      rival.postMessage(`${place}/t.npy`);
      Atomics.wait(answer, 0, 0, 60_000);
    };
    try {
      for (let step = 0, steps = 1; step < steps; step++) {
        const place = `at${step}`;
        copy('ready', place);
        const count = await beforeEachChange(
          async () => expect(await write(place, unsolved)).to.have.length(2),
          (now) => now === step && overtake(place),
        );
        steps = count > step ? step + 2 : 0;
        expect(answer[0], `the files that the other shard names at step ${step}`).to.equal(2);
        expect(contentsOf(folder.path(place)), `step ${step}`).to.deep.equal(truth);
        await write(place, { ...unsolved, shard: { index: 1, count: 3 } });
        expect(existsSync(folder.path(`${place}/t.npy.unfinished`))).to.equal(false);
      }
    } finally {
      await rival.terminate();
    }
  });
});

describe('outputs on two file systems', () => {
  const folder = scratchFolder();

  it('replace older ones (heavy)', () => {
    folder.write('c.in', controlText('whole/disk', 'whole'));
    folder.summary('nonlinloc c.in');
    folder.write('c.in', controlText('run/disk', 'run'));
    mkdirSync(folder.path('run/disk'), { recursive: true });
    const script = 'mount -t tmpfs none run/disk && echo old >run/disk/m.P.mod.buf && "$@" && cp -r run copy';
    const command = [process.execPath, COMMAND, 'nonlinloc', 'c.in'];
    execFileSync('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], { cwd: folder.path() });
    expect(contentsOf(folder.path('copy'))).to.deep.equal(contentsOf(folder.path('whole')));
  });
});
