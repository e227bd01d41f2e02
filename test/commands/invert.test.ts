import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { below } from '../support/checks.js';
import { COMMAND, csvRows, parseNpy, scratchFolder } from '../support/files.js';
import { allPairs, along, boreholes, linearTime, pickTable } from '../support/tomography.js';

const rmsOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

describe('raybeam invert', () => {
  const folder = scratchFolder();
  beforeEach(() => folder.write('holes.csv', pickTable(boreholes.picks, 2e-5)));

  it("writes a model, residuals and coverage, and reports in the picks' unit", () => {
    const summary = folder.summary('invert holes.csv --spacing 2 --hold-back 0.1 --plot fit.svg');
    expect(summary.units).to.deep.equal({ length: 'm', velocity: 'm/s', time: 'ms' });
    expect(summary.rms).to.be.within(0.017, 0.02);
    expect(summary.startRms).to.be.above(0.1);
    const rows = csvRows(folder.text('holes.model.residuals.csv'));
    const residuals = (fitted) =>
      rows.filter((row) => row.fitted === fitted).map((row) => row['time (ms)'] - row['predicted (ms)']);
    expect(rmsOf(residuals('1'))).to.be.closeTo(summary.rms, 1e-8);
    expect(rmsOf(residuals('0'))).to.be.closeTo(summary.heldBackRms, 1e-8);

    const [model, coverage] = ['npy', 'coverage.npy'].map((end) =>
      parseNpy(folder.bytes(`holes.model.${end}`)),
    );
    const [column, row] = [20, 30].map((place, axis) => (place - summary.grid.origin[axis]) / 2);
    below(
      'middle',
      Math.abs(model.values[column * model.shape[1] + row] / boreholes.speedAt(20, 30) - 1),
      0.01,
    );
    const offsets = rows.reduce((sum, own) => sum + own.fitted * own['offset (m)'], 0);
    expect(coverage.values.reduce((sum, length) => sum + length) / offsets).to.be.within(1, 1.01);
    expect(folder.text('fit.svg')).to.include('Coverage').and.include('Residuals');
  });

  it('leaves a model and a surface with which raybeam table gives the same times', () => {
    const stations = along(13, (u) => [60 * u, -3 * Math.sin(3 * u)]);
    const picks = allPairs(
      [stations[0], stations[6]],
      stations.slice(7),
      linearTime((x, z) => 800 + 4 * x + 50 * z, Math.hypot(4, 50)),
    );
    folder.write('hill.csv', pickTable(picks, 1e-4));
    folder.summary('invert hill.csv --out hill.rsf --velocity-unit km/s');
    folder.write('geophones.csv', `x,z\n${stations.slice(7).join('\n')}\n`);
    folder.summary(
      'table hill.rsf --topography hill.topography.csv --source 0,0 --receivers geophones.csv --out t.csv',
    );
    const predicted = csvRows(folder.text('hill.residuals.csv'));
    csvRows(folder.text('t.csv')).forEach(({ time }, nth) => {
      expect(1000 * time).to.be.closeTo(Number(predicted[nth]['predicted (ms)']), 0.01);
    });
  });

  it('starts from a model in km/s, with named stations and bounds', () => {
    const { stations, sources, receivers, times } = boreholes.picks;
    folder.write(
      'stations.csv',
      `name,x (m),z (m)\n${stations.map((place, nth) => `P${nth},${place}`).join('\n')}\n`,
    );
    folder.write(
      'named.txt',
      Array.from(times, (time, pick) => `P${sources[pick]} P${receivers[pick]} ${1e6 * time}`).join('\n'),
    );
    const nodes = along(11, (u) => 0.04 * u).flatMap((x) => along(16, (u) => `${x},${0.06 * u},2.5`));
    folder.write('start.csv', `x (km),z (km),v (km/s)\n${nodes.join('\n')}\n`);
    const words = 'invert named.txt --stations stations.csv --model start.csv --error 300 --max-velocity 2.7';
    const { rms, velocity, grid } = folder.summary(words, '--time-unit', 'us');
    expect(grid.shape).to.deep.equal([11, 16]);
    expect(rms).to.be.within(250, 300);
    expect(velocity.max).to.be.within(2.6, 2.70001);
    folder.refuses(words, 'units are mixed', '--time-unit');
  });

  it('goes on after it was killed, to the same bytes', async () => {
    const words = 'invert holes.csv --spacing 2 --threads 1 --out';
    folder.summary(words, 'whole.npy');
    const child = spawn(process.execPath, [COMMAND, ...words.split(' '), 'cut.npy'], { cwd: folder.path() });
    while (!existsSync(folder.path('cut.npy.resume')) && child.exitCode === null) await setTimeout(5);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(folder.list()).not.to.include('cut.npy');
    copyFileSync(folder.path('cut.npy.resume'), folder.path('other.npy.resume'));
    expect(folder.summary(words, 'cut.npy').notes.join()).to.include('went on');
    expect(folder.bytes('cut.npy').equals(folder.bytes('whole.npy'))).to.equal(true);
    expect(folder.list()).not.to.include('cut.npy.resume');
    expect(folder.summary(words, 'other.npy', '--error', '0.1').notes.join()).to.include('afresh');
  });

  it('goes on from a stored state of version 1', () => {
    for (const name of ['picks.csv', 'model.npy.resume'])
      copyFileSync(`test/fixtures/fit/${name}`, folder.path(name));
    const { notes, rms } = folder.summary('invert picks.csv --spacing 8 --out model.npy');
    expect(notes.join()).to.include('went on after stage 1');
    expect(rms).to.be.below(0.05);
    folder.write('model.npy.resume', '{"format":"raybeam-fit","version":2}');
    folder.refuses('invert picks.csv --out model.npy', 'Upgrade');
  });

  it('refuses bad picks with their line, and bad flags before it fits', () => {
    folder.write('bad.sgt', '2\n0 0\n5 0\n2\n#s g t\n1 2 0.01\n1 3 0.02\n');
    folder.refuses('invert bad.sgt', 'Line 7', 'names no station');
    folder.refuses('invert holes.csv --out model.xyzzy', '.npy');
    folder.refuses('invert holes.csv --plot fit.gif', '.png');
    folder.refuses('invert holes.csv --out holes.csv', 'holes.csv');
    folder.refuses('invert holes.csv --error -1', '--error');
    folder.refuses('invert holes.csv --hold-back 10', '0.5');
    folder.refuses('invert holes.csv --shape 3,3', '--model');
  });
});
