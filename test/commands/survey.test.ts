import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { readSurvey, readWaveModel } from 'raybeam/node';
import { below, expectRejection } from '../support/checks.js';
import { COMMAND, csvRows, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { ringOf } from '../support/ring-surveys.js';

/** In mm: a bump of 4% in water, on a square 16 mm wide. */
function writeBump(folder, nodes, more = {}) {
  const spacing = 16 / (nodes - 1);
  const speeds = new Float32Array(nodes * nodes).map((_, node) => {
    const [x, z] = [Math.floor(node / nodes), node % nodes].map((index) => index * spacing - 8);
    return 1500 + 60 * Math.exp(-(((x * x + z * z) / 12) ** 2));
  });
  folder.write('bump.npy', npyBytes('<f4', [nodes, nodes], speeds));
  const mediumOf = (count, velocity) =>
    JSON.stringify({
      grid: { shape: [count, count], spacing: 16 / (count - 1), origin: [-8, -8] },
      lengthUnit: 'mm',
      velocityUnit: 'm/s',
      velocity,
      ...more,
    });
  folder.write('bump.json', mediumOf(nodes, 'bump.npy'));
  folder.write('water.json', mediumOf(25, 1500));
  folder.write('ring.csv', `x,z\n${ringOf({ radius: 7.5, count: 12 }).join('\n')}\n`);
}

const middleOf = (folder, name) => parseNpy(folder.bytes(name)).values[(25 * 25 - 1) / 2];

describe('raybeam wave --survey and raybeam invert', () => {
  const folder = scratchFolder();

  it('go from traces to a speed and an absorption, and on after a kill to the same bytes', async () => {
    writeBump(folder, 37, { absorption: { decibels: 0.5, exponent: 1.5 } });
    folder.summary(
      'wave bump.json --sources ring.csv --receivers ring.csv --ricker 3e5 --time 2e-5 --layer 8 --survey s/survey.json --out traces.npy',
    );
    const words = 'invert s/survey.json --model water.json --layer 8 --sweeps 1 --threads 1 --out';
    folder.write('whole.iterates/0099.npy', 'of an earlier run');
    folder.write('whole.iterates/mine.txt', '');
    const summary = folder.summary(words, 'whole.npy', '--plot', 'whole.svg');
    expect(summary).to.include({ method: 'time-domain', iterations: 6 });
    below('speed', Math.abs(middleOf(folder, 'whole.npy') / 1560 - 1), 0.01);
    const iterates = folder.list('whole.iterates');
    expect(iterates)
      .to.include.members(['0000.npy', '0006.absorption.npy', 'mine.txt'])
      .and.not.include('0099.npy');
    expect(
      csvRows(folder.text('whole.misfits.csv'))
        .map(({ misfit }) => Number(misfit))
        .at(-1),
    ).to.equal(summary.misfit);
    const across = csvRows(folder.text('whole.picks.csv')).find(
      ({ source, receiver }) => source === '0' && receiver === '3',
    );
    expect(Number(across.time)).to.be.closeTo((7.5 * Math.SQRT2) / 1.5e6, 5e-8);
    expect(folder.text('whole.svg')).to.include('dB/(MHz^1.5 cm)').and.include('Misfit');
    // The corner is far from all rays, so it keeps the start's absorption, through both changes of unit.
    const [found, water] = await Promise.all(
      ['whole.medium.json', 'water.json'].map((name) => readWaveModel(folder.path(name))),
    );
    expect(found.medium.absorption.coefficient[0] / water.medium.absorption.coefficient).to.be.closeTo(
      1,
      0.3,
    );
    expect(parseNpy(folder.bytes('whole.absorption.npy')).values[0]).to.be.closeTo(0.5, 0.15);

    const child = spawn(process.execPath, [COMMAND, ...words.split(' '), 'cut.npy'], { cwd: folder.path() });
    while (!existsSync(folder.path('cut.npy.resume')) && child.exitCode === null) await setTimeout(5);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(folder.list()).not.to.include('cut.npy');
    expect(folder.summary(words, 'cut.npy').notes.join()).to.include('went on');
    for (const end of ['npy', 'absorption.npy', 'misfits.csv', 'iterates/0004.npy'])
      expect(folder.bytes(`cut.${end}`).equals(folder.bytes(`whole.${end}`)), end).to.equal(true);
    expect(folder.list()).not.to.include('cut.npy.resume');
  });

  it('go from fields at single frequencies to a speed, by both methods', () => {
    writeBump(folder, 33);
    folder.summary(
      'wave bump.json --sources ring.csv --receivers ring.csv --frequencies 1.2e5,2.2e5 --method gmres --survey survey.json --out fields.npy',
    );
    for (const [method, more] of [
      ['born-series', '--iterations 15'],
      ['born-iteration', '--fit velocity,absorption --iterations 4'],
    ]) {
      const summary = folder.summary(
        `invert survey.json --model water.json --method ${method} ${more} --threads 1 --out ${method}.npy`,
      );
      below(method, Math.abs(middleOf(folder, `${method}.npy`) / 1560 - 1), 0.01);
      below('misfit', summary.misfit, 0.1);
    }
    folder.refuses('invert survey.json --sweeps 2', '--sweeps', 'single frequencies');
    folder.refuses('invert survey.json --method time-domain', 'with a pulse');
  });

  it('read the stored survey and the stored state of version 1', () => {
    cpSync('test/fixtures/survey', folder.path(), { recursive: true });
    const { notes, iterations, misfit, startMisfit } = folder.summary(
      'invert survey.json --start model --layer 6 --sweeps 8 --out model.npy',
    );
    expect(notes.join()).to.include('went on');
    expect(iterations).to.equal(8);
    expect(misfit).to.be.below(startMisfit / 2);
  });

  it('refuse data that do not match the survey, and flags that would do nothing', () => {
    cpSync('test/fixtures/survey', folder.path(), { recursive: true });
    const survey = JSON.parse(folder.text('survey.json'));
    const refuses = (change, ...parts) => {
      folder.write('bad.json', JSON.stringify({ ...survey, ...change }));
      folder.refuses('invert bad.json', ...parts);
    };
    refuses({ receivers: survey.receivers.slice(1) }, 'traces.npy', '2 receivers');
    refuses({ timeStep: 1000 * survey.timeStep }, 'time step');
    refuses({ version: 2 }, 'Upgrade');
    folder.write('m.iterates/0002.medium.json', folder.text('survey.start.json'));
    folder.refuses('invert survey.json --model m.iterates/0002.medium.json --out m.npy', 'another --out');
    folder.refuses('invert survey.json --hold-back 0.1', '--hold-back');
    folder.refuses('invert survey.json --fit absorption', 'exponent');
    folder.refuses('invert survey.json --out traces.npy', 'traces.npy');
    folder.refuses(
      'wave survey.start.json --source 3,3 --ricker 0.1 --time 9 --survey s.json --out t.npy',
      '--receivers',
    );
  });
});

describe('readSurvey', () => {
  const folder = scratchFolder();
  const points = (count) => Array.from({ length: count }, (_, nth) => [nth, 1]);
  const counting = (count, first = 0) => Float64Array.from({ length: count }, (_, at) => first + at);
  const read = async (fields) => {
    folder.write(
      'model.json',
      '{"grid": {"shape": [9, 9], "spacing": 1}, "lengthUnit": "m", "velocity": 1500}',
    );
    const survey = { model: 'model.json', sources: points(2), receivers: points(3), ...fields };
    return (await readSurvey(folder.write('survey.json', JSON.stringify(survey)))).survey;
  };
  const inTime = (fields) => read({ pulse: { ricker: 1 }, timeStep: 0.1, ...fields });

  it('takes the data whole, as one list of traces, in Fortran order, or in a file for each source', async () => {
    folder.write('whole.npy', npyBytes('<f8', [2, 3, 4], counting(24)));
    folder.write('traces.npy', npyBytes('<i2', [6, 4], Int16Array.from(counting(24))));
    const turned = counting(24).map((at) => 12 * (at % 2) + 4 * ((at >> 1) % 3) + Math.floor(at / 6));
    folder.write('fortran.npy', npyBytes('<f8', [2, 3, 4], turned, { fortran: true }));
    folder.write('first.npy', npyBytes('<f8', [3, 4], counting(12)));
    folder.write('second.txt', '12 13 14 15\n16 17 18 19\n20 21 22 23\n');
    for (const data of ['whole.npy', 'traces.npy', 'fortran.npy', ['first.npy', 'second.txt']]) {
      const survey = await inTime({ data });
      expect([survey.steps, Array.from(survey.data)], `${data}`).to.deep.equal([4, Array.from(counting(24))]);
    }
    folder.write('short.npy', npyBytes('<f8', [3, 5], counting(15)));
    await expectRejection(inTime({ data: ['first.npy', 'short.npy'] }), 'bad-file', 'short.npy', '4 samples');
    await expectRejection(inTime({ data: ['first.npy'] }), 'bad-file', '2 sources');
    await expectRejection(
      inTime({ data: 'whole.npy', sources: points(3), receivers: points(2) }),
      'bad-file',
      'another order',
    );
  });

  it("puts points into the model's unit, from lists and from tables", async () => {
    folder.write('whole.npy', npyBytes('<f8', [2, 3, 4], counting(24)));
    folder.write('plain.csv', 'x,z\n100,200\n300,400\n');
    folder.write('stated.csv', 'x (mm),z (mm)\n1000,2000\n3000,4000\n');
    for (const sources of [
      [
        ['100', '200'],
        ['300', '4e2'],
      ],
      [
        [100, 200],
        [300, 400],
      ],
      'plain.csv',
      'stated.csv',
    ])
      expect((await inTime({ data: 'whole.npy', lengthUnit: 'cm', sources })).sources).to.deep.equal([
        [1, 2],
        [3, 4],
      ]);
  });

  it('takes a reference from complex data, and turns the other time factor', async () => {
    folder.write(
      'total.npy',
      npyBytes(
        '<c16',
        [1, 2, 3],
        counting(12).map((value) => 2 * value),
      ),
    );
    folder.write('water.npy', npyBytes('<c8', [2, 3], Float32Array.from(counting(12))));
    const { scattered } = await read({
      frequencies: [5],
      data: 'total.npy',
      reference: 'water.npy',
      conjugate: true,
    });
    expect([scattered.re, scattered.im].map((part) => Array.from(part))).to.deep.equal([
      [0, 2, 4, 6, 8, 10],
      [-1, -3, -5, -7, -9, -11],
    ]);
  });

  it('names what a survey lacks or has too much of', async () => {
    await expectRejection(read({ data: 'a.npy' }), 'bad-file', 'pulse, timeStep');
    await expectRejection(inTime({ data: 'a.npy', pulse: 5 }), 'bad-file', 'ricker');
    await expectRejection(inTime({ data: 'a.npy', frequencies: [1] }), 'unknown-option', 'with frequencies');
    await expectRejection(inTime({ data: 'a.npy', model: undefined }), 'missing-metadata', '--model');
  });
});
