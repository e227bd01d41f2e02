// Anisotropic Marmousi (Alkhalifah, 1997) and the BP gas model (Yang and Zhu, 2018), through the command.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { firstArrivals, isotropic, traceRays } from 'raybeam';
import { readModel } from 'raybeam/node';
import { floatsIn, npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

/** Quantiles of the sizes of a list, in ms. */
function spreadOf(differences) {
  const sorted = Float64Array.from(differences, (difference) => 1000 * Math.abs(difference)).sort();
  return {
    mean: sorted.reduce((sum, value) => sum + value) / sorted.length,
    most: sorted[Math.floor(0.95 * sorted.length)],
    max: sorted.at(-1),
  };
}

function show(label, { mean, most, max }) {
  console.log(
    `      ${label}: mean ${mean.toPrecision(2)} ms, 95% ${most.toPrecision(2)}, max ${max.toPrecision(2)}`,
  );
}

describe('anisotropic Marmousi', () => {
  const { path, write, bytes, summary } = scratchFolder();
  const FILES = { velocity: 'marmvz', vx: 'marmvx', eta: 'marmeta' };
  const original = (name) => dataFile(`marmousi/${FILES[name]}.bin`);

  /** A JSON medium whose files are the originals, each put through `convert` with the flags if there are any. */
  function marmousi(label, flags) {
    const medium = flags ? {} : { grid: { shape: [737, 240], spacing: 12.5 } };
    for (const name of Object.keys(FILES)) {
      medium[name] = flags ? `${label}-${name}.npy` : original(name);
      if (flags && name !== 'eta')
        summary(`convert ${original(name)} ${medium[name]} --shape 737,240 --spacing 12.5 ${flags}`);
    }
    // δ is 0 throughout, so the two speeds say all.
    write(`${label}.json`, JSON.stringify(flags ? { ...medium, eta: undefined } : medium));
    return `${label}.json`;
  }

  function timesBy(model, flags) {
    summary(`table ${model} --source 4600,0 --out t.npy ${flags}`);
    return parseNpy(bytes('t.npy')).values;
  }

  it('is solved alike by marching, sweeping and pddo, each to its own error', () => {
    const fine = timesBy(marmousi('fine', '--resample 3.125'), '--order 2');
    const model = marmousi('given');
    for (const [flags, mean, max] of [
      ['--method marching', 1.2, 7],
      ['--method sweeping --factor additive', 5, 20],
      ['--method pddo --factor additive', 6, 30],
    ]) {
      const spread = spreadOf(
        timesBy(model, flags).map(
          (time, node) => time - fine[4 * 957 * Math.floor(node / 240) + 4 * (node % 240)],
        ),
      );
      show(flags, spread);
      expect(spread.mean).to.be.below(mean);
      expect(spread.max).to.be.below(max);
    }
    summary(`table ${original('velocity')} --shape 737,240 --spacing 12.5 --source 4600,0 --out iso.npy`);
    const marched = timesBy(model, '--order 2');
    expect(
      spreadOf(parseNpy(bytes('iso.npy')).values.map((time, node) => time - marched[node])).max,
    ).to.be.above(50);
  });

  it('agrees with its rays once it is smoothed', async () => {
    const { medium } = await readModel(path(marmousi('smooth', '--smooth 150 --resample 25')));
    const source = [4600, 0];
    const { rays } = traceRays(medium, {
      source,
      angles: Array.from({ length: 81 }, (_, index) => 0.03 * (index - 40)),
      maxTime: 0.9,
    });
    for (const [method, most] of [
      ['marching', 0.5],
      ['sweeping', 6],
      ['pddo', 4],
    ]) {
      const table = firstArrivals(medium, { source, method });
      const leads = rays.map(({ position, time }) => table.at(position) - time);
      show(method, spreadOf(leads));
      expect(spreadOf(leads).most).to.be.below(most);
    }
  });

  it('takes pddo under 1 GB on 384 × 122 nodes', () => {
    const script = `
      import { firstArrivals } from 'raybeam';
      import { readModel } from 'raybeam/node';
      const { medium } = await readModel(${JSON.stringify(path(marmousi('coarse', '--resample 24')))});
      const [ours, marched] = ['pddo', 'marching'].map((method) => firstArrivals(medium, { source: [4600, 0], method }).at([9000, 2400]));
      console.log(JSON.stringify([medium.grid.shape, process.resourceUsage().maxRSS / 1024, ours / marched]));`;
    const [shape, megabytes, ratio] = JSON.parse(
      execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }),
    );
    console.log(`      ${shape.join(' × ')}: ${megabytes.toFixed(0)} MB`);
    expect(shape[0] * shape[1]).to.be.at.least(384 * 122);
    expect(megabytes).to.be.below(500);
    expect(ratio).to.be.closeTo(1, 0.02);
  });
});

describe('t* in the BP gas model', () => {
  const { path, write, bytes, summary } = scratchFolder();

  /** The rule Q = 14 v^2.2, with v in km/s, and a Q of 15 where sediments are as slow as gas makes them. */
  function withQuality() {
    const velocity = floatsIn(readFileSync(dataFile('rsf/vp.rsf@')));
    const q = velocity.map((speed, node) => {
      const isWater = velocity.subarray(node - (node % 382), node + 1).every((above) => above <= 1500);
      return isWater ? Number.POSITIVE_INFINITY : speed < 1600 ? 15 : 14 * (speed / 1000) ** 2.2;
    });
    write('q.npy', npyBytes('<f4', [996, 382], q));
    write('bp.json', JSON.stringify({ velocity: dataFile('rsf/vp.rsf'), q: 'q.npy' }));
    return q;
  }

  it('is the same by marching and by weno', () => {
    withQuality();
    const [marched, swept] = ['marching', 'weno --tolerance 1e-7'].map((method) => {
      summary(`table bp.json --source 5,0 --method ${method} --out t.npy`);
      return parseNpy(bytes('t.tstar.npy')).values;
    });
    const spread = spreadOf(marched.map((value, node) => value - swept[node]));
    show(`up to ${spreadOf(marched).max.toFixed(0)} ms, and between the two`, spread);
    expect(spreadOf(marched).max).to.be.above(20);
    expect(spread.mean).to.be.below(0.3);
  });

  it('is that of its rays once the speeds are smoothed', async () => {
    const q = withQuality();
    summary(`convert ${dataFile('rsf/vp.rsf')} smooth.npy --smooth 0.25`);
    const { grid, velocity } = (await readModel(path('smooth.npy'))).medium;
    const medium = isotropic({ grid, velocity, q });
    const source = [5, 0];
    const { rays } = traceRays(medium, {
      source,
      angles: Array.from({ length: 61 }, (_, index) => 0.02 * (index - 30)),
    });
    for (const options of [{}, { method: 'weno', tolerance: 1e-7 }]) {
      const table = firstArrivals(medium, { source, ...options });
      const first = rays.filter(({ position, time }) => Math.abs(table.at(position) - time) < 3e-4);
      const spread = spreadOf(first.map(({ position, tStar }) => table.tStarAt(position) - tStar));
      show(`${table.method}, ${first.length} rays`, spread);
      expect(first.length).to.be.above(30);
      // Behind the gas, t* changes from one ray to the next faster than the grid can follow.
      expect(spread.mean).to.be.below(0.35);
    }
  });
});
