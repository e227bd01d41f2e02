import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { dotTest, traveltimeProblem } from 'raybeam/inverse';
import { edgeMisfit } from '../../../dist/compare/cases/inverse/traveltimes/gradients.js';
import { below, expectRefusal, expectRejection, PRECISIONS, randomStream } from '../../support/checks.js';
import { allPairs, boxGrid, twoLenses } from '../../support/tomography.js';

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const moved = (model, step, change) => model.map((value, at) => value + step * change[at]);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const random = randomStream(9);
const scatter = (count, place) => Array.from({ length: count }, () => place(random(), random(), random()));

const hills = (x) => 0.3 + 0.2 * Math.sin(4 * x);
const inBox = (u, v) => [2 * u - 1, 2 * v];
const onHills = (u) => [2 * u - 1, hills(2 * u - 1) + 0.004];
const inCube = (u, v, w) => [2 * u - 1, 2 * v - 1, 2 * w];
const longCells = new Grid({ shape: [13, 70], spacing: [2 / 12, 2 / 69], origin: [-1, 0] });
const globe = new Grid({
  shape: [13, 12, 11],
  spacing: [0.5, 0.5, 40],
  origin: [10, 50, 0],
  geographic: true,
});

/** The rough ones bring in the additive form of an update, and its limits. */
const CASES = {
  'two lenses': [{ grid: boxGrid(41), velocity: twoLenses }, inBox],
  'a steep gradient under hills': [
    {
      grid: boxGrid(41),
      velocity: (x, z) => 0.2 + 6 * Math.max(0, z - hills(x)) + 0.1 * x,
      topography: hills,
    },
    onHills,
  ],
  'random speeds': [{ grid: boxGrid(31), velocity: () => Math.exp(3 * random()) }, inBox],
  'random speeds in long cells': [{ grid: longCells, velocity: () => Math.exp(3 * random()) }, inBox],
  'a wall': [
    { grid: boxGrid(31), velocity: twoLenses, mask: (x, z) => Math.abs(x) < 0.3 && Math.abs(z - 1) < 0.1 },
    (u, v) => [2 * u - 1, v < 0.5 ? v : 1 + v],
  ],
  '3-D': [{ grid: boxGrid(13, 3), velocity: (x, y, z) => twoLenses(x, z) + 0.3 * y }, inCube],
  'random speeds in 3-D': [{ grid: boxGrid(11, 3), velocity: () => Math.exp(2 * random()) }, inCube],
  'a sphere': [
    { grid: globe, velocity: (x, y, z) => 5 + z / 100 + Math.sin(x + y) / 3 },
    (u, v, w) => [10 + 6 * u, 50 + 5 * v, 400 * w],
  ],
};

describe("the marcher's adjoint", () => {
  for (const [name, [options, place]] of Object.entries(CASES)) {
    const medium = isotropic(options);
    const picks = allPairs(scatter(3, place), scatter(60, place));
    for (const precision of PRECISIONS) {
      it(`is the derivative of the times, and passes the dot test: ${name}, ${precision}`, async () => {
        const problem = traveltimeProblem(medium, picks, { precision, threads: 1 });
        const { slowness } = problem;
        const jacobian = problem.jacobian(slowness);
        const change = slowness.map((value) => value * random());
        const [step, isExact] = precision === 'float64' ? [1e-8, true] : [2e-4, false];
        const [ahead, behind] = [
          await problem.times(moved(slowness, step, change)),
          await problem.times(moved(slowness, -step, change)),
        ];
        const errors = Array.from(await jacobian.forward(change), (derivative, pick) =>
          Math.abs((ahead[pick] - behind[pick]) / (2 * step) / derivative - 1),
        );
        // A step that float32 can resolve also flips a few stencils, and there the times jump.
        below(name, isExact ? Math.max(...errors) : median(errors), isExact ? 1e-6 : 2e-3);
        // Times are proportional to the slowness, so each row sums to its time, but for the fixed ceiling on speed.
        const [sums, times] = [await jacobian.forward(slowness), await problem.times(slowness)];
        below('J s = T', Math.max(...sums.map((sum, pick) => Math.abs(sum / times[pick] - 1))), 2e-3);
        below('dot test', await dotTest(jacobian), 1e-13);
        await problem.close();
      });
    }
  }

  it('has the times of the tables, also on hills', async () => {
    for (const name of ['two lenses', 'a steep gradient under hills']) {
      const [options, place] = CASES[name];
      const [medium, source, receivers] = [isotropic(options), place(0.41, 0.3), scatter(40, place)];
      const table = firstArrivals(medium, { source });
      const problem = traveltimeProblem(medium, allPairs([source], receivers));
      const times = await problem.times(problem.slowness);
      below(
        name,
        Math.max(...receivers.map((point, nth) => Math.abs(times[nth] / table.at(point) - 1))),
        1e-3,
      );
      await problem.close();
    }
  });

  it('gives the gradient that central differences give (A1)', async () => {
    const { medium, picks, change } = edgeMisfit(64);
    const problem = traveltimeProblem(medium, picks, { precision: 'float64' });
    const derivative = dot((await problem.misfit(problem.slowness)).gradient, change);
    const valueAt = async (step) => (await problem.misfit(moved(problem.slowness, step, change))).value;
    below('A1', Math.abs(((await valueAt(1e-7)) - (await valueAt(-1e-7))) / 2e-7 / derivative - 1), 1e-6);
  });
});

describe('traveltimeProblem', () => {
  const medium = isotropic({ grid: boxGrid(21), velocity: twoLenses });
  const picks = allPairs(scatter(6, inBox), scatter(20, inBox), () => random());

  it("weighs picks by their errors, and has the gradient of Huber's loss", async () => {
    const errors = picks.times.map(() => 0.05 + 0.2 * random());
    const problem = traveltimeProblem(
      medium,
      { ...picks, errors },
      { robust: 1.5, precision: 'float64', threads: 1 },
    );
    const { value, gradient, times } = await problem.misfit(problem.slowness);
    const sizes = times.map((time, pick) => Math.abs(time - picks.times[pick]) / errors[pick]);
    expect(sizes.filter((size) => size > 1.5).length).to.be.within(20, 100);
    expect(value).to.be.closeTo(
      sizes.reduce((sum, size) => sum + (size ** 2 - Math.max(0, size - 1.5) ** 2) / 2, 0),
      1e-9,
    );
    const change = problem.slowness.map(random);
    const valueAt = async (step) => (await problem.misfit(moved(problem.slowness, step, change))).value;
    below(
      'Huber',
      Math.abs(((await valueAt(1e-8)) - (await valueAt(-1e-8))) / 2e-8 / dot(gradient, change) - 1),
      1e-6,
    );
  });

  it('marches from the receivers where they are fewer', async () => {
    const swapped = { ...picks, sources: picks.receivers, receivers: picks.sources };
    const [one, other] = [picks, swapped].map((own) => traveltimeProblem(medium, own, { threads: 1 }));
    expect(await one.times(one.slowness)).to.deep.equal(await other.times(one.slowness));
  });

  it('refuses bad picks, media and models', async () => {
    const refuses = (change, code, ...parts) =>
      expectRefusal(() => traveltimeProblem(medium, { ...picks, ...change }), code, ...parts);
    refuses({ receivers: picks.receivers.with(7, 26) }, 'invalid-argument', 'Pick 7', 'receiver 26');
    refuses({ sources: Array.from(picks.sources).with(2, 0.5) }, 'invalid-argument', 'Pick 2');
    refuses({ times: picks.times.with(3, -1) }, 'invalid-argument', 'Pick 3', 'negative');
    refuses({ errors: 0 }, 'invalid-argument', 'error');
    refuses({ errors: [1, 2] }, 'invalid-argument', 'errors');
    refuses({ stations: picks.stations.with(8, [5, 5]) }, 'outside-grid', 'Station 8');
    const cells = isotropic({ grid: medium.grid, velocity: 1, sampling: 'cell' });
    expectRefusal(() => traveltimeProblem(cells, picks), 'unsupported', 'by node');
    const problem = traveltimeProblem(medium, picks);
    await expectRejection(problem.times(problem.slowness.with(5, 0)), 'invalid-argument', 'node 5');
    const split = isotropic({ grid: medium.grid, velocity: 1, mask: (x) => Math.abs(x) < 0.01 });
    const cut = traveltimeProblem(split, allPairs([[-0.5, 1]], [[0.5, 1]]));
    await expectRejection(cut.times(cut.slowness), 'unreachable', 'pick 0');
  });
});
