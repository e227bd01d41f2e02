import { expect } from 'chai';
import fc from 'fast-check';
import { anisotropic, firstArrivals, Grid } from 'raybeam';
import { stencilOf } from '../../../dist/eikonal/stiffness/stencils.js';
import { expectClose, expectRefusal, forAll, randomStream } from '../../support/checks.js';
import { observedOrder } from '../../support/exact.js';
import { plainMarch } from '../../support/plain-marching.js';
import {
  centredGrid,
  conformalCrystal,
  conformalPlane,
  conformalTime,
  conformalTransverse,
  errorsOf,
  HUANG,
  hexagonal,
  MICA,
  OLIVINE,
  pulledBack,
  qPTime,
  rotationAbout,
  STISHOVITE,
  thomsenModuli,
  transverseTimes,
} from '../../support/solids.js';

const ORIGIN = [0, 0, 0];
const SHALE = { velocity: 3, vs: 1.5, epsilon: 0.2, delta: 0.1 };

describe('marching for any stiffness', () => {
  it("has the paper's stencils", () => {
    const cases = [
      ['square', 2, 8, 8, Math.PI / 4],
      ['cut-cube', 3, 18, 32, Math.PI / 3],
      ['cube', 3, 26, 48, 0.9553],
      ['spiky-cube', 3, 50, 96, Math.PI / 4],
    ];
    for (const [name, dimensions, vertices, faces, width] of cases) {
      const stencil = stencilOf(name, centredGrid(3, dimensions));
      expectClose(
        [stencil.vertices.length, stencil.faces.length, stencil.width],
        [vertices, faces, width],
        1e-4,
      );
    }
  });

  for (const [name, stiffness, distortion, diagonal, stencil] of [
    ['olivine', OLIVINE, 0.265, 0.20954457, 'cut-cube'],
    ['stishovite', STISHOVITE, 0.341, 0.13775009, 'cut-cube'],
    ['mica', MICA, 0.753, 0.33914581, 'spiky-cube'],
  ]) {
    it(`finds the distortion of ${name}, takes the ${stencil}, and is exact in one pass`, () => {
      const table = firstArrivals(anisotropic({ grid: centredGrid(11, 3), stiffness }), {
        source: ORIGIN,
        precision: 'float64',
      });
      expect(table).to.include({ method: 'marching', stencil, iterations: 0 });
      expect(table.distortion).to.be.closeTo(distortion, 0.001);
      expect(table.at([1, 1, 1])).to.be.closeTo(diagonal, 1e-8);
      expect(errorsOf(table, (point) => qPTime(stiffness, point)).max).to.be.below(2e-8);
    });
  }

  it('takes the cube where the cut-cube is too wide', () => {
    const medium = anisotropic({ grid: centredGrid(5, 3), velocity: 1, epsilon: 1.2, delta: 1.2 });
    const table = firstArrivals(medium, { source: ORIGIN });
    // For an ellipse, cos Θ = 2/(μ + 1/μ).
    expect(table.distortion).to.be.closeTo(Math.acos(2 / (3.4 ** 0.5 + 3.4 ** -0.5)), 1e-4);
    expect(table.stencil).to.equal('cube');
  });

  describe('on conformal olivine', () => {
    let media: unknown[];
    before(() => {
      media = [21, 41].map((nodes) => conformalCrystal(OLIVINE, nodes).medium);
    });
    const rmsErrors = ({ source = ORIGIN, ...options }) =>
      media.map(
        (medium) =>
          errorsOf(
            firstArrivals(medium, { source, ...options }),
            (point) => conformalTime(OLIVINE, point, source),
            { every: 13 },
          ).rms,
      );

    it('has the right closed form to compare with', () => {
      expect(conformalTime(OLIVINE, [1, 1, 1])).to.be.closeTo(0.28863729, 1e-8);
    });

    it('is of third order with the averaged factor', () => {
      const [coarse, fine] = rmsErrors({ order: 3 });
      expect(fine).to.be.below(2e-6);
      const table = firstArrivals(media[0], { source: ORIGIN, order: 3, precision: 'float64' });
      expect(table.at([1, 1, 1])).to.be.closeTo(0.28863729, 1e-4);
      expect(observedOrder(coarse, fine)).to.be.above(2.7);
    });

    it('stays so from a source between nodes', () => {
      const [coarse, fine] = rmsErrors({ order: 3, source: [0.13, -0.27, 0.04] });
      expect(fine).to.be.below(6e-6);
      expect(observedOrder(coarse, fine)).to.be.above(2.5);
    });

    it('is of second order with the additive factor, or with second differences, and else of first', () => {
      expect(observedOrder(...rmsErrors({ order: 3, factor: 'additive' }))).to.be.within(1.8, 2.3);
      expect(observedOrder(...rmsErrors({}))).to.be.within(1.75, 2.3);
      expect(observedOrder(...rmsErrors({ order: 1, factor: 'averaged' }))).to.be.within(0.9, 1.2);
    });
  });

  it('takes the spiky cube for conformal mica, and meets 1.5e-4 on 41³', () => {
    const table = firstArrivals(conformalCrystal(MICA, 41).medium, { source: ORIGIN, order: 3 });
    expect(table).to.include({ stencil: 'spiky-cube', factor: 'averaged', iterations: 0 });
    expect(errorsOf(table, (point) => conformalTime(MICA, point), { every: 13 }).rms).to.be.below(1.5e-4);
  });

  it('gives the same times by the transverse path as by the general one', () => {
    const crystal = hexagonal(thomsenModuli(SHALE));
    const [fast, general] = [conformalTransverse(SHALE, 21), conformalCrystal(crystal, 21).medium].map(
      (medium) => firstArrivals(medium, { source: ORIGIN, order: 3 }),
    );
    expectClose(fast.values, general.values, 1e-6);
    expect(errorsOf(fast, (point) => conformalTime(crystal, point), { every: 7 }).rms).to.be.below(3e-5);
  });

  it('converges at its order in 2-D, for qP and qSH', () => {
    for (const mode of ['qP', 'qSH'])
      for (const [order, least] of [
        [1, 0.8],
        [2, 1.75],
        [3, 2.4],
      ]) {
        const errors = [41, 81].map((nodes) => {
          const { medium, exact } = conformalPlane({ ...HUANG, a66: 1.5 }, nodes);
          return errorsOf(
            firstArrivals(medium, { source: [0, 0], mode, order, precision: 'float64' }),
            exact(mode),
            { every: 3 },
          ).mean;
        });
        expect(observedOrder(...errors), `${mode} ${order}`).to.be.above(least);
      }
  });

  it('finds what a search of every facet finds, also where fronts cross', () => {
    const grid = new Grid({ shape: [17, 17], spacing: [1, 1.2] });
    const random = randomStream(5);
    const velocity = Float64Array.from({ length: grid.size }, () => 1 + 2 * random());
    const parameters = { velocity: 1, epsilon: 0.25, delta: 0.05 };
    const { values } = firstArrivals(anisotropic({ grid, ...parameters, velocity, tilt: 0.4 }), {
      source: [8, 9.6],
      order: 1,
      factor: 'none',
      precision: 'float64',
    });
    const timeTo = transverseTimes(thomsenModuli(parameters), 'qP', 0.4, 360);
    const seeds = values.map((time, node) =>
      Math.abs(Math.floor(node / 17) - 8) < 2 && Math.abs((node % 17) - 8) < 2
        ? time
        : Number.POSITIVE_INFINITY,
    );
    expectClose(
      values,
      plainMarch(grid, (node) => (x, z) => timeTo(x, z) / velocity[node], seeds),
      1e-4,
    );
  });

  describe('with a stencil that is not acute', () => {
    const stiffness = pulledBack(MICA, rotationAbout([1, 2, 3], 1));
    const medium = anisotropic({ grid: centredGrid(15, 3), stiffness });
    const exact = (point) =>
      qPTime(
        MICA,
        rotationAbout([1, 2, 3], 1).map((row) => row[0] * point[0] + row[1] * point[1] + row[2] * point[2]),
      );

    it('iterates to the exact times of a uniform medium', () => {
      const table = firstArrivals(medium, { source: ORIGIN, stencil: 'cut-cube', order: 1 });
      expect(table.iterations).to.be.above(1);
      expect(errorsOf(table, exact).max).to.be.below(2e-6);
    });

    it('converges on cells ten times as long as they are high', () => {
      const errors = [1, 2].map((fineness) => {
        const grid = new Grid({
          shape: [20 * fineness + 1, 200 * fineness + 1],
          spacing: [0.1 / fineness, 0.01 / fineness],
          origin: -1,
        });
        const { medium, exact } = conformalPlane(HUANG, grid);
        const table = firstArrivals(medium, { source: [0, 0] });
        expect(table.iterations).to.be.above(0);
        return errorsOf(table, exact('qP'), { every: 7 }).mean;
      });
      expect(errors[1]).to.be.below(1.5e-4);
      expect(observedOrder(...errors)).to.be.above(1.3);
    });

    it('notices a distorted node that its sample missed', () => {
      const epsilon = (x, z) => (Math.hypot(x - 0.5, z - 0.31) < 0.025 ? 8 : 0.1);
      const table = firstArrivals(
        anisotropic({ grid: centredGrid(101, 2), velocity: 1, epsilon, eta: 0, tilt: 0.8 }),
        { source: [0, 0] },
      );
      expect(table.distortion).to.be.above(Math.PI / 4);
      expect(table.iterations).to.be.above(0);
    });

    it('names the node at which it stalls', () => {
      expectRefusal(
        () => firstArrivals(medium, { source: ORIGIN, stencil: 'cut-cube', maxIterations: 1 }),
        'not-converged',
        'node (',
        'maxIterations',
      );
    });
  });

  it('gives up the averaged factor in a rough medium, and says so', () => {
    const medium = anisotropic({ grid: centredGrid(41, 2), ...SHALE, velocity: (_, z) => (z > 0.5 ? 4 : 3) });
    const table = firstArrivals(medium, { source: [0, 0], order: 3 });
    expect(table.factor).to.equal('additive');
    expect(table.notes[0]).to.include('too rough');
    expectRefusal(
      () => firstArrivals(medium, { source: [0, 0], factor: 'averaged' }),
      'invalid-medium',
      'node (',
      "'additive'",
    );
  });

  it('is the same at the scales of ultrasound and of the Earth', () => {
    const [small, large] = [
      [1e-4, 1500],
      [1e4, 8],
    ].map(([spacing, velocity]) => {
      const grid = new Grid({ shape: [15, 11, 13], spacing });
      const medium = anisotropic({
        grid,
        epsilon: 0.2,
        tilt: 1,
        velocity: (x) => velocity * (1 + x / (30 * spacing)),
      });
      return firstArrivals(medium, { source: [2.5, 3, 0].map((cells) => cells * spacing) }).values.map(
        (time) => (time * velocity) / spacing,
      );
    });
    expectClose(small, large, 1e-4);
  });

  it('keeps the earlier of two timed points, and refuses a front', () => {
    const medium = anisotropic({ grid: centredGrid(21, 2), ...SHALE, tilt: 1 });
    const timeTo = transverseTimes(thomsenModuli(SHALE), 'qP', 1);
    const table = firstArrivals(medium, {
      source: [{ position: [-0.5, 0] }, { position: [0.55, 0.2], time: 0.1 }],
    });
    expect(
      errorsOf(table, ([x, z]) => Math.min(timeTo(x + 0.5, z), 0.1 + timeTo(x - 0.55, z - 0.2))).max,
    ).to.be.below(1e-6);
    const front = [0, 0.1, 0.2, 0.3].map((x) => ({ position: [x, 0] }));
    expectRefusal(() => firstArrivals(medium, { source: front }), 'unsupported', 'front');
  });
});

describe('marching and sweeping in random anisotropic media', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const cases = fc.record({
    seed: fc.nat(),
    shape: fc.array(fc.integer({ min: 2, max: 12 }), { minLength: 2, maxLength: 3 }),
    stretch: fc.constantFrom(1, 1.5, 5),
    contrast: fc.constantFrom(1.2, 3, 100),
    place: fc.tuple(share, share, share),
    order: fc.constantFrom(1, 2, 3),
    sweeps: fc.boolean(),
  });

  it('give finite times between those of the fastest and the slowest speed, and rays to the source (slow)', () => {
    forAll(
      150,
      fc.property(cases, ({ seed, shape, stretch, contrast, place, order, sweeps }) => {
        const random = randomStream(seed);
        const grid = new Grid({ shape, spacing: shape.map((_, axis) => (axis === 0 ? stretch : 1)) });
        const field = (from, to) =>
          Float64Array.from({ length: grid.size }, () => from + (to - from) * random());
        const azimuth = shape.length === 3 ? field(0, 6) : undefined;
        const medium = anisotropic({
          grid,
          velocity: field(1, contrast),
          epsilon: field(0, 0.5),
          delta: field(-0.1, 0.2),
          tilt: field(-1.5, 1.5),
          azimuth,
          q: field(20, 100),
        });
        const source = grid.extent.map((length, axis) => length * place[axis]);
        const table = firstArrivals(medium, {
          source,
          ...(sweeps && shape.length === 2 ? { method: 'sweeping' } : { order }),
        });
        table.values.forEach((time, node) => {
          const distance = Math.hypot(...grid.position(node).map((part, axis) => part - source[axis]));
          expect(time).to.be.within((0.8 * distance) / (1.42 * contrast) - 1e-8, 1.5 * distance + 1e-8);
          if (table.tStar) expect(table.tStar[node]).to.be.within(0, time / 10 + 1e-9);
        });
        expectClose(table.rayTo(grid.end)[0], source, 1e-8);
      }),
    );
  });
});
