import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { readModel, receiverTimes } from 'raybeam/node';
import { randomStream } from '../support/checks.js';
import { distance, maxError } from '../support/exact.js';
import { parseNpy, scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

const MODELS = {
  Marmousi: ['marmousi/marmhard.dat', '--shape 384,122 --spacing 24', [384, 122], [1500, 5500], '4600,0'],
  BP: ['rsf/vp.rsf', '--threads 1', [996, 382], [1500, 4500], '5,0'],
  salt: ['models/SEGmodel2Dsalt.dat', '--axes zx --spacing 53,33', [256, 128], [1500, 4480], '6000,0'],
  Texas: [
    'models/CMEZ3D-20260202.npy',
    '--spacing 0.9501 --origin 0,0,-1.5',
    [101, 72, 26],
    [4.134, 6.32],
    '30,20,8',
  ],
};

/** The same 2-D medium, with slowness linear between its nodes, on a finer grid. */
function refined({ grid, velocity }, times) {
  const [nx, nz] = grid.shape;
  const fine = new Grid({
    shape: [(nx - 1) * times + 1, (nz - 1) * times + 1],
    spacing: grid.spacing[0] / times,
  });
  const speedAt = (...point) => {
    const [x, z] = point.map((value) => value / grid.spacing[0]);
    const [i, k] = [Math.min(Math.floor(x), nx - 2), Math.min(Math.floor(z), nz - 2)];
    const column = (at) => (k + 1 - z) / velocity[at * nz + k] + (z - k) / velocity[at * nz + k + 1];
    return 1 / ((i + 1 - x) * column(i) + (x - i) * column(i + 1));
  };
  return isotropic({ grid: fine, velocity: speedAt });
}

const marmousi = async () =>
  (await readModel(dataFile('marmousi/marmhard.dat'), { shape: [384, 122], spacing: 24 })).medium;

describe('real models', () => {
  const folder = scratchFolder();

  for (const [name, [file, flags, shape, [slowest, fastest], source]] of Object.entries(MODELS)) {
    it(`${name}: the command gives times between the straight-line bounds`, () => {
      const summary = folder.summary(
        `table ${flags} --source ${source} --out t.npy --plot t.png`,
        dataFile(file),
      );
      expect(summary.velocity.min).to.be.closeTo(slowest, 1e-3);
      expect(summary.velocity.max).to.be.closeTo(fastest, 1e-3);
      const table = parseNpy(folder.bytes('t.npy'));
      expect(table.shape).to.deep.equal([1, ...shape]);
      const grid = new Grid(summary.grid);
      // The BP model's axes are in km and its speeds in m/s.
      const scale = name === 'BP' ? 1000 : 1;
      table.values.forEach((time, node) => {
        const r = scale * distance(source.split(',').map(Number), grid.position(node));
        if (!(time >= (0.999 * r) / fastest && time <= (1.001 * r) / slowest))
          expect.fail(`T = ${time} at distance ${r}`);
      });
    });
  }

  it('the BP and salt models have their water on top', async () => {
    const bp = await readModel(dataFile('rsf/vp.rsf'));
    expect(firstArrivals(bp.medium, { source: [5, 0] }).at([5.3, 0.1])).to.be.closeTo(
      Math.hypot(300, 100) / 1500,
      1e-5,
    );
    const salt = await readModel(dataFile('models/SEGmodel2Dsalt.dat'), { axes: 'zx', spacing: [53, 33] });
    expect(firstArrivals(salt.medium, { source: [0, 0] }).at([53, 0])).to.be.closeTo(53 / 1500, 1e-6);
  });

  it("agrees with another program's times on a Marmousi crop, to that program's accuracy", async () => {
    const { medium } = await readModel(dataFile('marmousi/crop_vz.txt'), {
      shape: [101, 101],
      spacing: 0.02,
    });
    const values = readFileSync(dataFile('marmousi/crop_fmm_times.txt'), 'utf8')
      .trim()
      .split(/\s+/)
      .map(Number);
    const reference = { grid: medium.grid, values };
    const [coarse, fine, converged] = [1, 8, 16].map((times) =>
      firstArrivals(refined(medium, times), { source: [1, 1] }),
    );
    const fromReference = (table) => maxError(reference, (p) => table.at(p));
    // The reference is 1.8 ms from the limit of refinement. On its own grid we are 2.5 ms from it, as eikonalfm is.
    expect(fromReference(converged)).to.be.below(1.9e-3);
    expect(fromReference(fine)).to.be.closeTo(fromReference(converged), 1e-4);
    expect(fromReference(coarse)).to.be.below(2.6e-3);
  });

  it('converges on Marmousi as the grid is refined', async () => {
    const medium = await marmousi();
    const [converged, ...tables] = [16, 1, 2, 4].map((times) =>
      firstArrivals(refined(medium, times), { source: [4600, 0] }),
    );
    const errors = tables.map((table) =>
      maxError(
        { grid: medium.grid, values: medium.velocity.map((_, node) => table.at(medium.grid.position(node))) },
        (p) => converged.at(p),
      ),
    );
    expect(errors[0]).to.be.below(0.016);
    expect(errors[1]).to.be.below(errors[0] / 2);
    expect(errors[2]).to.be.below(errors[1] / 2);
  });

  it('is reciprocal on Marmousi, and more so on a finer grid', async () => {
    const medium = await marmousi();
    const random = randomStream(9);
    const points = Array.from({ length: 20 }, (_, index) => [
      9192 * random(),
      index % 2 ? 2904 * random() : 0,
    ]);
    const misfits = [];
    for (const each of [medium, refined(medium, 4)]) {
      const times = await receiverTimes(each, { sources: points, receivers: points });
      misfits.push(
        Math.max(...times.flatMap((row, a) => [...row].map((time, b) => Math.abs(time - times[b][a])))),
      );
    }
    expect(misfits[0]).to.be.below(0.006);
    expect(misfits[1]).to.be.below(misfits[0] / 3);
  });

  it("has rays on Marmousi whose own times are the table's", async () => {
    const medium = refined(await marmousi(), 4);
    const table = firstArrivals(medium, { source: [4600, 0] });
    const slownessAt = ([x, z]) =>
      1 / medium.velocity[Math.round(x / 6) * medium.grid.shape[1] + Math.round(z / 6)];
    for (const receiver of [
      [0, 0],
      [9192, 0],
      [1000, 2900],
      [8000, 2000],
    ]) {
      const path = table.rayTo(receiver);
      const time = path
        .slice(1)
        .reduce((sum, point, index) => sum + distance(point, path[index]) * slownessAt(point), 0);
      expect(time / table.at(receiver)).to.be.closeTo(1, 0.005);
    }
  });
});
