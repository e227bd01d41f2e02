import { expect } from 'chai';
import { allArrivals, Grid, isotropic } from 'raybeam';
import { fitPicks, invertTraveltimes, traveltimeProblem } from 'raybeam/inverse';
import { below, sameBytes } from '../support/checks.js';
import {
  allPairs,
  along,
  boxGrid,
  edgePoints,
  linearTime,
  marched,
  noiseStream,
  PAPER_SOURCES,
  paperStart,
  speedErrors,
  twoLenses,
  waveguide,
  withNoise,
} from '../support/tomography.js';

const PAPER = { smoothing: 1, edges: 'zero', threads: 1 };

describe('adjoint-state tomography', () => {
  // The limits are twice the errors of a plain first-order solver, but for W's largest, where that is 0.02.
  // It is still falling at 100 iterations, and scaling the speeds by up to 1.00004 moves it between 0.019 and 0.024.
  for (const [name, velocity, max, rms] of [
    ['c = 1', 1, 0.0026, 0.00046],
    ['W', waveguide, 0.026, 0.0066],
    ['G', twoLenses, 0.052, 0.0122],
  ])
    it(`recovers ${name} from its own solver's times (A2)`, async () => {
      const truth = isotropic({ grid: boxGrid(129), velocity });
      const picks = await marched(truth, allPairs(PAPER_SOURCES, edgePoints(truth.grid)), {
        order: 1,
        threads: 1,
      });
      const { medium, history } = await invertTraveltimes(paperStart(truth), picks, {
        ...PAPER,
        order: 1,
        iterations: 100,
      });
      const errors = speedErrors(medium, truth);
      below('max', errors.max, max);
      below('rms', errors.rms, rms);
      below('E/E0', history.at(-1) / history[0], 1e-5);
    });

  describe('on times from rays in G', () => {
    const truthOn = (count) => isotropic({ grid: boxGrid(count), velocity: twoLenses });
    let picks: ReturnType<typeof allPairs>;
    before(() => {
      const wide = new Grid({ shape: [161, 161], spacing: 0.02, origin: [-1.6, -0.6] });
      const medium = isotropic({ grid: wide, velocity: twoLenses });
      // Rays along the face by which their source stands would leave the box.
      const receivers = edgePoints(boxGrid(49));
      const blank = allPairs(PAPER_SOURCES, receivers);
      const rays = PAPER_SOURCES.flatMap((source) =>
        allArrivals(medium, { source, receivers }).arrivals.map(([first]) => first),
      );
      const kept = rays.flatMap((_, pick) =>
        Math.abs(blank.stations[blank.sources[pick]][1] - blank.stations[blank.receivers[pick]][1]) > 0.6
          ? [pick]
          : [],
      );
      picks = {
        stations: blank.stations,
        sources: kept.map((pick) => blank.sources[pick]),
        receivers: kept.map((pick) => blank.receivers[pick]),
        times: kept.map((pick) => rays[pick].time),
      };
    });

    it('has less bias at second order, and less on a finer grid', async () => {
      const errorAt = async (count, order) => {
        const { medium } = await invertTraveltimes(paperStart(truthOn(count)), picks, {
          ...PAPER,
          order,
          iterations: 100,
        });
        return speedErrors(medium, truthOn(count)).rms;
      };
      const [coarse, first, second] = [await errorAt(17, 1), await errorAt(49, 1), await errorAt(49, 2)];
      below('17², order 1', coarse, 0.06);
      below('49², order 1', first, coarse);
      below('49², order 2', second, 0.012);
    });

    it('is stable under 5% noise', async () => {
      const [truth, noise] = [truthOn(33), noiseStream(3)];
      const errors = picks.times.map((time) => 0.05 * time);
      const times = picks.times.map((time, pick) => time + errors[pick] * noise());
      const start = paperStart(truth);
      const { medium } = await fitPicks({ ...picks, times, errors }, { start, threads: 1 });

      below('5% noise', speedErrors(medium, truth).rms, 0.05);
    });
  });

  it('recovers a lens in 3-D from times on a finer grid', async () => {
    const velocity = (x, y, z) => 3 - Math.exp(-4 * (x * x + y * y + (z - 1.25) ** 2));
    const sources = [0.1, 1.9].flatMap((z) => [-0.5, 0.5].flatMap((x) => [-0.5, 0.5].map((y) => [x, y, z])));
    const picks = await marched(
      isotropic({ grid: boxGrid(49, 3), velocity }),
      allPairs(sources, edgePoints(boxGrid(9, 3))),
      { threads: 1 },
    );
    const truth = isotropic({ grid: boxGrid(17, 3), velocity });
    const { medium, rms, startRms } = await invertTraveltimes(paperStart(truth), picks, {
      ...PAPER,
      iterations: 30,
    });
    below('residual', rms / startRms, 0.02);
    below('3-D', speedErrors(medium, truth).rms, 0.01);
  });

  it('keeps its best model when the line search stalls, and says so', async () => {
    const truth = isotropic({ grid: boxGrid(9), velocity: twoLenses });
    const picks = await marched(
      truth,
      allPairs(
        [[0.1, 0.2]],
        [
          [0.3, 1.9],
          [-0.8, 1.4],
        ],
      ),
    );
    const result = await invertTraveltimes(paperStart(truth), picks, { iterations: 10_000 });
    expect(result.stop).to.equal('stalled');
    expect(result.notes.join()).to.include('stalled');
    expect(result.rms ** 2).to.be.closeTo(Math.min(...result.history), 1e-20);
    expect(result.rms).to.be.below(1e-5);
  });

  it('gives the same bytes on workers', async () => {
    const medium = isotropic({ grid: boxGrid(21), velocity: twoLenses });
    const many = allPairs(
      along(140, (u) => [-1, 2 * u]),
      along(141, (u) => [1, 2 * u]),
      () => 1,
    );
    const [alone, team] = [1, 3].map((threads) => traveltimeProblem(medium, many, { threads }));
    const expected = await alone.misfit(alone.slowness);
    // Workers take a moment to start, and the caller does not wait for them.
    for (let round = 0; round < 8; round++) {
      await team.misfit(team.slowness.map((value) => 2 * value));
      expect(sameBytes((await team.misfit(team.slowness)).gradient, expected.gradient)).to.equal(true);
    }
    await team.close();
  });
});

describe('fitPicks with its defaults', () => {
  const errorAt = ({ grid, velocity }, speedAt, place) => {
    const node = grid
      .locate(place)
      .reduce((sum, index, axis) => sum + Math.round(index) * grid.strides[axis], 0);
    return Math.abs(velocity[node] / speedAt(...grid.position(node)) - 1);
  };

  it('finds the noise of refraction picks on a hill, and the speed beneath', async () => {
    const speedAt = (x, z) => 900 + 6 * x + 80 * z;
    const stations = along(25, (u) => [72 * u, -4 * Math.sin(Math.PI * u)]);
    const shots = along(12, (u) => [1.5 + 66 * u, -4 * Math.sin((Math.PI * (1.5 + 66 * u)) / 72)]);
    const fit = await fitPicks(
      withNoise(allPairs(shots, stations, linearTime(speedAt, Math.hypot(6, 80))), 2e-4),
      { threads: 1 },
    );
    expect(fit.errors[0] / 2e-4).to.be.within(0.9, 1.6);
    for (const place of [
      [20, 0],
      [36, 5],
      [50, 2],
      [36, 12],
    ])
      below(String(place), errorAt(fit.medium, speedAt, place), 0.06);
  });

  it('finds a lens inside a ring of transducers', async () => {
    const speedAt = (x, z) => 1500 + 60 * Math.exp(-((x - 0.02) ** 2 + z ** 2) / 0.025 ** 2);
    const ring = along(33, (u) => [0.1 * Math.cos(2 * Math.PI * u), 0.1 * Math.sin(2 * Math.PI * u)]).slice(
      1,
    );
    const fine = isotropic({
      grid: new Grid({ shape: [221, 221], spacing: 1e-3, origin: [-0.11, -0.11] }),
      velocity: speedAt,
    });
    const picks = await marched(
      fine,
      allPairs(
        ring.filter((_, nth) => nth % 2),
        ring.filter((_, nth) => nth % 2 === 0),
      ),
      { threads: 1 },
    );
    const { medium } = await fitPicks({ ...withNoise(picks, 2e-8), errors: 2e-8 }, { threads: 1 });
    for (const place of [
      [0.02, 0],
      [-0.04, 0.02],
      [0.02, 0.025],
    ])
      below(String(place), errorAt(medium, speedAt, place), 0.007);
  });
});
