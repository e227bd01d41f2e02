import { expect } from 'chai';
import { allArrivals, anisotropic, firstArrivals, Grid, isotropic, traceRays } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import {
  apply,
  centredGrid,
  composed,
  errorsOf,
  hexagonal,
  OLIVINE,
  qPTime,
  rotationAbout,
  thomsenModuli,
  transposed,
  transverseTimes,
} from '../../support/solids.js';

const PLANE = centredGrid(21, 2);
const CUBE = centredGrid(9, 3);
const SHALE = { velocity: 3, vs: 1.6, epsilon: 0.2, delta: 0.1, gamma: 0.15 };
const tableIn = (grid, parameters, options = {}) =>
  firstArrivals(anisotropic({ grid, ...parameters }), {
    source: grid.shape.map(() => 0),
    precision: 'float64',
    ...options,
  });

describe("Thomsen's parameters", () => {
  it('give the speeds that define them, along the axis and across it', () => {
    const times = (mode) =>
      [
        [0, 1],
        [1, 0],
      ].map((point) => tableIn(PLANE, SHALE, { mode }).at(point));
    expectClose(times('qP'), [1 / 3, 1 / (3 * Math.sqrt(1.4))], 1e-7);
    expectClose(times('qSV'), [1 / 1.6, 1 / 1.6], 1e-7);
    expectClose(times('qSH'), [1 / 1.6, 1 / (1.6 * Math.sqrt(1.3))], 1e-7);
  });

  it('give the moveout speed v √(1 + 2δ), with shear and without', () => {
    for (const vs of [1.6, undefined]) {
      const time = tableIn(PLANE, { ...SHALE, vs, gamma: undefined }).at([0.02, 1]);
      expect(0.02 / Math.sqrt(time ** 2 - 1 / 9)).to.be.closeTo(3 * Math.sqrt(1.2), 2e-3);
    }
  });

  it('give an ellipse when ε = δ', () => {
    const table = tableIn(PLANE, { velocity: 2, epsilon: 0.3, delta: 0.3 });
    expect(errorsOf(table, ([x, z]) => Math.sqrt(x ** 2 / 1.6 + z ** 2) / 2).max).to.be.below(1e-7);
  });

  it('may be written with vx and η', () => {
    const exact = transverseTimes(thomsenModuli({ velocity: 3, epsilon: 0.22, delta: 0.1 }), 'qP', 0);
    for (const form of [
      { vx: 3.6, eta: 0.1 },
      { epsilon: 0.22, eta: 0.1 },
      { delta: 0.1, eta: 0.1 },
      { vx: 3.6, delta: 0.1 },
    ])
      expect(errorsOf(tableIn(PLANE, { velocity: 3, ...form }), (point) => exact(...point)).max).to.be.below(
        1e-7,
      );
  });

  for (const mode of ['qP', 'qSV', 'qSH']) {
    it(`tilt towards +x in 2-D and along the azimuth in 3-D, for ${mode}`, () => {
      const [tilted, upright] = [0.5, 0].map((tilt) => transverseTimes(thomsenModuli(SHALE), mode, tilt));
      expect(
        errorsOf(tableIn(PLANE, { ...SHALE, tilt: 0.5 }, { mode }), (point) => tilted(...point)).max,
      ).to.be.below(2e-7);
      const axis = [Math.sin(0.5) * Math.sin(2), Math.sin(0.5) * Math.cos(2), Math.cos(0.5)];
      const exact = (point) => {
        const [axial] = apply([axis], point);
        return upright(Math.sqrt(Math.max(0, Math.hypot(...point) ** 2 - axial ** 2)), axial);
      };
      expect(errorsOf(tableIn(CUBE, { ...SHALE, tilt: 0.5, azimuth: 2 }, { mode }), exact).max).to.be.below(
        2e-7,
      );
    });
  }

  it('are refused where no solid has them, with the node and a remedy', () => {
    const refuses = (parameters, ...parts) =>
      expectRefusal(() => anisotropic({ grid: PLANE, ...parameters }), 'invalid-medium', ...parts);
    const beyond = (good, bad) => (x) => (x > 0.45 ? bad : good);
    refuses({ ...SHALE, delta: beyond(0, -0.4) }, 'node (15, 0)', 'delta is -0.4', '-0.3578', 'Raise it');
    refuses({ ...SHALE, vs: beyond(1, 3) }, 'node (15, 0)', 'not under the velocity');
    refuses({ ...SHALE, epsilon: beyond(0, -0.5) }, 'node (15, 0)', 'above -0.5');
    refuses(
      { velocity: 3, vs: 0.5, delta: beyond(0, 0.3) },
      'node (15, 0)',
      'not positive definite',
      'leave out vs',
    );
    refuses({ velocity: 3, eta: beyond(0, -0.4) }, 'node (15, 0)', 'eta is -0.4');
    refuses({ ...SHALE, tilt: 40 }, 'radians');
    refuses({ ...SHALE, eta: 0.1 }, 'twice');
    refuses({ ...SHALE, tilt: 0.2, azimuth: 1 }, 'In 2-D');
    refuses({ velocity: 3, gamma: 0.1 }, 'needs vs');
    refuses({ stiffness: OLIVINE, epsilon: 0.1 }, 'takes no epsilon');
    refuses({ epsilon: 0.1 }, 'a stiffness or a velocity');
  });

  it('need shear everywhere for a shear wave, and an axis', () => {
    const underWater = { ...SHALE, vs: (_, z) => (z < -0.75 ? 0 : 1.6) };
    expect(tableIn(PLANE, underWater).at([0, -1])).to.be.closeTo(1 / 3, 1e-6);
    expectRefusal(
      () => tableIn(PLANE, underWater, { mode: 'qSV' }),
      'invalid-medium',
      'node (0, 0)',
      'vs above 0',
    );
    expectRefusal(
      () => tableIn(CUBE, { stiffness: OLIVINE }, { mode: 'qSH' }),
      'unsupported',
      'symmetry axis',
    );
    expectRefusal(
      () => firstArrivals(isotropic({ grid: PLANE, velocity: 1 }), { source: [0, 0], mode: 'qSV' }),
      'invalid-argument',
      '--phase S',
    );
  });
});

describe('a tilted orthorhombic medium', () => {
  // Clockwise from +y is a negative turn about +z, and tipping z towards +y is one about +x.
  const turn = [
    [[0, 0, 1], -1.1],
    [[1, 0, 0], -0.6],
    [[0, 0, 1], -0.4],
  ]
    .map(([axis, angle]) => rotationAbout(axis, angle))
    .reduce(composed);
  const angles = { azimuth: 1.1, tilt: 0.6, roll: 0.4 };
  const exact = (point) => qPTime(OLIVINE, apply(transposed(turn), point));

  it('is rolled, then tipped, then turned by its azimuth', () => {
    expect(errorsOf(tableIn(CUBE, { stiffness: OLIVINE, ...angles }), exact).max).to.be.below(1e-7);
  });

  it("may be given by Tsvankin's parameters", () => {
    const c = (i, j) => OLIVINE[i - 1][j - 1];
    const delta = (across, axial, shear) =>
      ((across + shear) ** 2 - (axial - shear) ** 2) / (2 * axial * (axial - shear));
    const parameters = {
      velocity: Math.sqrt(c(3, 3)),
      vs: Math.sqrt(c(5, 5)),
      epsilon1: (c(2, 2) - c(3, 3)) / (2 * c(3, 3)),
      epsilon2: (c(1, 1) - c(3, 3)) / (2 * c(3, 3)),
      delta1: delta(c(2, 3), c(3, 3), c(4, 4)),
      delta2: delta(c(1, 3), c(3, 3), c(5, 5)),
      delta3: delta(c(1, 2), c(1, 1), c(6, 6)),
      gamma1: (c(6, 6) - c(5, 5)) / (2 * c(5, 5)),
      gamma2: (c(6, 6) - c(4, 4)) / (2 * c(4, 4)),
    };
    expect(errorsOf(tableIn(CUBE, { ...parameters, ...angles }), exact).max).to.be.below(1e-7);
  });

  it('has shear tables if its stiffness happens to have an axis', () => {
    const stiffness = hexagonal(thomsenModuli(SHALE)).map((row) => row.map((value) => 2400 * value));
    expect(tableIn(CUBE, { stiffness, density: 2400 }, { mode: 'qSH' }).at([0, 1, 0])).to.be.closeTo(
      1 / (1.6 * Math.sqrt(1.3)),
      1e-7,
    );
  });
});

describe('tables and rays in one anisotropic medium', () => {
  const mediumOn = (grid) => {
    const sampled = (valueAt) =>
      Float64Array.from({ length: grid.size }, (_, node) => valueAt(grid.position(node)));
    return anisotropic({
      grid,
      ...SHALE,
      velocity: sampled((p) => 3 + 0.4 * p.at(-1)),
      vs: sampled((p) => 1.6 + 0.2 * p.at(-1) + 0.1 * p[0]),
      tilt: sampled((p) => 0.5 + 0.2 * p[0]),
      ...(grid.dimensions === 3 && { azimuth: 0.7 }),
      q: 80,
      qs: sampled((p) => 40 + 10 * p.at(-1)),
    });
  };

  for (const mode of ['qP', 'qSV', 'qSH']) {
    it(`agree on ${mode}'s time, t*, angles and slowness in 2-D`, () => {
      const medium = mediumOn(centredGrid(81, 2));
      const [source, receiver] = [
        [-0.513, -0.4],
        [0.71, 0.33],
      ];
      const table = firstArrivals(medium, { source, mode });
      const [[arrival]] = allArrivals(medium, { source, receivers: [receiver], wave: mode }).arrivals;
      expect(table.at(receiver)).to.be.closeTo(arrival.time, 2e-4 * arrival.time);
      expect(table.tStarAt(receiver)).to.be.closeTo(arrival.tStar, 3e-6);
      const { takeoff, incidence } = table.anglesAt(receiver);
      expectClose([takeoff, incidence], [arrival.takeoff, arrival.incidence], 6e-3);
      const moved = (axis, step) =>
        firstArrivals(medium, { source: source.with(axis, source[axis] + step), mode, order: 3 }).at(
          receiver,
        );
      expectClose(
        table.sourceGradientAt(receiver),
        [0, 1].map((axis) => (moved(axis, 0.05) - moved(axis, -0.05)) / 0.1),
        5e-3,
      );
      const beside = (axis, step) => table.at(receiver.with(axis, receiver[axis] + step));
      expectClose(
        table.gradientAt(receiver),
        [0, 1].map((axis) => (beside(axis, 0.05) - beside(axis, -0.05)) / 0.1),
        1e-3,
      );
    });

    it(`agree on ${mode}'s time in 3-D`, () => {
      const medium = mediumOn(centredGrid(21, 3));
      const source = [-0.5, 0.1, 0];
      const table = firstArrivals(medium, { source, mode, order: 3 });
      const [ray] = traceRays(medium, { source, wave: mode, directions: [[1, -0.4, -0.3]] }).rays;
      expect(ray.time).to.be.above(0.3);
      expect(table.at(ray.position)).to.be.closeTo(ray.time, 3e-4);
    });
  }

  it('both keep beneath a topography, whatever the air holds', () => {
    const grid = new Grid({ shape: [81, 41], spacing: 0.025 });
    const topography = (x) => 0.5 - 0.4 * Math.abs(x - 1);
    const velocity = (x, z) => (z < topography(x) - 1e-9 ? Number.NaN : 3);
    const medium = anisotropic({ grid, ...SHALE, velocity, tilt: 0.3, topography });
    const timeTo = transverseTimes(thomsenModuli(SHALE), 'qP', 0.3);
    for (const [method, tolerance] of [
      ['marching', 2e-3],
      ['sweeping', 0.015],
      ['pddo', 0.015],
    ]) {
      const table = firstArrivals(medium, { source: [0.25, 0.2], method });
      expect(table.at([1.75, 0.2]), method).to.be.closeTo(timeTo(0.75, 0.3) + timeTo(0.75, -0.3), tolerance);
      expect(table.at([1, 0.2])).to.equal(Number.POSITIVE_INFINITY);
    }
    const [ray] = traceRays(medium, { source: [0.25, 0.3], angles: [Math.PI / 2] }).rays;
    expect(ray.position[1]).to.be.closeTo(topography(ray.position[0]), 1e-3);
    expectRefusal(() => traceRays(medium, { source: [0.25, 0.3], bounces: 1 }), 'unsupported', 'surface');
  });
});
