import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { fitPicks, pickRays, rayLengthRows, sparseOperator, startingModel } from 'raybeam/inverse';
import { below, expectClose, expectRejection, sameBytes } from '../../support/checks.js';
import { allPairs, along, boreholes, boxGrid, linearTime, marched } from '../../support/tomography.js';

describe('startingModel', () => {
  const speedAt = (...place) => 400 + 60 * place.at(-1);
  const line = along(21, (u) => [100 * u, 0]);

  it('finds the gradient under a line of stations, on a grid that holds its rays', async () => {
    const { grid, velocity, topography } = await startingModel(
      allPairs([line[0], line[10]], line.slice(1), linearTime(speedAt, 60)),
    );
    expect([grid.origin[1], topography]).to.deep.equal([0, undefined]);
    expect(grid.end[1]).to.be.within(40, 50);
    const errors = velocity.map((speed, node) => Math.abs(speed / speedAt(...grid.position(node)) - 1));
    below('start', Math.max(...errors), 0.15);
  });

  for (const dimensions of [2, 3])
    it(`lays the ground through stations on hills in ${dimensions}-D`, async () => {
      const across = (u) => (dimensions === 2 ? [100 * u] : [100 * u, (3700 * u) % 80]);
      const stations = along(31, (u) => [...across(u), -300 - 4 * Math.sin(9 * u)]);
      const picks = allPairs(
        stations.slice(0, 1),
        stations.slice(1),
        (from, to) => Math.hypot(to[0] - from[0], 9) / 900,
      );
      const medium = await startingModel(picks);
      expect(Math.min(...medium.topography)).to.be.closeTo(-304, 0.3);
      expect(Math.max(...medium.topography)).to.be.closeTo(-296, 0.3);
      expect((await marched(medium, picks, { threads: 1 })).times.every(Number.isFinite)).to.equal(true);
      expect((await startingModel(picks, { surface: false })).topography).to.equal(undefined);
    });

  it('puts no air round a ring or between boreholes', async () => {
    const ring = along(33, (u) => [Math.cos(6.1 * u), Math.sin(6.1 * u)]);
    const medium = await startingModel(
      allPairs(ring, ring, (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) / 1.5),
    );
    expectClose([medium.minVelocity, medium.maxVelocity], [1.5, 1.5], 1e-6);
    expect(medium.topography).to.equal(undefined);
    expect((await startingModel(boreholes.picks)).topography).to.equal(undefined);
  });
});

describe('fitPicks', () => {
  const picks = { ...boreholes.picks, errors: 2e-5 };
  const grid = new Grid({ shape: [11, 16], spacing: 4 });
  const options = { start: isotropic({ grid, velocity: 2500 }), threads: 1 };
  const errorOf = ({ medium }) =>
    Math.max(
      ...along(9, (u) => [8 + 24 * u, 12 + 36 * u]).map((place) => {
        const node = Math.round(place[0] / 4) * 16 + Math.round(place[1] / 4);
        return Math.abs(medium.velocity[node] / boreholes.speedAt(...grid.position(node)) - 1);
      }),
    );

  it('fits picks to their errors and no closer, and goes on from any stage to the same bytes', async () => {
    const states = [];
    const fit = await fitPicks(picks, { ...options, onStage: (state) => void states.push(state) });
    expect(fit.rms / 2e-5).to.be.within(0.9, 1);
    expect(fit.notes).to.deep.equal([]);
    below('speed', errorOf(fit), 0.01);
    for (const resume of [states[2], states.at(-1)]) {
      const resumed = await fitPicks(picks, { ...options, resume });
      expect(sameBytes(resumed.medium.velocity, fit.medium.velocity)).to.equal(true);
    }
    await expectRejection(
      fitPicks({ ...picks, errors: 1e-4 }, { ...options, resume: states[2] }),
      'invalid-argument',
      'other picks',
    );
  });

  it('is not led astray by wild picks, as least squares is', async () => {
    const wild = { ...picks, times: picks.times.map((time, pick) => time + (pick % 30 === 7 ? 2e-3 : 0)) };
    const fit = await fitPicks(wild, options);
    expect(fit.outliers).to.equal(3);
    below('robust', errorOf(fit), 0.012);
    expect(errorOf(await fitPicks(wild, { ...options, robust: Infinity }))).to.be.above(2 * errorOf(fit));
  });

  it('does not take a few picks through a sharp body for outliers', async () => {
    const velocity = (x, z) => (Math.hypot(x - 10, z - 55) < 7 ? 2300 : 2500);
    const fine = isotropic({ grid: new Grid({ shape: [41, 61], spacing: 1 }), velocity });
    const fit = await fitPicks({ ...(await marched(fine, picks)), errors: 2e-5 }, options);
    expect([fit.outliers, fit.rms <= 2e-5]).to.deep.equal([0, true]);
  });

  it('gives the picks that it holds back no say', async () => {
    const fit = await fitPicks(picks, { ...options, holdBack: 0.1 });
    const times = picks.times.map((time, pick) => time + 1e-3 * fit.heldBack[pick]);
    const moved = await fitPicks({ ...picks, times }, { ...options, holdBack: 0.1 });
    expect(sameBytes(moved.medium.velocity, fit.medium.velocity)).to.equal(true);
    expect(fit.heldBack.reduce((sum, flag) => sum + flag)).to.equal(9);
    expect(moved.heldBackRms).to.be.closeTo(1e-3, 5e-5);
  });

  it('keeps to bounds, and says when it cannot meet the errors', async () => {
    const fit = await fitPicks(picks, { ...options, maxVelocity: 2600 });
    expect(fit.medium.maxVelocity).to.be.closeTo(2600, 1e-3);
    expect(fit.notes.join()).to.include('No smooth model fits');
  });

  it('keeps a start that fits already', async () => {
    const fit = await fitPicks({ ...picks, errors: 0.01 }, options);
    expect(fit).to.include({ iterations: 0, weight: Infinity });
    expect(fit.notes.join()).to.include('already');
  });

  it('refuses bad options, and too few picks without errors', async () => {
    for (const bad of [{ holdBack: 0.9 }, { layering: 0 }, { minVelocity: 3, maxVelocity: 2 }])
      await expectRejection(fitPicks(picks, { ...options, ...bad }), 'invalid-argument', Object.keys(bad)[0]);
    await expectRejection(fitPicks(allPairs([[0, 0]], [[9, 0]], () => 1)), 'invalid-argument', 'too few');
  });
});

describe('ray-length rows', () => {
  const speedAt = (x, z) => 2 + 0.6 * x + 0.8 * z;
  const picks = allPairs(
    [
      [-0.83, 0.3],
      [0.4, 0.21],
    ],
    along(5, (u) => [-0.7 + 1.5 * u, 1.6]),
    linearTime(speedAt, 1),
  );

  for (const sampling of ['node', 'cell'])
    it(`times the slowness give the times of circular rays, by ${sampling}`, async () => {
      const errors = [];
      for (const count of [21, 81]) {
        const medium = isotropic({ grid: boxGrid(count), velocity: speedAt, sampling });
        const slowness = Float64Array.from(medium.velocity, (speed) => 1 / speed);
        const times = await sparseOperator(rayLengthRows(medium, picks), slowness.length).forward(slowness);
        errors.push(Math.max(...times.map((time, pick) => Math.abs(time / picks.times[pick] - 1))));
      }
      below(sampling, errors[1], sampling === 'node' ? 1e-4 : 2e-3);
      expect(Math.log2(errors[0] / errors[1]) / 2).to.be.above(sampling === 'node' ? 1.7 : 0.8);
    });

  it('bend on an interface in 3-D', () => {
    const grid = new Grid({ shape: [9, 3, 9], spacing: 1 });
    const medium = isotropic({ grid, velocity: (_x, _y, z) => (z < 4 ? 3 : 4), sampling: 'cell' });
    // Snell's law holds for sines of 3/5 and 4/5.
    const [{ columns, values }] = rayLengthRows(medium, allPairs([[0, 1, 0]], [[7, 1, 7]]));
    const time = values.reduce((sum, length, at) => sum + length / medium.velocity[columns[at]], 0);
    expect(time / (5 / 3 + 5 / 4)).to.be.within(1 - 1e-12, 1.001);
  });

  it('hold the length in each cell, and run from the source', () => {
    const medium = isotropic({
      grid: new Grid({ shape: [4, 3], spacing: 4 }),
      velocity: 1,
      sampling: 'cell',
    });
    const [{ path, row }] = pickRays(
      medium,
      allPairs(
        [
          [0, 1],
          [0, 2],
        ],
        [[8, 7]],
      ),
    );
    expectClose([...path[0], ...path.at(-1)], [0, 1, 8, 7], 1e-9);
    const lengths = new Array(6).fill(0);
    row.columns.forEach((cell, at) => {
      lengths[cell] = row.values[at];
    });
    expectClose(lengths, [5, 0, 0, 5, 0, 0], 0.02);
  });
});
