import { expect } from 'chai';
import { allArrivals, anisotropic, attenuating, firstArrivals, Grid, isotropic, layered } from 'raybeam';
import { complexSloth, RISING_Q } from '../../../dist/compare/cases/tables/losses.js';
import { expectClose, expectRefusal, PRECISIONS } from '../../support/checks.js';
import { caseG, cube, linearSpeed, observedOrder } from '../../support/exact.js';
import { errorsOf } from '../../support/solids.js';

function risingErrors(nodes, dimensions, options, make = isotropic) {
  const { velocity, q, gridOf, sourceIn } = RISING_Q;
  const source = sourceIn(dimensions);
  const table = firstArrivals(make({ grid: gridOf(nodes, dimensions), velocity, q }), { source, ...options });
  return {
    table,
    time: errorsOf(table, (point) => RISING_Q.time(source, point), { every: 7 }),
    tStar: errorsOf(table, RISING_Q.tStar, { values: table.tStar, every: 23 }),
  };
}

describe('weno', () => {
  const gradient = linearSpeed(2, () => [0, 0.5]);
  const solve = (medium, options) =>
    firstArrivals(medium, { method: 'weno', precision: 'float64', ...options });

  for (const source of [
    [2.5, 0],
    [2.51, 1.03],
  ]) {
    it(`meets the paper's first case at third order, from (${source})`, () => {
      const [coarse, fine] = [101, 201].map((nodes) => {
        const table = solve(
          isotropic({ grid: RISING_Q.gridOf(nodes, 2), velocity: gradient.velocity, q: 50 }),
          { source },
        );
        expect(table).to.deep.include({ method: 'weno', order: 3, notes: [] });
        const exact = (point) => gradient.time(source, point);
        return [
          errorsOf(table, exact).max,
          errorsOf(table, (point) => exact(point) / 50, { values: table.tStar }).max,
        ];
      });
      expect(coarse[0]).to.be.below(5e-7);
      expect(coarse[1]).to.be.below(1e-8);
      expect(observedOrder(coarse[0], fine[0])).to.be.above(2.7);
    });
  }

  it('advects t* at third order where Q varies, in 2-D and 3-D', () => {
    for (const [dimensions, sizes, limit] of [
      [2, [101, 201], 5e-9],
      [3, [21, 41], 1e-6],
    ]) {
      const [coarse, fine] = sizes.map(
        (nodes) => risingErrors(nodes, dimensions, { method: 'weno', precision: 'float64' }).tStar,
      );
      expect(fine.max).to.be.below(limit);
      expect(observedOrder(coarse.rms, fine.rms)).to.be.above(2.7);
    }
  });

  it('takes unequal spacing, a Q that is infinite at the source, and a wave that creeps along an edge', () => {
    const grid = new Grid({ shape: [41, 61], spacing: [0.05, 0.02] });
    const lossy = solve(isotropic({ grid, velocity: 2, q: (x) => 10 / x ** 2 }), { source: [0, 0] });
    expect(
      errorsOf(lossy, ([x, z]) => (Math.hypot(x, z) * x ** 2) / 60, { values: lossy.tStar }).max,
    ).to.be.below(1e-7);
    const creeping = solve(isotropic({ grid, velocity: (_, z) => 3 - z }), { source: [0, 0] });
    expect(creeping.at([2, 0])).to.be.closeTo(2 / 3, 3e-4);
  });

  describe('on a complex velocity', () => {
    const worstShares = (slope, mapping) => {
      const { time, ...parts } = complexSloth(slope);
      const grid = new Grid({ shape: [101, 41], spacing: 0.1 });
      const table = solve(attenuating({ grid, ...parts, mapping }), { source: [0, 0] });
      const worst = [0, 0];
      for (let x = 0.5; x <= 10; x += 0.5)
        for (let z = 0; z <= 4; z += 0.5)
          Object.values(table.complexTimeAt([x, z])).forEach((value, part) => {
            worst[part] = Math.max(worst[part], Math.abs(value / time([x, z])[part] - 1));
          });
      return worst;
    };

    it('has the right closed form to compare with', () => {
      expectClose(
        [0, -0.15].flatMap((slope) => complexSloth(slope).time([10, 4])),
        [11.168055, 2.550483, 9.404667, 3.225698],
        1e-6,
      );
    });

    it('is within 1.5% and 3% of the complex eikonal by the viscoelastic mapping, when rays bend', () => {
      const [real, imaginary] = worstShares(-0.15);
      expect(real).to.be.below(0.015);
      expect(imaginary).to.be.below(0.03);
    });

    it('has the errors that real rays have by the elastic mapping', () => {
      expectClose(worstShares(0, 'elastic'), [0.067, 0.21], 0.006);
      expectClose(worstShares(-0.15, 'elastic'), [0.156, 0.724], 0.002);
      const { time, ...parts } = complexSloth(-0.15);
      const medium = attenuating({
        grid: new Grid({ shape: [51, 21], spacing: 0.2 }),
        ...parts,
        mapping: 'elastic',
      });
      const [[ray]] = allArrivals(medium, { source: [0, 0], receivers: [[10, 4]] }).arrivals;
      expectClose([ray.time / time([10, 4])[0], ray.tStar / 2 / time([10, 4])[1]], [1.156, 1.724], 0.002);
    });

    it("adds Futterman's dispersion by the viscoacoustic mapping", () => {
      const medium = attenuating({
        grid: cube(11, 2),
        velocity: 2000,
        imaginaryVelocity: -20,
        mapping: 'viscoacoustic',
      });
      const { re, im } = solve(medium, { source: [0, 0] }).complexTimeAt([4000, 0], Math.E);
      expectClose([re, im], [2 - 0.04 / Math.PI, 0.02], 1e-7);
      expectRefusal(
        () => attenuating({ grid: cube(3, 2), velocity: 2, imaginaryVelocity: 0.1 }),
        'invalid-medium',
        'negative',
      );
    });
  });

  it('names the node at which it stalls, and refuses what it cannot take', () => {
    const [grid, source] = [cube(21, 2), [0, 0]];
    expectRefusal(
      () => solve(isotropic({ grid, velocity: caseG.velocity }), { source, maxIterations: 2 }),
      'not-converged',
      'node (',
      "'marching'",
    );
    expectRefusal(
      () => solve(anisotropic({ grid, velocity: 1, epsilon: 0.1 }), { source }),
      'unsupported',
      'anisotropic',
      "'marching'",
    );
    expectRefusal(
      () => solve(isotropic({ grid, velocity: 1, topography: 0 }), { source }),
      'unsupported',
      'topography',
    );
  });
});

describe('t* from marching', () => {
  for (const [name, options, make] of [
    ['the SIMD kernel', {}, isotropic],
    ['float64', { precision: 'float64' }, isotropic],
    ['an anisotropic medium', {}, anisotropic],
  ]) {
    it(`converges at nearly second order, on the nodes and between them, for ${name}`, () => {
      for (const [dimensions, sizes, limit] of [
        [2, [51, 101], 8e-6],
        [3, [21, 41], 4e-5],
      ]) {
        const [coarse, fine] = sizes.map((nodes) => risingErrors(nodes, dimensions, options, make));
        expect(fine.tStar.max).to.be.below(limit);
        expect(observedOrder(coarse.tStar.rms, fine.tStar.rms)).to.be.above(1.6);
        for (const point of [
          [4.13, 0.77],
          [2.52, 0.03],
        ].map(([x, z]) => (dimensions === 2 ? [x, z] : [x, 2.5, z])))
          expect(fine.table.tStarAt(point) / RISING_Q.tStar(point)).to.be.closeTo(1, 0.02);
      }
    });
  }

  for (const precision of PRECISIONS) {
    it(`is T/Q for one Q, also on a sphere and round a void, and leaves the times as they were, in ${precision}`, () => {
      const sphere = new Grid({ shape: [31, 21], spacing: [1, 50], geographic: true });
      for (const parts of [
        { grid: sphere, velocity: 8 },
        { grid: cube(31, 2), velocity: caseG.velocity, mask: (x, z) => x > 1500 && x < 2000 && z < 2000 },
      ]) {
        const [plain, lossy] = [undefined, 40].map((q) =>
          firstArrivals(isotropic({ ...parts, q }), { source: [10, 100], precision }),
        );
        expect(lossy.values).to.deep.equal(plain.values);
        expect(plain.tStar).to.equal(undefined);
        lossy.values.forEach((time, node) => {
          if (Number.isFinite(time))
            expect(lossy.tStar[node]).to.be.closeTo(time / 40, (parts.grid === sphere ? 5e-6 : 1e-7) * time);
          else expect(lossy.tStar[node]).to.equal(time);
        });
      }
    });

    it(`follows the layers that a direct wave and a head wave run in, in ${precision}`, () => {
      const grid = new Grid({ shape: [241, 81], spacing: 2.5 });
      const medium = layered({
        grid,
        layers: [
          { velocity: 1000, q: 20 },
          { velocity: 2000, q: 200 },
        ],
        interfaces: [{ depth: 100 }],
      });
      const table = firstArrivals(medium, { source: [0, 0], precision });
      expectClose(
        [table.tStarAt([0, 200]), table.tStarAt([200, 0])],
        [0.1 / 20 + 0.05 / 200, 0.2 / 20],
        1e-7,
      );
      const [slant, along] = [200 / Math.sqrt(0.75), 600 - 200 / Math.sqrt(3)];
      expect(table.tStarAt([600, 0]) / (slant / 1000 / 20 + along / 2000 / 200)).to.be.closeTo(1, 0.025);
    });

    it(`counts from where each wave starts, for a front and for timed points, in ${precision}`, () => {
      const medium = isotropic({ grid: cube(41, 2), velocity: 2000, q: 50 });
      const plane = Array.from({ length: 41 }, (_, index) => ({
        position: [100 * index, 0],
        time: (100 * index * 0.6) / 2000,
      }));
      expect(firstArrivals(medium, { source: plane, precision }).tStarAt([3500, 1600])).to.be.closeTo(
        1 / 50,
        1e-5,
      );
      const table = firstArrivals(medium, {
        source: [{ position: [0, 0] }, { position: [4000, 0], time: 0.5 }],
        precision,
      });
      expectClose([table.tStarAt([1000, 0]), table.tStarAt([3030, 0])], [0.5 / 50, 0.485 / 50], 1e-7);
    });
  }

  it('is refused clearly where there is none', () => {
    const table = firstArrivals(isotropic({ grid: cube(5, 2), velocity: 1, q: 10 }), {
      source: [0, 0],
      method: 'sweeping',
    });
    expect(table.notes[0]).to.include('q is not used');
    expectRefusal(() => table.tStarAt([0, 0]), 'invalid-argument', "'weno'");
  });
});
