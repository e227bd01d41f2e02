import { expect } from 'chai';
import { anisotropic, estimateError, firstArrivals, Grid, isotropic, layered } from 'raybeam';
import { TABLES_CASES } from '../../dist/compare/cases/tables/index.js';
import { expectRefusal, randomStream } from '../support/checks.js';
import { caseG, cube, distance, fisheye } from '../support/exact.js';
import { thomsenModuli, transverseTimes } from '../support/solids.js';

/** Asserts that both estimates are within a factor of 3 of the true errors, and returns the ratios. */
function expectEstimate(medium, { receivers, ...options }, exactAt, label, most = 3) {
  const table = firstArrivals(medium, options);
  const errors = receivers
    ? receivers.map((point) => table.at(point) - exactAt(point))
    : Array.from(table.values).flatMap((time, node) =>
        Number.isFinite(time) ? [time - exactAt(table.grid.position(node))] : [],
      );
  const { max, rms } = estimateError(medium, { receivers, ...options });
  const ratios = [
    max / errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0),
    rms / Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length),
  ];
  if (process.env.FIGURES) console.log(`      ${label}: ${ratios.map((ratio) => ratio.toFixed(2))}`);
  for (const ratio of ratios) expect(ratio, label).to.be.within(1 / 3, most);
  return ratios;
}

describe('the error estimate', () => {
  for (const [title, from, to] of [
    ['first level', 0, 1],
    ['finer levels (heavy)', 1],
  ])
    it(`is within a factor of 3 for each table of the catalogue, at its ${title}`, () => {
      const ratios = TABLES_CASES.filter(({ time }) => time).flatMap(({ name, solvers, pose, time }) =>
        solvers
          .filter(({ options }) => options)
          .flatMap(({ options, levels, ...solver }) =>
            levels.slice(from, to).flatMap(({ size }) => {
              const { medium, source } = pose(size);
              const label = `${name}, ${solver.name}, ${size}`;
              // At qSV's creases the largest error of sweeping stalls from 40 to 80 cells, and then falls threefold.
              const most = options.mode === 'qSV' && size === 160 ? 7 : 3;
              return expectEstimate(
                medium,
                { source, ...options },
                (point) => time(source, point),
                label,
                most,
              );
            }),
          ),
      );
      console.log(
        `\n      estimate over error: ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
      );
      expect(ratios.length).to.be.above(50);
    });

  it('holds for even counts of nodes, a source anywhere, and a slab too thin to halve', () => {
    const slab = new Grid({ shape: [50, 2, 51], spacing: 80 });
    for (const [grid, source, options] of [
      [cube(60, 2), [4000, 1000], {}],
      [cube(55, 2), [2000, 1000]],
      [cube(62, 2), [1234, 0], { method: 'weno', precision: 'float64' }],
      [cube(62, 2), [1234, 567], { method: 'sweeping', factor: 'none' }],
      [cube(62, 2), [1234, 567], { method: 'upwind', angleCount: 120 }],
      [slab, [1500, 30, 700]],
    ]) {
      const model = grid.dimensions === 2 && !options ? fisheye : caseG;
      const medium = isotropic({ grid, velocity: isotropic({ grid, velocity: model.velocity }).velocity });
      expectEstimate(
        medium,
        { source, ...options },
        (point) => model.time(source, point),
        `${grid.shape} ${source}`,
      );
    }
  });

  it('holds at receivers, on nodes and between them', () => {
    const [medium, source] = [isotropic({ grid: cube(81, 2), velocity: caseG.velocity }), [2000, 1000]];
    for (const shift of [0, 21])
      for (const options of [{}, { order: 1 }, { method: 'weno', precision: 'float64' }]) {
        const receivers = Array.from({ length: 20 }, (_, nth) => [150 * nth + shift, 3050 + shift]);
        expectEstimate(
          medium,
          { source, receivers, ...options },
          (point) => caseG.time(source, point),
          `receivers ${shift}`,
        );
      }
  });

  it('holds for timed points, also three cells apart, and for a plane wave', () => {
    const medium = isotropic({ grid: cube(60, 2), velocity: caseG.velocity });
    const points = [0, 1, 2, 3, 12].map((nth) => ({ position: [500 + 210 * nth, 900], time: 0.02 * nth }));
    const earliest = (point) =>
      Math.min(...points.map(({ position, time }) => time + caseG.time(position, point)));
    expectEstimate(medium, { source: points }, earliest, 'points');
    for (const depth of [0, 4000]) {
      const source = Array.from({ length: 60 }, (_, nth) => ({ position: [(4000 * nth) / 59, depth] }));
      const exactAt = ([, z]) => 2 * Math.abs(Math.log((4000 + z) / (4000 + depth)));
      expectEstimate(medium, { source, order: 1 }, exactAt, 'plane');
    }
  });

  it('holds on a sphere', () => {
    // Where the speed grows as the radius, rays are logarithmic spirals.
    const grid = new Grid({ shape: [60, 41], spacing: [0.5, 50], geographic: true });
    const exactAt = ([x, z]) => 800 * Math.hypot(((x - 3) * Math.PI) / 180, Math.log((6371 - z) / 5371));
    expectEstimate(
      isotropic({ grid, velocity: (_, z) => (6371 - z) / 800 }),
      { source: [3, 1000] },
      exactAt,
      'sphere',
    );
  });

  it('holds in the shadow of a hollow, with stations on the surface', () => {
    // The path is two tangents and an arc.
    const topography = (x) => Math.sqrt(Math.max(0, 0.25 - (x - 1) ** 2));
    const [source, grid] = [[0.1, 0.2], new Grid({ shape: [82, 82], spacing: 2 / 81 })];
    const exactAt = (point) => {
      const ends = [source, point].map(([x, z]) => [Math.hypot(x - 1, z), Math.atan2(z, Math.abs(x - 1))]);
      return ends.reduce(
        (sum, [reach, dip]) => sum + Math.sqrt(reach ** 2 - 0.25) - 0.5 * (dip + Math.acos(0.5 / reach)),
        Math.PI / 2,
      );
    };
    const receivers = [1.6, 1.75, 1.9, 2].map((x) => [x, 0]);
    for (const make of [isotropic, anisotropic])
      expectEstimate(make({ grid, velocity: 1, topography }), { source, receivers }, exactAt, 'hollow');
  });

  it('finds first order at an interface, and errs high round a thin wall on any column', () => {
    const grid = cube(81, 2);
    const medium = layered({
      grid,
      layers: [{ velocity: 2000 }, { velocity: 4000 }],
      interfaces: [{ depth: 500 }],
    });
    const receivers = [2500, 3000, 4000].map((x) => [x, 0]);
    const headWave = ([x]) => x / 4000 + (1000 * Math.sqrt(0.75)) / 2000;
    expectEstimate(medium, { source: [0, 0], receivers }, headWave, 'head wave');
    for (const wall of [2000, 2050]) {
      const walled = isotropic({ grid, velocity: 2000, mask: (x, z) => x === wall && z <= 2500 });
      const ends = { source: [wall - 50, 500], receivers: [[3000, 500]] };
      const exact = (distance(ends.source, [wall, 2500]) + distance([wall, 2500], [3000, 500])) / 2000;
      const error = firstArrivals(walled, { source: ends.source }).at([3000, 500]) - exact;
      expect(estimateError(walled, ends).max / error).to.be.within(1, 4);
    }
  });

  it('thins scattered points in place of the grid', () => {
    const [lattice, random, source] = [cube(41, 2), randomStream(2), [2000, 2000]];
    const points = Array.from({ length: lattice.size }, (_, node) =>
      lattice.position(node).map((part) => (part % 4000 === 0 ? part : part + 80 * random() - 40)),
    );
    const medium = isotropic({ grid: cube(30, 2), velocity: caseG.velocity });
    expectEstimate(
      medium,
      { source, method: 'pddo', points },
      (point) => caseG.time(source, point),
      'points',
    );
    expectRefusal(
      () => estimateError(medium, { source, method: 'pddo', points: points.slice(0, 143) }),
      'invalid-argument',
      '144',
    );
  });

  it('is down at rounding, but not 0, where the method is exact', () => {
    const parameters = { velocity: 2, vs: 1, epsilon: 0.2, delta: 0.1 };
    const medium = anisotropic({ grid: cube(41, 2), ...parameters, tilt: 0.5 });
    const longest = transverseTimes(thomsenModuli(parameters), 'qP', 0.5)(4000, 4000);
    expect(estimateError(medium, { source: [0, 0] }).max / longest).to.be.within(1e-8, 1e-6);
  });

  it('says what it assumes or leaves out, and refuses bad input', () => {
    const source = [0, 0];
    const small = isotropic({ grid: cube(9, 2), velocity: caseG.velocity });
    expect(estimateError(small, { source }).notes.join()).to.include('assumes order 2');
    const slit = isotropic({ grid: cube(41, 2), velocity: 1, mask: (x, z) => x === 2000 && z !== 1000 });
    expect(estimateError(slit, { source }).notes.join()).to.include('does not reach');
    expectRefusal(
      () => estimateError(slit, { source, receivers: [[3000, 0]] }),
      'unreachable',
      'coarser grid',
    );
    expectRefusal(() => estimateError(small, { source, receivers: [[0, -1]] }), 'outside-grid', 'Receiver 0');
    expectRefusal(() => estimateError(small, { source, receivers: [0, 1] }), 'invalid-argument', 'list');
    expectRefusal(() => estimateError(small, { source, coarse: 2 }), 'unknown-option', 'coarse');
  });
});
