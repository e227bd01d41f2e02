import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { rayLengthRows, sparseOperator } from 'raybeam/inverse';
import { readPicks } from 'raybeam/node';
import { below, expectClose } from '../support/checks.js';
import { parseNpy, scratchFolder } from '../support/files.js';
import { dataFile, python } from '../support/outside.js';
import { allPairs } from '../support/tomography.js';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe('field picks, with the defaults', () => {
  const folder = scratchFolder();

  /** With the mean speed of each row where rays go, and the mean change of ln c between two such nodes along x. */
  function invert(name) {
    const summary = folder.summary(
      'invert --hold-back 0.1 --threads 1 --out m.npy',
      dataFile(`picks/${name}`),
    );
    const [
      {
        values,
        shape: [, nz],
      },
      coverage,
    ] = ['m.npy', 'm.coverage.npy'].map((own) => parseNpy(folder.bytes(own)));
    const covered = [...values.keys()].filter((node) => coverage.values[node] > 0);
    const speedAt = (z) => {
      const row = Math.round((z - summary.grid.origin[1]) / summary.grid.spacing[1]);
      return mean(covered.filter((node) => node % nz === row).map((node) => values[node]));
    };
    const steps = covered
      .filter((node) => coverage.values[node + nz] > 0)
      .map((node) => Math.abs(Math.log(values[node + nz] / values[node])));
    if (process.env.FIGURES) console.log(summary);
    return { ...summary, speedAt, roughness: mean(steps) };
  }

  it('fits the Koenigsee refraction picks to under 1 ms, with soil over rock', () => {
    const { rms, heldBackRms, velocity, speedAt, roughness } = invert('koenigsee.sgt');
    below('rms', rms, 1e-3);
    below('held back', heldBackRms, 1e-3);
    below('roughness', roughness, 0.03);
    expect([velocity.min > 150, velocity.max < 5000]).to.deep.equal([true, true]);
    const profile = [0.5, 3, 7, 12].map(speedAt);
    expect(profile).to.deep.equal(profile.toSorted((a, b) => a - b));
  });

  it('fits the Arrenæs crosshole picks to their 0.8 ns, with the speeds of radar in sand', () => {
    const { rms, heldBackRms, velocity, speedAt, roughness } = invert('AM13_data.eas');
    expect(rms).to.be.within(0.75, 0.8);
    below('held back', heldBackRms, 0.9);
    below('roughness', roughness, 0.003);
    expect([velocity.min > 0.11, velocity.max < 0.18]).to.deep.equal([true, true]);
    expect(speedAt(10) / speedAt(5)).to.be.above(1.1);
  });

  it('reads the same Arrenæs picks from MATLAB', async () => {
    const [text, matlab] = await Promise.all(
      ['eas', 'mat'].map((end) => readPicks(dataFile(`picks/AM13_data.${end}`))),
    );
    expect(matlab.picks.stations).to.deep.equal(text.picks.stations);
    expect(matlab.picks.receivers).to.deep.equal(text.picks.receivers);
    for (const name of ['times', 'errors'])
      expectClose(matlab.picks[name], Array.from(text.picks[name]), 1e-4);
  });
});

/** The first arrival from the origin to a point on an interface, in layers that grow faster: the direct wave or a head wave. */
function throughLayers(slowness, thickness, [x, z]) {
  const above = Math.round(z / thickness);
  const legs = (p, count) =>
    slowness.slice(0, count).map((s, k) => [(k < above ? 1 : 2) * thickness, Math.sqrt(s * s - p * p)]);
  const reach = (p, count) => legs(p, count).reduce((sum, [h, q]) => sum + (h * p) / q, 0);
  const time = (p, count) => legs(p, count).reduce((sum, [h, q]) => sum + h * q, p * x);
  const waves = slowness.flatMap((p, k) => (k >= above && reach(p, k) <= x ? [time(p, k)] : []));
  if (above === 0) return Math.min(...waves);
  let [low, high] = [0, slowness[above - 1]];
  for (let step = 0; step < 50; step++)
    if (reach((low + high) / 2, above) < x) low = (low + high) / 2;
    else high = (low + high) / 2;
  return Math.min(time(low, above), ...waves);
}

describe("ray-length rows beside bh_tomo's", () => {
  it('give its times to its accuracy, which the closed form tells', async () => {
    const { s, Tx, Rx, tt } = python(
      '.',
      `from scipy.io import loadmat
m = loadmat(${JSON.stringify(dataFile('reference/bench_raytracing2d.mat'))}, simplify_cells=True)
print(json.dumps({k: m[k].tolist() for k in ('s', 'Tx', 'Rx', 'tt')}))`,
    );
    const grid = new Grid({ shape: [42, 42], spacing: 0.2 });
    const medium = isotropic({ grid, velocity: s.map((slowness) => 1 / slowness), sampling: 'cell' });
    const times = await sparseOperator(rayLengthRows(medium, allPairs([Tx[0]], Rx)), s.length).forward(s);
    const exact = Rx.map((receiver) => throughLayers(s.slice(0, 41), 0.2, receiver));
    const gap = (own, other) => Math.max(...other.map((time, pick) => Math.abs(own[pick] / time - 1)));
    below("bh_tomo's error", gap(tt, exact), 4e-4);
    below('our error', gap(times, exact), gap(tt, exact));
    below('between the two', gap(times, tt), gap(tt, exact));
  });
});
